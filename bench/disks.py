"""Listing and writing one disk, and how its size and fullness tell. Each function yields rows of a table."""

import re
import shutil
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from many import first_grep
from rig import CONTENT, Mount, Rig, compare, one_core, run_timed, timed
from single import ROUNDS, rewrite_all

MEGABYTE = 1_000_000
IDLE_SECONDS = 3

# The options of `flop format` for 32 MB.
HARD_DISKS = {"ProDOS": ("prodos", "hdv", ["--sectors", "65535"]),
              "SpartaDOS": ("sparta", "atr", ["--sectors", "65535", "--sector-size", "512"])}

# The work, the baseline, the goal and the figure.
Rows = Iterator[tuple[str, str, str, str]]


def against_idle(rig: Rig, mount: Callable[[], Mount]) -> str:
    """On one core, and then on any."""
    def measure() -> str:
        with mount() as (point, _), rig.mount_idle("rw") as (idle, _):
            return compare(lambda: timed(lambda: rewrite_all(str(point))),
                           lambda: timed(lambda: rewrite_all(str(idle))), ROUNDS)

    with one_core():
        pinned = measure()
    return f"{pinned}; unpinned {measure()}"


def write(rig: Rig) -> Rows:
    for family in rig.families():
        cell = against_idle(rig, lambda: rig.mount_work(family))
        yield f"unlink, create, write, close: {family}", "the idle driver", "1.2", cell
    cell = against_idle(rig, lambda: rig.mount_idle("rw", commits=True))
    yield "the idle driver with the system calls of two commits", "the idle driver", "", cell


def ls(rig: Rig) -> Rows:
    for family in rig.families():
        image = rig.disk(family)
        cell = compare(lambda: run_timed(rig.build / "flop", "ls", image),
                       lambda: run_timed("cat", image), 200)
        yield f"`flop ls` of one image: {family}", "`cat` of it", "1.2", cell


def mydos(rig: Rig, large: bool, megabytes: int = 0) -> Path:
    """An image of 90 KB or of 16 MB, with files of a megabyte each."""
    image, ballast = rig.scratch / f"mydos-{large}-{megabytes}.atr", rig.scratch / "ballast"
    size = ["--density", "double", "--sectors", "65535"] if large else []
    rig.flop("format", "--force", "-t", "mydos", *size, image)
    ballast.write_bytes((CONTENT * 1000)[:MEGABYTE])
    for number in range(megabytes):
        rig.flop("put", "--as", f"BALLAST.{number}", image, ballast)
    return image


def put(rig: Rig) -> Rows:
    small, file = mydos(rig, False), rig.plain_files() / "F00.DAT"

    def put_file(image: Path) -> float:
        elapsed = run_timed(rig.build / "flop", "put", image, file)
        rig.flop("rm", image, file.name)
        return elapsed

    for state, megabytes in ("an empty", 0), ("a full", 16):
        large = mydos(rig, True, megabytes)
        cell = compare(lambda: put_file(large), lambda: put_file(small), 50)
        yield f"`flop put` of a small file on {state} 16 MB image", "on a 90 KB image", "3", cell
    cell = compare(lambda: run_timed("cat", large), lambda: put_file(small), 50)
    yield "`cat` of that full image", "`flop put` on a 90 KB image", "", cell


def add_file(folder: Path, content: bytes) -> float:
    path = folder / "NEW.DAT"
    elapsed = timed(lambda: path.write_bytes(content))
    path.unlink()
    return elapsed


def add(rig: Rig) -> Rows:
    with one_core(), rig.mount(mydos(rig, False)) as (small, _), rig.mount(mydos(rig, True, 16)) as (full, _):
        cell = compare(lambda: add_file(full, CONTENT), lambda: add_file(small, CONTENT), 500)
    yield "adding a small file to a full 16 MB image, mounted", "on a 90 KB image", "", cell


def bytes_read(process: int) -> int:
    return int(re.findall(r"rchar: (\d+)", Path(f"/proc/{process}/io").read_text())[0])


def idle(rig: Rig) -> Rows:
    with rig.mount(mydos(rig, True, 16)) as (point, driver):
        add_file(point, CONTENT)
        time.sleep(1)
        before = bytes_read(driver)
        time.sleep(IDLE_SECONDS)
        rate = (bytes_read(driver) - before) / IDLE_SECONDS / MEGABYTE
    yield "what an idle mount of a full 16 MB image reads", "", "1 MB/s", f"{rate:.2f} MB/s"


def tree(rig: Rig, folders: int) -> Path:
    """Each folder has 50 files and 0.7 MB."""
    top = rig.folder(f"tree{folders}")
    for number in range(folders * 50):
        path = top / f"D{number // 50}" / f"F{number}.DAT"
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(CONTENT * (number % 50 // 2))
    return top


def fuller(rig: Rig) -> Rows:
    full, tenth = tree(rig, 40), tree(rig, 4)
    for family, (kind, extension, size) in HARD_DISKS.items():
        if not rig.can_format(kind):
            continue
        blank = rig.scratch / f"blank.{extension}"
        images = {files: rig.scratch / f"{files.name}.{extension}" for files in (full, tenth)}
        rig.flop("format", "--force", "-t", kind, *size, blank)

        def fill(files: Path) -> float:
            with one_core(), rig.mount(Path(shutil.copyfile(blank, images[files]))) as (point, _):
                return run_timed("cp", "-r", *files.iterdir(), point)

        cell = compare(lambda: fill(full), lambda: fill(tenth), 3)
        yield f"`cp -r` of 2,000 files, 29 MB, to a 32 MB {family} disk", "a tenth of them", "11", cell
        cell = compare(lambda: first_grep(rig, images[full]), lambda: first_grep(rig, images[tenth]), 5)
        yield f"first `grep -r` through that {family} disk", "a tenth of them", "11", cell


ROWS = {"ls": ls, "write": write, "put": put, "add": add, "idle": idle, "fuller": fuller}


def report(rig: Rig, rows: list[str]) -> None:
    print("| Row | Work | Baseline | Goal | Measured |\n|---|---|---|---|---|")
    for row in rows:
        for cells in ROWS[row](rig):
            print(f"| {row} |", " | ".join(cells), "|", flush=True)
