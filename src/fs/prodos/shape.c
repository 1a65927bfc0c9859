#include "fs/prodos/shape.h"

#include "fs/prodos/attributes.h"
#include "fs/prodos/bitmap.h"
#include "fs/prodos/directory.h"

enum {
    MEMORY_SIZE = 0x10000
};

void prodos_shape_set(struct shape *shape, uint32_t number, bool exists)
{
    uint16_t *count = &shape->counts[number / INDEX_POINTERS];

    if (shape_has(shape, number) != exists) {
        shape->bits[number / 8] ^= bitmap_bit(number);
        *count = (uint16_t)(exists ? *count + 1 : *count - 1);
        shape->blocks = exists ? shape->blocks + 1 : shape->blocks - 1;
    }
}

static void look_again(struct shape *shape, struct span bytes, size_t from, size_t to)
{
    for (size_t at = from - from % BLOCK_SIZE; at < to; at += BLOCK_SIZE) {
        bool filled = at < bytes.size && !all_bytes(bytes.data + at, MIN(bytes.size - at, BLOCK_SIZE), 0);
        prodos_shape_set(shape, (uint32_t)(at / BLOCK_SIZE), filled);
    }
}

/* Follows a change to the bytes between two offsets, and one to their length. */
static void revise(struct shape *shape, struct span bytes, size_t from, size_t to)
{
    if (bytes.size < shape->length) {
        look_again(shape, bytes, bytes.size, shape->length);
    }
    look_again(shape, bytes, from, MIN(to, bytes.size));
    prodos_shape_set(shape, 0, true);
    shape->length = (uint32_t)bytes.size;
}

bool prodos_is_solid(const struct attrs *attrs, size_t length)
{
    return prodos_type(attrs) == TYPE_SYSTEM && length <= MEMORY_SIZE;
}

static void fill_holes(struct shape *shape)
{
    for (uint32_t number = 0; number < pieces(shape->length, BLOCK_SIZE); number++) {
        prodos_shape_set(shape, number, true);
    }
}

void prodos_shape_of(struct shape *shape, const struct attrs *attrs, struct span bytes)
{
    memset(shape, 0, sizeof *shape);
    revise(shape, bytes, 0, bytes.size);
    if (prodos_is_solid(attrs, bytes.size)) {
        fill_holes(shape);
    }
}

/* ProDOS lets a file be longer than its storage type can address. Some other readers do not, so that is done
 * only where the file would else be a tree. */
enum storage prodos_shape_storage(const struct shape *shape)
{
    bool short_of_tree = shape->length <= INDEX_POINTERS * BLOCK_SIZE;

    if (shape->blocks > shape->counts[0]) {
        return STORAGE_TREE;
    }
    return shape->blocks > 1 || (shape->length > BLOCK_SIZE && short_of_tree) ? STORAGE_SAPLING
                                                                              : STORAGE_SEEDLING;
}

uint32_t prodos_shape_cost(const struct shape *shape)
{
    enum storage storage = prodos_shape_storage(shape);
    uint32_t cost = shape->blocks + (storage != STORAGE_SEEDLING);

    for (size_t i = 0; storage == STORAGE_TREE && i < MASTER_POINTERS; i++) {
        cost += shape->counts[i] > 0;
    }
    return cost;
}

void prodos_space(struct fs *fs, uint32_t folder, struct space *space)
{
    struct prodos *prodos = fs->state;
    const struct folder *own = prodos_folder(prodos, folder);

    *space = (struct space){.total_units = prodos->blocks,
                            .free_units = prodos_available(prodos),
                            .stated_units = prodos_stated_free(prodos)};
    if (own) {
        /* Each further entry needs a block of its own too. */
        uint32_t further = folder_can_grow(own) ? space->free_units : 0;
        space->free_slots = MAX(folder_slots(own) - MIN(own->live, folder_slots(own)), further);
        space->total_slots = own->live + space->free_slots;
    }
}

int prodos_cost(struct fs *fs, const struct entry *old, const struct attrs *attrs, enum extent extent,
                struct span bytes, struct cost *cost, struct error *error)
{
    struct shape shape;

    (void)fs, (void)extent;
    if (bytes.size > MAX_LENGTH) {
        return prodos_refuse_length(error);
    }
    prodos_shape_of(&shape, attrs, bytes);
    *cost = (struct cost){prodos_shape_cost(&shape) + (old && id_is_resource(old->id)), !old};
    return 0;
}

int prodos_draft_cost(struct fs *fs, const struct revision *revision, struct cost *cost, struct error *error)
{
    const struct entry *entry = revision->entry;
    struct span bytes = revision->bytes;
    bool fresh = revision->memo->size == 0;
    bool resource = name_is_fork(&entry->name);

    if (bytes.size > MAX_LENGTH) {
        return prodos_refuse_length(error);
    }
    buf_resize(revision->memo, sizeof(struct shape));
    struct shape *shape = (void *)revision->memo->data;
    revise(shape, bytes, fresh ? 0 : revision->from, fresh ? bytes.size : revision->to);

    bool solid = prodos_is_solid(&entry->attrs, bytes.size) && bytes.size > BLOCK_SIZE;
    cost->units =
        (solid ? (uint32_t)pieces(bytes.size, BLOCK_SIZE) + 1 : prodos_shape_cost(shape)) + resource;
    cost->slots = entry->id == ROOT_ID && !revision->has_kin;
    if (entry->id == ROOT_ID && revision->has_kin && !resource) {
        cost->units--; /* the empty file beside the resource fork has its first block */
    }
    if (cost->slots) {
        /* A fork that comes alone gets an empty file, and a full subdirectory another block. */
        const struct folder *folder = prodos_folder(fs->state, entry->folder);
        cost->units += (uint32_t)resource + (folder && folder->live >= folder_slots(folder));
    }
    return 0;
}
