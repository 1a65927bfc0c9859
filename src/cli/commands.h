/* The table of commands. */
#ifndef FLOP_CLI_COMMANDS_H
#define FLOP_CLI_COMMANDS_H

#include "cli/options.h"

enum {
    MOST_OPTIONS = 16
};

/* Exit statuses. Those of a check are fsck(8)'s, and are added together. */
enum {
    STATUS_FAILED = 1,
    STATUS_USAGE = 2,

    STATUS_REPAIRED = 1,
    STATUS_DAMAGED = 4,
    STATUS_UNREADABLE = 8,
    STATUS_FSCK_USAGE = 16,
};

struct command {
    const char *name;
    const char *operands; /* "IMAGE [NAME...]": each word outside brackets is required, and "..." repeats */
    const char *summary;
    const char *details;

    /* Returns the exit status. The number of operands has been checked. */
    int (*run)(const struct arguments *arguments);
    enum option_id options[MOST_OPTIONS];

    bool is_program; /* run by its own name, not as `flop NAME` */
    bool is_check;   /* exits as fsck(8) does */
};

/* Every command, then one with a NULL name. */
extern const struct command commands[];

/* The exit status for a failure of this command. */
int command_failure(const struct command *command);

int run_ls(const struct arguments *arguments);
int run_info(const struct arguments *arguments);
int run_map(const struct arguments *arguments);
int run_dump(const struct arguments *arguments);
int run_cat(const struct arguments *arguments);
int run_get(const struct arguments *arguments);
int run_extract(const struct arguments *arguments);
int run_put(const struct arguments *arguments);
int run_rm(const struct arguments *arguments);
int run_mv(const struct arguments *arguments);
int run_mkdir(const struct arguments *arguments);
int run_rmdir(const struct arguments *arguments);
int run_lock(const struct arguments *arguments);
int run_unlock(const struct arguments *arguments);
int run_undelete(const struct arguments *arguments);
int run_format(const struct arguments *arguments);
int run_convert(const struct arguments *arguments);
int run_check(const struct arguments *arguments);

#endif
