"""Running flop and other tools."""

import functools
import os
import re
import subprocess
import time
from pathlib import Path

from .needs import need_tool

CHECKOUT = Path(__file__).resolve().parents[3]
BUILD = Path(os.environ.get("FLOPFS_BUILD") or CHECKOUT / "build").resolve()
FLOP = BUILD / "flop"
FLOPFS = BUILD / "flopfs"

# A sanitized program is slow to start, so making and checking the disks of a test can be left to a plain one.
FIXTURE_FLOP = Path(os.environ.get("FLOPFS_FIXTURE_BUILD") or BUILD).resolve() / "flop"

PATIENCE = 60  # seconds; only a hang takes this long
SANITIZER_REPORT = re.compile(r"\w+Sanitizer|runtime error:")


class Result:
    """What a program did: `status`, `data` (its output), and `out` and `err` as text."""

    def __init__(self, done):
        self.status = done.returncode
        self.data = done.stdout
        self.out = done.stdout.decode(errors="replace")
        self.err = done.stderr.decode(errors="replace")


def run(*command, status=0, **how):
    """Runs a command, which must exit with `status`: a number, several, or None for any but a crash."""
    if "input" not in how:
        how.setdefault("stdin", subprocess.DEVNULL)
    how.setdefault("timeout", PATIENCE)
    words = [str(word) for word in command]
    result = Result(subprocess.run(words, capture_output=True, check=False, **how))
    allowed = range(128) if status is None else [status] if isinstance(status, int) else status
    story = f"{' '.join(words)} exited with {result.status}:\n{result.out[-2000:]}{result.err}"
    assert result.status in allowed and not SANITIZER_REPORT.search(result.err), story
    return result


def flop(*arguments, **how):
    return run(FLOP, *arguments, **how)


def fixture_flop(*arguments, **how):
    return run(FIXTURE_FLOP, *arguments, **how)


def tool(name, *arguments, **how):
    """Runs one of the host's programs, which must not even warn if it is to succeed."""
    need_tool(name)
    result = run(name, *arguments, **how)
    assert result.status != 0 or result.err == ""
    return result


def shell(script, cwd, *arguments, **how):
    return tool("bash", "-euo", "pipefail", "-c", script, "bash", *arguments, cwd=cwd, **how)


def unprivileged():
    """The words to put before a command so that file permissions bind it, even if this is root."""
    if os.geteuid() != 0:
        return []
    need_tool("setpriv")
    capabilities = "-dac_override,-dac_read_search"
    return ["setpriv", f"--bounding-set={capabilities}", f"--inh-caps={capabilities}"]


@functools.cache
def is_sanitized():
    """Whether the programs were built with ASan, which cannot start under a limit on address space."""
    return b"__asan_init" in FLOP.read_bytes()


def wait_until(condition, seconds=PATIENCE):
    """Polls until the condition is true, and fails if it was still false when asked after the deadline."""
    deadline = time.monotonic() + seconds
    pause = 0.001
    while True:
        late = time.monotonic() > deadline
        if condition():
            return
        assert not late, f"still not so after {seconds} s"
        time.sleep(pause)
        pause = min(pause * 1.5, 0.02)


def vim(path, *commands):
    """Edits and saves a file, with the swap and backup files that vim makes outside /tmp."""
    steps = [word for command in ("set backupskip=", *commands, "wq") for word in ("-c", command)]
    screen = tool("vim", "--clean", "--not-a-term", "-T", "dumb", *steps, path).out
    assert not re.search(r"\b[EW]\d+: ", screen)
