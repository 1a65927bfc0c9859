/* The options of all the commands, and reading a command line. */
#ifndef FLOP_CLI_OPTIONS_H
#define FLOP_CLI_OPTIONS_H

#include "base/buf.h"
#include "base/error.h"

enum option_id {
    OPTION_END, /* of a list */
    OPTION_ADDRESS,
    OPTION_AS,
    OPTION_ASSEMBLER,
    OPTION_BASIC,
    OPTION_CATALOG,
    OPTION_COLOR,
    OPTION_CUT_CHAINS,
    OPTION_DELETED,
    OPTION_DENSITY,
    OPTION_DIRECTORY,
    OPTION_FILE_TYPE,
    OPTION_FORCE,
    OPTION_FREE_LEAKS,
    OPTION_GREETING,
    OPTION_HELP,
    OPTION_INTO,
    OPTION_JOBS,
    OPTION_JSON,
    OPTION_LABEL,
    OPTION_LONG,
    OPTION_MEMORY,
    OPTION_NAMES,
    OPTION_NEW_TYPE,
    OPTION_NO_CLOBBER,
    OPTION_OVERWRITE,
    OPTION_PARENTS,
    OPTION_PICTURES,
    OPTION_PICTURES_AS,
    OPTION_QUIET,
    OPTION_RAW,
    OPTION_REPAIR,
    OPTION_SALVAGE,
    OPTION_SECTOR_SIZE,
    OPTION_SECTORS,
    OPTION_SIDES,
    OPTION_STRICT,
    OPTION_SVG,
    OPTION_SYSTEM,
    OPTION_TEXT,
    OPTION_TRACKS,
    OPTION_TYPE,
    OPTION_VERBOSE,
    OPTION_VERSION,

    /* What fsck(8) hands on to a checker. */
    OPTION_FSCK_AUTOMATIC,
    OPTION_FSCK_FORCE,
    OPTION_FSCK_NO,

    OPTION_COUNT,
};

/* The choices of OPTION_COLOR. */
enum colouring {
    COLOURING_AUTO,
    COLOURING_ALWAYS,
    COLOURING_NEVER,
};

struct option {
    const char *name;    /* after "--"; may be NULL */
    const char *letters; /* each is a short form; may be NULL */
    const char *value;   /* what help calls the value; NULL if it takes none */
    const char *help;
    const char *const *choices; /* the value is one of these words; "" holds a place, and NULL ends them */
    unsigned most;              /* or, unless this is 0, a number from 1 to this */
    bool optional;              /* the value may be left out, and so must follow "=" */
};

extern const struct option options[OPTION_COUNT];

struct arguments {
    const struct command *command;
    const char *given[OPTION_COUNT]; /* the value, "" if it takes none, or NULL if it was not given */
    unsigned number[OPTION_COUNT];   /* the value as a number or as the index of its choice, else 0 */
    char **operands;
    size_t count;
};

/* The first option in the list that has this long name, or OPTION_END. */
enum option_id option_named(const enum option_id *accepted, const char *name);

/* Reads the words, up to a NULL, and moves the operands to their front. Options may follow operands, and "--"
 * ends them. EINVAL says what is wrong. */
int options_parse(const enum option_id *accepted, char **words, struct arguments *arguments,
                  struct error *error);

/* Gives an option a value, as if it had been on the command line. */
int option_set(enum option_id id, const char *value, struct arguments *arguments, struct error *error);

#endif
