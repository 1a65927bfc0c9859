"""Collections to measure: copies of any folders of images, or of samples that are made to be as mixed."""

import gzip
import itertools
import os
import random
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from rig import Rig

FILES_PER_FOLDER = 500
LONG_AGO = 1_000_000_000

# A type, the kilobytes to put on it, and its containers, each as often as it is to be made.
KINDS = [
    ("dos33", 90, "dsk dsk dsk dsk dsk do po 2mg nib woz"),
    ("dos32", 70, "d13"),
    ("prodos", 90, "po po dsk 2mg woz"),
    ("pascal", 90, "dsk"),
    ("atari2", 60, "atr atr atr atr atr xfd imd"),
    ("atari25", 90, "atr atr atr"),
    ("mydos", 60, "atr atr"),
    ("sparta", 60, "atr atr"),
    ("trsdos23", 50, "jv1 jv1 dmk"),
    ("newdos80", 50, "jv3 dmk dmk"),
    ("ldos", 50, "jv3 jv3 dmk hfe"),
]
WORDS = "THE A OF DISK PRESS RETURN SCORE ROOM YOU ARE IN NORTH KEY LEVEL TO CONTINUE GAME OVER".split()


def sentence(chance: random.Random) -> str:
    return " ".join(chance.choices(WORDS, k=chance.randint(2, 7)))


def statement(chance: random.Random) -> str:
    number = chance.randint(1, 99) * 10
    return chance.choice([f'PRINT "{sentence(chance)}"', f"GOSUB {number}", f"A=B*{number}+C:POKE 752,A",
                          f"IF A>{number} THEN {number}", f"FOR I=1 TO {number}:NEXT I"])


def write_files(folder: Path, kilobytes: int, chance: random.Random) -> None:
    """Programs, texts and binaries, of which most are small and a few large."""
    left = chance.randint(kilobytes * 500, kilobytes * 1000)
    for number in range(chance.randint(6, 30)):
        size = min(int(chance.lognormvariate(7.5, 1.2)) + 40, left, 30_000)
        left -= size
        if size < 40:
            break
        kind = chance.choice(["BAS", "TXT", "OBJ"])
        if kind == "BAS":
            content = "".join(f"{line + 1}0 {statement(chance)}\n" for line in range(size // 30)).encode()
        elif kind == "TXT":
            content = "".join(f"{sentence(chance)}\n" for _ in range(size // 24)).encode()
        else:
            content = bytes(chance.choices(range(256), range(256, 0, -1), k=size))
        (folder / f"FILE{number}.{kind}").write_bytes(content)


def make_disk(rig: Rig, image: Path, kind: str, kilobytes: int, chance: random.Random) -> None:
    files = rig.folder("files")
    write_files(files, kilobytes, chance)
    rig.flop("format", "-t", kind, image)
    if texts := sorted(files.glob("*.[BT]??")):
        rig.flop("put", "--text", image, *texts)
    if binaries := sorted(files.glob("*.OBJ")):
        rig.flop("put", image, *binaries)
    shutil.rmtree(files)


def make_samples(rig: Rig) -> Path:
    """Disks of every family. One in five is gzipped, one in ten damaged, and one file in nine is no disk."""
    folder, chance = rig.folder("samples"), random.Random(15)
    plans = [(kind, size, each) for kind, size, extensions in KINDS if rig.can_format(kind)
             for each in extensions.split()]
    for number, (kind, kilobytes, extension) in enumerate(plans):
        image = folder / f"{kind}-{number}.{extension}"
        make_disk(rig, image, kind, kilobytes, chance)
        content = image.read_bytes()
        if number % 10 == 3:
            start = len(content) * 2 // 5
            image.write_bytes(content[:start] + chance.randbytes(2000) + content[start + 2000:])
        elif number % 5 == 1:
            image.with_name(f"{image.name}.gz").write_bytes(gzip.compress(content))
            image.unlink()
        if number % 16 == 0:
            (folder / f"notes-{number}.txt").write_text(sentence(chance) * 100)
        elif number % 16 == 8:
            (folder / f"label-{number}.jpg").write_bytes(b"\xff\xd8\xff\xe0" + chance.randbytes(90_000))
    return folder


@dataclass(frozen=True)
class Sample:
    path: Path
    is_disk: bool


def find_samples(rig: Rig, folders: list[Path]) -> list[Sample]:
    """Every file in the folders, shuffled. A disk is one in which `flop ls` finds a file system."""
    def is_disk(path: Path) -> bool:
        listed = subprocess.run([rig.build / "flop", "ls", path], capture_output=True)
        return listed.returncode == 0 or bool(listed.stdout)

    paths = sorted(path for folder in folders for path in folder.rglob("*") if path.is_file())
    random.Random(15).shuffle(paths)
    samples = [Sample(path, is_disk(path)) for path in paths]
    if not any(sample.is_disk for sample in samples):
        raise SystemExit(f"there is no disk image in {' or '.join(map(str, folders))}")
    return samples


def copy_samples(samples: list[Sample], disks: int, target: Path) -> Path:
    """Copies the samples, round and round, until there are so many disks among them."""
    for number, sample in enumerate(itertools.cycle(samples)):
        if disks == 0:
            break
        copy = target / f"box{number // FILES_PER_FOLDER}" / f"{number}-{sample.path.name}"
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(sample.path, copy)
        os.utime(copy, (LONG_AGO, LONG_AGO))
        disks -= sample.is_disk
    return target
