/* The table of commands. */
#ifndef FLOP_CLI_COMMANDS_H
#define FLOP_CLI_COMMANDS_H

#include "cli/command.h"

/* Every command, then one with a NULL name. */
extern const struct command commands[];

int run_ls(const struct arguments *arguments);
int run_info(const struct arguments *arguments);
int run_map(const struct arguments *arguments);
int run_dump(const struct arguments *arguments);
int run_cat(const struct arguments *arguments);
int run_get(const struct arguments *arguments);
int run_extract(const struct arguments *arguments);
int run_put(const struct arguments *arguments);
int run_cp(const struct arguments *arguments);
int run_diff(const struct arguments *arguments);
int run_show(const struct arguments *arguments);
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
