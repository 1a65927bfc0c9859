"""MyDOS subdirectories."""

import errno
import os

import pytest

from harness.disks import TYPES, assert_sound, noise
from harness.files import contents, fails, opened, populate, unchanged
from harness.programs import shell, tool

MYDOS = TYPES["mydos"]
TREE = {"TOP": noise(10), "A/ONE": noise(700), "A/TWO": noise(0), "A/B/ONE": noise(300), "C/LAST": noise(126)}


@pytest.fixture(params=["720", "2000"], ids=["numbered sectors", "long links"])
def image(request, tmp_path):
    return MYDOS.format(tmp_path, "--sectors", request.param)


@pytest.fixture
def mounted(image, mount):
    return mount(image)


@pytest.mark.parametrize("script", ['cp -a . "$1"', 'rsync -a ./ "$1"', 'tar -cf - . | tar -xf - -C "$1"'])
def test_a_tree_goes_in_and_rm_r_gives_all_its_room_back(script, image, mounted, tmp_path):
    room = mounted.free()
    shell(script, populate(tmp_path / "host", TREE), mounted)
    mounted.remount()
    assert contents(mounted) == TREE
    assert sorted(assert_sound(MYDOS, image, TREE)["directories"]) == ["A", "A/B", "C"]
    shell("rm -r *", mounted)
    assert mounted.free() == room
    assert_sound(MYDOS, image, {})


def test_files_and_folders_move_between_folders(image, mounted):
    populate(mounted, TREE)
    shell("mv TOP a/b; mv A/ONE C/LAST; mv A/B C/MOVED; mv A D; mkdir E; mv -T D E", mounted)
    moved = {"C/MOVED/TOP": TREE["TOP"], "C/MOVED/ONE": TREE["A/B/ONE"], "C/LAST": TREE["A/ONE"],
             "E/TWO": b""}
    assert contents(mounted) == moved
    assert_sound(MYDOS, image, moved)


def test_open_files_and_folders_follow_a_move(image, mounted):
    populate(mounted, {"A/B/FILE": b"ONE"})
    with opened(mounted / "A/B") as folder, opened(mounted / "A/B/FILE", os.O_WRONLY | os.O_APPEND) as file:
        os.rename(mounted / "A/B", mounted / "C")
        os.rmdir(mounted / "A")
        os.write(file, b"TWO")
        os.close(os.open("NEW", os.O_WRONLY | os.O_CREAT, dir_fd=folder))
    assert_sound(MYDOS, image, {"C/FILE": b"ONETWO", "C/NEW": b""})


def test_folders_give_the_usual_errors(image, mounted):
    populate(mounted, TREE)
    with unchanged(image):
        for code, change in [(errno.ENOTEMPTY, lambda: os.rmdir(mounted / "A")),
                             (errno.ENOTEMPTY, lambda: os.rename(mounted / "C", mounted / "A")),
                             (errno.EEXIST, lambda: os.mkdir(mounted / "a")),
                             (errno.EISDIR, lambda: os.unlink(mounted / "A")),
                             (errno.ENOTDIR, lambda: os.rmdir(mounted / "TOP")),
                             (errno.EINVAL, lambda: os.rename(mounted / "A", mounted / "A/B/IN")),
                             (errno.EINVAL, lambda: os.rename(mounted / "A", mounted / "a/b/IN"))]:
            with fails(code):
                change()


def test_a_folder_with_a_file_that_is_still_open_is_not_empty(image, mounted):
    os.mkdir(mounted / "A")
    with opened(mounted / "A/NEW", os.O_WRONLY | os.O_CREAT), fails(errno.ENOTEMPTY):
        os.rmdir(mounted / "A")
    assert_sound(MYDOS, image, {"A/NEW": b""})


def test_two_spellings_of_a_folder_show_the_same_files(mounted):
    os.mkdir(mounted / "sub")
    assert mounted.names("SUB") == mounted.names("sub") == [] and not (mounted / "SUB/FILE").exists()
    (mounted / "sub/FILE").write_bytes(b"DATA")
    assert contents(mounted / "SUB") == {"FILE": b"DATA"}
    tool("rm", "-r", mounted / "SUB")
    assert not (mounted / "sub").exists()


def test_each_folder_holds_64_entries(image, mounted):
    files = {f"SUB/F{number}": b"" for number in range(64)}
    populate(mounted, {**files, "TOP": b""})
    assert (os.statvfs(mounted / "SUB").f_ffree, mounted.free()[1]) == (0, 62)
    for change in (mounted / "SUB/MORE").touch, lambda: os.rename(mounted / "TOP", mounted / "SUB/TOP"):
        with unchanged(image), fails(errno.ENOSPC):
            change()


def test_folders_go_32_deep_and_no_further(image, mounted):
    deepest = "/".join("D" * 32)
    populate(mounted, {f"{deepest}/FILE": b"DEEP", "A/B/FILE": b""})
    with unchanged(image):
        with fails(errno.ENAMETOOLONG, errno.EMLINK, errno.ELOOP):
            os.mkdir(mounted / deepest / "D")
        with fails(errno.ENAMETOOLONG, errno.EMLINK, errno.ELOOP):
            os.rename(mounted / "A", (mounted / deepest).parent / "A")
    mounted.remount()
    assert contents(mounted) == {f"{deepest}/FILE": b"DEEP", "A/B/FILE": b""}


def test_the_largest_disk_takes_a_file_of_megabytes(tmp_path, mount):
    image = MYDOS.format(tmp_path, "--sectors", "65535", "--density", "double")
    files = {"SUB/BIG": noise(3_000_000)}
    assert contents(populate(mount(image), files)) == files
    assert_sound(MYDOS, image, files)
