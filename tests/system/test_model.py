"""Random operations on a mount of every file system, mirrored in a plain model.

FLOPFS_OPERATIONS is their number in all, and FLOPFS_SEED seeds them.
"""

import collections
import errno
import os
import random

import pytest

from harness.disks import STRUCTURAL, TYPES, WIDE_TYPES, assert_sound, each_type, letters, user_contents
from harness.files import fails, is_locked, opened, write_all

OPERATIONS = int(os.environ.get("FLOPFS_OPERATIONS", 10_000))
SEED = os.environ.get("FLOPFS_SEED", "1")
ROUND = 130  # operations between two inspections of the image
LONGEST = 60_000  # short of what an Apple B file holds


class Model:
    """Each operation is made on the mount, and on `files` and `locked` if the mount should have taken it."""

    def __init__(self, kind, mounted):
        self.kind, self.mounted = kind, mounted
        self.random = random.Random(f"{SEED} {kind.name}")
        self.files, self.locked = {}, set()
        self.folders = ["", "SUB/", "SUB/DEEP/"] if kind.name in ("mydos", "sparta") else [""]
        self.names = [f"{self.folders[n % len(self.folders)]}F{n}{'.DAT' * (n % 2)}" for n in range(20)]
        self.refusals = 0
        self.deleted = {}  # the last one, which comes back if its name is at once given bytes that do not fit
        self.history = collections.deque(maxlen=12)
        for folder in self.folders[1:]:
            os.mkdir(mounted / folder)

    def step(self):
        weights = {self.write: 6, self.append: 3, self.patch: 3, self.truncate: 2, self.rename: 3,
                   self.unlink: 1, self.chmod: 1, self.read: 4, self.list: 1}
        [operation] = self.random.choices(list(weights), weights.values())
        name = self.random.choice(self.names)
        if name not in self.files and operation != self.write:
            with fails(errno.ENOENT):
                self.path(name).stat()
            operation = self.write
        self.history.append(f"{operation.__name__} {name}")
        operation(name)

    def path(self, name):
        """The file under either of two spellings, which the kernel caches apart."""
        folds = self.kind.name != "prodos"  # which would keep the case of a new name
        return self.mounted / (name.lower() if self.random.random() < 0.25 and folds else name)

    def size(self):
        if self.random.random() < 0.3:
            boundary = self.random.randrange(6) * self.random.choice([256, self.kind.unit])
            return max(0, boundary + self.random.randint(-4, 1))
        return self.random.randrange(self.random.choice([300, 5000, 30_000, LONGEST]))

    def data(self, size):
        return self.random.choice([self.random.randbytes, self.random.randbytes, letters, bytes])(size)

    def change(self, name, result, act):
        """`act` should give the file these bytes, unless it is locked or they really do not fit."""
        if name in self.locked:
            with fails(errno.EACCES):
                act()
            return
        try:
            act()
            self.files[name] = result
        except OSError as error:
            if error.errno != errno.ENOSPC or self.surely_fits(name, len(result)):
                raise
            self.refusals += 1
            if name in self.deleted and name not in self.files and (self.mounted / name).exists():
                self.files[name] = self.deleted[name]

    def surely_fits(self, name, size):
        units, slots = self.mounted.free()
        if self.kind.family == "apple":  # a header and two lists; holes in the old file give nothing back
            return (size + 4) // 256 + 3 <= units
        needed, held = (-(-length // self.kind.unit) for length in (size, len(self.files.get(name, b""))))
        if self.kind.name == "sparta":  # a map for each 62 sectors, and one more sector of directory
            return needed + needed // 62 + 2 - held <= units
        if self.kind.name == "prodos":  # two index blocks and a master index, at the most
            return needed + 3 <= units
        if self.kind.name == "pascal":  # other files make way
            return needed - held <= units
        if self.kind.family == "atari":
            return max(needed, 1) - held <= units
        extents = 13 if self.kind.name == "trsdos13" else 4 * slots  # each granule may be one
        return needed - held <= units and needed <= extents

    def write_at(self, name, flags, offset, data):
        old = b"" if flags & os.O_TRUNC else self.files[name]

        def act():
            with opened(self.path(name), os.O_WRONLY | flags) as file:
                os.lseek(file, 0 if flags & os.O_APPEND else offset, os.SEEK_SET)
                cut = self.random.randint(0, len(data))
                write_all(file, data[:cut])
                write_all(file, data[cut:])

        self.history[-1] += f": {len(data)} bytes at {offset}"
        new = old.ljust(offset, b"\0")[:offset] + data + old[offset + len(data):]
        self.change(name, new if data else old, act)

    def write(self, name):
        self.write_at(name, os.O_CREAT | os.O_TRUNC, 0, self.data(self.size()))

    def append(self, name):
        end = len(self.files[name])
        self.write_at(name, os.O_APPEND, end, self.data(min(self.size() // 4, LONGEST - end)))

    def patch(self, name):
        offset = self.random.randint(0, min(len(self.files[name]) + 600, LONGEST))
        self.write_at(name, 0, offset, self.data(min(self.size() // 8, LONGEST - offset)))

    def truncate(self, name):
        size = self.size()
        self.history[-1] += f" to {size}"
        new = self.files[name].ljust(size, b"\0")[:size]
        self.change(name, new, lambda: os.truncate(self.path(name), size))

    def rename(self, name):
        target = self.random.choice([other for other in self.names if other != name])
        self.history[-1] += f" to {target}"
        if self.locked & {name, target}:
            with fails(errno.EPERM):
                os.rename(self.path(name), self.path(target))
        else:
            os.rename(self.path(name), self.path(target))
            self.files[target] = self.files.pop(name)

    def unlink(self, name):
        if name in self.locked:
            with fails(errno.EPERM):
                os.unlink(self.path(name))
        else:
            os.unlink(self.path(name))
            self.deleted = {name: self.files.pop(name)}

    def chmod(self, name):
        lock = self.random.random() < 0.3
        os.chmod(self.path(name), 0o444 if lock else 0o644)
        self.locked = self.locked | {name} if lock and self.kind.has_locks else self.locked - {name}

    def read(self, name):
        assert self.path(name).stat().st_size == len(self.files[name])
        assert is_locked(self.path(name)) == (name in self.locked)
        assert self.path(name).read_bytes() == self.files[name]

    def list(self, name):
        folder = os.path.dirname(name)
        listed = {entry.name for entry in os.scandir(self.mounted / folder) if entry.is_file()}
        known = {os.path.basename(other) for other in self.files if os.path.dirname(other) == folder}
        assert listed.difference(STRUCTURAL) == known

    def inspect(self):
        assert user_contents(self.mounted) == self.files
        assert assert_sound(self.kind, self.mounted.source, self.files)["free"] == self.mounted.free()[0]


class TwoVolumes(Model):
    """The room is that of the file's volume, and so a move to the other may not fit."""

    def __init__(self, kind, mounted):
        super().__init__(kind, mounted)
        self.names = [f"{1 + n % 2}/{name}" for n, name in enumerate(self.names)]
        for volume in "12":
            self.files[f"{volume}/BALLAST"] = letters(330_000)
            (mounted / volume / "BALLAST").write_bytes(letters(330_000))

    def surely_fits(self, name, size):
        return (size + 4) // 256 + 3 <= os.statvfs(self.mounted / name[0]).f_bfree

    def rename(self, name):
        try:
            super().rename(name)
        except OSError as error:
            if error.errno != errno.ENOSPC or self.surely_fits("21"[int(name[0]) - 1], len(self.files[name])):
                raise


@each_type()
def test_a_mount_behaves_as_the_model(kind, tmp_path, mount):
    exercise(Model(kind, mount(kind.format(tmp_path), "names=plain")))


def test_a_mount_of_two_volumes_behaves_as_the_model(tmp_path, mount):
    kind = WIDE_TYPES["ozdos"]
    exercise(TwoVolumes(kind, mount(kind.format(tmp_path), "names=plain")))


def exercise(model):
    try:
        for number in range(-(-OPERATIONS // (ROUND * len(TYPES)))):
            for _ in range(ROUND):
                model.step()
            if number % 2:
                model.mounted.remount()
            model.inspect()
    except (AssertionError, OSError, pytest.fail.Exception):
        print(f"FLOPFS_SEED={SEED}; the last operations were:", *model.history, sep="\n")
        raise
    assert model.refusals > 0, "the disk was never near full"
