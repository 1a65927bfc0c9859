#include "cli/command.h"

#include "cli/console.h"

const char *command_prefix(const struct command *command)
{
    return command->is_program ? "" : "flop ";
}

int command_failure(const struct command *command)
{
    if (command->is_comparison) {
        return STATUS_TROUBLE;
    }
    return command->is_check ? STATUS_UNREADABLE : STATUS_FAILED;
}

int usage_error(const struct command *command, const char *format, ...)
{
    struct buf text = {0};
    struct buf message = {0};
    va_list arguments;

    va_start(arguments, format);
    buf_vprintf(&text, format, arguments);
    va_end(arguments);
    buf_printf(&text, "; see '%s%s --help'", command ? command_prefix(command) : "",
               command ? command->name : "flop");
    console_add_message(&message, buf_text(&text));
    console_warn(&message);
    buf_free(&message);
    buf_free(&text);
    return command && command->is_program && command->is_check ? STATUS_FSCK_USAGE : STATUS_USAGE;
}
