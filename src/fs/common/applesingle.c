/* AppleSingle. Its numbers are big-endian. */
#include "fs/common/applesingle.h"

#include "base/bytes.h"

enum {
    MAGIC = 0x00051600,
    APPLEDOUBLE_MAGIC = 0x00051607,
    VERSION_1 = 0x00010000,
    VERSION_2 = 0x00020000,
    HEADER_VERSION = 4,
    HEADER_HOME = 8, /* version 1 names the file system that the file came from */
    HEADER_PART_COUNT = 24,
    HEADER_SIZE = 26,

    PART_ID = 0,
    PART_OFFSET = 4,
    PART_LENGTH = 8,
    PART_SIZE = 12,
    ID_DATA = 1,
    ID_RESOURCES = 2,
    ID_HOME_INFO = 7, /* version 1; for ProDOS, two dates and then the same as ID_PRODOS_INFO */
    ID_FINDER_INFO = 9,
    ID_PRODOS_INFO = 11,
    ID_LIMIT,

    HOME_DATES_SIZE = 8,

    INFO_ACCESS = 0,
    INFO_TYPE = 2,
    INFO_AUX_TYPE = 4,
    INFO_SIZE = 8,
    ACCESS_WRITE = 0x02,

    /* A Macintosh keeps a ProDOS file's types as 'p', the type and the aux type, with the creator "pdos". */
    FINDER_MARK = 0,
    FINDER_TYPE = 1,
    FINDER_AUX_TYPE = 2,
    FINDER_CREATOR = 4,
    FINDER_SIZE = 8,
};

static bool is_version(uint32_t version)
{
    return version == VERSION_1 || version == VERSION_2;
}

/* Answers as applesingle_parse() does, from the first bytes alone. */
static int recognise(struct span bytes, struct error *error)
{
    if (bytes.size < HEADER_HOME) {
        return 0;
    }
    const uint8_t *version = bytes.data + HEADER_VERSION;
    if (get_le32(bytes.data) == MAGIC && is_version(get_le32(version))) {
        return fail(error, EINVAL, "this AppleSingle file has its numbers backwards; CiderPress II reads it");
    }
    if (get_be32(bytes.data) == APPLEDOUBLE_MAGIC && is_version(get_be32(version))) {
        return fail(error, EINVAL,
                    "this is an AppleDouble header, which holds none of a file's data; put the file that it "
                    "belongs to, with --type and --address");
    }
    return get_be32(bytes.data) == MAGIC && is_version(get_be32(version));
}

/* Fills in, by their ids, the parts that matter here. False if any part is out of place or given twice. */
static bool find_parts(struct span bytes, struct span parts[ID_LIMIT])
{
    if (bytes.size < HEADER_SIZE) {
        return false;
    }
    size_t count = get_be16(bytes.data + HEADER_PART_COUNT);
    size_t header_end = HEADER_SIZE + count * PART_SIZE;
    if (header_end > bytes.size) {
        return false;
    }
    for (const uint8_t *part = bytes.data + HEADER_SIZE; part < bytes.data + header_end; part += PART_SIZE) {
        uint32_t id = get_be32(part + PART_ID);
        size_t offset = get_be32(part + PART_OFFSET);
        size_t length = get_be32(part + PART_LENGTH);
        if (offset > bytes.size || length > bytes.size - offset || (length > 0 && offset < header_end)) {
            return false;
        }
        if (id > 0 && id < ID_LIMIT) {
            if (parts[id].data) {
                return false;
            }
            parts[id] = (struct span){bytes.data + offset, length};
        }
    }
    return true;
}

/* False if the part ends before the info does, or has numbers that ProDOS cannot. */
static bool read_prodos_info(struct span part, size_t start, struct applesingle *file)
{
    if (part.size < start + INFO_SIZE) {
        return false;
    }
    const uint8_t *info = part.data + start;
    file->has_type = true;
    file->locked = !(get_be16(info + INFO_ACCESS) & ACCESS_WRITE);
    file->prodos_type = get_be16(info + INFO_TYPE);
    file->aux_type = (uint16_t)get_be32(info + INFO_AUX_TYPE);
    return get_be32(info + INFO_AUX_TYPE) <= UINT16_MAX;
}

static void read_finder_info(struct span part, struct applesingle *file)
{
    static const char creator[] = "pdos";
    if (part.size >= FINDER_SIZE && part.data[FINDER_MARK] == 'p' &&
        memcmp(part.data + FINDER_CREATOR, creator, sizeof creator - 1) == 0) {
        file->has_type = true;
        file->prodos_type = part.data[FINDER_TYPE];
        file->aux_type = get_be16(part.data + FINDER_AUX_TYPE);
    }
}

/* False if the part that should give the type is damaged. */
static bool read_type(struct span bytes, const struct span parts[ID_LIMIT], struct applesingle *file)
{
    static const char prodos[] = "ProDOS";
    if (parts[ID_PRODOS_INFO].data) {
        return read_prodos_info(parts[ID_PRODOS_INFO], 0, file);
    }
    if (parts[ID_HOME_INFO].data && memcmp(bytes.data + HEADER_HOME, prodos, sizeof prodos - 1) == 0) {
        return read_prodos_info(parts[ID_HOME_INFO], HOME_DATES_SIZE, file);
    }
    read_finder_info(parts[ID_FINDER_INFO], file);
    return true;
}

int applesingle_parse_forks(struct span bytes, struct applesingle *file, struct error *error)
{
    int status = recognise(bytes, error);
    if (status <= 0) {
        return status;
    }
    struct span parts[ID_LIMIT] = {{0}};
    *file = (struct applesingle){.data = {bytes.data, 0}};
    if (!find_parts(bytes, parts) || !read_type(bytes, parts, file)) {
        return fail(error, EINVAL, "this AppleSingle file is cut short or damaged");
    }
    file->resource = parts[ID_RESOURCES].data ? parts[ID_RESOURCES] : file->data;
    /* Some writers leave out a fork that is empty, but they still say what the file is. */
    if (parts[ID_DATA].data) {
        file->data = parts[ID_DATA];
    } else if (!file->has_type && file->resource.size == 0) {
        return fail(error, EINVAL, "this AppleSingle file has no data fork");
    }
    return 1;
}

int applesingle_parse(struct span bytes, struct applesingle *file, struct error *error)
{
    int status = applesingle_parse_forks(bytes, file, error);
    if (status > 0 && file->resource.size > 0) {
        return fail(
            error, EINVAL,
            "this AppleSingle file has %s resource fork, which only `flop put` on a ProDOS disk takes; "
            "CiderPress II takes the forks apart",
            file->data.size > 0 ? "a" : "only a");
    }
    return status;
}
