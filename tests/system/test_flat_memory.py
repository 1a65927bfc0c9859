"""flop cat --memory, and the addresses that flop info gives for it."""

import json

import pytest

from harness.disks import TYPES
from harness.programs import flop


def words(*values):
    return b"".join(value.to_bytes(2, "little") for value in values)


def segment(address, data):
    return words(address, address + len(data) - 1) + data


def record(address, data):
    return bytes([1, (len(data) + 2) % 256]) + words(address) + data


def disk_with(kind, name, data, folder):
    image = TYPES[kind].format(folder)
    flop("put", "--as", name, image, "-", input=data)
    return image


XEX = b"\xff\xff"
PARTS = segment(0x603, b"CD") + segment(0x2E2, words(0x603)) + XEX + segment(0x600, b"A")
MODULE = b"\x05\x02HI" + record(0x5204, b"C" * 256) + record(0x5200, b"AB")


@pytest.mark.parametrize("kind, name, data, memory, first, entry, warning", [
    ("dos33", "P#060300", b"\x60\0", b"\x60\0", 0x300, 0x300, ""),
    ("dos33", "P#06fffe", b"\0BCD", b"\0B", 0xFFFE, 0xFFFE, "2 bytes are left out, past the top"),
    ("prodos", "P#060803", b"\x60\0", b"\x60\0", 0x803, 0x803, ""),
    ("prodos", "P#ff0000", b"\x60\0", b"\x60\0", 0x2000, 0x2000, ""),
    ("atari2", "P", XEX + segment(0x2E0, words(0x604)) + PARTS, b"A\0\0CD", 0x600, 0x604, ""),
    ("sparta", "P", XEX + PARTS + b"\x1a" * 9, b"A\0\0CD", 0x600, 0x603, ""),
    ("atari2", "P", XEX + segment(9, b"ABC") + segment(10, b"BX"), b"ABX", 9, None, "1 byte is left out"),
    ("atari2", "P", XEX + segment(9, b"A") + segment(10, b"BCD")[:-1], b"A", 9, None, "6 bytes are left"),
    ("ldos", "P", MODULE + b"\2\2\1\x52slack", b"AB\0\0" + b"C" * 256, 0x5200, 0x5201, ""),
    ("ldos", "P", record(0, b"A") + b"\3\2" + b"x" * 300, b"A", 0, None, "300 bytes are left out"),
], ids=range(10))
def test_a_file_gives_the_memory_that_it_loads(kind, name, data, memory, first, entry, warning, tmp_path):
    image = disk_with(kind, name, data, tmp_path)
    done = flop("cat", "--memory", image, "P")
    assert done.data == memory and warning in done.err and bool(warning) == bool(done.err)
    out = flop("info", "--json", image, "P").out
    facts = json.loads(out)
    assert (facts["first_address"], facts["last_address"]) == (first, first + len(memory) - 1)
    assert facts.get("entry_point") == entry and out.count("entry_point") <= 1


@pytest.mark.parametrize("kind, name, data, why", [
    ("dos33", "P#040000", b"\xc1\x8d", "not of a type"),
    ("pascal", "P", b"\0\1\2", "not of a type"),
    ("atari2", "P", segment(0x600, b"A"), "not a binary load file"),
    ("atari2", "P", XEX + segment(0x2E0, words(0xE477)), "loads nothing"),
    ("ldos", "P", b"TEXT\r", "not a load module"),
    ("ldos", "P", MODULE, "break off at byte 270"),
], ids=range(6))
def test_anything_else_is_refused(kind, name, data, why, tmp_path):
    image = disk_with(kind, name, data, tmp_path)
    done = flop("cat", "--memory", image, "P", status=1)
    assert done.data == b"" and why in done.err
    assert "first_address" not in flop("info", "--json", image, "P").out
