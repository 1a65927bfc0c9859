"""What only SpartaDOS has. The tests that every file system shares run on it too."""

import errno
import os
import time

import pytest

from harness.disks import TYPES, assert_sound, letters, noise, user_files
from harness.files import attribute, contents, fails, populate, unchanged, walk
from harness.programs import flop
from harness.sectors import atari_sector, peek, poke
from harness.shared import corpus_copy, oracle

SPARTA = TYPES["sparta"]
FILES = {"FIRST": letters(9000), "SECOND": noise(3000)}
FIRST_MAP = atari_sector(37)  # of the first file on a new disk
ROOT = atari_sector(6)


@pytest.mark.parametrize("name", ["atari/refuse-spartados.atr", "atari/refuse-spartados-dd.atr",
                                  "sparta/sdx-archived.atr", "sparta/bwdos130-ed.atr",
                                  "sparta/made-sdx-16m.atr.gz"])
def test_a_real_disk_shows_its_dates_and_attributes(name, tmp_path, mount):
    image = corpus_copy(name, tmp_path)
    found, mounted = oracle("atari", image), mount(image, "ro")
    assert contents(mounted) == user_files(found)
    for path, file in zip(walk(mounted), found["files"]):
        assert [attribute(path, f"sparta.{key}") == "1" for key in ("hidden", "archived")] == [
            file["hidden"], file["archived"]]
        assert file["modified"] in (None, time.strftime("%F %T", time.gmtime(path.stat().st_mtime)))
    if found["boot_file"]:
        assert attribute(mounted, "sparta.boot") == found["boot_file"]


@pytest.mark.parametrize("size, sectors, free", [(128, 1440, 1433), (256, 300, 294), (512, 2000, 1996)])
def test_an_xfd_keeps_its_sector_size(size, sectors, free, tmp_path):
    options = ("--sector-size", str(size), "--sectors", str(sectors))
    assert assert_sound(SPARTA, SPARTA.format(tmp_path, *options))["free"] == free
    flop("convert", SPARTA.holding(tmp_path, FILES, *options, name="a.xfd"), tmp_path / "b.atr")
    assert_sound(SPARTA, tmp_path / "b.atr", FILES)


def test_a_directory_grows_over_several_maps_to_its_last_slot(tmp_path, mount):
    image = SPARTA.format(tmp_path, "--sectors", "2000")
    files = {f"SUB/F{number}": b"" for number in range(1423)}
    mounted = populate(mount(image), files)
    with unchanged(image), fails(errno.ENOSPC):
        (mounted / "SUB/MORE").touch()
    assert_sound(SPARTA, image, files)


def test_the_boot_pointer_follows_its_file(tmp_path, mount):
    mounted = populate(mount(SPARTA.format(tmp_path)), {"A/X.DOS": b"OLD", "NEW": b"NEW"})
    os.setxattr(mounted, "user.sparta.boot", b"a/x.dos")
    os.rename(mounted / "NEW", mounted / "A/X.DOS")
    os.rename(mounted / "A", mounted / "B")
    assert attribute(mounted, "sparta.boot") == "B/X.DOS"
    os.unlink(mounted / "B/X.DOS")
    assert os.listxattr(mounted) == ["user.sparta.name"]


@pytest.mark.parametrize("offset, sector", [(0, 37), (0, 0), (10, 4), (10, 721)],
                         ids=["loop", "short", "bitmap", "outside"])
def test_a_broken_map_is_eio_for_that_file_alone_and_can_be_cut(offset, sector, tmp_path, mount):
    image = SPARTA.holding(tmp_path, FILES)
    poke(image, FIRST_MAP + offset, sector.to_bytes(2, "little"))
    with mount(image) as mounted:
        with fails(errno.EIO):
            (mounted / "FIRST").read_bytes()
        (mounted / "THIRD").write_bytes(b"3")
    flop("check", "--repair", "--cut-chains", "--free-leaks", image, status=1)
    kept = FILES["FIRST"][:128 * (3 if offset else 62)]
    assert_sound(SPARTA, image, {**FILES, "FIRST": kept, "THIRD": b"3"})


@pytest.mark.parametrize("at, data, kind", [
    (atari_sector(1) + 13, b"\1\0", "free-count"), (FIRST_MAP + 2, b"\7\0", "back-link"),
    (ROOT + 1, b"\7\0", "parent-link"), (atari_sector(4), b"\x7f" + b"\xff" * 89, "marked-free")])
def test_a_repair_that_loses_nothing(at, data, kind, tmp_path):
    image = SPARTA.holding(tmp_path, FILES)
    poke(image, at, data)
    assert kind in flop("check", "--json", image, status=4).out
    flop("check", "--repair", image, status=1)
    assert_sound(SPARTA, image, FILES)


def test_cross_linked_files_are_parted(tmp_path):
    image = SPARTA.holding(tmp_path, FILES)
    poke(image, ROOT + 2 * 23 + 1, peek(image, ROOT + 23 + 1, 5))
    flop("check", "--repair", "--free-leaks", image, status=1)
    assert_sound(SPARTA, image, dict.fromkeys(FILES, FILES["FIRST"]))


def test_a_disk_that_the_dos_has_locked_is_written_only_by_force(tmp_path):
    image = SPARTA.holding(tmp_path, FILES)
    poke(image, atari_sector(1) + 42, b"\xff")
    with unchanged(image):
        assert "LOCK" in flop("rm", image, "FIRST", status=1).err
    flop("rm", "--force", image, "FIRST")
