/* Each command's operands, options and help. */
#include "cli/commands.h"

#define EDIT_OPTIONS OPTION_TYPE, OPTION_NAMES, OPTION_FORCE, OPTION_HELP
#define COPY_OPTIONS OPTION_TEXT, OPTION_RAW, OPTION_SALVAGE, OPTION_TYPE, OPTION_NAMES, OPTION_HELP
#define FORMAT_OPTIONS                                                                                       \
    OPTION_NEW_TYPE, OPTION_LABEL, OPTION_TRACKS, OPTION_SIDES, OPTION_DENSITY, OPTION_SECTORS,              \
        OPTION_SYSTEM, OPTION_GREETING, OPTION_OVERWRITE, OPTION_VERBOSE, OPTION_HELP
#define CHECK_OPTIONS                                                                                        \
    OPTION_REPAIR, OPTION_FREE_LEAKS, OPTION_CUT_CHAINS, OPTION_JSON, OPTION_QUIET, OPTION_JOBS, EDIT_OPTIONS

static const char all_or_none[] = "If one of them fails, the disk stays as it was.";

static const char format_details[] =
    "-t is required. IMAGE's extension chooses the container, and .gz after it\n"
    "compresses it. What is not given is what is usual for the type.";

static const char check_details[] =
    "Folders and zip files are searched for images. The exit status is the sum of\n"
    "1 (repaired), 4 (damaged) and 8 (not readable); notes leave it 0.";

const struct command commands[] = {
    {.name = "ls",
     .operands = "IMAGE|FOLDER...",
     .summary = "list the files",
     .details = "Names come in catalog order, and a folder's ends in '/'.",
     .run = run_ls,
     .options = {OPTION_LONG, OPTION_JSON, OPTION_DELETED, OPTION_CATALOG, OPTION_JOBS, OPTION_TYPE,
                 OPTION_NAMES, OPTION_HELP}},
    {.name = "info",
     .operands = "IMAGE [NAME]",
     .summary = "describe the disk, or one file",
     .details = "For a file: its entry, its sectors, and what it loads where.",
     .run = run_info,
     .options = {OPTION_JSON, OPTION_TYPE, OPTION_NAMES, OPTION_HELP}},
    {.name = "cat",
     .operands = "IMAGE NAME...",
     .summary = "write files to standard output",
     .details = "With --text, a BASIC program is listed.",
     .run = run_cat,
     .options = {COPY_OPTIONS}},
    {.name = "get",
     .operands = "IMAGE [NAME...]",
     .summary = "copy files from the disk",
     .details = "With no NAME, every file. Broken files are named, and the rest are copied.",
     .run = run_get,
     .options = {OPTION_DIRECTORY, COPY_OPTIONS}},
    {.name = "extract",
     .operands = "IMAGE|FOLDER...",
     .summary = "copy the files of many images, each into a folder",
     .details = "-C is required. Folders and zip files are searched for images, and DIR gets\n"
                "the same tree, with a folder in the place of each image.",
     .run = run_extract,
     .options = {OPTION_DIRECTORY, OPTION_JOBS, OPTION_QUIET, COPY_OPTIONS}},
    {.name = "put",
     .operands = "IMAGE FILE...",
     .summary = "copy files to the disk",
     .details = "All the files or none. '-' is standard input, and needs --as. An AppleSingle\n"
                "file is unwrapped, and a read-only file is locked. With --text, numbered lines\n"
                "in a file that ends in .bas become a BASIC program.",
     .run = run_put,
     .options = {OPTION_AS, OPTION_INTO, OPTION_TEXT, OPTION_RAW, OPTION_FILE_TYPE, OPTION_ADDRESS,
                 OPTION_NO_CLOBBER, OPTION_STRICT, EDIT_OPTIONS}},
    {.name = "rm",
     .operands = "IMAGE NAME...",
     .summary = "delete files",
     .details = all_or_none,
     .run = run_rm,
     .options = {EDIT_OPTIONS}},
    {.name = "mv",
     .operands = "IMAGE OLD NEW",
     .summary = "rename a file, or move it into a folder",
     .details = "A file that is called NEW is replaced, unless it is locked.",
     .run = run_mv,
     .options = {OPTION_NO_CLOBBER, OPTION_STRICT, EDIT_OPTIONS}},
    {.name = "mkdir",
     .operands = "IMAGE NAME...",
     .summary = "make folders, where the DOS has them",
     .details = all_or_none,
     .run = run_mkdir,
     .options = {OPTION_PARENTS, OPTION_STRICT, EDIT_OPTIONS}},
    {.name = "rmdir",
     .operands = "IMAGE NAME...",
     .summary = "delete empty folders",
     .details = all_or_none,
     .run = run_rmdir,
     .options = {EDIT_OPTIONS}},
    {.name = "lock",
     .operands = "IMAGE NAME...",
     .summary = "protect files from change",
     .details = all_or_none,
     .run = run_lock,
     .options = {EDIT_OPTIONS}},
    {.name = "unlock",
     .operands = "IMAGE NAME...",
     .summary = "let files be changed again",
     .details = all_or_none,
     .run = run_unlock,
     .options = {EDIT_OPTIONS}},
    {.name = "undelete",
     .operands = "IMAGE NAME...",
     .summary = "bring deleted files back",
     .details = "All the files or none. 'flop ls --deleted' shows which are still whole.",
     .run = run_undelete,
     .options = {OPTION_AS, OPTION_STRICT, EDIT_OPTIONS}},
    {.name = "format",
     .operands = "IMAGE",
     .summary = "make a new, empty disk",
     .details = format_details,
     .run = run_format,
     .options = {FORMAT_OPTIONS}},
    {.name = "check",
     .operands = "IMAGE|FOLDER...",
     .summary = "look for damage, and repair it",
     .details = check_details,
     .run = run_check,
     .options = {CHECK_OPTIONS},
     .is_check = true},
    {.name = "convert",
     .operands = "IN OUT",
     .summary = "copy a disk into another container",
     .details = "OUT's extension chooses the container, and .gz after it compresses it.",
     .run = run_convert,
     .options = {OPTION_OVERWRITE, OPTION_HELP}},
    {.name = "map",
     .operands = "IMAGE",
     .summary = "draw who owns each sector",
     .details = "In colour on a terminal, unless NO_COLOR is set.",
     .run = run_map,
     .options = {OPTION_SVG, OPTION_COLOR, OPTION_TYPE, OPTION_NAMES, OPTION_HELP}},
    {.name = "dump",
     .operands = "IMAGE SECTOR...",
     .summary = "show sectors in hex and in the machine's characters",
     .details = "SECTOR is TRACK/SECTOR (17/0), TRACK/SIDE/SECTOR (3/1/9), or one number that\n"
                "counts through the whole disk (360).",
     .run = run_dump,
     .options = {OPTION_COLOR, OPTION_TYPE, OPTION_HELP}},
    {.name = "mkfs.flopfs",
     .operands = "IMAGE [SECTORS]",
     .summary = "make a new, empty disk",
     .details = format_details,
     .run = run_format,
     .options = {FORMAT_OPTIONS, OPTION_VERSION},
     .is_program = true},
    {.name = "fsck.flopfs",
     .operands = "IMAGE|FOLDER...",
     .summary = "look for damage, and repair it",
     .details = check_details,
     .run = run_check,
     .options = {OPTION_FSCK_AUTOMATIC, OPTION_FSCK_NO, OPTION_FSCK_FORCE, CHECK_OPTIONS, OPTION_VERSION},
     .is_program = true,
     .is_check = true},
    {0},
};

int command_failure(const struct command *command)
{
    return command->is_check ? STATUS_UNREADABLE : STATUS_FAILED;
}
