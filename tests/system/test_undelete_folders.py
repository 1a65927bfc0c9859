"""Undeleting folders, and then what was in them."""

import os

from harness.disks import assert_sound, each_type, noise
from harness.files import populate, unchanged
from harness.programs import flop, tool

FILES = {"SUB/LOST": noise(900), "SUB/DEEP/INNER": noise(3000)}
each_type_with_folders = each_type("prodos", "mydos", "sparta")


@each_type_with_folders
def test_mv_brings_back_a_tree_from_the_top_down(kind, tmp_path, mount):
    image = kind.format(tmp_path)
    mounted = populate(mount(image), FILES)
    room = mounted.free()
    tool("rm", "-r", mounted / "SUB")
    assert mounted.names(".deleted") == ["SUB"] and mounted.names(".deleted/SUB") == []
    for path in "SUB", "SUB/DEEP", *FILES:
        tool("mv", mounted / ".deleted" / path, mounted / os.path.dirname(path))
    assert (mounted.names(".deleted"), mounted.free()) == ([], room)
    assert_sound(kind, image, FILES)


@each_type_with_folders
def test_flop_undeletes_a_folder_and_then_its_files(kind, tmp_path):
    image = kind.format(tmp_path)
    flop("mkdir", "-p", image, "SUB/DEEP")
    for path in FILES:
        flop("put", "--as", path, image, populate(tmp_path, FILES) / path)
    flop("rm", image, *FILES)
    flop("rmdir", image, "SUB/DEEP", "SUB")
    assert flop("ls", "--deleted", image).out.split() == ["recoverable", "SUB/"]
    with unchanged(image):
        assert "undelete that first" in flop("undelete", image, "SUB/LOST", status=1).err
    flop("undelete", image, "SUB", "SUB/DEEP", *FILES)
    assert_sound(kind, image, FILES)


@each_type_with_folders
def test_a_deleted_folder_leaves_its_name_to_a_live_one(kind, tmp_path, mount):
    image = kind.format(tmp_path)
    mounted = populate(mount(image), {"OLD/FIRST": b"1", "NEW/SECOND": b"2"})
    tool("rm", "-r", mounted / "OLD", mounted / "NEW/SECOND")
    os.rename(mounted / "NEW", mounted / "OLD")
    assert sorted(mounted.names(".deleted")) == ["OLD", "OLD~2"]
    tool("mv", mounted / ".deleted/OLD~2", mounted / "BACK")
    tool("mv", mounted / ".deleted/BACK/FIRST", mounted / ".deleted/OLD/SECOND", mounted / "BACK")
    assert_sound(kind, image, {"BACK/FIRST": b"1", "BACK/SECOND": b"2"})
