"""Looking at files as a 32-bit program without large-file support does."""

from .needs import need, need_tool
from .programs import run

SOURCE = rb"""
#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>

_Static_assert(sizeof(ino_t) == 4, "inode numbers must be narrow");

static int fails(const char *path)
{
    struct stat status;

    if (stat(path, &status) != 0) {
        return 1;
    }
    DIR *folder = S_ISDIR(status.st_mode) ? opendir(path) : NULL;
    for (errno = 0; folder && readdir(folder);) {
    }
    return S_ISDIR(status.st_mode) && (!folder || errno != 0 || closedir(folder) != 0);
}

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        if (fails(argv[i])) {
            perror(argv[i]);
        }
    }
    return 0;
}
"""


def stat32(scratch, paths):
    """One line for each path that such a program cannot stat() or list. It is compiled into `scratch`."""
    need_tool("gcc")
    program = scratch / "stat32"
    built = run("gcc", "-m32", "-xc", "-o", program, "-", input=SOURCE, status=None)
    need(built.status == 0, "gcc -m32 (Debian: gcc-multilib)")
    return run(program, *paths).err.splitlines()
