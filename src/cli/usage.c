/* Help, made from the tables of commands, options and file systems. The shell's completion reads it too. */
#include "cli/usage.h"

#include <ctype.h>

#include "cli/console.h"
#include "fs/common/basics.h"
#include "fs/fs.h"
#include "picture/formats.h"

enum {
    HELP_COLUMN = 22
};

static int print(struct buf *out)
{
    console_print(out);
    buf_free(out);
    return 0;
}

static void add_program_help(struct buf *out)
{
    buf_add_text(out, "Usage: flop COMMAND [OPTION...] IMAGE ...\n"
                      "Read and write Apple DOS, Atari DOS and TRS-80 disk images, without a mount.\n"
                      "\nCommands:\n");
    for (const struct command *command = commands; command->name; command++) {
        if (!command->is_program) {
            buf_printf(out, "  %-9s%-17s%s\n", command->name, command->operands, command->summary);
        }
    }
    buf_add_text(out, "\nA NAME may be a pattern, in quotes: '*.BAS'.\n"
                      "'flop COMMAND --help' lists a command's options, and 'flop --version' shows the\n"
                      "version. The manual is 'man flop'. To mount an image, use flopfs.\n");
}

static void add_option(struct buf *out, const struct command *command, enum option_id id)
{
    const struct option *option = &options[id];
    size_t start = out->size;
    const char *separator = option->letters ? "  " : "      ";

    for (const char *letter = option->letters; letter && *letter; letter++) {
        buf_printf(out, "%s-%c", separator, *letter);
        separator = ", ";
    }
    if (option->name && option_named(command->options, option->name) == id) {
        buf_printf(out, "%s--%s", separator, option->name);
    }
    if (option->value) {
        buf_printf(out, option->optional ? "[=%s]" : " %s", option->value);
    }
    int width = (int)(out->size - start);

    buf_printf(out, "%*s  %s\n", MAX(HELP_COLUMN - width, 0), "", option->help);
}

static void add_types(struct buf *out)
{
    buf_add_text(out, "\nTypes:\n");
    for (const struct backend *const *backend = backends; *backend; backend++) {
        for (const struct fs_type *type = (*backend)->types; type->name; type++) {
            buf_printf(out, "  %-*s%s\n", HELP_COLUMN, type->name, type->title);
        }
    }
}

static void add_dialects(struct buf *out)
{
    buf_add_text(out, "\nDialects:\n");
    for (const struct basic *basic = basics; basic->name; basic++) {
        buf_printf(out, "  %-*s%s\n", HELP_COLUMN, basic->name, basic->form->name);
    }
}

static void add_picture_formats(struct buf *out)
{
    buf_add_text(out, "\nFormats:\n");
    for (const struct picture_format *const *format = picture_formats; *format; format++) {
        buf_printf(out, "  %-*s%s\n", HELP_COLUMN, (*format)->name, (*format)->title);
    }
}

static void add_command_help(struct buf *out, const struct command *command)
{
    buf_printf(out, "Usage: %s%s [OPTION...] %s\n%c%s.\n%s\n\nOptions:\n", command_prefix(command),
               command->name, command->operands, toupper((unsigned char)command->summary[0]),
               command->summary + 1, command->details);
    for (const enum option_id *id = command->options; *id; id++) {
        add_option(out, command, *id);
    }
    if (command->run == run_format) {
        add_types(out);
    }
    if (option_named(command->options, "basic")) {
        add_dialects(out);
    }
    if (option_named(command->options, "pictures") == OPTION_PICTURES_AS) {
        add_picture_formats(out);
    }
}

int usage_help(const struct command *command)
{
    struct buf out = {0};

    if (command) {
        add_command_help(&out, command);
    } else {
        add_program_help(&out);
    }
    return print(&out);
}

int usage_version(const struct command *command)
{
    struct buf out = {0};

    buf_printf(&out, "%s (%s) %s\n", command ? command->name : "flop", PACKAGE_NAME, PACKAGE_VERSION);
    return print(&out);
}
