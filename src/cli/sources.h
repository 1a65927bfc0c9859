/* Finding the images among a command's operands, which may be folders and zip files. */
#ifndef FLOP_CLI_SOURCES_H
#define FLOP_CLI_SOURCES_H

#include <sys/stat.h>

#include "cli/options.h"

struct source {
    const char *path;    /* on the host; for a member of a zip, the zip's path and then the member's */
    const char *place;   /* below the folder that it was found in; no two sources share one */
    const char *problem; /* why it cannot be searched, or NULL */
    size_t zip_size;     /* not 0: so much of `path` names a zip */
    size_t member;
    bool is_operand;
    bool is_expected; /* to be a disk: it was named, or its extension says so */
    bool is_passed;   /* a device, a link to a folder, macOS's litter or the like, which is not looked into */
};

/* Calls `found` for each file, in the order of the operands and then of the names, until it returns false.
 * The folder `avoided`, unless NULL, is left out. Links to folders are followed only as operands. */
void sources_walk(const struct arguments *arguments, const struct stat *avoided,
                  bool (*found)(const struct source *source, void *context), void *context);

#endif
