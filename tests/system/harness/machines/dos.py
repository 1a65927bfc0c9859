"""What the tests need to know of a real DOS."""

import gzip
import re
import shutil
import sys

from ..needs import need
from ..programs import flop, run
from ..shared import SHARED, corpus_copy

GREETING = "WRITTEN ON THE HOST"  # what a note or a greeting puts on the screen
PATIENCE = 600  # seconds for one boot; the machines themselves give up on a DOS that hangs


class Dos:
    """A DOS and its machine, with one disk under test: in the second drive, or booted from the first.

    The methods for commands take Files of the model, and return the lines to type.
    """

    machine = ""  # the script in ../shared/machines
    needs_mame = True
    switches = ()  # for that script
    system = ""  # the disk of the corpus that boots this DOS
    drives = ("1", "2")  # as commands spell them

    takes = ()  # the extensions that the machine reads and writes; other disks are converted to the first

    entry = ""  # matches a file's line in the listing, with the groups `name`, `extension` and `lock`
    figures = ""  # matches what the listing and `flop ls --catalog` must both say, apart from blanks
    has_locks = True
    heeds_locks = True
    can_extend = True  # whether a command adds to the end of a file
    needs_two_disks = False  # also when it boots from the one under test

    binary = ()  # the options with which `flop put` stores plain bytes
    padding = ()  # and those for a file as large as the disk
    note = f"{GREETING}\n"  # a text for show()
    greeting_options = ()  # for `flop format --system`

    def __init__(self, image, boots=False):
        need((SHARED / "machines" / self.machine).exists(), "the machines in ../shared")
        if self.needs_mame:
            need(shutil.which("mame") or shutil.which("mame", path="/usr/games"), "the program mame")
        self.image, self.boots = image, boots
        self.drive = self.drives[0 if boots else 1]

    def start(self, disk):
        """Answers the questions at boot, and sets the drive up. `disk` is what `flop info` says."""
        return []

    def listing(self):
        raise NotImplementedError

    def show(self, file):
        """Puts a note's words on the screen."""
        raise NotImplementedError

    def copy(self, file, new):
        raise NotImplementedError

    def extend(self, file, tail):
        raise NotImplementedError

    def rename(self, file, new):
        raise NotImplementedError

    def lock(self, file):
        raise NotImplementedError

    def delete(self, file):
        raise NotImplementedError

    def greeting(self):
        """What a system disk needs besides the note, to greet and copy: (name, bytes, options of `put`)."""
        return []

    def far_end(self, disk, wanted):
        """How many units flopfs fills before the last `wanted` of the disk, and how many to keep there."""
        return disk["free"] - wanted, wanted

    def near_room(self, disk, wanted):
        """How many units to keep free at the start, for a DOS that reads the far end but will not use it."""
        return 0

    def bytes_in(self, disk, units):
        """The size of the largest padding that fits in so many units."""
        return units * disk["unit_size"]

    def only_reads(self, disk):
        """Whether the machine reads the image as it is, but does not write it back."""
        return False

    def can_write(self, disk):
        """Whether the machine takes the image as it is."""
        return self.image.suffix in self.takes

    def make_writable(self, disk):
        """Changes `image` for one that the machine reads and writes."""
        if self.image.suffix == ".gz":
            packed, self.image = self.image, self.image.with_suffix("")
            self.image.write_bytes(gzip.decompress(packed.read_bytes()))
        if not self.can_write(disk):
            original, self.image = self.image, self.image.with_name(f"converted{self.takes[0]}")
            flop("convert", original, self.image)

    def launcher(self):
        """What Python runs in front of the machine's script."""
        return ()

    def run(self, lines):
        """Boots and types. Returns the screen after the boot and after each line."""
        disks = [self.image]
        if not self.boots:
            disks = ["--disk2", self.image, corpus_copy(self.system, self.image.parent)]
        elif self.needs_two_disks:
            disks = ["--disk2", corpus_copy(self.system, self.image.parent), self.image]
        script = SHARED / "machines" / self.machine
        command = [sys.executable, *self.launcher(), script, *self.switches]
        output = run(*command, *disks, *lines, timeout=PATIENCE).out
        screens = re.split(r"(?m)^(?:---|===) .*\n", output)[1:]
        assert len(screens) == len(lines) + 1, output
        return screens

    def locks_in(self, screen):
        """The names in a listing, as flopfs spells them, and whether each is locked."""
        found = [match.groupdict() for match in re.finditer(self.entry, screen, re.MULTILINE)]
        return {f"{entry['name'].strip()}.{entry.get('extension') or ''}".rstrip(". "): bool(entry["lock"])
                for entry in found}

    def figures_in(self, listing):
        matches = re.finditer(self.figures, listing, re.MULTILINE | re.IGNORECASE)
        return ["".join(match.group(match.lastindex or 0).upper().split()) for match in matches]
