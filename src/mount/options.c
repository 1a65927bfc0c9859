#include "mount/options.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/spelling.h"
#include "mount/log.h"

#define SEE_HELP "; see `flopfs --help`"

static const char help[] =
    "Usage: flopfs [-o OPTION,...] [-f] IMAGE|FOLDER MOUNTPOINT\n"
    "\n"
    "Mounts an Apple II, Atari 8-bit or TRS-80 disk image as a folder, or a whole folder\n"
    "or zip file of them. `fusermount3 -u MOUNTPOINT` or `umount` ends it.\n"
    "\n"
    "  -f               stay in the foreground, and log to stderr instead of syslog\n"
    "  -d               the same, and print every request\n"
    "  -h, --help       this text\n"
    "  -V, --version    the version\n"
    "\n"
    "Options after -o:\n"
    "  ro, rw           an image is writable unless ro is given; a folder, only with rw\n"
    "  sync             make every change survive a power cut\n"
    "  text             show text files and BASIC programs as UTF-8, as .text/ does\n"
    "  views            list the hidden folders .text, .pictures, .raw, .deleted and .disk\n"
    "  names=HOW        Apple type suffixes: auto (where needed), naps (always), plain (never)\n"
    "  typed            list files under the names that they were given, such as my_game.bas\n"
    "  nosystem         do not list the DOS's own files, such as DOS.SYS; they still open\n"
    "  strict           refuse a name that the disk cannot hold\n"
    "  force            write despite a write-protect flag or a title card\n"
    "  type=TYPE        read the image as this DOS, whatever it looks like\n"
    "  uid=N, gid=N     the owner of the files\n"
    "  umask=OCTAL      the permissions that they lack (022)\n"
    "  allow_other, auto_unmount and the other options of mount.fuse3(8)\n";

enum option_id {
    OPTION_RO,
    OPTION_RW,
    OPTION_SYNC,
    OPTION_ASYNC,
    OPTION_TEXT,
    OPTION_VIEWS,
    OPTION_STRICT,
    OPTION_FORCE,
    OPTION_TYPE,
    OPTION_NAMES,
    OPTION_UID,
    OPTION_GID,
    OPTION_UMASK,
    OPTION_DIRSYNC,
    OPTION_ATIME,
    OPTION_NOATIME,
    OPTION_SLOPPY,
    OPTION_TYPED,
    OPTION_NOSYSTEM,
};

/* A name that ends in '=' takes a value; one that ends in '-' stands for all that start so. */
static const char *const own[] = {[OPTION_RO] = "ro",
                                  [OPTION_RW] = "rw",
                                  [OPTION_SYNC] = "sync",
                                  [OPTION_ASYNC] = "async",
                                  [OPTION_TEXT] = "text",
                                  [OPTION_VIEWS] = "views",
                                  [OPTION_STRICT] = "strict",
                                  [OPTION_FORCE] = "force",
                                  [OPTION_TYPE] = "type=",
                                  [OPTION_NAMES] = "names=",
                                  [OPTION_UID] = "uid=",
                                  [OPTION_GID] = "gid=",
                                  [OPTION_UMASK] = "umask=",
                                  [OPTION_DIRSYNC] = "dirsync",
                                  [OPTION_ATIME] = "atime",
                                  [OPTION_NOATIME] = "noatime",
                                  [OPTION_SLOPPY] = "sloppy",
                                  [OPTION_TYPED] = "typed",
                                  [OPTION_NOSYSTEM] = "nosystem",
                                  NULL};

/* What fstab and mount(8) pass along that is no business of a file system, or makes no difference to this
 * one. */
static const char *const ignored[] = {
    "auto",       "noauto",     "user",        "user=",         "users",       "nouser",     "owner",
    "group",      "nofail",     "defaults",    "_netdev",       "comment=",    "x-",         "X-",
    "relatime",   "norelatime", "strictatime", "nostrictatime", "lazytime",    "nolazytime", "diratime",
    "nodiratime", "nonempty",   "nousers",     "noowner",       "nogroup",     "comment",    "helper=",
    "uhelper=",   "silent",     "loud",        "symfollow",     "nosymfollow", "iversion",   "noiversion",
    "mand",       "nomand",     "seclabel",    "shared",        "rshared",     "slave",      "rslave",
    "private",    "rprivate",   "unbindable",  "runbindable",   NULL};

static const char *const of_fuse[] = {"allow_other",
                                      "allow_root",
                                      "auto_unmount",
                                      "default_permissions",
                                      "debug",
                                      "fsname=",
                                      "subtype=",
                                      "max_read=",
                                      "dev",
                                      "nodev",
                                      "suid",
                                      "nosuid",
                                      "exec",
                                      "noexec",
                                      "context=",
                                      "fscontext=",
                                      "defcontext=",
                                      "rootcontext=",
                                      NULL};

static int find(const char *const *names, const char *option)
{
    for (int i = 0; names[i]; i++) {
        size_t length = strlen(names[i]);
        bool prefix = strchr("=-", names[i][length - 1]) != NULL;

        if (strncmp(option, names[i], length + !prefix) == 0) {
            return i;
        }
    }
    return -1;
}

static bool read_number(const char *option, int base, unsigned long most, unsigned *number)
{
    const char *text = strchr(option, '=') + 1;
    char *end;
    unsigned long value = strtoul(text, &end, base);

    if (*text < '0' || *text > '9' || *end || value > most) {
        log_line("-o %s: this needs %s number" SEE_HELP, option, base == 8 ? "an octal" : "a");
        return false;
    }
    *number = (unsigned)value;
    return true;
}

static bool read_naming(const char *option, enum naming *naming)
{
    static const char *const names[] = {
        [NAMING_AUTO] = "names=auto", [NAMING_NAPS] = "names=naps", [NAMING_PLAIN] = "names=plain", NULL};
    int found = find(names, option);

    if (found < 0) {
        log_line("-o %s: use auto, naps or plain", option);
    }
    *naming = (enum naming)MAX(found, 0);
    return found >= 0;
}

static bool read_type(const char *option, const char **name)
{
    const struct backend *backend;
    const struct fs_type *type;
    struct error error;

    if (fs_find_type(strchr(option, '=') + 1, &backend, &type, &error) < 0) {
        log_line("-o %s: %s", option, error.text);
        return false;
    }
    *name = type->name;
    return true;
}

static bool take_own(enum option_id id, const char *option, struct options *options)
{
    switch (id) {
    case OPTION_RO:
    case OPTION_RW:
        options->wish = id == OPTION_RO ? WISH_READ_ONLY : WISH_READ_WRITE;
        break;
    case OPTION_SYNC:
    case OPTION_ASYNC:
        /* Not passed on: the kernel would follow each write with an fsync, and so commit half a file. */
        options->volume.durable = id == OPTION_SYNC;
        break;
    case OPTION_DIRSYNC:
        options->volume.durable = true;
        break;
    case OPTION_ATIME:
    case OPTION_NOATIME:
        /* libfuse knows no `atime` from 3.17 on. */
        options->noatime = id == OPTION_NOATIME;
        break;
    case OPTION_SLOPPY:
        options->sloppy = true;
        break;
    case OPTION_TEXT:
        options->volume.text_root = true;
        break;
    case OPTION_VIEWS:
        options->volume.list_views = true;
        break;
    case OPTION_TYPED:
        options->volume.typed = true;
        break;
    case OPTION_NOSYSTEM:
        options->volume.hide_system = true;
        break;
    case OPTION_STRICT:
        options->volume.strict = true;
        break;
    case OPTION_FORCE:
        options->volume.force = true;
        break;
    case OPTION_TYPE:
        return read_type(option, &options->volume.type);
    case OPTION_NAMES:
        return read_naming(option, &options->volume.naming);
    case OPTION_UID:
        return read_number(option, 10, UINT32_MAX - 1, &options->uid);
    case OPTION_GID:
        return read_number(option, 10, UINT32_MAX - 1, &options->gid);
    case OPTION_UMASK:
        return read_number(option, 8, 0777, &options->umask);
    }
    return true;
}

/* What people try that other programs have. */
static bool advise(const char *prefix, const char *typed)
{
    static const char *const advice[][2] = {
        {"-u", "`fusermount3 -u MOUNTPOINT` unmounts"},
        {"-r", "use -o ro"},
        {"-t", "use -o type=TYPE"},
        {"readonly", "use -o ro"},
        {"loop", "an image needs no loop device; leave it out"},
    };

    for (size_t i = 0; i < COUNT_OF(advice); i++) {
        if (strcmp(typed, advice[i][0]) == 0) {
            log_line("unknown option %s%s; %s", prefix, typed, advice[i][1]);
            return true;
        }
    }
    return false;
}

static void refuse_flag(const char *flag)
{
    const char *word = flag + strspn(flag, "-");

    if (find(own, word) >= 0) {
        log_line("unknown option %s; use -o %s", flag, word);
    } else if (!advise("", flag)) {
        log_line("unknown option %s" SEE_HELP, flag);
    }
}

static void refuse_option(const char *option)
{
    struct buf word = {0};

    buf_add(&word, option, MIN(strcspn(option, "=") + 1, strlen(option)));
    struct guess guess = {.typed = buf_text(&word)};
    for (const char *const *name = own; *name; name++) {
        guess_consider(&guess, *name);
    }
    for (const char *const *name = of_fuse; *name; name++) {
        guess_consider(&guess, *name);
    }
    if (guess.best) {
        log_line("unknown option -o %s; did you mean %s?", option, guess.best);
    } else if (!advise("-o ", option)) {
        log_line("unknown option -o %s" SEE_HELP, option);
    }
    buf_free(&word);
}

static bool take_option(const char *option, struct options *options)
{
    int id = find(own, option);

    if (id >= 0) {
        return take_own((enum option_id)id, option, options);
    }
    if (find(of_fuse, option) >= 0) {
        options->shared |= strncmp(option, "allow_", strlen("allow_")) == 0;
        options->foreground |= strcmp(option, "debug") == 0;
        buf_printf(&options->for_fuse, ",%s", option);
        return strncmp(option, "max_read=", strlen("max_read=")) != 0 ||
               read_number(option, 10, UINT32_MAX, &options->max_read);
    }
    if (strcmp(option, "remount") == 0) {
        log_line("-o remount: the options of a mount cannot be changed; unmount it and mount it again");
        return false;
    }
    if (*option && find(ignored, option) < 0 && !options->sloppy) {
        refuse_option(option);
        return false;
    }
    return true;
}

static bool take_list(const char *list, struct options *options)
{
    struct buf option = {0};
    bool good = true;

    do {
        /* As in libfuse, a backslash keeps a comma inside a value. */
        if (*list == '\\' && list[1]) {
            buf_add(&option, list++, 2);
        } else if (*list && *list != ',') {
            buf_add(&option, list, 1);
        } else {
            good = take_option(buf_text(&option), options);
            buf_resize(&option, 0);
        }
    } while (*list++ && good);
    buf_free(&option);
    return good;
}

static int print(const char *text)
{
    return fputs(text, stdout) < 0 || fflush(stdout) != 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int take_operands(int count, char **operands, struct options *options)
{
    if (count != 2) {
        log_line("%s; usage: flopfs [-o OPTION,...] [-f] IMAGE|FOLDER MOUNTPOINT",
                 count == 0   ? "no image given"
                 : count == 1 ? "no mount point given"
                              : "too many arguments");
        return EXIT_USAGE;
    }
    options->source = operands[0];
    options->point = operands[1];
    return -1;
}

int options_parse(int argc, char **argv, struct options *options)
{
    static const struct option longs[] = {{"help", no_argument, NULL, 'h'},
                                          {"version", no_argument, NULL, 'V'},
                                          {"foreground", no_argument, NULL, 'f'},
                                          {0}};
    int letter;

    *options = (struct options){.uid = getuid(), .gid = getgid(), .umask = 022};
    opterr = 0;
    while ((letter = getopt_long(argc, argv, ":o:fdshV", longs, NULL)) != -1) {
        switch (letter) {
        case 'o':
        case 'd':
            if (!take_list(letter == 'o' ? optarg : "debug", options)) {
                return EXIT_USAGE;
            }
            break;
        case 'f':
            options->foreground = true;
            break;
        case 's': /* libfuse's "one thread", which is how flopfs serves anyway */
            break;
        case 'h':
            return print(help);
        case 'V':
            return print("flopfs " PACKAGE_VERSION "\n");
        case ':':
            log_line("-o needs a list of options" SEE_HELP);
            return EXIT_USAGE;
        default:
            refuse_flag(optopt ? (char[]){'-', (char)optopt, 0} : argv[optind - 1]);
            return EXIT_USAGE;
        }
    }
    return take_operands(argc - optind, argv + optind, options);
}
