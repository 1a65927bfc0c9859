"""Atari DOS and MyDOS, at their menus."""

import re
import struct

from .dos import GREETING, Dos

TRAILER = 3  # the bytes of each sector that link it to the next


def greeting_program():
    """A binary load file that prints GREETING and waits for a key, since the menu clears the screen."""
    origin, text = 0x0600, GREETING.encode() + b"\x9b"
    control_block = {0x342: 9, 0x344: 0x40, 0x345: origin >> 8, 0x348: len(text), 0x349: 0}  # put a line
    code = b"".join(struct.pack("<BBBH", 0xA9, value, 0x8D, at) for at, value in control_block.items())
    code += bytes.fromhex("A2 00  20 56 E4")  # LDX #0; JSR CIOV
    code += bytes.fromhex("AE FC 02  E8  F0 FA")  # LDX CH; INX; BEQ back
    code += bytes.fromhex("A9 FF  8D FC 02  60")  # LDA #$FF; STA CH; RTS
    body = code.ljust(0x40, b"\0") + text
    run_address = struct.pack("<3H", 0x2E0, 0x2E1, origin)
    return struct.pack("<3H", 0xFFFF, origin, origin + len(body) - 1) + body + run_address


class Dos20(Dos):
    machine = "atari"
    needs_mame = False
    system = "atari/dos20s-master.atr"
    takes = (".atr",)
    entry = r"^  (?:(?P<lock>\*)| )[ <](?P<name>[A-Z0-9 ]{8})(?P<extension>[A-Z0-9 ]{3})[ >]\d{3,}$"
    figures = r"[A-Z][A-Z0-9 ]{10}[ >]\d{3,}$|\d+\+? ?FREE SECTORS"
    key = "{}"  # how a choice from the menu is typed

    def choose(self, letter, *answers):
        return [self.key.format(letter), *answers]

    def path(self, file):
        return f"D{self.drive}:{file.name}"

    def start(self, disk):
        return [""] if self.boots else []

    def listing(self):
        return self.choose("A", f"D{self.drive}:")

    def show(self, file):
        return self.choose("C", f"{self.path(file)},E:")

    def copy(self, file, new):
        return self.choose("C", f"{self.path(file)},{self.path(new)}")

    def extend(self, file, tail):
        return self.choose("C", f"{self.path(tail)},{self.path(file)}/A")

    def rename(self, file, new):
        return self.choose("E", f"{self.path(file)},{new.name}")

    def lock(self, file):
        return self.choose("F", self.path(file))

    def delete(self, file):
        return self.choose("D", f"{self.path(file)}/N")

    def greeting(self):
        return [("AUTORUN.SYS", greeting_program(), ())]

    def bytes_in(self, disk, units):
        return units * (disk["sector_size"] - TRAILER)


class Dos20Double(Dos20):
    """DOS 2.0S has three buffers and a double-density file takes two, so a copy goes by the other disk."""

    needs_two_disks = True

    def copy(self, file, new):
        spare = f"D{2 if self.boots else 1}:SPARE"
        away = self.choose("C", f"{self.path(file)},{spare}")
        return away + self.choose("C", f"{spare},{self.path(new)}")


class Dos25(Dos20):
    system = "atari/dos25-master.atr"


class MyDos(Dos20):
    system = "atari/mydos450-master.atr"
    key = "{}\\"
    entry = r"(?:(?P<lock>\*)| ) (?P<name>[A-Z][A-Z0-9 ]{7})(?P<extension>[A-Z0-9 ]{3}) ?\d{4,5}"
    figures = r"[A-Z][A-Z0-9 ]{7}[A-Z]{3} ?\d{3,5}|\d+ FREE SECTORS"

    def listing(self):
        return self.choose(self.drive)

    def figures_in(self, listing):
        """On a disk of DOS 2, flopfs prints that DOS's three digits, and MyDOS four."""
        return [re.sub(r"(?<!\d)0+(?=\d)", "", figure) for figure in super().figures_in(listing)]


class Sparta(Dos):
    """SpartaDOS 3.2. DIR has the figures, and DIRS the locks."""

    machine = "atari"
    needs_mame = False
    system = "sparta/sparta32d-master.atr"
    takes = (".atr",)
    entry = r"^  (?:(?P<lock>\*)| ) (?P<name>[A-Z0-9 ]{8}) ?(?P<extension>[A-Z0-9 ]{3}) \d{3}$"
    figures = r"[A-Z][A-Z0-9 ]{11} +\d+k? +\d+-\d\d-\d\d +\d+:\d\d[ap]?"
    path = Dos20.path

    def figures_in(self, listing):
        """Of a million bytes or more, this DOS shows the last six digits, and flopfs kilobytes."""
        return super().figures_in(re.sub(r"(?<=PAD) +(\d{6}|\d+k) ", " 0 ", listing))

    def listing(self):
        return [f"DIR D{self.drive}:", f"DIRS D{self.drive}:"]

    def show(self, file):
        return [f"TYPE {self.path(file)}"]

    def copy(self, file, new):
        return [f"COPY {self.path(file)} {self.path(new)}"]

    def extend(self, file, tail):
        return [f"COPY {self.path(tail)} {self.path(file)}/A"]

    def rename(self, file, new):
        return [f"RENAME {self.path(file)} {new.name}"]

    def lock(self, file):
        return [f"PROTECT {self.path(file)}"]

    def delete(self, file):
        return [f"ERASE {self.path(file)}"]

    def greeting(self):
        return [("STARTUP.BAT", b"TYPE NOTE.TXT\x9b", ())]

    def far_end(self, disk, wanted):
        """Each file has a map besides, and the directory grows."""
        return super().far_end(disk, 2 * wanted + 4)

    def bytes_in(self, disk, units):
        size = disk["sector_size"]
        units = min(units - 1, 0xFFFFFF // size)  # the directory may need one
        return (units - -(-units // (size // 2 - 1))) * size


class SpartaX(Sparta):
    """SpartaDOS X, from its cartridge."""

    switches = ("--sdx",)

    def lock(self, file):
        return [f"ATR +P {self.path(file)}"]
