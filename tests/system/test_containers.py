"""Every container under a mount, flop convert between them, and MAME's floptool as an outside reader."""

import gzip
import os

import pytest

from harness.disks import TYPES, assert_sound, letters, noise
from harness.files import beside, populate, unchanged
from harness.programs import flop, tool
from harness.sectors import changed_blocks, peek, poke
from harness.shared import corpus_copy, oracle

CONTAINERS = {
    "dos33": ["dsk", "do", "po", "2mg", "nib", "woz", "dsk.gz", "woz.gz"],
    "dos32": ["d13", "nib", "woz"],
    "prodos": ["po", "do", "2mg", "woz"],
    "pascal": ["po", "do", "2mg", "woz"],
    "atari2": ["atr", "xfd", "atr.gz", "hfe", "imd"],
    "atari2d": ["atr", "xfd", "hfe", "imd.gz"],
    "atari25": ["atr", "xfd", "hfe"],
    "trsdos23": ["jv1", "jv3", "dmk", "dmk.gz", "hfe", "imd"],
    "newdos80": ["jv3", "dmk"],
    "trsdos13": ["jv3", "dmk", "hfe", "imd"],
    "ldos": ["jv3", "dmk", "hfe"],
}
FILES = {"ONE": noise(7000), "TWO": letters(300)}


@pytest.mark.parametrize("name, extension", [(name, end) for name in CONTAINERS for end in CONTAINERS[name]])
def test_a_container_takes_changes_and_keeps_its_inode_and_mode(name, extension, tmp_path, mount):
    image = TYPES[name].format(tmp_path, name=f"disk.{extension}")
    image.chmod(0o640)
    before = image.stat()
    with mount(image) as mounted:
        populate(mounted, {"ONE": b"OLD", "NEW": FILES["ONE"], "TWO": FILES["TWO"]})
        os.rename(mounted / "NEW", mounted / "ONE")
        assert_sound(TYPES[name], image, FILES)
    assert (image.stat()[:6], beside(image)) == (before[:6], [])  # mode, inode, device, links, owner, group
    assert (peek(image, 0, 2) == b"\x1f\x8b") == extension.endswith(".gz")


@pytest.mark.parametrize("name", CONTAINERS)
def test_convert_through_every_container_and_back_gives_the_same_image(name, tmp_path):
    first = image = TYPES[name].holding(tmp_path, FILES, name=f"first.{CONTAINERS[name][0]}")
    for extension in reversed(CONTAINERS[name]):
        image, source = tmp_path / f"next.{extension}", image
        flop("convert", source, image)
        assert_sound(TYPES[name], image, FILES)
    assert changed_blocks(first.read_bytes(), image.read_bytes(), 256) == []


@pytest.mark.parametrize("name, extension", [
    ("apple/master-woz1.woz", "po"), ("apple/dos321-master-nib.2mg", "woz"),
    ("atari/mydos-dd-multipass.dcm", "atr"), ("atari/made-dd-physical.atr", "xfd"),
    ("trs80/newdos80-mixed.jv3", "dmk"), ("trs80/trsdos13.dmk", "jv3"),
    ("trs80/newdos80-mixed.jv3", "hfe"), ("trs80/newdos80-bad-crc.dmk", "imd"),
    ("flux/ldos531-fm.hfe.gz", "dmk"),
    ("trs80/newdos80-bad-crc.dmk", "jv3"), ("trs80/trsdos23-games.jv1", "dmk")])
def test_convert_keeps_the_files_marks_and_faults_of_a_real_disk(name, extension, tmp_path):
    source, target = corpus_copy(name, tmp_path), tmp_path / f"out.{extension}"
    flop("convert", source, target)
    before, after = (oracle(name.split("/")[0].replace("flux", "trs80"), image) for image in (source, target))
    assert after == {**before, "container": after["container"]}


@pytest.mark.parametrize("name, extension", [
    ("dos33", "d13"), ("dos32", "po"), ("dos33", "atr"), ("atari2", "dcm"), ("atari2", "atx"),
    ("ldos", "jv1"), ("trsdos13", "jv1"), ("atari2", "txt")])
def test_convert_refuses_a_container_that_cannot_hold_the_disk(name, extension, tmp_path):
    image = TYPES[name].format(tmp_path)
    with unchanged(image):
        assert flop("convert", image, tmp_path / f"out.{extension}", status=(1, 2)).err
    assert beside(image) == []


@pytest.mark.parametrize("name, extension, theirs, plain, their_plain", [
    ("dos33", "woz", "woz", "do", "a2_16sect_dos"),
    ("dos33", "nib", "a2_nib", "do", "a2_16sect_dos"),
    ("trsdos23", "jv3", "jv3", "jv1", "jv1"),
])
def test_floptool_reads_the_same_sectors(name, extension, theirs, plain, their_plain, tmp_path, mount):
    image = TYPES[name].format(tmp_path, name=f"disk.{extension}")
    with mount(image) as mounted:
        populate(mounted, {**FILES, "BIG": noise(40_000)})
        sectors = (mounted / ".disk/sectors").read_bytes()
    tool("floptool", "flopconvert", theirs, their_plain, image, tmp_path / f"out.{plain}")
    assert changed_blocks(sectors, (tmp_path / f"out.{plain}").read_bytes()[:len(sectors)], 256) == []


def test_a_woz_that_floptool_made_is_read_and_written(tmp_path, mount):
    plain, image = TYPES["dos33"].holding(tmp_path, FILES), tmp_path / "theirs.woz"
    tool("floptool", "flopconvert", "a2_16sect_dos", "woz", plain, image)
    (mount(image, "force") / "NEW").write_bytes(noise(999))
    assert_sound(TYPES["dos33"], image, {**FILES, "NEW": noise(999)})


@pytest.mark.parametrize("name", ["master-woz1.woz", "master-woz2.woz", "master-deleted.nib"])
def test_a_write_changes_only_the_nibbles_of_its_sector(name, tmp_path, mount):
    image = corpus_copy(f"apple/{name}", tmp_path)
    before = image.read_bytes()
    (mount(image, "force") / "HELLO").chmod(0o644)
    changed = changed_blocks(before, image.read_bytes(), 1, start=12)  # past a WOZ's checksum
    assert 0 < changed[-1] - changed[0] < 350
    assert oracle("apple", image)["problems"] == []


def test_what_a_2mg_holds_besides_the_disk_stays(tmp_path, mount):
    image = TYPES["dos33"].format(tmp_path, name="disk.2mg")
    end = image.stat().st_size
    poke(image, 4, b"TEST")
    poke(image, 0x20, end.to_bytes(4, "little") + (9).to_bytes(4, "little"))
    poke(image, end, b"A COMMENT")
    header = peek(image, 0, 64)
    populate(mount(image), FILES)
    assert (peek(image, 0, 64), peek(image, end, 100)) == (header, b"A COMMENT")


def test_a_gzipped_image_shrinks_again_and_stays_a_plain_gzip(tmp_path, mount):
    image = TYPES["atari2"].holding(tmp_path, {"FILE": noise(50_000)}, name="disk.atr.gz")
    (mount(image) / "FILE").write_bytes(bytes(50_000))
    tool("gzip", "--test", image)
    assert image.stat().st_size < 10_000 and len(gzip.decompress(image.read_bytes())) == 92176
