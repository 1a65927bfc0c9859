#include "fs/prodos/placement.h"

#include <stdlib.h>

#include "fs/prodos/bitmap.h"
#include "fs/prodos/shape.h"

/* The blocks of a fork; 0 where it has none yet. */
struct plan {
    struct prodos *prodos;
    struct span bytes;
    struct shape shape;
    bool same_length;
    enum storage storage;
    uint32_t span;
    uint16_t *data;
    uint16_t indexes[MASTER_POINTERS];
    uint16_t master;
};

static bool is_reusable(const struct plan *plan, const struct piece *piece)
{
    return !piece->repeated && block_allocatable(plan->prodos->fs, piece->block);
}

/* What the data block of this number is to hold. */
static struct span part_of(const struct plan *plan, uint32_t number)
{
    size_t start = MIN((size_t)number * BLOCK_SIZE, plan->bytes.size);
    return (struct span){plan->bytes.data + start, MIN(plan->bytes.size - start, BLOCK_SIZE)};
}

/* A block of zeros that the file has stays while it does not change, since its program may count on the room.
 * So do blocks past the end, while that stays where it is. */
static bool is_worth_keeping(const struct plan *plan, const struct piece *piece)
{
    uint8_t scratch[BLOCK_SIZE];
    size_t size = part_of(plan, piece->number).size;

    if (piece->role != ROLE_DATA || shape_has(&plan->shape, piece->number) || !is_reusable(plan, piece)) {
        return false;
    }
    const uint8_t *old = block_view(plan->prodos->disk, piece->block, scratch);
    return old && (size > 0 ? all_bytes(old, size, 0) : plan->same_length);
}

static void choose_shape(struct plan *plan, const struct chain *old, const struct attrs *attrs)
{
    uint32_t room = prodos_available(plan->prodos);

    prodos_shape_of(&plan->shape, attrs, plan->bytes);
    for (size_t i = 0; i < old->count; i++) {
        const struct piece *piece = &old->pieces[i];
        room += is_reusable(plan, piece) && !prodos_is_free(plan->prodos, piece->block);
        if (is_worth_keeping(plan, piece)) {
            prodos_shape_set(&plan->shape, piece->number, true);
        }
    }
    if (prodos_shape_cost(&plan->shape) > room) {
        prodos_shape_of(&plan->shape, attrs, plan->bytes);
    }
    plan->storage = prodos_shape_storage(&plan->shape);
}

static bool has_index(const struct plan *plan, uint32_t number)
{
    return plan->storage != STORAGE_SEEDLING && plan->shape.counts[number] > 0;
}

/* Where the plan has a place for such a piece, or NULL. */
static uint16_t *place_for(struct plan *plan, const struct piece *piece)
{
    if (piece->role == ROLE_MASTER) {
        return plan->storage == STORAGE_TREE ? &plan->master : NULL;
    }
    if (piece->role == ROLE_INDEX) {
        return has_index(plan, piece->number) ? &plan->indexes[piece->number] : NULL;
    }
    return shape_has(&plan->shape, piece->number) ? &plan->data[piece->number] : NULL;
}

static int keep_or_free(struct plan *plan, const struct chain *old, struct error *error)
{
    int status = 0;

    for (size_t i = 0; i < old->count && status == 0; i++) {
        const struct piece *piece = &old->pieces[i];
        uint16_t *place = is_reusable(plan, piece) ? place_for(plan, piece) : NULL;
        if (place) {
            *place = piece->block;
        }
        status = piece->repeated ? 0 : prodos_mark(plan->prodos, piece->block, place != NULL, error);
    }
    return status;
}

static int provide(struct plan *plan, uint16_t *place, struct error *error)
{
    uint32_t block = *place;
    int status = block ? 0 : prodos_allocate(plan->prodos, &block, error);

    *place = (uint16_t)block;
    return status;
}

static int write_data(struct plan *plan, uint32_t number, struct error *error)
{
    struct span part = part_of(plan, number);
    uint8_t bytes[BLOCK_SIZE] = {0};

    if (plan->data[number] && plan->same_length) {
        block_read(plan->prodos->disk, plan->data[number], bytes);
    }
    memcpy(bytes, part.data, part.size);
    int status = provide(plan, &plan->data[number], error);
    return status < 0 ? status : block_write(plan->prodos->disk, plan->data[number], bytes, error);
}

/* ProDOS takes an index block when the file first needs it, and so after the first data block. */
static int write_all_data(struct plan *plan, struct error *error)
{
    int status = write_data(plan, 0, error);

    if (status == 0 && has_index(plan, 0)) {
        status = provide(plan, &plan->indexes[0], error);
    }
    for (uint32_t number = 1; number < plan->span && status == 0; number++) {
        if (shape_has(&plan->shape, number)) {
            status = number >= INDEX_POINTERS ? provide(plan, &plan->master, error) : 0;
            status = status < 0 ? status : provide(plan, &plan->indexes[number / INDEX_POINTERS], error);
            status = status < 0 ? status : write_data(plan, number, error);
        }
    }
    return status;
}

static int write_index(struct plan *plan, uint32_t block, const uint16_t *pointers, size_t count,
                       struct error *error)
{
    uint8_t bytes[BLOCK_SIZE] = {0};

    for (size_t i = 0; i < count; i++) {
        index_put(bytes, i, pointers[i]);
    }
    return block_write(plan->prodos->disk, block, bytes, error);
}

static int write_indexes(struct plan *plan, struct error *error)
{
    int status = plan->master ? write_index(plan, plan->master, plan->indexes, MASTER_POINTERS, error) : 0;

    for (size_t i = 0; i < MASTER_POINTERS && status == 0; i++) {
        size_t first = i * INDEX_POINTERS;
        if (plan->indexes[i]) {
            status = write_index(plan, plan->indexes[i], plan->data + first,
                                 MIN(plan->span - first, INDEX_POINTERS), error);
        }
    }
    return status;
}

int prodos_place(struct prodos *prodos, struct fork *fork, const struct attrs *attrs, struct span bytes,
                 struct error *error)
{
    if (bytes.size > MAX_LENGTH) {
        return prodos_refuse_length(error);
    }
    struct chain old = prodos_chain(prodos, *fork, false);
    struct plan plan = {.prodos = prodos, .bytes = bytes, .same_length = fork->length == bytes.size};

    plan.span = MAX(MAX((uint32_t)pieces(bytes.size, BLOCK_SIZE), old.span), 1);
    plan.data = mem_alloc(plan.span, sizeof *plan.data);
    choose_shape(&plan, &old, attrs);
    int status = keep_or_free(&plan, &old, error);
    status = status < 0 ? status : write_all_data(&plan, error);
    status = status < 0 ? status : write_indexes(&plan, error);

    uint32_t below_master = plan.indexes[0] ? plan.indexes[0] : plan.data[0];
    *fork = (struct fork){plan.storage, plan.master ? plan.master : below_master,
                          prodos_shape_cost(&plan.shape), (uint32_t)bytes.size};
    free(plan.data);
    free(old.pieces);
    return status;
}
