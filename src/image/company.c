/* For leases. */
#define _GNU_SOURCE

#include "image/company.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>

#include "image/habits.h"

/* The kernel grants a lease only if there is no company. It is given back at once, since it would hold up
 * whoever opens the file. */
enum company company_of(int fd)
{
    struct habits habits = habits_of(fd);
    int type = (fcntl(fd, F_GETFL) & O_ACCMODE) == O_RDONLY ? F_RDLCK : F_WRLCK;

    /* If someone does come just then, the usual signal would end this process. This one is ignored. */
    if (habits.caches || habits.stacks || fcntl(fd, F_SETSIG, SIGURG) != 0) {
        return COMPANY_UNKNOWN;
    }
    if (fcntl(fd, F_SETLEASE, type) != 0) {
        return errno == EAGAIN ? COMPANY_SOME : COMPANY_UNKNOWN;
    }
    fcntl(fd, F_SETLEASE, F_UNLCK);
    return COMPANY_NONE;
}
