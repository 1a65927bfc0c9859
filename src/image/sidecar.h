/* The file that holds an image's journal: beside the image, or else in a private folder of the user's. */
#ifndef FLOP_IMAGE_SIDECAR_H
#define FLOP_IMAGE_SIDECAR_H

#include "image/host.h"

enum {
    SIDECAR_PLACES = 7
};

struct sidecar {
    const struct host *host;
    char *image_path;  /* with no symbolic link in it */
    char *listed_path; /* the same, or after sidecar_respell() as the folders spell it */
    struct stat image;
    int fd;          /* -1 while there is no file */
    struct buf path; /* of the file, or of the last one */
    struct buf link; /* what leads to it from the image's other names, if it has any */
    bool name_unsynced;
    bool bytes_unsynced;
};

int sidecar_init(struct sidecar *sidecar, const struct host *host, const char *image_path,
                 const struct stat *image, struct error *error);

/* For a host that may ignore case: makes every spelling of the path lead to the same journal. */
void sidecar_respell(struct sidecar *sidecar, bool writing);

/* Removes the file too. Accepts a sidecar that is all zeros. */
void sidecar_free(struct sidecar *sidecar);

/* Reads a journal that an earlier writer left in one of the places. Returns 1 if there is a file, else 0. */
int sidecar_read(const struct sidecar *sidecar, size_t place, struct buf *journal, struct error *error);

/* Makes sure that what sidecar_read() found is never found again, after a power cut either. */
int sidecar_discard(const struct sidecar *sidecar, size_t place);

/* Stores a journal, making the file if there is none. */
int sidecar_write(struct sidecar *sidecar, struct span journal, struct error *error);

/* Makes the stored journal void. */
void sidecar_clear(struct sidecar *sidecar);

/* Makes every write, clearing and removal so far durable. */
int sidecar_sync(struct sidecar *sidecar);

/* Whether there is a file, and nobody has deleted or replaced it. */
bool sidecar_has_name(const struct sidecar *sidecar);
void sidecar_remove(struct sidecar *sidecar);

/* Closes the file and leaves it for recovery. */
void sidecar_abandon(struct sidecar *sidecar);

#endif
