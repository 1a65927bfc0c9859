/* HFE 1 and 3: a header, a list of cylinders, and the cells of each, both sides taking turns in its blocks.
 */
#include <stdio.h>
#include <stdlib.h>

#include "base/bytes.h"
#include "container/ibm/cells.h"
#include "container/ibm/images.h"

enum {
    BLOCK = 512,
    HALF_BLOCK = BLOCK / 2,

    SIGNATURE_SIZE = 8,
    HEADER_REVISION = 8,
    HEADER_CYLINDERS = 9,
    HEADER_SIDES = 10,
    HEADER_ENCODING = 11,
    HEADER_BIT_RATE = 12,
    HEADER_RPM = 14,
    HEADER_INTERFACE = 16,
    HEADER_RESERVED = 17,
    HEADER_LIST_BLOCK = 18,
    HEADER_WRITABLE = 20,
    HEADER_TRACK_0 = 22, /* for each side, 0 and an encoding of its own */

    ENCODING_MFM = 0,
    ENCODING_AMIGA = 1,
    ENCODING_FM = 2,
    INTERFACE_SHUGART = 7,
    UNSET = 0xFF,

    LISTED_BLOCK = 0,
    LISTED_LENGTH = 2, /* of both sides together */
    LISTED_SIZE = 4,
    MAX_SIDE_SIZE = UINT16_MAX / 2,

    /* Version 3's opcodes as they are stored, which is with their bits reversed. */
    OPCODE_BITS = 0x0F,
    OPCODE_BIT_RATE = 0x4F,
    OPCODE_SKIP = 0xCF,
    OPCODE_WEAK = 0x2F,

    IDLE_CELLS = 0x88, /* pulses that decode to nothing */
};

static const char version_1[] = "HXCPICFE";
static const char version_3[] = "HXCHFEV3";

struct drive {
    unsigned bit_rate, rpm;
    size_t room; /* what the sectors should fit in, in bytes of double density */
};

static const struct drive five_inch = {250, 300, TURN_5_INCH};
static const struct drive atari_drive = {250, 288, TURN_5_INCH}; /* the XF551 turns at 300 */
static const struct drive eight_inch = {500, 360, TURN_8_INCH};

struct cylinder {
    size_t start;
    size_t side_size;
    struct cells cells[MAX_SIDES];
    bool changed[MAX_SIDES];
};

struct hfe {
    struct tracks tracks;
    bool has_opcodes;
    unsigned count;
    struct cylinder cylinders[];
};

/* Where in the file a byte of one side lies. */
static size_t offset_of(const struct cylinder *cylinder, unsigned side, size_t at)
{
    return cylinder->start + at / HALF_BLOCK * BLOCK + (size_t)side * HALF_BLOCK + at % HALF_BLOCK;
}

/* Copies as much of a side as the file has, and says how much that is. */
static size_t read_side(struct image *image, const struct cylinder *cylinder, unsigned side, uint8_t *out)
{
    size_t end = MIN(offset_of(cylinder, side, cylinder->side_size - 1) + 1, image_size(image));
    const uint8_t *blocks = cylinder->side_size > 0 && cylinder->start < end
                                ? image_at(image, cylinder->start, end - cylinder->start)
                                : NULL;
    size_t at = 0;

    while (blocks && at < cylinder->side_size && offset_of(cylinder, side, at) < end) {
        size_t offset = offset_of(cylinder, side, at);
        size_t size = MIN(HALF_BLOCK, end - offset);

        memcpy(out + at, blocks + (offset - cylinder->start), size);
        at += size;
    }
    return at;
}

/* A stretch of a side's bytes that holds cells. */
struct run {
    size_t start, end;
    unsigned skipped; /* cells at the start of its only byte that do not count */
    bool weak;
};

static bool is_opcode(const struct hfe *hfe, uint8_t byte)
{
    return hfe->has_opcodes && (byte & OPCODE_BITS) == OPCODE_BITS;
}

/* Moves `run`, which starts as {0}, past any opcodes to the next one. */
static bool next_run(const struct hfe *hfe, struct span side, struct run *run)
{
    size_t at = run->end;

    for (; at < side.size && is_opcode(hfe, side.data[at]); at += side.data[at] == OPCODE_BIT_RATE ? 2 : 1) {
        if (side.data[at] == OPCODE_WEAK) {
            *run = (struct run){at, at + 1, .weak = true};
            return true;
        }
        if (side.data[at] == OPCODE_SKIP && at + 2 < side.size) {
            unsigned operand = side.data[at + 1];

            *run = (struct run){at + 2, at + 3,
                                .skipped = operand >> 7 | (operand >> 5 & 2) | (operand >> 3 & 4)};
            return true;
        }
    }
    *run = (struct run){.start = at, .end = hfe->has_opcodes ? at : side.size};
    while (run->end < side.size && !is_opcode(hfe, side.data[run->end])) {
        run->end++;
    }
    return run->start < run->end;
}

static void scan(struct disk *disk, unsigned cylinder, unsigned side, struct records *out)
{
    struct hfe *hfe = disk->state;
    struct cells *cells = &hfe->cylinders[cylinder].cells[side];
    uint8_t bytes[MAX_SIDE_SIZE];
    struct span stored = {bytes, read_side(disk->image, &hfe->cylinders[cylinder], side, bytes)};

    for (struct run run = {0}; next_run(hfe, stored, &run);) {
        if (run.weak) {
            cells_add_weak(cells);
        } else if (run.skipped) {
            cells_add(cells, (uint32_t)bytes[run.start] >> run.skipped, 8 - run.skipped);
        } else {
            cells_add_bytes(cells, bytes + run.start, run.end - run.start);
        }
    }
    cells_join(cells);
    cells_scan(cells, !hfe->has_opcodes, out);
}

static struct cylinder *cylinder_of(struct disk *disk, const struct record *record)
{
    struct hfe *hfe = disk->state;

    return &hfe->cylinders[record->cylinder << hfe->tracks.double_step];
}

static void load(struct disk *disk, struct record *record)
{
    cells_load(&cylinder_of(disk, record)->cells[record->side], record);
}

static int store(struct disk *disk, const struct record *record, const uint8_t *data, uint8_t mark)
{
    struct cylinder *cylinder = cylinder_of(disk, record);

    cells_store(&cylinder->cells[record->side], record, data, mark);
    cylinder->changed[record->side] = true;
    return 0;
}

/* Puts the cells back where they came from. Only the bytes that differ are written. */
static int write_side(struct disk *disk, const struct cylinder *cylinder, unsigned side)
{
    const struct hfe *hfe = disk->state;
    const struct cells *cells = &cylinder->cells[side];
    uint8_t bytes[MAX_SIDE_SIZE];
    struct span stored = {bytes, read_side(disk->image, cylinder, side, bytes)};
    size_t cell = 0;

    for (struct run run = {0}; next_run(hfe, stored, &run);) {
        for (size_t at = run.start; at < run.end && cell < cells->count; at++, cell += 8 - run.skipped) {
            unsigned kept = bytes[at] & ((1U << run.skipped) - 1);
            uint8_t byte = (uint8_t)((unsigned)cells_byte(cells, cell) << run.skipped | kept);

            if (!run.weak && byte != bytes[at] &&
                (is_opcode(hfe, byte) ||
                 image_write(disk->image, offset_of(cylinder, side, at), &byte, 1) < 0)) {
                return -EIO;
            }
        }
    }
    return cell == cells->count ? 0 : -EIO;
}

int hfe_finish(struct disk *disk, struct error *error)
{
    struct hfe *hfe = disk->state;

    for (unsigned i = 0; i < hfe->count; i++) {
        for (unsigned side = 0; side < MAX_SIDES; side++) {
            if (hfe->cylinders[i].changed[side] && write_side(disk, &hfe->cylinders[i], side) < 0) {
                return fail(error, EIO, "track %u of the image cannot be written", i);
            }
            hfe->cylinders[i].changed[side] = false;
        }
    }
    return 0;
}

static size_t end_of(const struct cylinder *cylinder)
{
    return cylinder->start + pieces(cylinder->side_size, HALF_BLOCK) * BLOCK;
}

/* Whether writing to a cylinder would change the header, the list or an earlier cylinder. */
static bool overlaps(const struct hfe *hfe, const struct cylinder *cylinder, size_t list)
{
    bool found = cylinder->start == 0 ||
                 (cylinder->start < list + (size_t)hfe->count * LISTED_SIZE && list < end_of(cylinder));

    for (const struct cylinder *other = hfe->cylinders; other < cylinder && !found; other++) {
        found = other->side_size > 0 && other->start < end_of(cylinder) && cylinder->start < end_of(other);
    }
    return found;
}

static void read_list(struct disk *disk, const uint8_t *listed, size_t list)
{
    struct hfe *hfe = disk->state;

    for (unsigned i = 0; i < hfe->count; i++, listed += LISTED_SIZE) {
        struct cylinder *cylinder = &hfe->cylinders[i];
        const char *flaw = NULL;

        cylinder->start = (size_t)get_le16(listed + LISTED_BLOCK) * BLOCK;
        cylinder->side_size = get_le16(listed + LISTED_LENGTH) / 2;
        if (cylinder->side_size == 0) {
            continue;
        }
        if (overlaps(hfe, cylinder, list)) {
            cylinder->side_size = 0;
            flaw = "the image's list of tracks is damaged at";
        } else if (offset_of(cylinder, hfe->tracks.sides - 1, cylinder->side_size - 1) >=
                   image_size(disk->image)) {
            flaw = "the image is cut short: it ends at";
        }
        if (flaw && !disk->flaw[0]) {
            snprintf(disk->flaw, sizeof disk->flaw, "%s track %u", flaw, i);
        }
    }
}

int hfe_open(struct disk *disk, struct error *error)
{
    const uint8_t *header = image_at(disk->image, 0, SIGNATURE_SIZE);
    bool has_opcodes = header && memcmp(header, version_3, SIGNATURE_SIZE) == 0;

    if (!header || (!has_opcodes && memcmp(header, version_1, SIGNATURE_SIZE) != 0)) {
        return -ENODEV;
    }
    header = image_at(disk->image, 0, BLOCK);
    size_t list = header ? (size_t)get_le16(header + HEADER_LIST_BLOCK) * BLOCK : 0;
    const uint8_t *listed =
        header ? image_at(disk->image, list, (size_t)header[HEADER_CYLINDERS] * LISTED_SIZE) : NULL;
    if (!listed) {
        return fail(error, EINVAL, "the HFE image is truncated: it ends before its list of tracks");
    }
    if (header[HEADER_REVISION] != 0) {
        return fail(error, ENOTSUP,
                    "flopfs cannot read it: this is an HFE image of revision %u; " TRACKS_TOOL " reads it",
                    header[HEADER_REVISION]);
    }
    struct hfe *hfe = disk->state =
        mem_alloc(1, sizeof *hfe + header[HEADER_CYLINDERS] * sizeof *hfe->cylinders);
    hfe->count = header[HEADER_CYLINDERS];
    hfe->has_opcodes = has_opcodes;
    hfe->tracks = (struct tracks){.cylinders = hfe->count,
                                  .sides = header[HEADER_SIDES] > 1 ? 2 : 1,
                                  .scan = scan,
                                  .load = load,
                                  .store = store};
    disk->format = has_opcodes ? "hfe3" : "hfe";
    disk->write_protected = header[HEADER_WRITABLE] == 0;
    read_list(disk, listed, list);
    int result = tracks_open_capture(disk, error);
    if (result < 0 && header[HEADER_ENCODING] == ENCODING_AMIGA) {
        return fail(error, ENOTSUP,
                    "flopfs cannot read it: this is an Amiga disk in an HFE image; " TRACKS_TOOL " reads it");
    }
    return result;
}

void hfe_close(struct disk *disk)
{
    struct hfe *hfe = disk->state;

    for (unsigned i = 0; hfe && i < hfe->count; i++) {
        cells_free(&hfe->cylinders[i].cells[0]);
        cells_free(&hfe->cylinders[i].cells[1]);
    }
    tracks_close(disk);
}

static uint8_t encoding_of(const struct record *record)
{
    return record->double_density ? ENCODING_MFM : ENCODING_FM;
}

static void put_header(uint8_t *header, const struct records *records, const struct drive *drive)
{
    const struct record *last = &records->items[records->count - 1];

    memcpy(header, version_1, SIGNATURE_SIZE);
    header[HEADER_REVISION] = 0;
    header[HEADER_CYLINDERS] = (uint8_t)(last->cylinder + 1);
    header[HEADER_SIDES] = 1;
    header[HEADER_ENCODING] = encoding_of(&records->items[records->count / 2]);
    put_le16(header + HEADER_BIT_RATE, drive->bit_rate);
    put_le16(header + HEADER_RPM, drive->rpm);
    header[HEADER_INTERFACE] = INTERFACE_SHUGART;
    header[HEADER_RESERVED] = 1;
    put_le16(header + HEADER_LIST_BLOCK, 1);
    for (const struct record *record = records->items; record <= last; record++) {
        header[HEADER_SIDES] = record->side ? 2 : header[HEADER_SIDES];
        if (record->cylinder == 0 && encoding_of(record) != header[HEADER_ENCODING]) {
            header[HEADER_TRACK_0 + 2 * record->side] = 0;
            header[HEADER_TRACK_0 + 2 * record->side + 1] = encoding_of(record);
        }
    }
}

/* Appends the blocks of a cylinder, and gives the size of a side. */
static size_t add_cylinder(const struct records sides[MAX_SIDES], const struct drive *drive, struct buf *out)
{
    struct cells cells[MAX_SIDES] = {0};
    struct cylinder cylinder = {.start = out->size};
    size_t turn = drive->bit_rate * 1000 / 8 * 60 / drive->rpm;

    cylinder.side_size = turn * BYTE_CELLS / 8;
    for (unsigned side = 0; side < MAX_SIDES; side++) {
        if (sides[side].count > 0) {
            cells_format(&cells[side], &sides[side], drive->room, turn);
            cylinder.side_size = MAX(cylinder.side_size, cells[side].count / 8);
        }
    }
    size_t size = end_of(&cylinder) - cylinder.start;
    memset(buf_extend(out, size), IDLE_CELLS, size);
    for (unsigned side = 0; side < MAX_SIDES; side++) {
        for (size_t at = 0; at < cells[side].count / 8; at += HALF_BLOCK) {
            memcpy(out->data + offset_of(&cylinder, side, at), cells[side].bits.data + at,
                   MIN(HALF_BLOCK, cells[side].count / 8 - at));
        }
        cells_free(&cells[side]);
    }
    return cylinder.side_size;
}

int hfe_build(const struct disk *from, const struct records *records, struct buf *out, struct error *error)
{
    const struct drive *small = from->geometry.family == FAMILY_ATARI ? &atari_drive : &five_inch;
    const struct drive *drive = records_need_8_inch(records) ? &eight_inch : small;
    unsigned cylinders = records->items[records->count - 1].cylinder + 1U;
    size_t head_size = BLOCK + pieces((size_t)cylinders * LISTED_SIZE, BLOCK) * BLOCK;
    size_t start = out->size;
    size_t next = 0;

    for (size_t i = 0; i < records->count; i++) {
        if (records->items[i].non_ibm) {
            return fail(error, EINVAL, "HFE cannot hold a sector of non-IBM length; use .jv3");
        }
    }
    put_header(memset(buf_extend(out, head_size), UNSET, head_size), records, drive);
    out->data[start + HEADER_WRITABLE] = from->write_protected ? 0 : UNSET;
    for (unsigned cylinder = 0; cylinder < cylinders; cylinder++) {
        struct records sides[MAX_SIDES];
        size_t block = (out->size - start) / BLOCK;

        sides[0] = records_of_track(records, cylinder, 0, &next);
        sides[1] = records_of_track(records, cylinder, 1, &next);
        size_t side_size = add_cylinder(sides, drive, out);
        if (side_size > MAX_SIDE_SIZE) {
            return fail(error, EINVAL, "HFE cannot hold a track as long as track %u; use .imd", cylinder);
        }
        uint8_t *listed = out->data + start + BLOCK + (size_t)cylinder * LISTED_SIZE;
        put_le16(listed + LISTED_BLOCK, block);
        put_le16(listed + LISTED_LENGTH, 2 * side_size);
    }
    return 0;
}
