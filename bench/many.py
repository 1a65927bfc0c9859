"""Collections, the command line, and how the cost grows."""

import os
import re
import shutil
import subprocess
import time
from pathlib import Path

from rig import CONTENT, FAMILIES, FILE_COUNT, Rig, one_core, ratio, run_timed, timed

IMAGES = 2000
HUGE_COLLECTION = 100_000
LINKS_PER_FILE = 10_000
MEGABYTE = 1_000_000


def collection(rig: Rig, family: str, count: int) -> Path:
    image = rig.disk(family)
    folder = rig.folder(f"collection{count}")
    for old in folder.iterdir():
        old.unlink()
    for number in range(count):
        shutil.copyfile(image, folder / f"disk{number}{image.suffix}")
    return folder


def grep(folder: Path) -> float:
    return run_timed("grep", "-r", "no such text", folder, allowed=(1,))


def first_grep(rig: Rig, source: Path) -> float:
    with rig.mount(source) as (point, _):
        return grep(point)


def into_new_folder(rig: Rig, *command: str | Path) -> float:
    """The time of a command whose last argument is a folder that it makes."""
    target = rig.scratch / "copy"
    elapsed = run_timed(*command, target)
    shutil.rmtree(target)
    return elapsed


def extract(rig: Rig, source: Path) -> float:
    return into_new_folder(rig, rig.build / "flop", "extract", source, "-C")


def measure_family(rig: Rig, family: str) -> list[float]:
    many, few = collection(rig, family, IMAGES), collection(rig, family, IMAGES // 10)
    image, cat = rig.disk(family), shutil.which("cat") or "cat"
    extracted = rig.scratch / "extracted"
    run_timed(rig.build / "flop", "extract", many, "-C", extracted)
    figures = [
        ratio(lambda: first_grep(rig, many), lambda: grep(extracted), 5),
        ratio(lambda: extract(rig, many), lambda: into_new_folder(rig, "cp", "-r", extracted), 5),
        ratio(lambda: run_timed(rig.build / "flop", "ls", image), lambda: run_timed(cat, image), 500),
        ratio(lambda: first_grep(rig, many), lambda: first_grep(rig, few), 5),
        ratio(lambda: extract(rig, many), lambda: extract(rig, few), 5),
    ]
    shutil.rmtree(extracted)
    return figures


def report_collections(rig: Rig) -> None:
    titles = [
        f"first `grep -r` through {IMAGES:,} mounted images | the same files extracted",
        f"`flop extract` of {IMAGES:,} images | `cp -r` of its output",
        "`flop ls` of one image | `cat` of it",
        f"first `grep -r` through {IMAGES:,} images | through {IMAGES // 10}",
        f"`flop extract` of {IMAGES:,} images | of {IMAGES // 10}",
    ]
    columns = [measure_family(rig, family) for family in FAMILIES]
    print("| Work | Baseline |", " | ".join(FAMILIES), "|")
    print("|---" * (len(FAMILIES) + 2) + "|")
    for title, row in zip(titles, zip(*columns)):
        print(f"| {title} |", " | ".join(f"{figure:.2f}" for figure in row), "|")


def add_file(folder: Path, content: bytes) -> float:
    path = folder / "NEW.DAT"
    elapsed = timed(lambda: path.write_bytes(content))
    path.unlink()
    return elapsed


def put_file(rig: Rig, image: Path) -> float:
    elapsed = run_timed(rig.build / "flop", "put", image, rig.plain_files() / "F00.DAT")
    rig.flop("rm", image, "F00.DAT")
    return elapsed


def report_growth(rig: Rig) -> None:
    small, large = rig.scratch / "small.atr", rig.scratch / "large.atr"
    rig.flop("format", "--force", "-t", "mydos", small)
    rig.flop("format", "--force", "-t", "mydos", "--density", "double", "--sectors", "65535", large)
    print("| Work on a 16 MB MyDOS image | Baseline | Ratio |\n|---|---|---|")
    figure = ratio(lambda: put_file(rig, large), lambda: put_file(rig, small), 100)
    print(f"| `flop put` of a small file | on a 90 KB image | {figure:.2f} |")
    with one_core(), rig.mount(small) as (small_point, _), rig.mount(large) as (point, _):
        figure = ratio(lambda: add_file(point, CONTENT), lambda: add_file(small_point, CONTENT), 500)
        print(f"| adding a small file | on a 90 KB image | {figure:.2f} |")
        ten = (CONTENT * 10_000)[:10 * MEGABYTE]
        one = ten[:MEGABYTE]
        figure = ratio(lambda: add_file(point, ten), lambda: add_file(point, one), 15)
        print(f"| copying in 10 MB | 1 MB | {figure:.2f} |")
        (point / "BALLAST").write_bytes(ten + ten[:5 * MEGABYTE])
        figure = ratio(lambda: add_file(point, CONTENT), lambda: add_file(small_point, CONTENT), 500)
        print(f"| adding a small file when nearly full | on a 90 KB image | {figure:.2f} |")


def time_to_mount(rig: Rig, source: Path) -> float:
    start = time.perf_counter()
    with rig.mount(source):
        return time.perf_counter() - start


def report_scale(rig: Rig) -> None:
    huge = rig.folder("huge")
    image = rig.disk("Atari")
    for number in range(HUGE_COLLECTION):
        if number % LINKS_PER_FILE == 0:
            image = Path(shutil.copyfile(image, huge / f"disk{number}.atr"))
        else:
            os.link(image, huge / f"disk{number}.atr")
    tiny = collection(rig, "Atari", 10)
    ready = ratio(lambda: time_to_mount(rig, huge), lambda: time_to_mount(rig, tiny), 30)
    with rig.mount(huge) as (point, driver):
        found = subprocess.run(["find", point, "-printf", "."], check=True, stdout=subprocess.PIPE).stdout
        descriptors = len(os.listdir(f"/proc/{driver}/fd"))
        peak = int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{driver}/status").read_text())[0]) * 1024
    assert len(found) == 1 + HUGE_COLLECTION * (FILE_COUNT + 1)
    print(f"| {HUGE_COLLECTION:,} images | |\n|---|---|")
    print(f"| time until the mount is ready, against 10 images | {ready:.2f} |")
    print(f"| descriptors after `find` | {descriptors} |")
    print(f"| peak memory, with {len(found):,} inodes met "
          f"| {peak >> 20} MiB, {peak // len(found)} bytes an inode |")
