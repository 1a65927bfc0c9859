"""Damage stays local, repairs lose nothing, and hostile images get a quick answer."""

import errno
import os
import struct
import zlib

import pytest

from harness.disks import (TYPES, assert_sound, each_family, each_file_system, each_type, fill, letters,
                           user_files)
from harness.files import contents, fails, populate, unchanged
from harness.needs import need_tool
from harness.programs import FLOP, FLOPFS, flop, is_sanitized, run
from harness.reading import read_disk
from harness.sectors import (TRS80_GAT, apple_entry, apple_sector, atari_entry, atari_sector, pascal_entry,
                             peek, poke)

FILES = {"FIRST": letters(3000, 1), "SECOND": letters(3000, 2)}


def trs80_entry(image, name):
    return image.read_bytes().index(name.encode().ljust(11), TRS80_GAT) - 5


def loop_first_file(kind, image):
    if kind.family == "apple":
        place = peek(image, apple_entry(0), 2)
        poke(image, apple_sector(*place) + 1, place)
    elif kind.name == "prodos":  # its index, in block 8, points off the disk
        poke(image, 8 * 512 + 256 + 2, [0x70])
    elif kind.name == "pascal":  # it has no chain, but can end past the volume
        poke(image, pascal_entry(0) + 3, [0x70])
    elif kind.name == "sparta":  # the fourth sector in its map is off the disk
        first_map = peek(image, image.read_bytes().index(b"FIRST".ljust(11)) - 5, 2)
        poke(image, atari_sector(int.from_bytes(first_map, "little")) + 4 + 3 * 2 + 1, [0x70])
    elif kind.family == "atari":
        poke(image, atari_sector(6) + 125, [0, 5])
    else:  # one granule, and then a link to the entry itself
        entry = trs80_entry(image, "FIRST")
        sector, slot = divmod((entry - TRS80_GAT - 512) // 32, 8)
        poke(image, entry + 0x17, [peek(image, entry + 0x17, 1)[0] & 0xE0])
        poke(image, entry + 0x1E, [0xFE, slot << 5 | sector])


def cross_link(kind, image):
    """Gives SECOND the sectors of FIRST, as all but Atari disks allow."""
    if kind.family == "apple":
        poke(image, apple_entry(1), peek(image, apple_entry(0), 2))
    elif kind.name == "prodos":  # the key blocks of the two entries
        poke(image, 1024 + 4 + 2 * 39 + 17, peek(image, 1024 + 4 + 39 + 17, 2))
    elif kind.name == "pascal":
        poke(image, pascal_entry(1), peek(image, pascal_entry(0), 4))
    else:
        poke(image, trs80_entry(image, "SECOND") + 0x16, peek(image, trs80_entry(image, "FIRST") + 0x16, 10))


BITMAPS = {"apple": (apple_sector(17, 0) + 0x38, 140), "atari": (atari_sector(360) + 3, 97),
           "trs80": (TRS80_GAT, 35)}


@pytest.fixture
def image(kind, tmp_path):
    return kind.holding(tmp_path, FILES)


@pytest.fixture
def blank_bitmap(kind, tmp_path):
    return peek(kind.format(tmp_path / "blank"), *BITMAPS[kind.family])


@each_file_system
def test_a_broken_file_is_eio_and_the_rest_of_the_disk_works(kind, image, mount):
    loop_first_file(kind, image)
    mounted = mount(image)
    with fails(errno.EIO):
        (mounted / "FIRST").read_bytes()
    with unchanged(image), fails(errno.EIO), (mounted / "FIRST").open("ab") as file:
        file.write(b"MORE")
    added = fill(kind, mounted)
    os.unlink(mounted / "FIRST")
    assert user_files(read_disk(kind.family, image)) == {"SECOND": FILES["SECOND"], **added}


@each_file_system
def test_get_names_a_broken_file_and_salvages_it_on_request(kind, image, tmp_path):
    loop_first_file(kind, image)
    (out := tmp_path / "out").mkdir()
    assert "FIRST" in flop("get", "-C", out, image, status=1).err
    assert (out / "SECOND").read_bytes() == FILES["SECOND"] and not list(out.glob("FIRST*"))
    flop("get", "--salvage", "-C", out, image, status=1)
    assert next(out.glob("FIRST*")).read_bytes().startswith(FILES["FIRST"][:375])


@each_file_system
def test_a_broken_chain_is_cut_only_on_request(kind, image):
    loop_first_file(kind, image)
    with unchanged(image):
        assert "FIRST" in flop("check", image, status=4).out
    flop("check", "--repair", image, status=(4, 5))
    flop("cat", image, "FIRST", status=1)
    flop("check", "--repair", "--cut-chains", "--free-leaks", image, status=1)
    files = user_files(assert_sound(kind, image))
    assert files["FIRST"].startswith(FILES["FIRST"][:375]) and files["SECOND"] == FILES["SECOND"]


@each_family
def test_a_bitmap_that_lies_never_costs_a_file_its_sectors(kind, image, blank_bitmap, mount):
    room = mount(image, "ro").free()
    poke(image, BITMAPS[kind.family][0], blank_bitmap)
    mounted = mount(image)
    assert mounted.free() == room
    added = fill(kind, mounted)
    assert user_files(read_disk(kind.family, image)) == {**FILES, **added}


@each_family
def test_repair_marks_used_sectors_and_then_has_nothing_to_do(kind, image, blank_bitmap):
    sound = image.read_bytes()
    poke(image, BITMAPS[kind.family][0], blank_bitmap)
    assert "SECOND" in flop("check", image, status=4).out
    assert "SECOND" in flop("check", "--repair", image, status=1).out
    flop("check", "--repair", image)
    assert image.read_bytes() == sound


@each_family
def test_leaked_sectors_are_freed_only_on_request(kind, image):
    bitmap = peek(image, *BITMAPS[kind.family])
    flop("rm", image, "SECOND")
    poke(image, BITMAPS[kind.family][0], bitmap)
    with unchanged(image):
        flop("check", "--repair", image)
    flop("check", "--repair", "--free-leaks", image, status=1)
    assert_sound(kind, image, {"FIRST": FILES["FIRST"]})


@each_type("dos33", "prodos", "pascal", "trsdos23")
@pytest.mark.parametrize("change", ["overwrite", "delete"])
def test_changing_a_cross_linked_file_does_not_harm_its_twin(change, kind, image, mount):
    cross_link(kind, image)
    flop("check", image, status=4)
    mounted = mount(image)
    assert (mounted / "SECOND").read_bytes() == FILES["FIRST"]
    if change == "overwrite":
        (mounted / "FIRST").write_bytes(letters(3000, "new"))
    else:
        os.unlink(mounted / "FIRST")
    fill(kind, mounted)
    assert user_files(read_disk(kind.family, image))["SECOND"] == FILES["FIRST"]


def test_a_bad_crc_fails_one_file(tmp_path, mount):
    image = TYPES["trsdos23"].holding(tmp_path, FILES, name="disk.dmk")
    poke(image, image.read_bytes().index(FILES["FIRST"][256:300]), b"!")
    mounted = mount(image)
    with fails(errno.EIO):
        (mounted / "FIRST").read_bytes()
    assert (mounted / "SECOND").read_bytes() == FILES["SECOND"]


def test_a_truncated_image_is_written_only_where_it_has_sectors(tmp_path, mount):
    kind = TYPES["atari2"]
    image = kind.holding(tmp_path, {**FILES, "CUT": letters(50_000)})
    os.truncate(image, atari_sector(400))
    mounted = mount(image)
    with fails(errno.EIO):
        (mounted / "CUT").read_bytes()
    os.unlink(mounted / "FIRST")
    assert mounted.free()[0] == 24
    added = fill(kind, mounted)
    assert user_files(read_disk("atari", image)).items() >= {"SECOND": FILES["SECOND"], **added}.items()
    assert image.stat().st_size == atari_sector(400)


def limits():
    """The words to put before a command to give it two seconds of processor time and 256 MiB."""
    need_tool("prlimit")
    return ["prlimit", "--cpu=2"] + ([] if is_sanitized() else [f"--as={256 << 20}"])


def gzip_of_zeros(megabytes):
    packer, megabyte, crc = zlib.compressobj(wbits=-15), bytes(1 << 20), 0
    block = packer.compress(megabyte) + packer.flush(zlib.Z_FULL_FLUSH)
    for _ in range(megabytes):
        crc = zlib.crc32(megabyte, crc)
    trailer = struct.pack("<II", crc, megabytes << 20)
    return b"\x1f\x8b\x08" + bytes(7) + block * megabytes + packer.flush() + trailer


@pytest.mark.parametrize("how", ["gzip", "plain"])
def test_an_image_past_the_size_limit_is_refused(how, tmp_path):
    image = tmp_path / "huge"
    image.write_bytes(gzip_of_zeros(300) if how == "gzip" else b"\x96\x02")
    if how == "plain":
        os.truncate(image, 4 << 30)
    (point := tmp_path / "mnt").mkdir()
    for status, *command in (1, FLOP, "ls", image), (8, FLOP, "check", image), (1, FLOPFS, image, point):
        result = run(*limits(), *command, status=status)
        assert "64 MiB" in result.err + result.out


@pytest.mark.parametrize("name, extension, offset, claim", [
    ("atari2", "atr", 2, b"\xff\xff\x80\x00\xff"),
    ("dos33", "2mg", 0x14, b"\xff\xff\xff\x7f\x40\0\0\0\xff\xff\xff\xff"),
    ("dos33", "woz", 252, b"\xff\xff\xff\xff\x03\0\xff\xff\xff\xff\xff\xff"),
    ("trsdos23", "dmk", 1, b"\xff\xff\xff"),
    ("ldos", "hfe", 9, b"\xff\xff"),
    ("atari2", "imd", 51, b"\x40\x06"),
], ids=["atr", "2mg", "woz", "dmk", "hfe", "imd"])
def test_a_header_that_claims_too_much_gets_an_answer(name, extension, offset, claim, tmp_path):
    image = TYPES[name].holding(tmp_path, FILES, name=f"disk.{extension}")
    poke(image, offset, claim)
    result = run(*limits(), FLOP, "cat", image, "FIRST", status=(0, 1))
    assert result.data == FILES["FIRST"] if result.status == 0 else result.err.count("\n") == 1
    run(*limits(), FLOP, "check", image, status=(0, 4, 8))


@each_family
def test_a_looping_chain_gets_an_answer(kind, image):
    loop_first_file(kind, image)
    assert "FIRST" in run(*limits(), FLOP, "cat", image, "FIRST", status=1).err
    run(*limits(), FLOP, "check", image, status=4)
    run(*limits(), FLOP, "map", image)


def test_a_looping_catalog_lists_each_file_once(tmp_path, mount):
    files = {f"F{number}": b"DATA" for number in range(7)}
    image = TYPES["dos33"].holding(tmp_path, files)
    poke(image, apple_sector(17, 15) + 1, [17, 15])
    run(*limits(), FLOP, "check", image, status=4)
    assert contents(mount(image, prefix=limits())) == files


def test_a_folder_that_contains_itself_gets_an_answer(tmp_path, mount):
    image = TYPES["mydos"].format(tmp_path)
    with mount(image) as mounted:
        populate(mounted, {"OUTER/INNER/LOST": b"", "OUTER/FILE": b"DATA"})
    start = peek(image, atari_entry(0) + 3, 2)
    poke(image, atari_sector(int.from_bytes(start, "little")) + 3, start)
    assert "INNER" in run(*limits(), FLOP, "check", image, status=4).out
    (tmp_path / "out").mkdir()
    assert "INNER" in run(*limits(), FLOP, "get", "-C", tmp_path / "out", image, status=1).err
    assert contents(tmp_path / "out") == {"OUTER/FILE": b"DATA"}
    found = run("find", mount(image, prefix=limits()), "-type", "f", "-printf", "%P\n", status=(0, 1))
    assert found.out == "OUTER/FILE\n"
