"""HFE and IMD: what a conversion keeps, what a write leaves alone, and other machines' disks."""

import errno
import gzip
import struct

import pytest

from harness.disks import TYPES, assert_sound, entry_of, noise
from harness.files import beside, fails, unchanged
from harness.programs import flop, tool
from harness.sectors import changed_blocks, poke
from harness.shared import corpus_copy, each_corpus_disk, oracle

FILES = {"FIRST": noise(700), "SECOND": noise(3000)}


def sectors_of(image, tmp_path, extension):
    flop("convert", "--force", image, tmp_path / f"plain.{extension}")
    return (tmp_path / f"plain.{extension}").read_bytes()


def imagedisk(tracks, sectors, code, first_sector=b"", mode=5):
    """A one-sided IMD, blank but for the start of its first sector."""
    start = b"\1" + first_sector.ljust(128 << code, b"\0")
    return b"IMD 1.18: \x1a" + b"".join(
        bytes([mode, track, 0, sectors, code, *range(1, sectors + 1)])
        + (b"\2\xe5" if track else start) + b"\2\xe5" * (sectors - 1) for track in range(tracks))


@pytest.mark.parametrize("name, extension", [
    ("trsdos23", "hfe"), ("trsdos23", "imd"), ("ldos", "hfe"), ("ldos", "imd")])
def test_floptool_finds_the_same_files(name, extension, tmp_path):
    """It loads no HFE of 40 tracks."""
    image = TYPES[name].holding(tmp_path, FILES, "--tracks", "80", name=f"disk.{extension}")
    tool("floptool", "flopconvert", extension, "jv3", image, tmp_path / "theirs.jv3")
    assert {file: flop("cat", tmp_path / "theirs.jv3", file).data for file in FILES} == FILES


@pytest.mark.parametrize("name, source", [
    ("made-trsdos23.imd.gz", "trs80/trsdos23-system.dmk"),
    ("made-atari-sd.hfe.gz", "atari/dos20s-master.atr"),
    ("made-atari-dd.imd.gz", "atari/dos20d-amac.atr"),
    ("made-atari-ed.imd.gz", "atari/dos25-high-files.atr")])
def test_another_tools_image_converts_back_to_the_disk_it_was_made_of(name, source, tmp_path):
    """JV3 shows the directory's marks, which an IMD has lost."""
    plain = "jv3" if source.startswith("trs80") else "atr"
    ours = sectors_of(corpus_copy(f"flux/{name}", tmp_path), tmp_path, plain)
    theirs = sectors_of(corpus_copy(source, tmp_path), tmp_path, plain)
    assert changed_blocks(theirs, ours, 128) == []


@each_corpus_disk(lambda disk: disk.name.startswith("flux/") and disk.name.endswith(".imd.gz"))
def test_an_imd_grows_in_place_and_keeps_its_comment(disk, tmp_path):
    image = tmp_path / "disk.imd"
    before = gzip.decompress(corpus_copy(disk.name, tmp_path).read_bytes())
    image.write_bytes(before)
    inode = image.stat().st_ino
    (tmp_path / "NEW").write_bytes(noise(9000))
    flop("put", image, tmp_path / "NEW")
    assert image.read_bytes().partition(b"\x1a")[0] == before.partition(b"\x1a")[0]
    assert image.stat().st_ino == inode
    assert entry_of(oracle(disk.family, image), "NEW")["data"] == noise(9000)


@pytest.mark.parametrize("name", ["trsdos23", "ldos", "atari2", "atari25"])
def test_a_bad_crc_fails_one_file_and_its_sector_is_not_used_again(name, tmp_path, mount):
    kind = TYPES[name]
    image = kind.holding(tmp_path, {**FILES, "FIRST": bytes(700)}, name="disk.hfe")
    other = kind.holding(tmp_path, {**FILES, "FIRST": b"\xff" + bytes(699)}, name="other.hfe")
    spot = changed_blocks(image.read_bytes(), other.read_bytes(), 1)[0]
    poke(image, spot, other.read_bytes()[spot:spot + 1])
    with mount(image, "force") as mounted:
        with fails(errno.EIO):
            (mounted / "FIRST").read_bytes()
        (mounted / "FIRST").unlink()
        (mounted / "THIRD").write_bytes(noise(5000))
        assert (mounted / "SECOND").read_bytes() == FILES["SECOND"]
        assert (mounted / "THIRD").read_bytes() == noise(5000)
    assert "unreadable" in flop("check", image, status=(0, 4)).out


def test_a_two_sided_atari_disk_goes_to_tracks_and_back(tmp_path):
    files = {"BIG": noise(300_000)}
    first = TYPES["mydos"].holding(tmp_path, files, "--density", "double", "--sides", "2")
    flop("convert", first, tmp_path / "disk.hfe")
    assert sectors_of(tmp_path / "disk.hfe", tmp_path, "atr") == first.read_bytes()
    assert_sound(TYPES["mydos"], tmp_path / "plain.atr", files)


@pytest.mark.parametrize("extension", ["hfe", "imd"])
def test_an_atari_hard_disk_has_no_tracks(extension, tmp_path):
    image = tmp_path / f"disk.{extension}"
    refusal = flop("format", "-t", "mydos", "--sectors", "4096", image, status=(1, 2))
    assert "no Atari floppy has 4096 sectors" in refusal.err and list(tmp_path.iterdir()) == []


def unformatted(encoding):
    header = b"HXCPICFE\0\1\1" + bytes([encoding]) + b"\xfa\0\0\0\7\1\1\0"
    return header.ljust(512, b"\xff") + b"\2\0\0\2".ljust(1024, b"\xaa")


FAT_BOOT = b"\xeb\x3c\x90MSDOS5.0" + struct.pack("<HBHBHHBH", 512, 1, 1, 2, 64, 360, 0xFC, 2)


@pytest.mark.parametrize("content, words", [
    (imagedisk(40, 9, 2, FAT_BOOT), "FAT disk, as of MS-DOS or the Atari ST; mtools"),
    (imagedisk(40, 16, 1), "40 tracks of 16 sectors of 256 bytes, but no Atari or TRS-80 file system"),
    (imagedisk(40, 18, 0, b"\xff\xfc\xff\xf8", mode=2), "an Atari boot disk"),
    (imagedisk(40, 18, 1, b"\xff\xfc\xff\xf8"), "an Atari boot disk"),
    (imagedisk(40, 18, 1, b"\0\xfe\x11\xf3"), "a TRS-80 boot disk"),
    (unformatted(encoding=0), "unformatted"),
    (unformatted(encoding=1), "an Amiga disk"),
], ids=["fat", "unknown", "atari", "atari-double", "trs80", "unformatted", "amiga"])
def test_a_disk_without_a_file_system_of_ours_is_named(content, words, tmp_path):
    image = tmp_path / "disk"
    image.write_bytes(content)
    with unchanged(image):
        assert words in flop("ls", image, status=1).err
    assert beside(image) == []
