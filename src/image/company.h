/* Whether another program has a file open. One that has may write through a mapping, which alters no time and
 * raises no event, so that only comparing the bytes can tell. */
#ifndef FLOP_IMAGE_COMPANY_H
#define FLOP_IMAGE_COMPANY_H

enum company {
    COMPANY_UNKNOWN, /* the file is another user's, or its file system does not say */
    COMPANY_NONE,
    COMPANY_SOME,
};

/* Counts those who may write; and for a descriptor that may write, those who read as well. */
enum company company_of(int fd);

#endif
