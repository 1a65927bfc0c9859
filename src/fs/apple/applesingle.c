/* AppleSingle. Its numbers are big-endian. */
#include "fs/apple/applesingle.h"

#include "base/bytes.h"

enum {
    MAGIC = 0x00051600,
    VERSION_1 = 0x00010000,
    VERSION_2 = 0x00020000,
    HEADER_VERSION = 4,
    HEADER_FILLER = 8,
    HEADER_PART_COUNT = 24,
    HEADER_SIZE = 26,

    PART_ID = 0,
    PART_OFFSET = 4,
    PART_LENGTH = 8,
    PART_SIZE = 12,
    ID_DATA = 1,
    ID_PRODOS_INFO = 11,

    INFO_ACCESS = 0,
    INFO_TYPE = 2,
    INFO_AUX_TYPE = 4,
    INFO_SIZE = 8,
    ACCESS_WRITE = 0x02,
};

static bool is_applesingle(struct span bytes)
{
    if (bytes.size < HEADER_FILLER || get_be32(bytes.data) != MAGIC) {
        return false;
    }
    uint32_t version = get_be32(bytes.data + HEADER_VERSION);
    return version == VERSION_1 || version == VERSION_2;
}

/* False if the part reaches past the end of the bytes. */
static bool read_part(struct span bytes, const uint8_t *part, struct applesingle *file)
{
    size_t offset = get_be32(part + PART_OFFSET);
    size_t length = get_be32(part + PART_LENGTH);
    if (offset > bytes.size || length > bytes.size - offset) {
        return false;
    }
    const uint8_t *data = bytes.data + offset;
    if (get_be32(part + PART_ID) == ID_DATA) {
        file->data = (struct span){data, length};
    } else if (get_be32(part + PART_ID) == ID_PRODOS_INFO && length >= INFO_SIZE) {
        file->has_type = true;
        file->locked = !(get_be16(data + INFO_ACCESS) & ACCESS_WRITE);
        file->prodos_type = get_be16(data + INFO_TYPE);
        file->aux_type = (uint16_t)get_be32(data + INFO_AUX_TYPE);
    }
    return true;
}

int applesingle_parse(struct span bytes, struct applesingle *file, struct error *error)
{
    if (!is_applesingle(bytes)) {
        return 0;
    }
    *file = (struct applesingle){.data = {bytes.data, 0}};
    bool whole = bytes.size >= HEADER_SIZE;
    size_t parts = whole ? get_be16(bytes.data + HEADER_PART_COUNT) : 0;
    whole = whole && parts * PART_SIZE <= bytes.size - HEADER_SIZE;
    for (size_t i = 0; whole && i < parts; i++) {
        whole = read_part(bytes, bytes.data + HEADER_SIZE + i * PART_SIZE, file);
    }
    return whole ? 1 : fail(error, EINVAL, "this AppleSingle file is cut short or damaged");
}
