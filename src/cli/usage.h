/* Telling the user how flop is used. Each function returns the exit status. */
#ifndef FLOP_CLI_USAGE_H
#define FLOP_CLI_USAGE_H

#include "cli/commands.h"

/* Prints a command's help, or with NULL the program's. */
int usage_help(const struct command *command);

int usage_version(const struct command *command);

#endif
