/* flop: the jobs of a mount, without one. Run by their names, it is also mkfs.flopfs and fsck.flopfs. */
#include <string.h>
#include <unistd.h>

#include "base/spelling.h"
#include "cli/console.h"
#include "cli/hostfs.h"
#include "cli/usage.h"
#include "fs/fs.h"

/* What other tools, and the machines themselves, call the commands. */
static const char *const synonyms[][2] = {
    {"catalog", "ls"},   {"dir", "ls"},     {"list", "ls"},       {"add", "put"},      {"copy", "cp"},
    {"compare", "diff"}, {"del", "rm"},     {"delete", "rm"},     {"kill", "rm"},      {"remove", "rm"},
    {"move", "mv"},      {"rename", "mv"},  {"create", "format"}, {"init", "format"},  {"mkfs", "format"},
    {"new", "format"},   {"fsck", "check"}, {"repair", "check"},  {"verify", "check"}, {"type", "cat"},
};

static const struct command *find_command(const char *name, bool is_program)
{
    for (const struct command *command = commands; command->name; command++) {
        if (command->is_program == is_program && strcmp(command->name, name) == 0) {
            return command;
        }
    }
    return NULL;
}

static const char *guess_command(const char *word)
{
    struct guess guess = {.typed = word};

    for (size_t i = 0; i < COUNT_OF(synonyms); i++) {
        if (strcmp(word, synonyms[i][0]) == 0) {
            return synonyms[i][1];
        }
    }
    for (const struct command *command = commands; command->name; command++) {
        if (!command->is_program) {
            guess_consider(&guess, command->name);
        }
    }
    guess_consider(&guess, "--help");
    guess_consider(&guess, "--version");
    return guess.best;
}

static int refuse_command(char **words)
{
    const char *meant = guess_command(words[0]);

    for (char **later = words + 1; *later; later++) {
        if (find_command(*later, false)) {
            return usage_error(NULL, "the command comes first: flop %s %s ...", *later, words[0]);
        }
    }
    if (strcmp(words[0], "mount") == 0) {
        return usage_error(NULL, "another program mounts images: flopfs IMAGE MOUNTPOINT");
    }
    if (meant) {
        return usage_error(NULL, "unknown command '%s' (did you mean %s?)", words[0], meant);
    }
    if (access(words[0], F_OK) == 0) {
        return usage_error(NULL, "a command comes first, as in: flop ls %s", words[0]);
    }
    return usage_error(NULL, "unknown %s '%s'", words[0][0] == '-' ? "option" : "command", words[0]);
}

/* Holds the operands against the words of the command's synopsis. */
static int check_operands(const struct arguments *arguments, struct error *error)
{
    const char *synopsis = arguments->command->operands;
    size_t place = 0;

    for (const char *word = synopsis; *word; place++) {
        if (place >= arguments->count && *word != '[') {
            return fail(error, EINVAL, "%.*s is missing: %s takes %s", (int)strcspn(word, " .|"), word,
                        arguments->command->name, synopsis);
        }
        word += strcspn(word, " ");
        word += strspn(word, " ");
    }
    if (arguments->count > place && !strstr(synopsis, "...")) {
        return fail(error, EINVAL, "'%s' is one word too many: %s takes %s", arguments->operands[place],
                    arguments->command->name, synopsis);
    }
    if (arguments->given[OPTION_AS] && arguments->count > place) {
        return fail(error, EINVAL, "--as names one file, but there are %zu", arguments->count - place + 1);
    }
    return 0;
}

static int check_type(const char *name, struct error *error)
{
    const struct backend *backend;
    const struct fs_type *type;

    if (name && fs_find_type(name, &backend, &type, error) < 0) {
        return fail(error, EINVAL, "file system '%s': %s", name, error->text);
    }
    return 0;
}

static int run_command(const struct command *command, char **words)
{
    struct arguments arguments = {.command = command};
    struct error error;

    if (options_parse(command->options, words, &arguments, &error) < 0) {
        return usage_error(command, "%s", error.text);
    }
    if (arguments.given[OPTION_HELP]) {
        return usage_help(command);
    }
    if (arguments.given[OPTION_VERSION]) {
        return usage_version(command);
    }
    if (check_type(arguments.given[OPTION_TYPE], &error) < 0 ||
        check_type(arguments.given[OPTION_NEW_TYPE], &error) < 0 || check_operands(&arguments, &error) < 0) {
        return usage_error(command, "%s", error.text);
    }
    return command->run(&arguments);
}

/* What flop does when its first word is no command. */
static int run_bare(char **words)
{
    if (!words[0]) {
        return usage_error(NULL, "a command is missing, as in: flop ls IMAGE");
    }
    if (strcmp(words[0], "--version") == 0 || strcmp(words[0], "-V") == 0) {
        return usage_version(NULL);
    }
    if (strcmp(words[0], "--help") != 0 && strcmp(words[0], "-h") != 0 && strcmp(words[0], "help") != 0) {
        return refuse_command(words);
    }
    const struct command *topic = words[1] ? find_command(words[1], false) : NULL;

    return words[1] && !topic ? refuse_command(words + 1) : usage_help(topic);
}

int main(int argc, char **argv)
{
    if (argc < 1) {
        return STATUS_USAGE;
    }
    const struct command *command = find_command(path_last(argv[0]), true);
    char **words = argv + 1;

    console_open(command ? command->name : "flop");
    if (!command && *words) {
        command = find_command(*words, false);
        words += command != NULL;
    }
    int status = command ? run_command(command, words) : run_bare(words);

    if (!console_close()) {
        int failure = command ? command_failure(command) : STATUS_FAILED;

        status = failure == STATUS_TROUBLE ? failure : status | failure;
    }
    return status;
}
