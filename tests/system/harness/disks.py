"""New disks of every type, and judging an image."""

import random
from dataclasses import dataclass

import pytest

from .programs import flop
from .shared import oracle

STRUCTURAL = ("BOOT.SYS", "DIR.SYS")  # the files that a blank TRS-80 disk has


@dataclass(frozen=True)
class DiskType:
    name: str  # as `flop format -t` takes it
    family: str
    extension: str
    unit: int  # the bytes of a file that one sector or granule holds

    def format(self, folder, *options, name=None):
        """Makes a blank image, and returns its path."""
        folder.mkdir(exist_ok=True)
        image = folder / (name or f"disk.{self.extension}")
        flop("format", "-t", self.name, *options, image)
        return image


TYPES = {kind.name: kind for kind in [
    DiskType("dos33", "apple", "dsk", 256),
    DiskType("dos32", "apple", "d13", 256),
    DiskType("atari1", "atari", "atr", 125),
    DiskType("atari2", "atari", "atr", 125),
    DiskType("atari2d", "atari", "atr", 253),
    DiskType("atari25", "atari", "atr", 125),
    DiskType("mydos", "atari", "atr", 125),
    DiskType("trsdos23", "trs80", "jv1", 1280),
    DiskType("newdos", "trs80", "jv3", 1280),
    DiskType("newdos80", "trs80", "dmk", 1280),
    DiskType("trsdos13", "trs80", "jv3", 768),
    DiskType("ldos", "trs80", "jv3", 1536),
    DiskType("trsdos6", "trs80", "dmk", 1536),
]}


def each_type(*names):
    """Runs a test once for each `kind` of disk that is named, or for all."""
    names = names or tuple(TYPES)
    return pytest.mark.parametrize("kind", [TYPES[name] for name in names], ids=names)


each_family = each_type("dos33", "atari2", "trsdos23")


def noise(size, seed=0):
    """Seeded bytes of every value."""
    return random.Random(f"{size} {seed}").randbytes(size)


def letters(size, seed=0):
    """Seeded capital letters: on an Apple disk a T file, which has no header and no suffix."""
    return noise(size, seed).translate(bytes(ord("A") + n % 26 for n in range(256)))


def user_files(found):
    """The names and bytes of the files that the oracle found, less those of a blank disk."""
    return {file["name"]: file["data"] for file in found["files"] if file["name"] not in STRUCTURAL}


def assert_sound(kind, image, files=None):
    """Neither `flop check` nor the oracle finds a fault or a leak, and the disk has just these files."""
    flop("check", image)
    found = oracle(kind.family, image)
    assert (found["problems"], found["leaked"]) == ([], 0)
    if files is not None:
        assert user_files(found) == files
        assert len(files) == sum(file["name"] not in STRUCTURAL for file in found["files"])
    return found
