#include "mount/holder.h"

#include <dirent.h>
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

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
    bool answered;
    pthread_mutex_t lock;
    pthread_cond_t news;
    atomic_int users;
};

static void let_go(struct question *question)
{
    if (atomic_fetch_sub(&question->users, 1) == 1) {
        pthread_cond_destroy(&question->news);
        pthread_mutex_destroy(&question->lock);
        free(question);
    }
}

static enum holding writes_to(const struct question *question, int folder, const char *descriptor)
{
    struct stamp file;
    struct stamp link;
    int result = path_peek(folder, descriptor, true, &file);

    if (result == -EACCES && readlinkat(folder, descriptor, &(char){0}, 1) < 0 && errno == EACCES) {
        return HOLDING_UNKNOWN;
    }
    bool writes = result == 0 && file.device == question->device && file.inode == question->inode &&
                  path_peek(folder, descriptor, false, &link) == 0 && link.mode & S_IWUSR;
    return writes ? HOLDING_YES : HOLDING_NO;
}

/* Whether there is a /proc, and it numbers processes as the kernel's requests do. That of an outer pid
 * namespace gives this process more than one number. */
static bool proc_is_ours(void)
{
    static const char label[] = "NSpid:\t";
    FILE *status = fopen("/proc/self/status", "re");
    bool ours = status != NULL;
    char line[BUFSIZ];

    while (ours && fgets(line, sizeof line, status)) {
        ours = strncmp(line, label, strlen(label)) != 0 || !strchr(line + strlen(label), '\t');
    }
    if (status) {
        fclose(status);
    }
    return ours;
}

static enum holding search(const struct question *question)
{
    char path[sizeof "/proc/4294967295/fd"];
    enum holding holds = HOLDING_NO;

    snprintf(path, sizeof path, "/proc/%u/fd", (unsigned)question->process);
    DIR *stream = opendir(path);
    if (!stream) {
        /* /proc can be set to hide a process that is there. */
        return kill(question->process, 0) != 0 && errno == ESRCH ? HOLDING_NO : HOLDING_UNKNOWN;
    }
    for (const struct dirent *entry; holds == HOLDING_NO && (entry = readdir(stream));) {
        if (entry->d_name[0] != '.') {
            holds = writes_to(question, dirfd(stream), entry->d_name);
        }
    }
    closedir(stream);
    return holds;
}

static void *answer(void *context)
{
    struct question *question = context;

    question->holds = question->process > 0 && proc_is_ours() ? search(question) : HOLDING_UNKNOWN;

    pthread_mutex_lock(&question->lock);
    question->answered = true;
    pthread_cond_signal(&question->news);
    pthread_mutex_unlock(&question->lock);
    let_go(question);
    return NULL;
}

static bool answered_in_time(struct question *question)
{
    struct timespec deadline = deadline_in(PATIENCE_MILLISECONDS);

    pthread_mutex_lock(&question->lock);
    for (int late = 0; !question->answered && !late;) {
        late = pthread_cond_timedwait(&question->news, &question->lock, &deadline);
    }
    bool answered = question->answered;
    pthread_mutex_unlock(&question->lock);
    return answered;
}

/* A process that closes the file as part of an exec may keep /proc locked until that close is answered. So a
 * thread does the looking, and is not waited for for long. */
enum holding process_holds(pid_t process, dev_t device, ino_t inode)
{
    struct question *question = mem_alloc(1, sizeof *question);
    pthread_t thread;
    bool answered = false;

    question->process = process;
    question->device = device;
    question->inode = inode;
    atomic_init(&question->users, 2);
    pthread_mutex_init(&question->lock, NULL);
    deadline_init_condition(&question->news);
    if (pthread_create(&thread, NULL, answer, question) == 0) {
        pthread_detach(thread);
        answered = answered_in_time(question);
    } else {
        atomic_store(&question->users, 1);
    }
    enum holding holds = answered ? question->holds : HOLDING_UNKNOWN;
    let_go(question);
    return holds;
}

static bool are_siblings(pid_t thread, pid_t other)
{
    char path[sizeof "/proc/4294967295/task/4294967295"];

    snprintf(path, sizeof path, "/proc/%u/task/%u", (unsigned)thread, (unsigned)other);
    return access(path, F_OK) == 0 && proc_is_ours();
}

struct caller process_as_caller(pid_t thread)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
    return (struct caller){thread, (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000,
                           are_siblings};
}
