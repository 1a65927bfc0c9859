"""What every measurement needs: the programs, disks, mounts, and ratios of times."""

import contextlib
import os
import random
import statistics
import subprocess
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

FILE_COUNT = 40
FILE_SIZE = 1200
NAMES = [f"F{number:02}.DAT" for number in range(FILE_COUNT)]
CONTENT = bytes(random.Random(1).choices(b"ABCDEFGHIJKLMNOPQRSTUVWXYZ ", k=FILE_SIZE))

# The format type and the image's extension for each family.
FAMILIES = {"Atari": ("atari2", "atr"), "Apple": ("dos33", "dsk"), "TRS-80": ("trsdos23", "jv1"),
            "SpartaDOS": ("sparta", "atr"), "ProDOS": ("prodos", "po"), "Pascal": ("pascal", "dsk"),
            "Apple 800K": ("unidos", "po")}

# Where the files of a family lie, if not in the root.
VOLUMES = {"Apple 800K": "1"}

Timer = Callable[[], float]

# Gives the mount point and the driver's process id.
Mount = contextlib.AbstractContextManager[tuple[Path, int]]


@dataclass(frozen=True)
class Rig:
    """The build that is measured, and the folder that it works in."""

    build: Path
    scratch: Path

    def flop(self, *arguments: str | Path) -> None:
        done = subprocess.run([self.build / "flop", *arguments], capture_output=True, text=True)
        if done.returncode != 0:
            raise RuntimeError(done.stderr)

    def can_format(self, kind: str) -> bool:
        """An older build, measured for comparison, lacks some."""
        usage = subprocess.run([self.build / "flop", "format", "--help"], check=True, capture_output=True)
        return f"\n  {kind} ".encode() in usage.stdout

    def families(self) -> list[str]:
        return [family for family, (kind, _) in FAMILIES.items() if self.can_format(kind)]

    def folder(self, name: str) -> Path:
        path = self.scratch / name
        path.mkdir(exist_ok=True)
        return path

    def plain_files(self) -> Path:
        """A folder that holds the standard work."""
        folder = self.folder("plain")
        for name in NAMES:
            (folder / name).write_bytes(CONTENT)
        return folder

    def disk(self, family: str) -> Path:
        """A new image that holds the standard work."""
        kind, extension = FAMILIES[family]
        image = self.scratch / f"work.{extension}"
        self.flop("format", "--force", "-t", kind, image)
        into = ["--into", VOLUMES[family]] if family in VOLUMES else []
        self.flop("put", *into, image, *sorted(self.plain_files().iterdir()))
        return image

    @contextlib.contextmanager
    def mount_work(self, family: str, *options: str) -> Iterator[tuple[Path, int]]:
        """The standard work on a new image."""
        with self.mount(self.disk(family), *options) as (point, driver):
            yield point / VOLUMES.get(family, ""), driver

    def mount(self, source: Path, *options: str, log: Path | None = None) -> Mount:
        return serve([self.build / "flopfs", "-f", *options, source], self.folder(f"mnt-{source.name}"), log)

    def mount_idle(self, mode: str, commits: bool = False) -> Mount:
        """The standard work on a driver that stores nothing, though it may go through the motions."""
        scratch = [self.scratch / "idle-scratch"] if commits else []
        point = self.folder(f"mnt-idle{len(scratch)}")
        return serve([self.build / "bench" / "idle", mode, *scratch], point, None)


@contextlib.contextmanager
def serve(command: list[str | Path], point: Path, log: Path | None) -> Iterator[tuple[Path, int]]:
    with open(log or os.devnull, "ab") as errors:
        driver = subprocess.Popen([*command, point], stderr=errors)
    try:
        while not os.path.ismount(point):
            if driver.poll() is not None:
                raise RuntimeError(f"{command[0]} could not mount {command[-1]}")
            time.sleep(0.0002)
        yield point, driver.pid
    finally:
        driver.terminate()
        driver.wait()


@contextlib.contextmanager
def one_core() -> Iterator[None]:
    """Keeps this process, and those that it starts, on one core."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def run_timed(*command: str | Path, allowed: tuple[int, ...] = (0,)) -> float:
    """The time of a command, whose output is dropped."""
    words = [str(word) for word in command]
    quiet = [(os.POSIX_SPAWN_OPEN, fd, os.devnull, os.O_WRONLY, 0) for fd in (1, 2)]
    start = time.perf_counter()
    _, status = os.waitpid(os.posix_spawnp(words[0], words, os.environ, file_actions=quiet), 0)
    elapsed = time.perf_counter() - start
    if os.waitstatus_to_exitcode(status) not in allowed:
        raise RuntimeError(f"{' '.join(words)} failed")
    return elapsed


def medians(subject: Timer, baseline: Timer, rounds: int) -> tuple[float, float]:
    """The two median times, taken by turns so that both meet the same noise."""
    times = [(subject(), baseline()) for _ in range(rounds)]
    return statistics.median(pair[0] for pair in times), statistics.median(pair[1] for pair in times)


def ratio(subject: Timer, baseline: Timer, rounds: int) -> float:
    ours, theirs = medians(subject, baseline, rounds)
    return ours / theirs


def compare(subject: Timer, baseline: Timer, rounds: int) -> str:
    """The ratio, and the times that it is of."""
    ours, theirs = medians(subject, baseline, rounds)
    digits = 0 if theirs >= 0.01 else 2
    return f"{ours / theirs:.2f} ({ours * 1000:,.{digits}f} / {theirs * 1000:,.{digits}f} ms)"
