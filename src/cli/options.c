/* The table of options and its parser; getopt_long() is not in POSIX. */
#include "cli/options.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/spelling.h"
#include "fs/common/assemblers.h"
#include "fs/common/basics.h"
#include "picture/formats.h"
#include "volume/volume.h"

static const char *const colourings[] = {
    [COLOURING_AUTO] = "auto", [COLOURING_ALWAYS] = "always", [COLOURING_NEVER] = "never", NULL};

static const char *const densities[] = {
    [DENSITY_USUAL] = "",        [DENSITY_SINGLE] = "single", [DENSITY_ENHANCED] = "enhanced",
    [DENSITY_DOUBLE] = "double", [DENSITY_MIXED] = "mixed",   NULL};

static const char *const namings[] = {
    [NAMING_AUTO] = "auto", [NAMING_NAPS] = "naps", [NAMING_PLAIN] = "plain", NULL};

const struct option options[OPTION_COUNT] = {
    [OPTION_ADDRESS] = {"address", NULL, "ADDR", .help = "the load address, such as 0x0803 or '$0803'"},
    [OPTION_AS] = {"as", NULL, "NAME", .help = "the name that the one file gets"},
    [OPTION_ASSEMBLER] = {"assembler", NULL, "NAME", .help = "each file is a source for edtasm, mac65 or sc",
                          .choices = assembler_names},
    [OPTION_BASIC] = {"basic", NULL, "DIALECT", .help = "each file is a BASIC listing, whatever its name",
                      .choices = basic_names, .optional = true},
    [OPTION_CATALOG] = {"catalog", NULL, NULL, .help = "list the files as the DOS does"},
    [OPTION_COLOR] = {"color", NULL, "WHEN", .help = "use colour: auto, always or never",
                      .choices = colourings},
    [OPTION_CUT_CHAINS] = {"cut-chains", NULL, NULL,
                           .help = "also cut broken files short, which loses their ends"},
    [OPTION_DELETED] = {"deleted", NULL, NULL, .help = "list deleted files, and say which can be undeleted"},
    [OPTION_DENSITY] = {"density", NULL, "DENSITY", .help = "single, enhanced, double or mixed",
                        .choices = densities},
    [OPTION_DIRECTORY] = {"directory", "C", "DIR", .help = "write into this folder, making it if need be"},
    [OPTION_FILE_TYPE] = {"type", NULL, "LETTER",
                          .help = "the file type, where the DOS has them: T I A B S R a b"},
    [OPTION_FORCE] = {"force", NULL, NULL, .help = "write despite a write-protect flag or a doubtful disk"},
    [OPTION_FREE_LEAKS] = {"free-leaks", NULL, NULL,
                           .help = "also free sectors that no file owns; they may hide data"},
    [OPTION_GREETING] = {"greeting", NULL, "NAME", .help = "the program that the disk runs when it boots"},
    [OPTION_HELP] = {"help", "h", NULL, .help = "show this help"},
    [OPTION_INTO] = {"into", NULL, "FOLDER", .help = "put the files into this folder of the disk"},
    [OPTION_JOBS] = {"jobs", "j", "N", .help = "work on N images at once (default: one a core)", .most = 256},
    [OPTION_JSON] = {"json", NULL, NULL, .help = "print JSON, one object a line"},
    [OPTION_LABEL] = {"label", "L", "LABEL", .help = "the disk's name, or its volume number"},
    [OPTION_LONG] = {"long", "l", NULL, .help = "show locks, sizes, dates and types too"},
    [OPTION_MEMORY] = {"memory", NULL, NULL, .help = "machine code is the flat memory that it loads"},
    [OPTION_NAMES] = {"names", NULL, "STYLE", .help = "type suffixes: auto, naps (always) or plain (never)",
                      .choices = namings},
    [OPTION_NEW_TYPE] = {"type", "tT", "TYPE", .help = "the file system to make"},
    [OPTION_NO_CLOBBER] = {"no-clobber", "n", NULL, .help = "fail rather than replace a file"},
    [OPTION_OVERWRITE] = {"force", "f", NULL, .help = "overwrite a file that is there"},
    [OPTION_PARENTS] = {"parents", "p", NULL,
                        .help = "make the folders above too, and accept one that is there"},
    [OPTION_PICTURES] = {"pictures", NULL, NULL, .help = "only the pictures, each as NAME.png"},
    [OPTION_PICTURES_AS] = {"pictures", NULL, "FORMAT",
                            .help = "a picture as PNG; FORMAT says what the file is",
                            .choices = picture_format_names, .optional = true},
    [OPTION_QUIET] = {"quiet", "q", NULL, .help = "print only what is wrong or was repaired"},
    [OPTION_RAW] = {"raw", NULL, NULL, .help = "a file is all its sectors, headers and slack included"},
    [OPTION_REPAIR] = {"repair", NULL, NULL, .help = "make the repairs that lose nothing"},
    [OPTION_SALVAGE] = {"salvage", NULL, NULL, .help = "also write what can be reached of broken files"},
    [OPTION_SECTOR_SIZE] = {"sector-size", NULL, "N", .help = "bytes in a sector", .most = 512},
    [OPTION_SECTORS] = {"sectors", NULL, "N", .help = "sectors on the whole disk", .most = UINT16_MAX},
    [OPTION_SIDES] = {"sides", NULL, "N", .help = "1 or 2 sides", .most = 2},
    [OPTION_STRICT] = {"strict", NULL, NULL, .help = "refuse a name that the disk cannot hold"},
    [OPTION_SVG] = {"svg", NULL, NULL, .help = "write an SVG picture to standard output"},
    [OPTION_SYSTEM] = {"system", NULL, "FROM",
                       .help = "make the disk boot the DOS that is on the image FROM"},
    [OPTION_TEXT] = {"text", NULL, NULL, .help = "text and BASIC are UTF-8 on the host's side"},
    [OPTION_TRACKS] = {"tracks", NULL, "N", .help = "tracks on each side", .most = UINT8_MAX},
    [OPTION_TYPE] = {"type", "t", "TYPE", .help = "take the disk as this file system, without detection"},
    [OPTION_VERBOSE] = {"verbose", "v", NULL, .help = "describe the disk"},
    [OPTION_VERSION] = {"version", "V", NULL, .help = "show the version"},
    [OPTION_FSCK_AUTOMATIC] = {NULL, "apy", NULL, .help = "the same as --repair"},
    [OPTION_FSCK_FORCE] = {NULL, "f", NULL, .help = "does nothing: every check is a full one"},
    [OPTION_FSCK_NO] = {NULL, "n", NULL, .help = "change nothing, as is the default"},
};

static const enum option_id conflicts[][2] = {
    {OPTION_TEXT, OPTION_RAW},
    {OPTION_BASIC, OPTION_RAW},
    {OPTION_BASIC, OPTION_FILE_TYPE},
    {OPTION_BASIC, OPTION_ADDRESS},
    {OPTION_RAW, OPTION_ADDRESS},
    {OPTION_CATALOG, OPTION_JSON},
    {OPTION_CATALOG, OPTION_LONG},
    {OPTION_CATALOG, OPTION_DELETED},
    {OPTION_FSCK_NO, OPTION_REPAIR},
    {OPTION_FSCK_NO, OPTION_FSCK_AUTOMATIC},
    {OPTION_FSCK_NO, OPTION_FREE_LEAKS},
    {OPTION_FSCK_NO, OPTION_CUT_CHAINS},
    {OPTION_PICTURES, OPTION_TEXT},
    {OPTION_PICTURES, OPTION_RAW},
    {OPTION_PICTURES, OPTION_SALVAGE},
    {OPTION_PICTURES_AS, OPTION_TEXT},
    {OPTION_PICTURES_AS, OPTION_RAW},
    {OPTION_PICTURES_AS, OPTION_SALVAGE},
    {OPTION_ASSEMBLER, OPTION_BASIC},
    {OPTION_ASSEMBLER, OPTION_RAW},
    {OPTION_ASSEMBLER, OPTION_FILE_TYPE},
    {OPTION_ASSEMBLER, OPTION_ADDRESS},
    {OPTION_MEMORY, OPTION_TEXT},
    {OPTION_MEMORY, OPTION_RAW},
    {OPTION_MEMORY, OPTION_SALVAGE},
    {OPTION_MEMORY, OPTION_PICTURES_AS},
};

struct parser {
    const enum option_id *accepted;
    char **next;
    struct arguments *arguments;
    struct error *error;
};

struct spelt {
    char text[32];
};

static struct spelt spell(enum option_id id)
{
    const struct option *option = &options[id];
    struct spelt spelt;

    if (option->name) {
        snprintf(spelt.text, sizeof spelt.text, "--%s", option->name);
    } else {
        snprintf(spelt.text, sizeof spelt.text, "-%c", option->letters[0]);
    }
    return spelt;
}

static int set_number(enum option_id id, const char *value, unsigned *number, struct error *error)
{
    bool digits = value[strspn(value, "0123456789")] == '\0';
    unsigned long read = digits ? strtoul(value, NULL, 10) : 0;

    if (read < 1 || read > options[id].most) {
        return fail(error, EINVAL, "%s takes a number from 1 to %u, not '%s'", spell(id).text,
                    options[id].most, value);
    }
    *number = (unsigned)read;
    return 0;
}

static int set_choice(enum option_id id, const char *value, unsigned *number, struct error *error)
{
    const char *const *choices = options[id].choices;

    for (unsigned i = 0; choices[i]; i++) {
        if (*value && strcmp(value, choices[i]) == 0) {
            *number = i;
            return 0;
        }
    }
    error_set(error, "%s cannot be '%s'; use", spell(id).text, value);
    for (; *choices; choices++) {
        if (**choices) {
            error_set(error, "%s %s%s", error->text, *choices, !choices[1] ? "" : choices[2] ? "," : " or");
        }
    }
    return -EINVAL;
}

int option_set(enum option_id id, const char *value, struct arguments *arguments, struct error *error)
{
    arguments->given[id] = value;
    if (options[id].most) {
        return set_number(id, value, &arguments->number[id], error);
    }
    return options[id].choices ? set_choice(id, value, &arguments->number[id], error) : 0;
}

enum option_id option_named(const enum option_id *accepted, const char *name)
{
    while (*accepted && !(options[*accepted].name && strcmp(options[*accepted].name, name) == 0)) {
        accepted++;
    }
    return *accepted;
}

static enum option_id option_lettered(const enum option_id *accepted, char letter)
{
    while (*accepted && !(options[*accepted].letters && strchr(options[*accepted].letters, letter))) {
        accepted++;
    }
    return *accepted;
}

/* `attached` is the value that came in the same word, or NULL. */
static int take(struct parser *parser, enum option_id id, const char *attached)
{
    if (!options[id].value) {
        return attached ? fail(parser->error, EINVAL, "%s takes no value", spell(id).text)
                        : option_set(id, "", parser->arguments, parser->error);
    }
    if (!attached && options[id].optional) {
        parser->arguments->given[id] = "";
        return 0;
    }
    if (!attached && !*parser->next) {
        return fail(parser->error, EINVAL, "%s needs a value, %s", spell(id).text, options[id].value);
    }
    return option_set(id, attached ? attached : *parser->next++, parser->arguments, parser->error);
}

static int refuse(const struct parser *parser, const char *word)
{
    struct guess guess = {.typed = word + strspn(word, "-")};

    for (const enum option_id *id = parser->accepted; *id; id++) {
        if (options[*id].name) {
            guess_consider(&guess, options[*id].name);
        }
    }
    if (guess.best) {
        return fail(parser->error, EINVAL, "unknown option '%s' (did you mean --%s?)", word, guess.best);
    }
    return fail(parser->error, EINVAL, "unknown option '%s'", word);
}

static int parse_long(struct parser *parser, char *word)
{
    char *value = strchr(word, '=');

    if (value) {
        *value++ = '\0';
    }
    enum option_id id = option_named(parser->accepted, word + 2);

    return id ? take(parser, id, value) : refuse(parser, word);
}

static int parse_letters(struct parser *parser, const char *word)
{
    /* Or "-text" would be taken as "-t ext". */
    if (option_named(parser->accepted, word + 1)) {
        return refuse(parser, word);
    }
    for (const char *letter = word + 1; *letter; letter++) {
        enum option_id id = option_lettered(parser->accepted, *letter);

        if (!id) {
            return refuse(parser, word);
        }
        if (options[id].value) {
            return take(parser, id, letter[1] ? letter + 1 : NULL);
        }
        parser->arguments->given[id] = "";
    }
    return 0;
}

int options_parse(const enum option_id *accepted, char **words, struct arguments *arguments,
                  struct error *error)
{
    struct parser parser = {accepted, words, arguments, error};
    bool ended = false;
    int status = 0;

    arguments->operands = words;
    while (status == 0 && *parser.next) {
        char *word = *parser.next++;

        if (ended || word[0] != '-' || word[1] == '\0') {
            words[arguments->count++] = word;
        } else if (strcmp(word, "--") == 0) {
            ended = true;
        } else {
            status = word[1] == '-' ? parse_long(&parser, word) : parse_letters(&parser, word);
        }
    }
    for (size_t i = 0; status == 0 && i < COUNT_OF(conflicts); i++) {
        if (arguments->given[conflicts[i][0]] && arguments->given[conflicts[i][1]]) {
            status = fail(error, EINVAL, "%s and %s cannot be used together", spell(conflicts[i][0]).text,
                          spell(conflicts[i][1]).text);
        }
    }
    return status;
}
