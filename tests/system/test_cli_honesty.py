"""flop says what it leaves behind, and fails where it cannot do what was asked."""

import struct

import pytest

from harness.disks import TYPES, letters
from harness.files import unchanged
from harness.programs import flop

APPLE = TYPES["dos33"]
SECTOR = 256


def apple_binary(tmp_path, length, data):
    """A disk whose one file, GAME, states `length` and has `data` after its header."""
    image = APPLE.format(tmp_path)
    flop("put", "--raw", "--as", "GAME#062000", image, "-", input=struct.pack("<HH", 0x2000, length) + data)
    return image


@pytest.mark.parametrize("command", ["cat", "get", "extract"])
def test_data_past_the_stated_length_is_mentioned(tmp_path, command):
    image = apple_binary(tmp_path, 8, b"\xea" * (3 * SECTOR - 4))
    words = {"cat": [image, "GAME"], "get": [image], "extract": ["-q", "-C", "out", image]}[command]
    warning = flop(command, *words, cwd=tmp_path).err
    assert "GAME" in warning and ": 756 bytes past its stated length" in warning and "--raw" in warning
    assert flop(command, "--raw", *words, cwd=tmp_path).err == ""


@pytest.mark.parametrize("length, data", [
    (8, b"\xea" * (SECTOR - 4)), (8, b"\xea" * 8 + bytes(3 * SECTOR)), (SECTOR - 4, b"\xea" * (SECTOR - 3))],
    ids=["slack", "empty sectors", "the byte more that BSAVE writes"])
def test_slack_is_not_mentioned(tmp_path, length, data):
    result = flop("cat", apple_binary(tmp_path, length, data), "GAME")
    assert (result.data, result.err) == (data[:length], "")


@pytest.mark.parametrize("kind", ["dos33", "atari2", "ldos"])
def test_a_second_program_is_mentioned_and_padding_is_not(tmp_path, kind):
    image = TYPES[kind].format(tmp_path)
    flop("put", "--text", "--as", "TWO.BAS", image, "-", input=b'10 PRINT "THE FIRST OF TWO"\n')
    program, listing = flop("cat", image, "TWO.BAS").data, flop("cat", "--text", image, "TWO.BAS").data

    def warning_with(tail):
        flop("put", "--as", "TWO.BAS", image, "-", input=program + tail)
        assert flop("cat", image, "TWO.BAS").err == ""
        result = flop("cat", "--text", image, "TWO.BAS")
        assert result.data == listing
        return result.err

    warning = warning_with(program)
    assert f"{len(program)} bytes after the end of the program" in warning and "--raw" in warning
    assert warning_with(b"") == warning_with(bytes(40)) == warning_with(b"\x1a" * 40) == ""
    if kind != "dos33":
        assert warning_with(b"\x55" * (SECTOR - len(program) if kind == "ldos" else 16)) == ""


@pytest.mark.parametrize("command", ["lock", "unlock"])
def test_what_has_no_lock_is_refused(tmp_path, command):
    image = APPLE.holding(tmp_path, {"KEPT": letters(100), "GONE": letters(100)})
    flop("rm", image, "GONE")
    with unchanged(image):
        for name in ["/", ".", ".text", ".raw", ".deleted", ".disk", ".disk/boot", ".deleted/GONE"]:
            assert f": {name}: " in flop(command, image, "KEPT", name, status=1).err


def test_a_hidden_folder_is_not_one_that_was_made(tmp_path):
    flop("mkdir", "-p", APPLE.format(tmp_path), ".text", status=1)


def test_an_address_is_stored_or_refused(tmp_path):
    image = APPLE.format(tmp_path)
    put = ["put", "--as", "NEW", image, "-", "--address"]
    with unchanged(image):
        for letter in "TAIS":
            assert "load address" in flop(*put, "0x300", "--type", letter, input=b"12345", status=1).err
        flop(*put, "0x300", "--raw", input=b"12345", status=2)
    flop(*put, "0x300", "--type", "B", input=b"12345")
    assert flop("ls", image).out == "NEW#060300\n"
    flop(*put, "0x801", "--type", "A", input=b"12345")
    assert flop("ls", image).out == "NEW#fc0801\n"


def test_a_greeting_needs_a_system(tmp_path):
    for kind, name in [("dos33", "new.dsk"), ("ldos", "new.dmk")]:
        assert "system" in flop("format", "-t", kind, "--greeting", "MENU", tmp_path / name, status=1).err
