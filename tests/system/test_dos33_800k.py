"""DOS 3.3 on 3.5-inch disks: UniDOS, AmDOS and OzDOS, whose two volumes are the folders 1 and 2."""

import errno
import hashlib
import json
import os

import pytest

from harness.disks import WIDE_TYPES as KINDS, assert_sound, letters, noise, user_files
from harness.files import fails, is_locked, opened, populate, unchanged, write_all
from harness.programs import flop, tool
from harness.reading import read_disk
from harness.sectors import peek, poke
from harness.shared import corpus_copy, corpus_path

UNIDOS = KINDS["unidos"]
each_kind = pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
ROOM = 48 * 32  # the free sectors of a new volume
VOLUME_SIZE = 409600
VTOCS = {"1": 0x22000, "2": 0x86000}  # of UniDOS and AmDOS
FILES = {"1/ONE": letters(3000, 1), "2/TWO": letters(40_000, 2)}


def put(image, files, *options, **how):
    for path, data in files.items():
        flop("put", *options, "--as", path, image, populate(image.parent, {"host": data}) / "host", **how)
    return image


def info(image):
    return json.loads(flop("info", "--json", image).data)


def free(folder):
    return os.statvfs(folder).f_bfree


@each_kind
def test_a_real_disk_reads_exactly_and_takes_a_file_in_each_volume(kind, tmp_path):
    expected = json.loads(corpus_path("prodos/expected.json").read_text())[f"{kind.name}.po.gz"]
    image = corpus_copy(f"prodos/{kind.name}.po.gz", tmp_path)
    assert (info(image)["type"], info(image)["free"]) == (kind.name, expected["free_blocks"])
    files = {file["name"]: flop("cat", image, file["name"]).data for file in expected["files"]}
    assert [hashlib.sha256(data).hexdigest() for data in files.values()] == [
        file["sha256"] for file in expected["files"]]
    assert_sound(kind, put(image, FILES), {**files, **FILES})


@each_kind
def test_a_system_disk_gives_its_boot_code_and_no_files(kind, tmp_path):
    source = corpus_path(f"prodos/{kind.name}.po.gz")
    image = kind.format(tmp_path, "--system", source)
    assert_sound(kind, put(image, FILES), FILES)
    for sector in "0/0/0", "0/1/31", "0/0/31":
        assert flop("dump", image, sector).data == flop("dump", source, sector).data


@pytest.mark.parametrize("name, extension", [("unidos", "2mg"), ("amdos", "woz"), ("ozdos", "dc")])
def test_every_container_of_blocks_holds_one(name, extension, tmp_path):
    image = put(KINDS[name].format(tmp_path, name=f"disk.{extension}"), FILES)
    assert info(image)["type"] == name
    flop("convert", image, tmp_path / "copy.po")
    assert_sound(KINDS[name], tmp_path / "copy.po", FILES)


def test_a_volume_alone_has_no_folders(tmp_path):
    image = put(UNIDOS.format(tmp_path, "--sectors", "1600"), {"BIG": letters(300_000)})
    assert image.stat().st_size == VOLUME_SIZE
    assert flop("ls", image).out.split() == ["BIG"]
    assert flop("cat", image, "BIG").data == letters(300_000)
    flop("check", image)


def test_the_root_and_the_volumes_cannot_be_changed(tmp_path, mount):
    image = put(UNIDOS.format(tmp_path), {"1/ONE": b"1"})
    mounted = mount(image)
    assert mounted.names() == ["1", "2"]
    with unchanged(image):
        for act in (lambda: (mounted / "NEW").touch(), lambda: os.mkdir(mounted / "3"),
                    lambda: os.mkdir(mounted / "2/SUB"), lambda: os.rmdir(mounted / "2"),
                    lambda: os.rename(mounted / "2", mounted / "1/SUB"),
                    lambda: os.rename(mounted / "1", mounted / "2"),
                    lambda: os.rename(mounted / "1/ONE", mounted / "ONE")):
            with fails(errno.EPERM):
                act()


def test_each_volume_has_its_own_room_also_while_files_are_open(tmp_path, mount):
    image = UNIDOS.format(tmp_path)
    mounted = populate(mount(image), {"2/TWO": letters(200_000)})
    room = free(mounted / "2")
    assert (free(mounted / "1"), free(mounted)) == (ROOM, ROOM + room)
    with opened(mounted / "1/BIG", os.O_WRONLY | os.O_CREAT) as file:
        write_all(file, letters(300_000))
        assert (free(mounted / "1"), free(mounted / "2")) == (ROOM - 1172 - 10, room)
        with fails(errno.ENOSPC):
            os.rename(mounted / "2/TWO", mounted / "1/TWO")
    with unchanged(image), fails(errno.ENOSPC), opened(mounted / "1/MORE", os.O_WRONLY | os.O_CREAT) as file:
        with fails(errno.ENOSPC):
            write_all(file, letters(100_000))
    assert_sound(UNIDOS, image, {"1/BIG": letters(300_000), "2/TWO": letters(200_000)})


@each_kind
def test_mv_to_the_other_volume_keeps_the_type_and_what_lies_past_the_length(kind, tmp_path, mount):
    image = kind.format(tmp_path)
    raw = b"\x00\x60\x10\x00" + noise(1020)
    mounted = populate(mount(image), {".raw/1/GAME#060000": raw, "2/OLD": b"OLD", "1/NEW": b"NEW"})
    tool("mv", mounted / "1/GAME#066000", mounted / "1/NEW", mounted / "2")
    os.rename(mounted / "2/OLD", mounted / "1/OLD")
    os.rename(mounted / "1/OLD", mounted / "2/NEW")
    assert sorted(mounted.names("2")) == ["GAME#066000", "NEW"] and free(mounted / "1") == ROOM
    assert (mounted / ".raw/2/GAME").read_bytes() == raw
    assert_sound(kind, image, {"2/GAME": raw[4:20], "2/NEW": b"OLD"})


def test_the_second_volume_has_locks_listings_and_deleted_files(tmp_path, mount):
    image = put(UNIDOS.format(tmp_path), FILES)
    mounted = populate(mount(image), {".text/2/HI.bas": b'10 PRINT "HI"\n'})
    os.chmod(mounted / "2/HI.bas", 0o444)
    os.unlink(mounted / "2/TWO")
    assert (mounted.names(".deleted"), mounted.names(".deleted/2")) == (["2"], ["TWO"])
    tool("mv", mounted / ".deleted/2/TWO", mounted / "1")
    mounted.remount()
    assert is_locked(mounted / "2/HI.bas") and (mounted / "1/TWO").read_bytes() == FILES["2/TWO"]
    assert (mounted / ".disk/catalog").read_text() == (
        "1:\nDISK VOLUME 254\n\n T 013 ONE\n T 159 TWO\n\n2:\nDISK VOLUME 254\n\n*A 002 HI.bas\n")
    assert_sound(UNIDOS, image)


@pytest.mark.parametrize("hurt, sound", ["12", "21"])
@pytest.mark.parametrize("damage, status", [(bytes(8192), 0), (noise(8192), 4), (noise(256), 4)],
                         ids=["blank", "catalog", "vtoc"])
def test_a_damaged_volume_leaves_the_other_usable(damage, status, hurt, sound, tmp_path):
    image = put(UNIDOS.format(tmp_path), FILES)
    poke(image, VTOCS[hurt], damage)
    half = (int(hurt) - 1) * VOLUME_SIZE, VOLUME_SIZE
    before = peek(image, *half)
    put(image, {f"{sound}/NEW": b"NEW"})
    put(image, {f"{hurt}/NEW": b"NEW"}, status=1)
    flop("check", "--repair", "--free-leaks", "--cut-chains", image, status=status)
    assert peek(image, *half) == before and flop("cat", image, f"{sound}/NEW").data == b"NEW"
    for path, data in FILES.items():
        if path[0] == sound or len(damage) == 256:
            assert flop("cat", image, path).data == data


@pytest.mark.parametrize("volume", VTOCS)
def test_repair_mends_the_bitmap_of_one_volume(volume, tmp_path):
    image = put(UNIDOS.format(tmp_path), FILES)
    sound = image.read_bytes()
    poke(image, VTOCS[volume] + 0x3C, b"\xff" * 196)
    with unchanged(image):
        put(image, {f"{volume}/NEW": b"NEW"}, status=1)
        flop("check", image, status=4)
    flop("check", "--repair", image, status=1)
    assert image.read_bytes() == sound and user_files(read_disk("prodos", image)) == FILES
