"""One mounted image against tmpfs."""

import collections
import contextlib
import os
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from rig import CONTENT, FILE_COUNT, NAMES, Mount, Rig, one_core, ratio, timed

ROUNDS = 200


def list_and_stat(folder: str) -> None:
    with os.scandir(folder) as entries:
        for entry in entries:
            entry.stat()


def read_all(folder: str) -> None:
    for name in NAMES:
        fd = os.open(f"{folder}/{name}", os.O_RDONLY)
        os.read(fd, 65536)
        os.close(fd)


def rewrite_all(folder: str) -> None:
    for name in NAMES:
        path = f"{folder}/{name}"
        os.unlink(path)
        fd = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o644)
        os.write(fd, CONTENT)
        os.close(fd)


Work = Callable[[str], None]

ROWS: list[tuple[str, Work, str]] = [
    ("list and stat, warm", list_and_stat, "rw"),
    ("open, read, close, warm", read_all, "rw"),
    ("the same on a read-only mount", read_all, "ro"),
    ("unlink, create, write, close, each committed", rewrite_all, "rw"),
]


def measure(rig: Rig, mount: Callable[[], Mount], work: Work, pinned: bool) -> float:
    plain = str(rig.plain_files())
    with one_core() if pinned else contextlib.nullcontext(), mount() as (point, _):
        mounted = str(point)
        work(mounted)
        return ratio(lambda: timed(lambda: work(mounted)), lambda: timed(lambda: work(plain)), ROUNDS)


def cell(rig: Rig, mount: Callable[[], Mount], work: Work) -> str:
    return f"{measure(rig, mount, work, True):.2f} ({measure(rig, mount, work, False):.1f})"


def count_requests(rig: Rig, image: Path, work: Work, mode: str) -> str:
    """What the kernel asks for each file, once its caches are warm."""
    log = rig.scratch / "requests.log"
    log.unlink(missing_ok=True)
    with rig.mount(image, "-d", "-o", mode, log=log) as (point, _):
        for _ in range(3):
            os.statvfs(point)  # marks the log
            work(str(point))
        os.statvfs(point)
    last_round = log.read_text().split("opcode: STATFS")[-2]
    counts = collections.Counter(re.findall(r"opcode: (?:BATCH_)?(\w+)", last_round))
    return ", ".join(name for name, count in counts.items() if count > FILE_COUNT / 4) or "none"


def report(rig: Rig) -> None:
    families = rig.families()
    print("| Work, pinned (unpinned) |", " | ".join(families), "| Idle driver | Requests for each file |")
    print("|---" * (len(families) + 3) + "|")
    for title, work, mode in ROWS:
        cells = [cell(rig, partial(rig.mount_work, family, "-o", mode), work) for family in families]
        cells.append(cell(rig, partial(rig.mount_idle, mode), work))
        requests = count_requests(rig, rig.disk("Atari"), work, mode)
        print(f"| {title} |", " | ".join(cells), f"| {requests} |", flush=True)
