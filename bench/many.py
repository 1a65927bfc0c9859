"""Collections: searching and extracting them, and how time and memory grow with them."""

import os
import re
import shutil
import subprocess
import time
from functools import cached_property
from pathlib import Path

from rig import FILE_COUNT, Rig, compare, ratio, run_timed
from samples import Sample, copy_samples, find_samples, make_samples

HUGE_COLLECTION = 100_000
LINKS_PER_FILE = 10_000

# Longer than the kernel keeps a name that nothing watches.
PAUSE_SECONDS = 1.2


def grep(folder: Path) -> float:
    """It fails on damaged files, and goes on."""
    return run_timed("grep", "-r", "no such text", folder, allowed=(1, 2))


def first_grep(rig: Rig, source: Path, *options: str) -> float:
    with rig.mount(source, *options) as (point, _):
        return grep(point)


def peak_memory(driver: int) -> int:
    return int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{driver}/status").read_text())[0]) * 1024


class Collection:
    """The rows that are measured on copies of some folders of images. Each makes only what it needs."""

    def __init__(self, rig: Rig, folders: list[Path], disks: int, rounds: int):
        self.rig, self.folders, self.disks, self.rounds = rig, folders, disks, rounds

    @cached_property
    def images(self) -> Path:
        return copy_samples(self.samples, self.disks, self.rig.scratch / "images")

    @cached_property
    def samples(self) -> list[Sample]:
        return find_samples(self.rig, self.folders or [make_samples(self.rig)])

    @cached_property
    def files(self) -> Path:
        self.extract_to(self.rig.scratch / "extracted")
        return self.rig.scratch / "extracted"

    def extract_to(self, target: Path, *options: str) -> float:
        return run_timed(self.rig.build / "flop", "extract", *options, self.images, "-C", target,
                         allowed=(0, 1))

    def contents(self) -> str:
        sizes = [path.stat().st_size for path in self.files.rglob("*") if path.is_file()]
        sources = [path.stat().st_size for path in self.images.rglob("*") if path.is_file()]
        return (f"{self.disks:,} disks and {len(sources) - self.disks:,} others, {sum(sources) / 1e6:.0f} MB"
                f"; in them {len(sizes):,} files, {sum(sizes) / 1e6:.0f} MB")

    def first(self) -> str:
        return compare(lambda: first_grep(self.rig, self.images), lambda: grep(self.files), self.rounds)

    def second(self) -> str:
        with self.rig.mount(self.images) as (point, _):
            def after_a_pause(folder: Path) -> float:
                time.sleep(PAUSE_SECONDS / 2)
                return grep(folder)

            grep(point)
            time.sleep(PAUSE_SECONDS / 2)
            return compare(lambda: after_a_pause(point), lambda: after_a_pause(self.files), self.rounds)

    def text(self) -> str:
        texts = self.rig.scratch / "texts"
        self.extract_to(texts, "--text")
        cell = compare(lambda: first_grep(self.rig, self.images, "-o", "text"), lambda: grep(texts),
                       (self.rounds + 1) // 2)
        shutil.rmtree(texts)
        return cell

    def extract(self) -> str:
        copy = self.rig.scratch / "copy"

        def cleared(elapsed: float) -> float:
            shutil.rmtree(copy)
            return elapsed

        return compare(lambda: cleared(self.extract_to(copy)),
                       lambda: cleared(run_timed("cp", "-r", self.files, copy)), self.rounds)

    def memory(self) -> str:
        with self.rig.mount(self.images) as (point, driver):
            grep(point)
            return f"{peak_memory(driver) >> 20} MiB"

    def tenfold(self) -> str:
        few = copy_samples(self.samples, self.disks // 10, self.rig.scratch / "few")
        many = self.rig.folder("many")
        for number in range(10):
            shutil.copytree(few, many / str(number))
        cell = compare(lambda: first_grep(self.rig, many), lambda: first_grep(self.rig, few), self.rounds)
        shutil.rmtree(many)
        return cell


ROWS = {
    "contents": ("the collection", "", "", Collection.contents),
    "first": ("first `grep -r`", "the files extracted", "3", Collection.first),
    "second": ("second `grep -r`", "the same", "1.5", Collection.second),
    "text": ("first `grep -r` with `-o text`", "the text files extracted", "10", Collection.text),
    "extract": ("`flop extract`", "`cp -r` of its output", "0.6", Collection.extract),
    "tenfold": ("first `grep -r`", "a tenth of the images", "11", Collection.tenfold),
    "memory": ("peak memory of the mount", "", "128 MiB", Collection.memory),
}


def report(collections: list[Collection], rows: list[str]) -> None:
    names = [", ".join(f"`{folder.name}`" for folder in each.folders) or "Made up" for each in collections]
    print("| Row | Work | Baseline | Goal |", " | ".join(names), "|")
    print("|---" * (len(names) + 4) + "|")
    for row in rows:
        work, baseline, goal, measure = ROWS[row]
        cells = [measure(each) for each in collections]
        print(f"| {row} | {work} | {baseline} | {goal} |", " | ".join(cells), "|", flush=True)


def time_to_mount(rig: Rig, source: Path) -> float:
    start = time.perf_counter()
    with rig.mount(source):
        return time.perf_counter() - start


def linked_copies(rig: Rig, count: int) -> Path:
    folder, image = rig.folder(f"links{count}"), rig.disk("Atari")
    for number in range(count):
        if number % LINKS_PER_FILE == 0:
            image = Path(shutil.copyfile(image, folder / f"disk{number}.atr"))
        else:
            os.link(image, folder / f"disk{number}.atr")
    return folder


def report_scale(rig: Rig) -> None:
    huge, tiny = linked_copies(rig, HUGE_COLLECTION), linked_copies(rig, 10)
    ready = ratio(lambda: time_to_mount(rig, huge), lambda: time_to_mount(rig, tiny), 30)
    with rig.mount(huge) as (point, driver):
        found = subprocess.run(["find", point, "-printf", "."], check=True, stdout=subprocess.PIPE).stdout
        descriptors = len(os.listdir(f"/proc/{driver}/fd"))
        peak = peak_memory(driver)
    assert len(found) == 1 + HUGE_COLLECTION * (FILE_COUNT + 1)
    print(f"| {HUGE_COLLECTION:,} images | |\n|---|---|")
    print(f"| time until the mount is ready, against 10 images | {ready:.2f} |")
    print(f"| descriptors after `find` | {descriptors} |")
    print(f"| peak memory, with {len(found):,} inodes met "
          f"| {peak >> 20} MiB, {peak // len(found)} bytes an inode |")
