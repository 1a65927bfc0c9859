"""New disks of every type, and judging an image."""

import random
import tempfile
from dataclasses import dataclass
from pathlib import Path

import pytest

from .files import contents, populate
from .programs import fixture_flop
from .reading import read_disk

STRUCTURAL = ("BOOT.SYS", "DIR.SYS")  # the files that a blank TRS-80 disk has


@dataclass(frozen=True)
class DiskType:
    name: str  # as `flop format -t` takes it
    family: str
    extension: str
    unit: int  # the bytes of a file that one sector or granule holds
    has_locks: bool = True

    def format(self, folder, *options, name=None):
        """Makes a blank image, and returns its path."""
        folder.mkdir(exist_ok=True)
        image = folder / (name or f"disk.{self.extension}")
        fixture_flop("format", "-t", self.name, *options, image)
        return image

    def holding(self, folder, files, *options, name=None):
        """Makes an image with these files, given as names and bytes, in this order."""
        image = self.format(folder, *options, name=name)
        with tempfile.TemporaryDirectory() as host:
            populate(Path(host), files)
            fixture_flop("put", image, *(Path(host, file) for file in files))
        return image


TYPES = {kind.name: kind for kind in [
    DiskType("dos33", "apple", "dsk", 256),
    DiskType("dos32", "apple", "d13", 256),
    DiskType("prodos", "prodos", "po", 512),
    DiskType("pascal", "prodos", "po", 512, has_locks=False),
    DiskType("atari1", "atari", "atr", 125),
    DiskType("atari2", "atari", "atr", 125),
    DiskType("atari2d", "atari", "atr", 253),
    DiskType("atari25", "atari", "atr", 125),
    DiskType("mydos", "atari", "atr", 125),
    DiskType("sparta", "atari", "atr", 128),
    DiskType("trsdos23", "trs80", "jv1", 1280),
    DiskType("newdos", "trs80", "jv3", 1280),
    DiskType("newdos80", "trs80", "dmk", 1280),
    DiskType("trsdos13", "trs80", "jv3", 768),
    DiskType("ldos", "trs80", "jv3", 1536),
    DiskType("trsdos6", "trs80", "dmk", 1536),
]}

# DOS 3.3 on 800K, whose files are in the folders 1 and 2 and never in the root.
WIDE_TYPES = {name: DiskType(name, "prodos", "po", 256) for name in ("unidos", "amdos", "ozdos")}


def each_type(*names):
    """Runs a test once for each `kind` of disk that is named, or for all."""
    names = names or tuple(TYPES)
    return pytest.mark.parametrize("kind", [TYPES[name] for name in names], ids=names)


each_family = each_type("dos33", "atari2", "trsdos23")
FILE_SYSTEMS = ("dos33", "prodos", "pascal", "atari2", "sparta", "trsdos23")  # a type of each
each_file_system = each_type(*FILE_SYSTEMS)


def noise(size, seed=0):
    """Seeded bytes of every value."""
    return random.Random(f"{size} {seed}").randbytes(size)


def letters(size, seed=0):
    """Seeded capital letters: on an Apple disk a T file, which has no header and no suffix."""
    return noise(size, seed).translate(bytes(ord("A") + n % 26 for n in range(256)))


def user_files(found):
    """The names and bytes of the files that read_disk() found, less those of a blank disk."""
    return {file["name"]: file["data"] for file in found["files"] if file["name"] not in STRUCTURAL}


def entry_of(found, name):
    """All that read_disk() found of one file."""
    [file] = [file for file in found["files"] if file["name"] == name]
    return file


def user_contents(folder):
    """The bytes of every file below a folder, less those of blank disks."""
    return {name: data for name, data in contents(folder).items() if Path(name).name not in STRUCTURAL}


def user_names(mounted):
    """The root's listing, less the files of a blank disk."""
    return [name for name in mounted.names() if name not in STRUCTURAL]


def assert_sound(kind, image, files=None):
    """Neither `flop check` nor read_disk() finds a fault or a leak, and the disk has just these files."""
    fixture_flop("check", image)
    found = read_disk(kind.family, image)
    assert (found["problems"], found["leaked"]) == ([], 0)
    if files is not None:
        assert user_files(found) == files
        assert len(files) == sum(file["name"] not in STRUCTURAL for file in found["files"])
    return found


def fill(kind, mounted, leave=0):
    """Adds files until only `leave` sectors or granules are free, and returns them."""
    files = {}
    while (room := mounted.free()[0] - leave) > 0:
        if kind.family == "apple":
            room = min(room - 1, 122)  # one sector is the file's T/S list, which names at most 122
        if kind.name == "prodos":  # a file of more than one block has an index, which names at most 256
            room = min(max(room - 1, 1), 256)
        name = f"FILL{len(files)}"
        if kind.name == "sparta":
            (mounted / name).touch()  # which takes its first map, and may make the directory grow
            room = mounted.free()[0] - leave
            room -= max(room - 1, 0) // 63  # a further map for each 62 sectors
        files[name] = letters(room * kind.unit, name)
        (mounted / name).write_bytes(files[name])
    return files
