/* A zip file as libzip is given it. libzip refuses a whole archive if one name claims to be UTF-8 and is not,
 * so that claim is taken out of the directory, and each name is then judged by its own bytes. */
#ifndef FLOP_IMAGE_ZIPSOURCE_H
#define FLOP_IMAGE_ZIPSOURCE_H

#include <stdbool.h>
#include <zip.h>

struct zipsource {
    int fd;
    zip_uint64_t start;  /* where in the file the archive counts its offsets from */
    zip_uint64_t size;   /* from there on */
    zip_uint64_t offset; /* of the next read */
    bool in_directory;   /* set while libzip opens the archive, when it reads nothing else */
    int failure;         /* an errno */
};

/* A zip_source_callback, whose state is a struct zipsource. It neither frees that nor closes the file. */
zip_int64_t zipsource_serve(void *state, void *data, zip_uint64_t size, zip_source_cmd_t command);

#endif
