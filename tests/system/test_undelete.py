"""Undeleting, through .deleted/ and through flop."""

import errno
import os

import pytest

from harness.disks import TYPES, assert_sound, each_type, fill, letters, noise, user_files, user_names
from harness.files import contents, fails, populate, unchanged
from harness.programs import flop, tool
from harness.shared import corpus_copy, oracle

FILES = {"KEPT": letters(500), "LOST.DAT": noise(7000)}
each_forgiving_type = each_type(*(name for name in TYPES if name not in ("pascal", "trsdos23", "trsdos13")))


@pytest.fixture
def image(kind, tmp_path):
    return kind.holding(tmp_path, FILES)


@each_forgiving_type
def test_mv_out_of_the_deleted_folder_undeletes(kind, image, mount):
    mounted = mount(image)
    room = mounted.free()
    assert mounted.names(".deleted") == []
    os.unlink(mounted / "LOST.DAT")
    assert contents(mounted / ".deleted") == {"LOST.DAT": FILES["LOST.DAT"]}
    tool("mv", mounted / ".deleted/LOST.DAT", mounted)
    assert (mounted.names(".deleted"), mounted.free()) == ([], room)
    assert (mounted / "LOST.DAT").read_bytes() == FILES["LOST.DAT"]
    assert_sound(kind, image, FILES)


@each_forgiving_type
def test_flop_undeletes(kind, image):
    flop("rm", image, "LOST.DAT")
    assert "LOST.DAT" in flop("ls", "--deleted", image).out
    flop("undelete", image, "lost.dat")
    assert_sound(kind, image, FILES)


@each_type("dos33", "atari2", "ldos")
def test_a_file_comes_back_under_a_new_name_if_its_own_is_taken(kind, image, mount):
    flop("rm", image, "LOST.DAT")
    flop("mv", image, "KEPT", "LOST.DAT")
    with unchanged(image):
        flop("undelete", image, "LOST.DAT", status=1)
    mounted = mount(image)
    tool("mv", mounted / ".deleted/LOST.DAT", mounted / "FOUND")
    assert_sound(kind, image, {"LOST.DAT": FILES["KEPT"], "FOUND": FILES["LOST.DAT"]})


@each_type("dos33", "atari2", "ldos")
def test_undelete_never_takes_a_sector_from_a_live_file(kind, image, mount):
    with mount(image) as mounted:
        fill(kind, mounted)
        os.unlink(mounted / "LOST.DAT")
        assert mounted.names(".deleted") == ["LOST.DAT"]
        (mounted / "KEPT").write_bytes(letters(4000))
        assert mounted.names(".deleted") == [] and not (mounted / ".deleted/LOST.DAT").exists()
    with unchanged(image):
        assert "LOST.DAT" in flop("undelete", image, "LOST.DAT", status=1).err


@each_type("atari2")
def test_deleted_files_can_only_be_read_and_moved_out(image, mount):
    mounted = mount(image)
    os.unlink(mounted / "LOST.DAT")
    lost = mounted / ".deleted/LOST.DAT"
    with unchanged(image):
        for change in lambda: lost.write_bytes(b"X"), lost.unlink, lost.with_name("NEW").touch:
            with fails(errno.EACCES, errno.EPERM, errno.EROFS):
                change()
        tool("mv", mounted / "KEPT", mounted / ".deleted", status=1)
    assert user_names(mounted) == ["KEPT"]


@each_type("mydos")
def test_a_file_deleted_in_a_folder_comes_back(kind, tmp_path, mount):
    image = kind.format(tmp_path)
    mounted = populate(mount(image), {"SUB/LOST": noise(900)})
    os.unlink(mounted / "SUB/LOST")
    tool("mv", mounted / ".deleted/SUB/LOST", mounted / "SUB")
    assert_sound(kind, image, {"SUB/LOST": noise(900)})


@pytest.mark.parametrize("name", ["apple/master-deleted.nib", "atari/bibodos-dd.atr",
                                  "atari/made-mydos-1440.atr", "trs80/newdos-plus.jv3",
                                  "trs80/newdos80-model3.jv3", "trs80/lsdos631-80ds.jv3.gz"])
def test_all_that_a_real_disk_offers_can_be_undeleted_without_harm(name, tmp_path, mount):
    family, image = name.split("/")[0], corpus_copy(name, tmp_path)
    before = oracle(family, image)
    files = user_files(before)
    mounted = mount(image)
    while offered := [entry.path for entry in os.scandir(mounted / ".deleted") if entry.is_file()]:
        with open(offered[0], "rb") as file:
            files[found := f"FOUND{len(files)}"] = file.read()
        os.rename(offered[0], mounted / found)
    after = oracle(family, image)
    assert len(after["files"]) > len(before["files"])
    assert (user_files(after), after["problems"], after["leaked"]) == (files, [], 0)
