/* flop cat --memory: machine code as the flat memory that it loads, for disassemblers. */
#ifndef FLOP_CLI_MEMORY_H
#define FLOP_CLI_MEMORY_H

#include "cli/job.h"

/* Adds a file's memory to the job's output and warns of what that lacks, or fails the job. */
bool cat_memory(struct job *job, struct node *node, const char *path);

#endif
