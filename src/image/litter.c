#include "image/litter.h"

#include <string.h>

#include "image/host.h"

bool litter_by_name(const char *path)
{
    const char *slash = strrchr(path, '/');

    return strncmp(slash ? slash + 1 : path, "._", 2) == 0;
}

bool litter_by_place(const char *path)
{
    static const char folder[] = "/" LITTER_FOLDER "/";

    return litter_by_name(path) && (strstr(path, folder) || strstr(path, folder + 1) == path);
}

bool litter_by_start(const uint8_t start[LITTER_SIGNATURE_SIZE])
{
    return memcmp(start, "\0\5\26\7", LITTER_SIGNATURE_SIZE) == 0;
}

bool litter_detect(const char *path)
{
    uint8_t start[LITTER_SIGNATURE_SIZE];

    return litter_by_place(path) ||
           (litter_by_name(path) && host_peek(path, start, sizeof start) && litter_by_start(start));
}
