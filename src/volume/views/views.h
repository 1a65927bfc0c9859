/* The list of views. A new hidden folder is a file with a `struct view_type`, and a line in views.c. */
#ifndef FLOP_VOLUME_VIEWS_VIEWS_H
#define FLOP_VOLUME_VIEWS_VIEWS_H

#include "volume/tree/options.h"

/* The places in the list of those views that somebody asks for by name. */
enum view {
    VIEW_FILES,
    VIEW_TEXT,
    VIEW_RAW,
    VIEW_DELETED,
    VIEW_DISK,
    VIEW_PICTURES,
};

extern const unsigned view_count;

enum view node_view(const struct node *node);
const struct view_type *view_of(const struct node *node);
/* Whether the node can be written in its view, or for a folder, whether files can be put into it. */
bool view_takes_writes(const struct node *node);

/* The same file in another view, whether or not that shows it. */
struct node *node_in_view(struct node *node, enum view view);

/* The top folder of one view. */
struct node *volume_view(struct volume *volume, enum view view);

/* The top folder, in which the hidden folders can be looked up. */
struct node *volume_root(struct volume *volume);

/* Forgets what any commit may have changed: what the views have worked out, and the files that lie over the
 * directory. */
void views_forget(struct volume *volume);

/* Make and free what the views keep for a volume. */
void views_open(struct volume *volume);
void views_close(struct volume *volume);

#endif
