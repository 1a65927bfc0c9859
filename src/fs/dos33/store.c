/* Storing bytes as a file: first a plan of the lists and data sectors that it needs, then the writing. */
#include "fs/dos33/store.h"

#include <stdlib.h>

#include "base/bytes.h"
#include "fs/dos33/edit.h"
#include "fs/dos33/vtoc.h"

struct plan {
    struct dos *dos;

    uint8_t header[MAX_HEADER_SIZE];
    size_t header_size;
    struct span body;
    size_t span;     /* how many sectors the header and the body reach over */
    bool sparse;     /* a sector of zeros may be a hole */
    bool whole;      /* the size is that of the sectors, so the last is never a hole */
    bool keeps_tail; /* what the old file has past the end stays */

    size_t next_old; /* how far planning has come through the old chain */
    size_t count;    /* may be more than `steps` holds, and then more than the disk does */
    struct step {
        struct piece piece;
        const struct piece *old; /* what has this part in the old file, or NULL */
    } steps[MAX_SECTORS];

    struct file old; /* with an empty chain if the file is new */
};

/* Clearing all its steps and pieces would take as long as storing a small file. */
static struct plan *plan_new(void)
{
    struct plan *plan = mem_resize(NULL, sizeof *plan);
    memset(plan, 0, offsetof(struct plan, steps));
    memset(&plan->old, 0, offsetof(struct file, chain.pieces));
    return plan;
}

/* Planning */

/* The part of the body that lies in the sector at `place`. */
static struct span body_at(const struct plan *plan, size_t place)
{
    size_t first = place == 0 ? 0 : MIN(place * APPLE_SECTOR_SIZE - plan->header_size, plan->body.size);
    size_t end = MIN((place + 1) * APPLE_SECTOR_SIZE - plan->header_size, plan->body.size);
    return (struct span){plan->body.data + first, end - first};
}

static const uint8_t *old_bytes(const struct plan *plan, const struct piece *old)
{
    return old && old->tenure != DOUBTFUL ? disk_read(plan->dos->disk, old->sector) : NULL;
}

static bool needs_sector(const struct plan *plan, size_t place, const struct piece *old)
{
    if (place >= plan->span) {
        return old != NULL;
    }
    struct span part = body_at(plan, place);
    if (!plan->sparse || !all_bytes(part.data, part.size, 0) || (plan->whole && place == plan->span - 1)) {
        return true;
    }
    /* Zeros that the file has a sector for already are no reason to change it. */
    const uint8_t *bytes = old_bytes(plan, old);
    return bytes && (plan->keeps_tail || all_bytes(bytes, APPLE_SECTOR_SIZE, 0));
}

/* Must be asked for every list and every place in turn. */
static const struct piece *take_old(struct plan *plan, size_t place, bool is_list)
{
    const struct chain *chain = &plan->old.chain;
    const struct piece *piece = &chain->pieces[plan->next_old];
    if (plan->next_old == chain->count || piece->place != place || piece->is_list != is_list) {
        return NULL;
    }
    plan->next_old++;
    return piece;
}

static void add_step(struct plan *plan, size_t place, bool is_list, const struct piece *old)
{
    if (plan->count < COUNT_OF(plan->steps)) {
        plan->steps[plan->count] = (struct step){{NO_SECTOR, (uint32_t)place, is_list, OWNED}, old};
    }
    plan->count++;
}

/* DOS finds a record by counting lists, so even those that name nothing are there. */
static void lay_out(struct plan *plan)
{
    const struct chain *old = &plan->old.chain;
    size_t span = plan->keeps_tail ? MAX(plan->span, old->span) : plan->span;
    size_t lists = MAX(pieces(span, LIST_PAIRS), plan->keeps_tail ? old->lists : 1);
    for (size_t first = 0; first < lists * LIST_PAIRS; first += LIST_PAIRS) {
        add_step(plan, first, true, take_old(plan, first, true));
        for (size_t place = first; place < MIN(first + LIST_PAIRS, span); place++) {
            const struct piece *piece = take_old(plan, place, false);
            if (needs_sector(plan, place, piece)) {
                add_step(plan, place, false, piece);
            }
        }
    }
}

static void make_header(struct plan *plan, const struct attrs *attrs)
{
    put_le16(plan->header, dos33_attrs_address(attrs));
    put_le16(plan->header + plan->header_size - LENGTH_SIZE,
             plan->keeps_tail ? plan->old.stated_length : plan->body.size);
}

static bool keeps_tail(const struct plan *plan, const struct file_type *type, enum extent extent)
{
    const struct file *old = &plan->old;
    if (old->type != type || old->chain.breakage != INTACT || old->chain.span == 0) {
        return false;
    }
    return extent == RAW ? plan->span == old->chain.span : plan->body.size == dos33_file_size(plan->dos, old);
}

static int make_plan(struct plan *plan, struct dos *dos, uint32_t id, const struct attrs *attrs,
                     enum extent extent, struct span bytes, struct error *error)
{
    const struct file_type *type = dos33_type_of(attrs);
    plan->dos = dos;
    plan->header_size = extent == RAW ? 0 : type->header_size;
    size_t limit = plan->header_size ? MAX_LENGTH : FILE_MAX_SIZE;
    if (bytes.size > limit) {
        return fail(error, EFBIG, "a file of type %c holds at most %zu bytes", type->letter, limit);
    }
    plan->body = bytes;
    plan->span = pieces(plan->header_size + bytes.size, APPLE_SECTOR_SIZE);
    plan->sparse = type->code == TYPE_TEXT;
    plan->whole = extent == RAW;
    if (id != ROOT_ID) {
        dos33_file_load(plan->dos, slot_of_id(id), &plan->old);
        plan->keeps_tail = keeps_tail(plan, type, extent);
    }
    if (plan->header_size) {
        make_header(plan, attrs);
    }
    if (pieces(plan->span, LIST_PAIRS) > plan->dos->max_lists) {
        return fail(error, ENOSPC, "the disk is too tangled to take a file this long");
    }
    lay_out(plan);
    return 0;
}

int dos33_cost(struct fs *fs, const struct entry *old, const struct attrs *attrs, enum extent extent,
               struct span bytes, struct cost *cost, struct error *error)
{
    struct plan *plan = plan_new();
    int status = make_plan(plan, old ? dos_in(fs, old->folder) : dos33_first_present(fs),
                           old ? old->id : ROOT_ID, attrs, extent, bytes, error);
    status = status == 0 && old ? dos33_writable(plan->dos, error) : status;
    *cost = (struct cost){.units = (uint32_t)plan->count, .slots = old ? 0 : 1};
    free(plan);
    return status;
}

/* Writing */

/* Frees the old sectors, takes back those that can keep their part, and allocates the rest. */
static int assign_sectors(struct fs *fs, struct plan *plan, struct error *error)
{
    if (plan->count > COUNT_OF(plan->steps)) {
        return fail(error, ENOSPC, "the disk is full");
    }
    int status = dos33_edit_release(plan->dos, &plan->old.chain, NULL, error);
    for (size_t i = 0; i < plan->count && status == 0; i++) {
        const struct piece *old = plan->steps[i].old;
        if (old && old->tenure == OWNED && fs_allocatable(fs, old->sector)) {
            plan->steps[i].piece.sector = old->sector;
            status = dos33_edit_mark(plan->dos, old->sector, true, error);
        }
    }
    unsigned track = 0;
    for (size_t i = 0; i < plan->count && status == 0; i++) {
        struct piece *piece = &plan->steps[i].piece;
        if (piece->sector == NO_SECTOR) {
            piece->sector = dos33_vtoc_allocate(plan->dos, &track);
            status = piece->sector == NO_SECTOR ? fail(error, ENOSPC, "the disk is full") : 0;
        }
    }
    return status;
}

static void compose_data(const struct plan *plan, size_t place, uint8_t *bytes)
{
    if (place >= plan->span) {
        return;
    }
    /* With no length to end it, a file would take in whatever was left after its last byte. */
    if (plan->header_size == 0) {
        memset(bytes, 0, APPLE_SECTOR_SIZE);
    }
    size_t header_size = place == 0 ? plan->header_size : 0;
    struct span part = body_at(plan, place);
    memcpy(bytes, plan->header, header_size);
    memcpy(bytes + header_size, part.data, part.size);
}

static void compose_list(const struct plan *plan, const struct step *list, uint8_t *bytes)
{
    const struct step *end = plan->steps + plan->count;
    const struct step *next = list + 1;
    for (size_t place = list->piece.place; place < list->piece.place + LIST_PAIRS; place++) {
        bool named = next < end && next->piece.place == place;
        dos33_point(plan->dos, bytes + pair_offset(place), named ? (next++)->piece.sector : NO_SECTOR);
    }
    dos33_point(plan->dos, bytes + NEXT_POINTER, next < end ? next->piece.sector : NO_SECTOR);
    put_le16(bytes + LIST_OFFSET, list->piece.place);
}

/* Every sector is composed before any is written, since an old one may have been given another part. */
static int write_sectors(const struct plan *plan, struct error *error)
{
    uint8_t(*sectors)[APPLE_SECTOR_SIZE] = mem_alloc(plan->count, sizeof *sectors);
    for (size_t i = 0; i < plan->count; i++) {
        const struct step *step = &plan->steps[i];
        bool stays = step->old && step->old->sector == step->piece.sector;
        const uint8_t *old = stays || plan->keeps_tail ? old_bytes(plan, step->old) : NULL;
        if (old) {
            memcpy(sectors[i], old, APPLE_SECTOR_SIZE);
        }
        if (step->piece.is_list) {
            compose_list(plan, step, sectors[i]);
        } else {
            compose_data(plan, step->piece.place, sectors[i]);
        }
    }

    int status = 0;
    for (size_t i = 0; i < plan->count && status == 0; i++) {
        uint32_t sector = plan->steps[i].piece.sector;
        uint8_t *bytes = disk_replace(plan->dos->disk, sector);
        if (bytes) {
            memcpy(bytes, sectors[i], APPLE_SECTOR_SIZE);
        } else {
            status = fail(error, EIO, "%s cannot be written", disk_sector_name(plan->dos->disk, sector).text);
        }
    }
    free(sectors);
    return status;
}

static int carry_out(struct fs *fs, struct plan *plan, struct entry *entry, struct error *error)
{
    unsigned slot = plan->old.slot;
    uint8_t *record = NULL;
    int status = dos33_writable(plan->dos, error);
    if (status == 0 && entry->id == ROOT_ID) {
        status = dos33_catalog_take_slot(plan->dos, &slot, error);
    }
    if (status == 0) {
        status = dos33_edit_slot(plan->dos, slot, &record, error);
    }
    if (status == 0) {
        status = assign_sectors(fs, plan, error);
    }
    if (status != 0) {
        return status;
    }
    dos33_point(plan->dos, record + SLOT_LIST, plan->steps[0].piece.sector);
    record[SLOT_TYPE] = dos33_attrs_type_byte(&entry->attrs);
    memcpy(record + SLOT_NAME, entry->name.bytes, NAME_SIZE);
    put_le16(record + SLOT_COUNT, plan->count);
    status = write_sectors(plan, error);
    dos33_file_entry(plan->dos, slot, entry);
    return status;
}

int dos33_store(struct fs *fs, struct entry *entry, enum extent extent, struct span bytes,
                struct error *error)
{
    struct plan *plan = plan_new();
    int status = make_plan(plan, dos_in(fs, entry->folder), entry->id, &entry->attrs, extent, bytes, error);
    if (status == 0) {
        status = carry_out(fs, plan, entry, error);
    }
    free(plan);
    return status;
}
