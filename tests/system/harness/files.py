"""File operations as single system calls, and what to expect of them."""

import contextlib
import errno
import os
from pathlib import Path

import pytest


@contextlib.contextmanager
def fails(*codes):
    """The block must fail with one of these errno values."""
    with pytest.raises(OSError) as caught:
        yield
    assert errno.errorcode[caught.value.errno] in [errno.errorcode[code] for code in codes]


@contextlib.contextmanager
def opened(path, flags=os.O_RDONLY, mode=0o644, **how):
    """A bare descriptor. Start no program while it has unsaved writes: the child's close() saves them."""
    descriptor = os.open(path, flags, mode, **how)
    try:
        yield descriptor
    finally:
        os.close(descriptor)


def write_all(descriptor, data):
    while data:
        data = data[os.write(descriptor, data):]


@contextlib.contextmanager
def unchanged(image):
    """The block must leave the image byte for byte as it was."""
    before = image.read_bytes()
    yield
    changed = image.read_bytes() != before
    assert not changed, f"{image.name} has changed"


def is_locked(path):
    return not path.stat().st_mode & 0o222


def walk(folder):
    """The paths of the files below a folder, depth first in listing order."""
    for entry in list(os.scandir(folder)):
        yield from walk(entry.path) if entry.is_dir() else [Path(entry.path)]


def contents(folder):
    """The bytes of every file below a folder, by relative path."""
    return {str(path.relative_to(folder)): path.read_bytes() for path in walk(folder)}


def populate(folder, files):
    """Writes files given by relative path, making the folders that they need. Returns the folder."""
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return folder


def attribute(path, name):
    return os.getxattr(path, f"user.{name}").decode()


def set_attribute(path, name, value):
    os.setxattr(path, f"user.{name}", value.encode())


def attributes(path):
    return {name: os.getxattr(path, name) for name in os.listxattr(path)}


def beside(image):
    """The names of the other files in an image's folder."""
    return [path.name for path in image.parent.iterdir() if path != image and not path.is_dir()]
