/* What a command is, and how it exits. */
#ifndef FLOP_CLI_COMMAND_H
#define FLOP_CLI_COMMAND_H

#include "cli/options.h"

enum {
    MOST_OPTIONS = 16
};

/* Exit statuses. Those of a comparison are diff(1)'s. Those of a check are fsck(8)'s, and are added together.
 */
enum {
    STATUS_FAILED = 1,
    STATUS_USAGE = 2,

    STATUS_DIFFERENT = 1,
    STATUS_TROUBLE = 2,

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

    bool is_program;    /* run by its own name, not as `flop NAME` */
    bool is_comparison; /* exits as diff(1) does */
    bool is_check;      /* exits as fsck(8) does */
};

/* What stands before its name on a command line. */
const char *command_prefix(const struct command *command);

/* The exit status for a failure of this command. */
int command_failure(const struct command *command);

/* Says what is wrong with the command line, and where the help is, and returns the exit status. `command` may
 * be NULL. */
int usage_error(const struct command *command, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
