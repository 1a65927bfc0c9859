#include "volume/views/views.h"

#include <stdlib.h>

#include "volume/views/view.h"

#define EACH_VIEW(VIEW)                                                                                      \
    VIEW(files_view)                                                                                         \
    VIEW(text_view)                                                                                          \
    VIEW(raw_view)                                                                                           \
    VIEW(deleted_view)                                                                                       \
    VIEW(disk_view)                                                                                          \
    VIEW(pictures_view)

#define DECLARE(name) extern const struct view_type name;
#define LIST(name) &(name),

EACH_VIEW(DECLARE)
static const struct view_type *const views[] = {EACH_VIEW(LIST)};
const unsigned view_count = COUNT_OF(views);

enum view node_view(const struct node *node)
{
    return (enum view)(node - node->file->nodes);
}

const struct view_type *view_of(const struct node *node)
{
    return views[node_view(node)];
}

bool view_takes_writes(const struct node *node)
{
    const struct view_type *view = view_of(node);
    return view->writable ? view->writable(node->file) : view->subject == LIVE_FILES && !view->read_only;
}

struct node *node_in_view(struct node *node, enum view view)
{
    return &node->file->nodes[view];
}

struct node *volume_view(struct volume *volume, enum view view)
{
    return &volume->root->nodes[view];
}

struct node *volume_root(struct volume *volume)
{
    return volume_view(volume, volume->options.text_root ? VIEW_TEXT : VIEW_FILES);
}

void views_forget(struct volume *volume)
{
    const struct files *top = &volume->root->live;

    for (unsigned view = 0; view < view_count; view++) {
        if (views[view]->forget) {
            views[view]->forget(volume);
        }
    }
    for (size_t i = 0; i < top->count; i++) {
        if (top->items[i]->entry.structural) {
            file_forget_views(top->items[i]);
        }
    }
}

void views_open(struct volume *volume)
{
    volume->view_count = view_count;
    volume->views = mem_alloc(view_count, sizeof *volume->views);
}

void views_close(struct volume *volume)
{
    for (unsigned view = 0; view < view_count; view++) {
        files_free(&volume->views[view].files);
    }
    free(volume->views);
}
