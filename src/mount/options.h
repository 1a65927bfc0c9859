/* The command line of flopfs. */
#ifndef FLOP_MOUNT_OPTIONS_H
#define FLOP_MOUNT_OPTIONS_H

#include <sys/types.h>

#include "volume/volume.h"

enum {
    EXIT_USAGE = 2
};

enum wish {
    WISH_NONE,
    WISH_READ_ONLY,
    WISH_READ_WRITE,
};

struct options {
    const char *source;
    const char *point;
    struct volume_options volume; /* its strings point into argv */
    enum wish wish;
    bool foreground;
    bool noatime;
    bool sloppy; /* unknown options are passed over */
    bool shared; /* other users may enter the mount */
    uid_t uid;
    gid_t gid;
    mode_t umask;
    unsigned max_read;   /* libfuse wants to be told this one twice */
    struct buf for_fuse; /* the options that are libfuse's, with a comma before each */
};

/* Returns -1 to go on and mount, or else the exit status, having printed what there is to say. */
int options_parse(int argc, char **argv, struct options *options);

#endif
