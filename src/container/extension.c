/* Choosing a container by the extension of a file name. */
#include <string.h>
#include <strings.h>

#include "container/container.h"

/* Endings that mean gzip, and the extension that each stands for. */
static const struct {
    const char *ending;
    const char *extension;
} compressed[] = {{".gz", NULL}, {".atz", "atr"}, {".xfz", "xfd"}};

static bool ends_with(const char *text, const char *ending)
{
    size_t length = strlen(text);

    return length >= strlen(ending) && strcasecmp(text + length - strlen(ending), ending) == 0;
}

static struct span extension_of(const char *path)
{
    size_t end = strlen(path);

    for (size_t i = 0; i < COUNT_OF(compressed); i++) {
        if (ends_with(path, compressed[i].ending)) {
            if (compressed[i].extension) {
                return span_of_text(compressed[i].extension);
            }
            end -= strlen(compressed[i].ending);
        }
    }
    for (size_t start = end; start > 0 && path[start - 1] != '/'; start--) {
        if (path[start - 1] == '.') {
            return (struct span){(const uint8_t *)path + start, end - start};
        }
    }
    return span_of_text("");
}

static bool has_word(const char *words, struct span word)
{
    while (*words) {
        size_t length = strcspn(words, " ");

        if (length == word.size && strncasecmp(words, (const char *)word.data, length) == 0) {
            return true;
        }
        words += length + strspn(words + length, " ");
    }
    return false;
}

bool container_suits_path(const struct container *container, const char *path)
{
    return has_word(container->extensions, extension_of(path));
}

bool container_path_is_gzip(const char *path)
{
    for (size_t i = 0; i < COUNT_OF(compressed); i++) {
        if (ends_with(path, compressed[i].ending)) {
            return true;
        }
    }
    return false;
}

static int refuse_extension(enum family family, struct error *error)
{
    struct buf known = {0};

    for (const struct container *const *each = containers; *each; each++) {
        for (const char *word = (*each)->extensions; (*each)->family == family && (*each)->create && *word;) {
            struct span extension = {(const uint8_t *)word, strcspn(word, " ")};

            if (!has_word(buf_text(&known), extension)) {
                buf_printf(&known, "%s%.*s", known.size ? " " : "", (int)extension.size, word);
            }
            word += extension.size + strspn(word + extension.size, " ");
        }
    }
    error_set(error, "the extension names no container that can be written for this disk; use one of: %s",
              buf_text(&known));
    buf_free(&known);
    return -EINVAL;
}

static bool is_choice(const struct container *container, struct disk *from, const char *path)
{
    return container_suits_path(container, path) &&
           (has_word(container->name, extension_of(path)) || !container->is_poor_choice ||
            !container->is_poor_choice(from));
}

int container_create(struct disk *from, const char *path, struct buf *out, struct error *error)
{
    size_t start = out->size;
    int result = 1;

    from = from->container->whole ? from->container->whole(from) : from;
    for (const struct container *const *each = containers; *each && result != 0; each++) {
        if ((*each)->family == from->geometry.family && (*each)->create && is_choice(*each, from, path)) {
            buf_resize(out, start);
            /* The first refusal is about the container that the user most likely means. */
            result = (*each)->create(from, out, result > 0 ? error : NULL);
        }
    }
    return result > 0 ? refuse_extension(from->geometry.family, error) : result;
}
