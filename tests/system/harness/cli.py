"""Small disks for the tests of flop, and watching it from outside."""

import json
import os
import pty
import subprocess

from .disks import TYPES
from .programs import FLOP, PATIENCE, fixture_flop, flop

ATR_HEADER = 16
ATARI_SECTOR = 128


def disk_with(folder, files, kind="atari2", name=None, options=()):
    """A new image that holds the files, a dict of paths and bytes."""
    image = TYPES[kind].format(folder, *options, name=name)
    for path, data in files.items():
        if "/" in path:
            fixture_flop("mkdir", "-p", image, os.path.dirname(path))
        fixture_flop("put", "--as", path, image, "-", input=data)
    return image


def names(image, *options):
    return flop("ls", *options, image).out.splitlines()


def objects(result):
    """The output as JSON, one object a line. It must be strict UTF-8."""
    return [json.loads(line) for line in result.data.decode().split("\n")[:-1]]


def tree(folder):
    """The bytes of every file below a folder, by relative path."""
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def poke_atari(image, sector, offset, data):
    """Overwrites bytes in a sector of a single-density ATR file."""
    with image.open("r+b") as file:
        file.seek(ATR_HEADER + (sector - 1) * ATARI_SECTOR + offset)
        file.write(data)


def damaged_disk(folder, name=None):
    """An Atari disk on which BROKEN leads off the disk from its second sector, and SOUND is whole."""
    image = disk_with(folder, {"BROKEN": b"b" * 400, "SOUND": b"s" * 300}, name=name)
    poke_atari(image, 5, 125, b"\x03\xff")
    return image


def refusal(*arguments, status=1, **how):
    """Runs flop, which must fail with one line on standard error; returns that line."""
    result = flop(*arguments, status=status, **how)
    assert result.out == "" and result.err.startswith("flop: ") and result.err.count("\n") == 1, result.err
    return result.err


def on_terminal(*arguments, **environment):
    """All that flop writes to a terminal that is both its output and its standard error."""
    ours, theirs = pty.openpty()
    inherited = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
    with subprocess.Popen([FLOP, *arguments], stdout=theirs, stderr=theirs,
                          env={**inherited, "TERM": "xterm", **environment}) as process:
        os.close(theirs)
        seen = b""
        try:
            while piece := os.read(ours, 65536):
                seen += piece
        except OSError:  # Linux says EIO when the other end has closed
            pass
        os.close(ours)
        process.wait(PATIENCE)
    return seen.decode()
