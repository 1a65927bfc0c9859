/* The calls into libzip. configure defines LIBZIP_SONAME if it finds the library. */
#include "image/unzip.h"

#include <stdlib.h>

#ifdef LIBZIP_SONAME

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "base/library.h"
#include "image/deflate.h"
#include "image/host.h"
#include "image/image.h"
#include "image/litter.h"
#include "image/zipsource.h"

enum {
    FIRST_READ = 256 << 10,
    SPANNING_MARK_SIZE = 4,

    /* A Unix mode, as zip keeps it in the upper half of the external attributes. */
    UNIX_MODE_SHIFT = 16,
    UNIX_TYPE = 0170000,
    UNIX_REGULAR = 0100000,
};

struct unzip {
    zip_t *zip;
    struct zipsource source;
    __typeof__(&zip_source_function_create) zip_source_function_create;
    __typeof__(&zip_source_free) zip_source_free;
    __typeof__(&zip_open_from_source) zip_open_from_source;
    __typeof__(&zip_discard) zip_discard;
    __typeof__(&zip_get_num_entries) zip_get_num_entries;
    __typeof__(&zip_get_name) zip_get_name;
    __typeof__(&zip_file_get_external_attributes) zip_file_get_external_attributes;
    __typeof__(&zip_stat_index) zip_stat_index;
    __typeof__(&zip_fopen_index) zip_fopen_index;
    __typeof__(&zip_fread) zip_fread;
    __typeof__(&zip_fclose) zip_fclose;
    __typeof__(&zip_strerror) zip_strerror;
    __typeof__(&zip_file_strerror) zip_file_strerror;
};

#define FIND(name) library_find(library, #name, &unzip->name)

static bool load(struct unzip *unzip)
{
    void *library = library_load(LIBZIP_SONAME);

    return library && FIND(zip_source_function_create) && FIND(zip_source_free) &&
           FIND(zip_open_from_source) && FIND(zip_discard) && FIND(zip_get_num_entries) &&
           FIND(zip_get_name) && FIND(zip_file_get_external_attributes) && FIND(zip_stat_index) &&
           FIND(zip_fopen_index) && FIND(zip_fread) && FIND(zip_fclose) && FIND(zip_strerror) &&
           FIND(zip_file_strerror);
}

static bool is_regular(const struct unzip *unzip, zip_uint64_t index, const char *name)
{
    zip_uint8_t system = ZIP_OPSYS_DOS;
    zip_uint32_t attributes = 0;
    size_t length = strlen(name);

    unzip->zip_file_get_external_attributes(unzip->zip, index, 0, &system, &attributes);
    zip_uint32_t type = system == ZIP_OPSYS_UNIX ? attributes >> UNIX_MODE_SHIFT & UNIX_TYPE : 0;
    return (type == 0 || type == UNIX_REGULAR) && (length == 0 || !strchr("/\\", name[length - 1]));
}

static bool is_litter(const struct unzip *unzip, zip_uint64_t index, const char *name)
{
    uint8_t start[LITTER_SIGNATURE_SIZE];
    bool is = litter_by_place(name);
    zip_file_t *file = !is && litter_by_name(name) ? unzip->zip_fopen_index(unzip->zip, index, 0) : NULL;

    if (file) {
        is = unzip->zip_fread(file, start, sizeof start) == (zip_int64_t)sizeof start &&
             litter_by_start(start);
        unzip->zip_fclose(file);
    }
    return is;
}

/* Reads the directory, of an archive whose offsets count from `start`. */
static bool open_from(struct unzip *unzip, zip_uint64_t start, zip_uint64_t end)
{
    unzip->source = (struct zipsource){unzip->source.fd, start, end - start, .in_directory = true};
    zip_source_t *source = unzip->zip_source_function_create(zipsource_serve, &unzip->source, NULL);

    unzip->zip = source ? unzip->zip_open_from_source(source, ZIP_RDONLY, NULL) : NULL;
    unzip->source.in_directory = false;
    if (!unzip->zip) {
        unzip->zip_source_free(source);
    }
    return unzip->zip != NULL;
}

int unzip_open(const char *path, struct unzip **unzip, struct members *members, struct error *error)
{
    struct unzip *made = *unzip = mem_alloc(1, sizeof *made);
    struct stat status;

    made->source.fd = host_open(path, O_RDONLY, &status, error);
    if (made->source.fd < 0) {
        return made->source.fd;
    }
    if (!load(made)) {
        return fail(error, ENOTSUP, "zip files need %s; install libzip, or unzip the file", LIBZIP_SONAME);
    }
    /* Programs disagree on whether the offsets count a spanning mark. */
    zip_uint64_t end = (zip_uint64_t)status.st_size;
    if (!open_from(made, 0, end) &&
        (end <= SPANNING_MARK_SIZE || !open_from(made, SPANNING_MARK_SIZE, end))) {
        return made->source.failure != 0 && made->source.failure != EINVAL
                   ? fail(error, EIO, "the zip file cannot be read")
                   : fail(error, EINVAL, "the zip file is damaged or incomplete; `zip -FF` may mend it");
    }
    zip_uint64_t count = (zip_uint64_t)made->zip_get_num_entries(made->zip, 0);
    for (zip_uint64_t index = 0; index < count; index++) {
        const char *name = made->zip_get_name(made->zip, index, ZIP_FL_ENC_GUESS);
        if (name && is_regular(made, index, name) && !is_litter(made, index, name)) {
            members_add(members, name, index);
        }
    }
    return 0;
}

void unzip_close(struct unzip *unzip)
{
    if (unzip && unzip->zip) {
        unzip->zip_discard(unzip->zip);
    }
    if (unzip && unzip->source.fd >= 0) {
        close(unzip->source.fd);
    }
    free(unzip);
}

/* Reads to the end, where libzip checks the CRC. The stated size may lie, so memory follows the bytes. */
static int read_all(const struct unzip *unzip, zip_file_t *file, size_t stated, struct buf *bytes,
                    struct error *error)
{
    zip_int64_t count = 1;

    while (count > 0 && bytes->size <= stated) {
        if (bytes->size == bytes->capacity) {
            buf_grow_within(bytes, FIRST_READ, stated + 1);
        }
        count = unzip->zip_fread(file, bytes->data + bytes->size, bytes->capacity - bytes->size);
        bytes->size += (size_t)MAX(count, 0);
    }
    if (count != 0 || bytes->size != stated) {
        return fail(error, EIO, "the zip file is damaged here (%s)",
                    count < 0 ? unzip->zip_file_strerror(file) : "the size is not as stated");
    }
    return 0;
}

/* The short cut for a member that is deflated and sound. */
static bool read_deflated(const struct unzip *unzip, const zip_stat_t *status, struct buf *bytes)
{
    struct buf packed = {0};
    bool suits = status->comp_method == ZIP_CM_DEFLATE && status->encryption_method == ZIP_EM_NONE &&
                 status->comp_size <= IMAGE_MAX_SIZE;
    zip_file_t *file = suits ? unzip->zip_fopen_index(unzip->zip, status->index, ZIP_FL_COMPRESSED) : NULL;
    bool done = file && read_all(unzip, file, (size_t)status->comp_size, &packed, NULL) == 0 &&
                deflate_unpack(buf_span(&packed), (size_t)status->size, status->crc, bytes);

    if (file) {
        unzip->zip_fclose(file);
    }
    buf_free(&packed);
    return done;
}

int unzip_read(struct unzip *unzip, uint64_t index, struct buf *bytes, time_t *mtime, struct error *error)
{
    zip_stat_t status = {0};
    zip_file_t *file = NULL;

    if (unzip->zip_stat_index(unzip->zip, index, 0, &status) == 0) {
        if (status.size > IMAGE_MAX_SIZE) {
            return image_too_large(error);
        }
        *mtime = status.mtime;
        if (read_deflated(unzip, &status, bytes)) {
            return 0;
        }
        file = unzip->zip_fopen_index(unzip->zip, index, 0);
    }
    if (!file) {
        return fail(error, EIO, "it cannot be unpacked (%s); try unzip", unzip->zip_strerror(unzip->zip));
    }
    int result = read_all(unzip, file, (size_t)status.size, bytes, error);
    unzip->zip_fclose(file);
    return result;
}

#else

static int refuse(struct error *error)
{
    return fail(
        error, ENOTSUP,
        "this flopfs was built without zip support; install libzip-dev and build again, or unzip the file");
}

int unzip_open(const char *path, struct unzip **unzip, struct members *members, struct error *error)
{
    (void)path;
    (void)members;
    *unzip = NULL;
    return refuse(error);
}

void unzip_close(struct unzip *unzip)
{
    free(unzip);
}

int unzip_read(struct unzip *unzip, uint64_t index, struct buf *bytes, time_t *mtime, struct error *error)
{
    (void)unzip;
    (void)index;
    (void)bytes;
    *mtime = 0;
    return refuse(error);
}

#endif
