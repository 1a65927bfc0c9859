#include "cli/console.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/quoting.h"

static const char *program_name;
static void (*inherited_sigpipe)(int);
static int output_error;
static atomic_int deferred_signal;

void console_open(const char *program)
{
    program_name = program;
    inherited_sigpipe = signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    /* Or an image would take a closed stream's number, and messages would be written into it. Opened the
     * wrong way round, the stand-in fails just as the closed stream would. */
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
        if (fcntl(stream, F_GETFD) < 0 &&
            open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY) < 0) {
            _Exit(EXIT_FAILURE);
        }
    }
}

bool console_close(void)
{
    if (deferred_signal) {
        raise(deferred_signal);
    }
    if (output_error == EPIPE) {
        signal(SIGPIPE, inherited_sigpipe);
        raise(SIGPIPE);
    }
    if (output_error) {
        struct buf message = {0};

        buf_printf(&message, "%s: cannot write the output: %s\n", program_name, strerror(output_error));
        console_warn(&message);
        buf_free(&message);
    }
    return output_error == 0;
}

static void defer(int number)
{
    deferred_signal = number;
}

void console_defer_signals(void)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    struct sigaction action = {.sa_handler = defer, .sa_flags = (int)(SA_RESTART | SA_RESETHAND)};

    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        struct sigaction old;

        if (sigaction(numbers[i], NULL, &old) == 0 && old.sa_handler == SIG_DFL) {
            sigaction(numbers[i], &action, NULL);
        }
    }
}

bool console_ended(void)
{
    return deferred_signal || output_error;
}

bool write_all(int descriptor, struct span bytes)
{
    for (size_t done = 0; done < bytes.size;) {
        ssize_t written = write(descriptor, bytes.data + done, bytes.size - done);

        if (written >= 0) {
            done += (size_t)written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            return false;
        }
    }
    return true;
}

void console_print(struct buf *out)
{
    if (!output_error && !write_all(STDOUT_FILENO, buf_span(out))) {
        output_error = errno;
    }
    out->size = 0;
}

void console_warn(struct buf *messages)
{
    write_all(STDERR_FILENO, buf_span(messages));
    messages->size = 0;
}

void console_add_message(struct buf *messages, const char *text)
{
    buf_printf(messages, "%s: ", program_name);
    quote_for_terminal(messages, text);
    buf_add_byte(messages, '\n');
}

bool console_is_terminal(int descriptor)
{
    const char *terminal = getenv("TERM");

    return isatty(descriptor) && !(terminal && strcmp(terminal, "dumb") == 0);
}
