"""Running flopfs."""

import os
import signal
import subprocess
import tempfile
import threading
from pathlib import Path

from .needs import need_fuse
from .programs import FLOPFS, PATIENCE, SANITIZER_REPORT, run, wait_until


def mount_table():
    """The source, mount point, type and options of every mount. Reading them sends no driver a request."""
    lines = Path("/proc/self/mounts").read_text(errors="replace").splitlines()
    return [[field.replace(r"\040", " ") for field in line.split()[:4]] for line in lines]


def mount_entry(point):
    return next((fields for fields in mount_table() if fields[1] == str(point)), None)


def detach(point):
    """Takes away a mount, whatever state it is in."""
    if mount_entry(point):
        run("fusermount3", "-uz", point)


def detach_all_in(folder):
    for _, point, kind, _ in mount_table():
        if kind.startswith("fuse") and Path(point).is_relative_to(folder):
            detach(point)


class Mount(os.PathLike):
    """A running `flopfs -f`, usable as the path of its mount point.

    Leaving its `with` unmounts it, and fails the test on a bad exit or a sanitizer report. `prefix` is a
    command to run it under. After `lifetime` seconds it is killed, so a hang fails one test and not the run.
    """

    def __init__(self, source, point, *options, prefix=(), lifetime=2 * PATIENCE):
        need_fuse()
        self.source = Path(source)
        self.path = Path(point)
        self.path.mkdir(exist_ok=True)
        self._command = [*prefix, FLOPFS, "-f", *(f"-o{option}" for option in options), source, point]
        self._lifetime = lifetime
        self._log = tempfile.TemporaryFile("a+b")
        self._start()

    def __fspath__(self):
        return str(self.path)

    __str__ = __fspath__

    def __truediv__(self, name):
        return self.path / name

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.unmount()

    @property
    def log(self):
        """All that flopfs has printed."""
        return os.pread(self._log.fileno(), 1 << 24, 0).decode(errors="replace")

    @property
    def read_only(self):
        return bool(os.statvfs(self).f_flag & os.ST_RDONLY)

    def names(self, folder=""):
        """A folder's listing, in the order in which it comes."""
        return os.listdir(self / folder)

    def free(self):
        """The free sectors or granules, and the free directory entries."""
        usage = os.statvfs(self)
        return usage.f_bavail, usage.f_ffree

    def unmount(self):
        if self.process:
            # Lazily, so that a file which a failed test left open cannot keep the mount in the table.
            self._end(lambda: detach(self.path), statuses=[0])

    def remount(self):
        self.unmount()
        self._start()

    def stop(self, signal_number):
        """Ends flopfs with a signal, after which it must have unmounted itself."""
        def send():
            self.process.send_signal(signal_number)
            self.process.wait(PATIENCE)
            assert not mount_entry(self.path)

        self._end(send, statuses=[0])

    def kill(self):
        self._end(self.process.kill, statuses=[-signal.SIGKILL])

    def _start(self):
        self.process = subprocess.Popen(self._command, stdin=subprocess.DEVNULL, stdout=self._log,
                                        stderr=self._log)
        self._watchdog = threading.Timer(self._lifetime, self.process.kill)
        self._watchdog.daemon = True
        self._watchdog.start()
        wait_until(lambda: mount_entry(self.path) or self.process.poll() is not None, self._lifetime + 1)
        if self.process.returncode is not None:
            self._end(lambda: None, statuses=[])

    def _end(self, ask, statuses):
        try:
            ask()
            status = self.process.wait(PATIENCE / 4)
        finally:
            self._watchdog.cancel()
            self.process.kill()
            self.process = None
            detach(self.path)
        log = self.log
        assert status in statuses and not SANITIZER_REPORT.search(log), f"flopfs exited with {status}:\n{log}"
