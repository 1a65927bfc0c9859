/* Telling a process's last close() of a file from the others, by its descriptors in /proc. */
#include "mount/holder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/mem.h"
#include "mount/deadline.h"
#include "mount/paths.h"

enum {
    PATIENCE_MILLISECONDS = 200
};

struct question {
    pid_t process;
    dev_t device;
    ino_t inode;
    enum holding holds;
    sem_t answered;
    atomic_int users;
};

static void let_go(struct question *question)
{
    if (atomic_fetch_sub(&question->users, 1) == 1) {
        sem_destroy(&question->answered);
        free(question);
    }
}

static bool writes_to(const struct question *question, int folder, const char *descriptor)
{
    struct stamp file;
    struct stamp link;

    return path_peek(folder, descriptor, true, &file) == 0 && file.device == question->device &&
           file.inode == question->inode && path_peek(folder, descriptor, false, &link) == 0 &&
           link.mode & S_IWUSR;
}

static void *answer(void *context)
{
    struct question *question = context;
    char path[sizeof "/proc/4294967295/fd"];

    snprintf(path, sizeof path, "/proc/%u/fd", (unsigned)question->process);
    DIR *stream = opendir(path);
    bool ended = !stream && errno == ENOENT && question->process != 0;
    question->holds = stream || ended ? HOLDING_NO : HOLDING_UNKNOWN;
    for (const struct dirent *entry; stream && question->holds == HOLDING_NO && (entry = readdir(stream));) {
        if (entry->d_name[0] != '.' && writes_to(question, dirfd(stream), entry->d_name)) {
            question->holds = HOLDING_YES;
        }
    }
    if (stream) {
        closedir(stream);
    }
    sem_post(&question->answered);
    let_go(question);
    return NULL;
}

/* A process that closes the file as part of an exec may keep /proc locked until that close is answered. So a
 * thread does the looking, and is not waited for for long. */
enum holding process_holds(pid_t process, dev_t device, ino_t inode)
{
    struct question *question = mem_alloc(1, sizeof *question);
    struct timespec deadline = deadline_in(PATIENCE_MILLISECONDS);
    pthread_t thread;
    int waited = -1;

    question->process = process;
    question->device = device;
    question->inode = inode;
    atomic_init(&question->users, 2);
    sem_init(&question->answered, 0, 0);
    if (pthread_create(&thread, NULL, answer, question) == 0) {
        pthread_detach(thread);
        waited = sem_clockwait(&question->answered, CLOCK_MONOTONIC, &deadline);
    } else {
        atomic_store(&question->users, 1);
    }
    enum holding holds = waited == 0 ? question->holds : HOLDING_UNKNOWN;
    let_go(question);
    return holds;
}
