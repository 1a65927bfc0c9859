#include "volume/change/caller.h"

#include "volume/tree/file.h"

void volume_set_caller(struct volume *volume, const struct caller *caller)
{
    if (!volume->caller) {
        volume->caller = mem_alloc(1, sizeof *volume->caller);
    }
    *volume->caller = *caller;
}

struct caller volume_caller(const struct volume *volume)
{
    return volume->caller ? *volume->caller : (struct caller){0};
}

bool caller_is_recent(const struct volume *volume, const struct caller *earlier)
{
    return volume->caller && volume->caller->milliseconds - earlier->milliseconds <= AT_ONCE_MILLISECONDS;
}

bool caller_goes_on(const struct volume *volume, const struct caller *earlier)
{
    const struct caller *now = volume->caller;

    return caller_is_recent(volume, earlier) && now->thread != 0 && earlier->thread != 0 &&
           (now->thread == earlier->thread ||
            (now->are_siblings && now->are_siblings(now->thread, earlier->thread)));
}
