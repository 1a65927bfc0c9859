"""Disks that hold DOS 3.3 and also ProDOS or Pascal."""

import json
import struct

import pytest

from harness.disks import TYPES, letters
from harness.files import contents, populate, unchanged
from harness.programs import fixture_flop, flop
from harness.sectors import apple_sector, peek, poke
from harness.shared import corpus_copy

BORDER = apple_sector(17, 0)  # DOS has the tracks from here on, and the other those before
DOS_BITMAP, PRODOS_BITMAP, PASCAL_DIRECTORY = BORDER + 0x38, apple_sector(0, 3), apple_sector(0, 11)
NAMES = {"dos33": "a DOS 3.3 disk", "prodos": "a ProDOS disk", "pascal": "an Apple Pascal disk"}
each_pair = pytest.mark.parametrize("this, other", [
    ("dos33", "prodos"), ("prodos", "dos33"), ("dos33", "pascal"), ("pascal", "dos33")])


def put(image, kind, name, data, **how):
    return flop("put", "-t", kind, image, populate(image.parent, {name: data}) / name, **how)


def hybrid(folder, *kinds):
    """Each has a file OWN. Pascal keeps DOS's room as a file, ROOM."""
    [guest] = set(kinds) - {"dos33"}
    image, dos = folder / "both.do", TYPES["dos33"].format(folder)
    fixture_flop("format", "-t", guest, image)
    put(image, guest, "OWN", letters(20_000, guest))
    if guest == "prodos":
        poke(image, PRODOS_BITMAP + 17, bytes(18))
    else:
        poke(image, PASCAL_DIRECTORY + 16, [2])
        poke(image, PASCAL_DIRECTORY + 52, struct.pack("<3H16p2H", 136, 280, 5, b"ROOM", 512, 0))
    poke(dos, DOS_BITMAP, bytes(4 * 17))
    put(dos, "dos33", "OWN", letters(20_000, "dos33"))
    poke(image, BORDER, dos.read_bytes()[BORDER:])
    return image


def call_the_other_free(image, kind):
    if kind == "dos33":
        poke(image, DOS_BITMAP + 4, b"\xff\xff\0\0" * 16)
    elif kind == "prodos":
        poke(image, PRODOS_BITMAP + 17, b"\xff" * 18)
    else:  # ROOM now keeps only the catalog's track
        poke(image, PASCAL_DIRECTORY + 54, struct.pack("<H", 144))


def info(image, *options):
    return json.loads(flop("info", "--json", *options, image).data)


def part_of(image, kind):
    return image.read_bytes()[BORDER:] if kind == "dos33" else peek(image, 0, BORDER)


@each_pair
def test_each_names_the_other_and_has_no_leaks(this, other, tmp_path, mount):
    image = hybrid(tmp_path, this, other)
    assert info(image)["type"] == "dos33"
    assert [info(image, "-t", this)[key] for key in ("type", "also", "also_type")] == [
        this, NAMES[other], other]
    findings = json.loads(flop("check", "--json", "-t", this, image).data)["findings"]
    assert [finding["kind"] for finding in findings] == ["second-system"]
    mounted = mount(image, f"type={this}")
    assert (mounted / "OWN").read_bytes() == letters(20_000, this)
    assert f"also {NAMES[other]}; to mount that, use -o type={other}" in mounted.log


@each_pair
@pytest.mark.parametrize("bitmap", ["true", "lying"])
def test_no_repair_and_no_filling_up_touches_the_other(bitmap, this, other, tmp_path):
    image = hybrid(tmp_path, this, other)
    room = info(image, "-t", this)["free"]
    if bitmap == "lying":
        call_the_other_free(image, this)
        assert "calls free" in flop("check", "-t", this, image).out
    theirs = part_of(image, other)
    with unchanged(image):
        flop("check", "--repair", "--free-leaks", "--cut-chains", "--force", "-t", this, image)
    assert info(image, "-t", this)["free"] == room
    for number, size in enumerate([30_000, 30_000, 10_000, 10_000, 3000, 3000, 3000, 500, 500, 500]):
        name = populate(tmp_path, {f"F{number}": letters(size)}) / f"F{number}"
        flop("put", "--force", "-t", this, image, name, status=(0, 1))
    assert info(image, "-t", this)["free"] < 6 and part_of(image, other) == theirs


def test_the_file_that_keeps_the_others_room_stays(tmp_path):
    image = hybrid(tmp_path, "pascal")
    with unchanged(image):
        assert "DOS 3.3" in flop("rm", "--force", "-t", "pascal", image, "ROOM", status=1).err
        assert "DOS 3.3" in put(image, "pascal", "ROOM", b"SHORT", status=1).err


def test_a_real_hybrid_keeps_its_files_through_writes_to_both(tmp_path, mount):
    image = corpus_copy("apple/hybrid-prodos.do", tmp_path)
    before = {kind: contents(mount(image, "ro", f"type={kind}")) for kind in ("dos33", "prodos")}
    for kind in before:
        flop("check", "--repair", "--free-leaks", "-t", kind, image)
        put(image, kind, "NEW", letters(20_000, kind))
    for kind, files in before.items():
        assert contents(mount(image, "ro", f"type={kind}")) == {**files, "NEW": letters(20_000, kind)}
