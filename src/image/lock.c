/* Locks on bytes far past the end of any image. */

/* Open-file-description locks are POSIX.1-2024, but glibc shows them only to GNU programs. */
#define _GNU_SOURCE

#include "image/lock.h"

#include <fcntl.h>
#include <string.h>
#include <time.h>

#include "image/host.h"

enum {
    WRITER_BYTE = 1 << 30,
    SNAPSHOT_BYTE = WRITER_BYTE + 2,

    PATIENCE_NS = 1000 * 1000 * 1000,
    LOOKING_INTERVAL_NS = 1000 * 1000,
    FIRST_PAUSE_NS = 20 * 1000,
    LONGEST_PAUSE_NS = 5 * 1000 * 1000,

    /* The writer's name is spelt in the lengths of further locks, seven bytes in each. So every user can read
     * it through any link, it needs no file, and it cannot outlive the writer. */
    NAME_PIECE = 7,
    NAME_SLOTS = 40,
    NAME_SLOT_SHIFT = 8 * NAME_PIECE + 1,
};

static bool set(int fd, short type, off_t start, off_t length)
{
    struct flock lock = {.l_type = type, .l_whence = SEEK_SET, .l_start = start, .l_len = length};

    return fcntl(fd, F_OFD_SETLK, &lock) == 0;
}

/* The length of another's lock that covers `start`: 0 for none, -1 if it is no lock of a flopfs. */
static off_t held_at(int fd, off_t start)
{
    struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = start, .l_len = 1};

    if (fcntl(fd, F_OFD_GETLK, &lock) != 0 || lock.l_type == F_UNLCK) {
        return 0;
    }
    return lock.l_start == start && lock.l_len > 0 ? lock.l_len : -1;
}

static void pause_for(int64_t nanoseconds)
{
    struct timespec rest = {.tv_nsec = (long)nanoseconds};

    while (nanosleep(&rest, &rest) != 0 && errno == EINTR) {
    }
}

/* Pauses, the longer the longer the wait has been. False once it has been too long. */
static bool keep_waiting(int64_t since)
{
    int64_t waited = host_clock() - since;

    if (waited >= PATIENCE_NS) {
        return false;
    }
    pause_for(MIN(MAX(waited / 2, FIRST_PAUSE_NS), LONGEST_PAUSE_NS));
    return true;
}

static int take_writer_byte(int fd, bool patient)
{
    int64_t since = host_clock();

    while (!set(fd, F_WRLCK, WRITER_BYTE, 1)) {
        if (errno != EAGAIN && errno != EACCES && errno != EINTR) {
            return -errno;
        }
        if (!patient || !keep_waiting(since)) {
            return -EBUSY;
        }
    }
    return 0;
}

static off_t name_slot(size_t slot)
{
    return (off_t)((uint64_t)(slot + 1) << NAME_SLOT_SHIFT);
}

static void publish_name(int fd, const char *name)
{
    size_t size = strnlen(name, NAME_SLOTS * NAME_PIECE);

    for (size_t at = 0; at < size; at += NAME_PIECE) {
        uint64_t piece = 0;
        for (size_t i = 0; i < NAME_PIECE && at + i < size; i++) {
            piece |= (uint64_t)(uint8_t)name[at + i] << 8 * i;
        }
        set(fd, F_WRLCK, name_slot(at / NAME_PIECE), (off_t)piece);
    }
}

static int refuse_by_name(int fd, struct error *error)
{
    struct buf name = {0};
    off_t piece;

    for (size_t slot = 0; slot < NAME_SLOTS && (piece = held_at(fd, name_slot(slot))) > 0; slot++) {
        for (; piece > 0; piece >>= 8) {
            uint8_t byte = (uint8_t)piece;
            buf_add_byte(&name, byte < ' ' || byte == 0x7f ? '?' : byte);
        }
    }
    error_set(error, "the image is in use by %s, and can have only one writer; unmount it or let it finish",
              name.size > 0 ? buf_text(&name) : "another program");
    buf_free(&name);
    return -EBUSY;
}

int lock_writer(int fd, const char *writer, bool patient, struct error *error)
{
    int result = take_writer_byte(fd, patient);

    if (result == -EBUSY) {
        return refuse_by_name(fd, error);
    }
    if (result < 0) {
        return fail(error, EROFS, "the image cannot be locked for writing: %s", strerror(-result));
    }
    publish_name(fd, writer);
    return 0;
}

bool lock_has_other_writer(int fd)
{
    return held_at(fd, WRITER_BYTE) != 0;
}

void lock_start_snapshot(int fd)
{
    set(fd, F_RDLCK, SNAPSHOT_BYTE, 1);
}

void lock_end_snapshot(int fd)
{
    set(fd, F_UNLCK, SNAPSHOT_BYTE, 1);
}

void lock_await_writer(void)
{
    pause_for(LOOKING_INTERVAL_NS);
}

void lock_await_readers(int fd, int64_t *looked_at)
{
    int64_t since = host_clock();

    if (since - *looked_at >= LOOKING_INTERVAL_NS) {
        do {
            *looked_at = host_clock();
        } while (held_at(fd, SNAPSHOT_BYTE) > 0 && keep_waiting(since));
    }
}
