/* The connection to the kernel. One thread serves the requests; a second, the housekeeper, watches the images
 * and sends the notices that could block. */
#include "mount/session.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "mount/cache.h"
#include "mount/deadline.h"
#include "mount/linger.h"
#include "mount/log.h"
#include "mount/operations.h"
#include "mount/paths.h"
#include "mount/prefetch.h"
#include "mount/reading.h"
#include "mount/rounds.h"
#include "mount/shelf.h"

enum {
    ROUND_MILLISECONDS = 200,
    PARTING_MILLISECONDS = 10,

    /* FUSE_STATX, which the kernel sends when a program asks for a birth time, as stat(1) does. */
    OPCODE_STATX = 52,
};

struct housekeeper {
    struct mount *mount;
    pthread_t server;
    bool dismissed;
    bool blocked; /* it is sending a notice, which may need a request to be answered first */
};

static const int ending_signals[] = {SIGHUP, SIGINT, SIGTERM};
static volatile sig_atomic_t ending_signal;

static void on_signal(int number)
{
    ending_signal = number;
}

static void on_init(void *context, struct fuse_conn_info *connection)
{
    struct mount *mount = context;

    /* Always list with attributes. A collection's folders are trusted only until their times change; a single
     * image's caches are dropped by hand. Locks stay in the kernel, since no handler asks for them. */
    connection->want &= ~(unsigned)(FUSE_CAP_READDIRPLUS_AUTO | FUSE_CAP_HANDLE_KILLPRIV |
                                    (mount->collection ? 0 : FUSE_CAP_AUTO_INVAL_DATA));
    if (mount->read_only) {
        /* After a remount as writable, the kernel would else empty a file in its cache, and never ask. */
        connection->want &= ~(unsigned)FUSE_CAP_ATOMIC_O_TRUNC;
    }
    connection->max_read = mount->options.max_read;
    mount->lists_unseen = connection->capable & FUSE_CAP_NO_OPENDIR_SUPPORT;
    mount->opens_unseen = mount->read_only && connection->capable & FUSE_CAP_NO_OPEN_SUPPORT;
}

static bool has_device(void)
{
    if (access("/dev/fuse", R_OK | W_OK) == 0) {
        return true;
    }
    log_line("cannot mount: /dev/fuse: %s; %s, or use `flop`, which needs no mount", strerror(errno),
             errno == ENOENT ? "load the fuse module or give the container that device"
                             : "ask for access to it (`chmod 666 /dev/fuse` as root)");
    return false;
}

bool session_mount(struct mount *mount, const char *source)
{
    struct fuse_lowlevel_ops operations = {.init = on_init};
    struct buf list = {0};

    name_operations(&operations);
    renaming_operations(&operations);
    attribute_operations(&operations);
    file_operations(&operations);
    reading_operations(&operations);
    buf_printf(&list, "-osubtype=flopfs,%s%s%sfsname=", mount->read_only ? "ro," : "",
               mount->options.noatime ? "noatime," : "", mount->options.shared ? "default_permissions," : "");
    for (; *source; source++) {
        buf_printf(&list, "%s%c", strchr(",\\", *source) ? "\\" : "", *source);
    }
    buf_add(&list, mount->options.for_fuse.data, mount->options.for_fuse.size);

    char *arguments[] = {"flopfs", buf_text(&list), NULL};
    struct fuse_args parsed = FUSE_ARGS_INIT(2, arguments);
    mount->session = has_device() ? fuse_session_new(&parsed, &operations, sizeof operations, mount) : NULL;
    fuse_opt_free_args(&parsed);
    buf_free(&list);
    if (!mount->session) {
        return false;
    }
    /* From here on a signal must unmount. Without SA_RESTART, it also ends the wait for a request. */
    for (size_t i = 0; i < COUNT_OF(ending_signals); i++) {
        sigaction(ending_signals[i], &(struct sigaction){.sa_handler = on_signal}, NULL);
    }
    if (fuse_session_mount(mount->session, mount->point) != 0) {
        log_line("%s: cannot mount here%s", mount->options.point,
                 access(mount->point, W_OK) == 0 ? "" : "; choose a folder that you may write to");
        return false;
    }
    struct stamp root = {0};
    path_peek(AT_FDCWD, mount->point, false, &root);
    mount->device = root.device;
    return true;
}

static void *keep_house(void *context)
{
    struct housekeeper *self = context;
    struct mount *mount = self->mount;
    struct timespec round = {0};

    pthread_mutex_lock(&mount->lock);
    while (!self->dismissed || mount->held_listing) {
        self->blocked = true;
        bool busy = (!mount->held_listing && cache_drop_next(mount)) || prefetch_next(mount);
        self->blocked = false;
        if (!busy && !self->dismissed) {
            pthread_cond_timedwait(&mount->chores, &mount->lock, &round);
        }
        if (!deadline_has_passed(round)) {
            continue;
        }
        tether_release(&mount->housekeeper);
        rounds_make(mount);
        if (ending_signal) {
            /* In case it came to another thread, or just before the server began to wait. */
            pthread_kill(self->server, ending_signal);
        }
        round = deadline_in(ROUND_MILLISECONDS);
    }
    pthread_mutex_unlock(&mount->lock);
    return NULL;
}

/* A libfuse 3.18 that was built without statx() never answers that request, and the caller hangs. So it is
 * refused here, after which the kernel asks the old way. False for any other request. */
static bool refuse_statx(struct mount *mount, const struct fuse_buf *request)
{
    struct {
        uint32_t length;
        int32_t code; /* a request's opcode, and an answer's error */
        uint64_t unique;
    } header;

    if (request->flags & FUSE_BUF_IS_FD || request->size < sizeof header) {
        return false;
    }
    memcpy(&header, request->mem, sizeof header);
    if (header.code != OPCODE_STATX) {
        return false;
    }
    header.length = sizeof header;
    header.code = -ENOSYS;
    return write(fuse_session_fd(mount->session), &header, sizeof header) == sizeof header;
}

/* Positive to go on, 0 once unmounted, or a negative errno. */
static int serve_one(struct mount *mount, struct fuse_buf *request)
{
    int result = fuse_session_receive_buf(mount->session, request);

    if (result > 0 && !refuse_statx(mount, request)) {
        pthread_mutex_lock(&mount->lock);
        fuse_session_process_buf(mount->session, request);
        pthread_mutex_unlock(&mount->lock);
    }
    return result == -EINTR ? 1 : result;
}

static void dismiss(struct housekeeper *housekeeper, struct fuse_buf *request)
{
    struct mount *mount = housekeeper->mount;
    struct pollfd device = {fuse_session_fd(mount->session), POLLIN, 0};

    for (bool blocked = true; blocked;) {
        pthread_mutex_lock(&mount->lock);
        housekeeper->dismissed = true;
        blocked = housekeeper->blocked;
        pthread_cond_signal(&mount->chores);
        pthread_mutex_unlock(&mount->lock);
        if (blocked && poll(&device, 1, PARTING_MILLISECONDS) > 0) {
            serve_one(mount, request);
        }
    }
    pthread_join(mount->housekeeper.thread, NULL);
}

bool session_serve(struct mount *mount)
{
    struct housekeeper housekeeper = {.mount = mount, .server = pthread_self()};
    struct fuse_buf request = {0};

    shelf_watch(mount, mount->root->place);
    int result = -pthread_create(&mount->housekeeper.thread, NULL, keep_house, &housekeeper);

    if (result == 0) {
        result = serve_one(mount, &request);
        cache_start(mount);
        for (struct linger state = {0}; result > 0 && !ending_signal;) {
            /* A read-only mount has better work for the other cores. */
            if (mount->cores > 1 && !mount->read_only) {
                linger(&state, fuse_session_fd(mount->session));
            }
            result = serve_one(mount, &request);
        }
        dismiss(&housekeeper, &request);
    }
    if (result < 0) {
        log_line("%s: the connection to the kernel has failed: %s", mount->point, strerror(-result));
    }
    files_abandon(mount, result == 0);
    free(request.mem);
    return result >= 0;
}

void session_end(struct mount *mount)
{
    if (mount->session) {
        fuse_session_unmount(mount->session);
        fuse_session_destroy(mount->session);
    }
}
