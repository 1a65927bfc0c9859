"""The real DOS judges what flopfs formats and writes. `scripts/soak dos` runs the whole matrix."""

import itertools
import os
import random
import re

import pytest

from harness.disks import WIDE_TYPES, letters, noise
from harness.machines import matrix
from harness.machines.model import Boot, Flopfs, describe, read_files
from harness.programs import flop

SEED = os.environ.get("FLOPFS_SEED", "1")
ROUNDS = int(os.environ.get("FLOPFS_ROUNDS", "2"))
SOURCE_UNITS = 3
MOST_FILES = 7  # so that a listing fits on one screen
MOST_BYTES = 20000  # so that a file fits in an Apple's memory


def pad(host, name, units):
    size = host.dos.bytes_in(describe(host.dos.image), units)
    if size > 0:
        host.create(name, letters(size, name), host.dos.padding)


def fill_all_but_the_far_end(host, wanted):
    """A DOS that is wrong about the shape of a disk may still get its first tracks right."""
    before, kept = host.dos.far_end(describe(host.dos.image), wanted)
    pad(host, "FIRST.PAD", before)
    pad(host, "HOLE.PAD", kept)
    pad(host, "REST.PAD", describe(host.dos.image)["free"])
    host.delete(host.files["HOLE.PAD"])


@pytest.mark.real_dos
@pytest.mark.parametrize("case", matrix.new_disks(), ids=str)
def test_the_dos_lists_reads_and_writes_a_new_disk(case, tmp_path):
    dos = case.format(tmp_path)
    disk, files = describe(dos.image), read_files(dos.image)
    host = Flopfs(dos, files)
    small_files = [("NOTE.TXT", dos.note.encode(), ("--text",)), *(dos.greeting() if dos.boots else [])]
    pad(host, "NEAR.PAD", dos.near_room(disk, SOURCE_UNITS))
    fill_all_but_the_far_end(host, len(small_files) + 2 * SOURCE_UNITS)
    for name, data, options in small_files:
        host.put(name, data, options)
    host.create("SOURCE.DAT", noise(disk["unit_size"] * SOURCE_UNITS - 99))
    if dos.has_locks:
        host.lock(files["FIRST.PAD"])
    if "NEAR.PAD" in files:
        host.delete(files["NEAR.PAD"])

    if dos.only_reads(disk):
        boot = Boot(dos, files)
        boot.show(files["NOTE.TXT"])
        boot.judge()
    dos.make_writable(disk)
    boot = Boot(dos, files)
    if not dos.boots:
        boot.show(files["NOTE.TXT"])
    boot.copy(files["SOURCE.DAT"], "COPY.DAT")
    boot.judge()


class Player:
    """Chooses the operations of each turn, so that every turn has every kind."""

    def __init__(self, seed, files, unit):
        self.random, self.files, self.unit = random.Random(seed), files, unit
        self.names = (f"F{number}.DAT" for number in itertools.count())

    def data(self):
        """Sizes gather where a sector or a granule ends."""
        edge = self.random.choice([125, 253, 256, self.unit]) * self.random.randint(1, 3)
        return self.random.randbytes(edge + self.random.choice([-4, -1, 0, 1, self.random.randint(2, 99)]))

    def pick(self, wanted=lambda file: not file.locked):
        return self.random.choice([file for file in self.files.values() if wanted(file)])

    def create(self, writer):
        if isinstance(writer, Flopfs):
            writer.create(next(self.names), self.data())
        else:
            writer.copy(self.pick(), next(self.names))  # TRSDOS 2.3's COPY refuses a locked source

    def extend(self, writer):
        file = self.pick()
        tail = min((other for other in self.files.values() if other is not file), key=lambda f: len(f.data))
        able = isinstance(writer, Flopfs) or writer.dos.can_extend
        if able and len(file.data) + len(tail.data) <= MOST_BYTES:
            writer.extend(file, tail)

    def rename(self, writer):
        writer.rename(self.pick(), next(self.names))

    def lock(self, writer):
        if writer.dos.has_locks:
            writer.lock(self.pick())

    def delete(self, writer):
        writer.delete(self.pick())

    def take_turn(self, writer):
        operations = [self.create, self.extend, self.rename, self.lock, self.delete]
        for operation in self.random.sample(operations, len(operations)):
            operation(writer)


@pytest.mark.real_dos
@pytest.mark.parametrize("case", matrix.shared_disks(), ids=str)
def test_the_dos_and_flopfs_take_turns(case, tmp_path):
    dos, files = case.format(tmp_path), {}
    host = Flopfs(dos, files)
    player = Player(f"{SEED} {case}", files, describe(dos.image)["unit_size"])
    for _ in range(ROUNDS):
        for file in [file for file in files.values() if file.locked]:
            host.unlock(file)
        while len(files) < MOST_FILES:
            player.create(host)
        player.take_turn(host)
        host.assert_disk_agrees()

        boot = Boot(dos, files)
        if dos.has_locks:
            boot.delete(player.pick(lambda file: file.locked))
        player.take_turn(boot)
        boot.judge()


def test_every_type_has_a_judge():
    """No machine has a 3.5-inch drive, so test_dos33_800k.py gives those types to an independent reader."""
    types = re.findall(r"(?m)^  (\w+) ", flop("format", "--help").out.partition("Types:")[2])
    assert sorted(types) == sorted({case.type for case in matrix.COVERING} | set(WIDE_TYPES))
    assert sorted(types) == sorted({case.type for grid in matrix.GRIDS for case in grid} | set(WIDE_TYPES))
