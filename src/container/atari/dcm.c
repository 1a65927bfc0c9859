/* DCM, read-only: a DiskComm archive, in which each sector is an edit of the one before. */
#include <stdio.h>
#include <stdlib.h>

#include "base/bytes.h"
#include "container/atari/atari.h"

enum {
    PASS_MAGIC = 0,
    PASS_INFO = 1,
    PASS_FIRST_SECTOR = 2,
    PASS_HEADER_SIZE = 4,
    MAGIC_SPLIT = 0xF9, /* an archive with a file for each pass; people join the files */
    MAGIC_WHOLE = 0xFA,
    INFO_LAST_PASS = 0x80,
    INFO_DENSITY = 0x60,
    INFO_DOUBLE = 0x20,
    INFO_ENHANCED = 0x40,
    INFO_PASS_NUMBER = 0x1F,

    RECORD_CHANGE_START = 0x41,
    RECORD_DOS_SECTOR = 0x42,
    RECORD_COMPRESSED = 0x43,
    RECORD_CHANGE_END = 0x44,
    RECORD_END_OF_PASS = 0x45,
    RECORD_SAME = 0x46,
    RECORD_RAW = 0x47,
    RECORD_TYPE = 0x7F,
    RECORD_NEXT_FOLLOWS = 0x80,

    DOS_SECTOR_FILL = 123, /* all before this byte repeats it */
};

struct dcm {
    struct buf sectors;
    uint32_t known; /* sectors from this index on were lost with the end of the archive */
};

struct decoder {
    struct span input; /* what is left of it */
    uint8_t sector[ATARI_DOUBLE_SIZE];
    size_t sector_size;
    uint32_t records;
    struct buf *out;
};

static const uint8_t *take(struct decoder *decoder, size_t size)
{
    if (size > decoder->input.size) {
        return NULL;
    }
    decoder->input.data += size;
    decoder->input.size -= size;
    return decoder->input.data - size;
}

static bool take_into_sector(struct decoder *decoder, size_t start, size_t end)
{
    const uint8_t *bytes = start <= end && end <= decoder->sector_size ? take(decoder, end - start) : NULL;
    if (bytes) {
        memcpy(decoder->sector + start, bytes, end - start);
    }
    return bytes != NULL;
}

static bool change_start(struct decoder *decoder)
{
    const uint8_t *last = take(decoder, 1);
    const uint8_t *bytes = last && *last < decoder->sector_size ? take(decoder, *last + 1U) : NULL;
    for (size_t i = 0; bytes && i <= *last; i++) {
        decoder->sector[*last - i] = bytes[i];
    }
    return bytes != NULL;
}

static bool change_end(struct decoder *decoder)
{
    const uint8_t *first = take(decoder, 1);
    return first && take_into_sector(decoder, *first, decoder->sector_size);
}

static bool fill(struct decoder *decoder, size_t start, size_t end)
{
    const uint8_t *byte = start <= end && end <= decoder->sector_size ? take(decoder, 1) : NULL;
    if (byte) {
        memset(decoder->sector + start, *byte, end - start);
    }
    return byte != NULL;
}

/* Literal and filled runs by turns, each led by the offset at which it ends. */
static bool expand(struct decoder *decoder)
{
    size_t start = 0;
    for (size_t run = 0; start < decoder->sector_size; run++) {
        const uint8_t *offset = take(decoder, 1);
        if (!offset) {
            return false;
        }
        size_t end = *offset == 0 && run > 0 ? ATARI_DOUBLE_SIZE : *offset;
        if (!(run % 2 == 0 ? take_into_sector(decoder, start, end) : fill(decoder, start, end))) {
            return false;
        }
        start = end;
    }
    return true;
}

static bool decode_sector(struct decoder *decoder, unsigned type)
{
    switch (type) {
    case RECORD_CHANGE_START:
        return change_start(decoder);
    case RECORD_DOS_SECTOR:
        return fill(decoder, 0, DOS_SECTOR_FILL + 1) &&
               take_into_sector(decoder, DOS_SECTOR_FILL + 1, ATARI_SINGLE_SIZE);
    case RECORD_COMPRESSED:
        return expand(decoder);
    case RECORD_CHANGE_END:
        return change_end(decoder);
    case RECORD_RAW:
        return take_into_sector(decoder, 0, decoder->sector_size);
    default:
        return type == RECORD_SAME;
    }
}

static bool put_sector(struct decoder *decoder, uint32_t number)
{
    if (number < 1 || number > ATARI_MAX_SECTORS || ++decoder->records > ATARI_MAX_SECTORS) {
        return false;
    }
    size_t end = number * decoder->sector_size;
    buf_resize(decoder->out, MAX(decoder->out->size, end));
    memcpy(decoder->out->data + end - decoder->sector_size, decoder->sector, decoder->sector_size);
    return true;
}

static bool decode_pass(struct decoder *decoder, uint32_t number)
{
    for (const uint8_t *record; (record = take(decoder, 1)) != NULL;) {
        if ((*record & RECORD_TYPE) == RECORD_END_OF_PASS) {
            return true;
        }
        if (!decode_sector(decoder, *record & RECORD_TYPE) || !put_sector(decoder, number++)) {
            return false;
        }
        if (!(*record & RECORD_NEXT_FOLLOWS)) {
            const uint8_t *next = take(decoder, 2);
            if (!next) {
                return false;
            }
            number = get_le16(next);
        }
    }
    return false;
}

static bool is_pass(const uint8_t *header)
{
    return header && (header[PASS_MAGIC] == MAGIC_WHOLE || header[PASS_MAGIC] == MAGIC_SPLIT) &&
           (header[PASS_INFO] & INFO_DENSITY) != INFO_DENSITY;
}

/* Whether the archive is whole. */
static bool decode(struct decoder *decoder)
{
    for (;;) {
        const uint8_t *header = take(decoder, PASS_HEADER_SIZE);
        if (!is_pass(header) || !decode_pass(decoder, get_le16(header + PASS_FIRST_SECTOR))) {
            return false;
        }
        if (header[PASS_INFO] & INFO_LAST_PASS) {
            return true;
        }
    }
}

static int dcm_open(struct disk *disk, struct error *error)
{
    (void)error;
    const uint8_t *header = image_at(disk->image, 0, PASS_HEADER_SIZE);
    if (!is_pass(header) || (header[PASS_INFO] & INFO_PASS_NUMBER) != 1) {
        return -ENODEV;
    }
    unsigned density = header[PASS_INFO] & INFO_DENSITY;
    unsigned sector_size = density == INFO_DOUBLE ? ATARI_DOUBLE_SIZE : ATARI_SINGLE_SIZE;
    size_t size = image_size(disk->image);
    struct dcm *dcm = mem_alloc(1, sizeof *dcm);
    disk->state = dcm;
    struct decoder decoder = {
        .input = {image_at(disk->image, 0, size), size}, .sector_size = sector_size, .out = &dcm->sectors};
    bool whole = decoder.input.data && decode(&decoder);

    /* Two bytes are little proof: bare sectors can start with them too. */
    if (!whole && (decoder.records == 0 || size % (ATARI_TRACKS * ATARI_DOUBLE_SIZE) == 0)) {
        return -ENODEV;
    }
    uint32_t decoded = (uint32_t)(dcm->sectors.size / sector_size);
    uint32_t usual = density == INFO_ENHANCED ? ATARI_ENHANCED_SECTORS : ATARI_USUAL_SECTORS;
    disk->geometry = atari_geometry(MAX(usual, decoded), sector_size);
    dcm->known = whole ? disk->geometry.sectors : decoded;
    buf_resize(&dcm->sectors, (size_t)dcm->known * sector_size);
    if (!whole) {
        snprintf(disk->flaw, sizeof disk->flaw, "the archive is truncated or damaged after sector %u",
                 decoded);
    }
    return 0;
}

static void dcm_close(struct disk *disk)
{
    struct dcm *dcm = disk->state;
    if (dcm) {
        buf_free(&dcm->sectors);
        free(dcm);
    }
}

static const uint8_t *dcm_read(struct disk *disk, uint32_t index)
{
    const struct dcm *dcm = disk->state;
    return index < dcm->known ? dcm->sectors.data + (size_t)index * disk->geometry.sector_size : NULL;
}

static struct sector dcm_inspect(struct disk *disk, uint32_t index)
{
    return (struct sector){.state = dcm_read(disk, index) ? SECTOR_GOOD : SECTOR_MISSING,
                           .double_density = disk->geometry.double_density};
}

const struct container dcm_container = {
    .name = "DCM",
    .family = FAMILY_ATARI,
    .extensions = "dcm",
    .has_magic = true,
    .open = dcm_open,
    .close = dcm_close,
    .inspect = dcm_inspect,
    .read = dcm_read,
};
