"""A ProDOS file and its resource fork are two files, whichever of them a tool takes first."""

import errno
import os

import pytest

from harness.disks import TYPES, noise
from harness.files import fails, populate, unchanged
from harness.programs import flop, shell
from harness.reading import read_disk

PRODOS = TYPES["prodos"]
DATA, FORK = "Icon#ca0001", "Icon#ca0001r"
BOTH = {DATA: b"data\n" * 300, FORK: noise(2000)}
NEWER = {DATA: b"newer\n", FORK: noise(900, 1)}
either_first = pytest.mark.parametrize("order", [(DATA, FORK), (FORK, DATA)], ids=["data", "fork"])


def contents(folder):
    return {path.name: path.read_bytes() for path in (folder / ".").iterdir() if path.is_file()}


def stored(image):
    """What the next program to open the image finds. Each name must be there once, and the disk sound."""
    found = read_disk("prodos", image)
    assert (found["problems"], found["leaked"]) == ([], 0)
    return {name: flop("cat", image, name).data for name in flop("ls", image).out.split()}


@pytest.fixture
def image(tmp_path):
    image = PRODOS.format(tmp_path)
    populate(tmp_path / "old", BOTH)
    populate(tmp_path / "new", NEWER)
    flop("put", image, *(tmp_path / "old" / name for name in BOTH))
    return image


@either_first
def test_mv_takes_both_to_the_host_and_back(order, image, mount, tmp_path):
    mounted, host = mount(image), tmp_path / "host"
    host.mkdir()
    shell('mv "$2" "$1"', mounted / ".", host, order[0])
    assert contents(mounted) == {order[1]: BOTH[order[1]]}
    assert stored(image)[order[1]] == BOTH[order[1]]
    shell('mv "$2" "$1"', mounted / ".", host, order[1])
    assert (contents(host), stored(image), read_disk("prodos", image)["free"]) == (BOTH, {}, 273)
    shell('mv -n "$2" "$3" "$1"', host, mounted / ".", *order)
    assert contents(mounted) == stored(image) == BOTH


@either_first
def test_mv_takes_both_to_another_image_of_a_collection(order, image, mount, tmp_path):
    (shelf := tmp_path / "shelf").mkdir()
    first, second = image.rename(shelf / "a.po"), PRODOS.format(shelf, name="b.po")
    shell('cd a.po; mv "$@" ../b.po/', mount(shelf, "rw") / ".", *order)
    assert (stored(first), stored(second)) == ({}, BOTH)


@pytest.mark.parametrize("script", [
    "rm mnt/*", "mkdir mnt/D; mv mnt/Icon mnt/D; rm -r mnt/D", "find mnt/ -type f -delete",
    "mkdir none; rsync -r --delete none/ mnt/",
    "rsync -r --remove-source-files mnt/ out/; diff -r old out",
    "mkdir mnt/D; cp mnt/Icon* mnt/D; rm mnt/Icon*; mv mnt/D out; diff -r old out"])
def test_tools_delete_both(script, image, mount, tmp_path):
    (tmp_path / "mnt").symlink_to(mount(image) / ".")
    shell(script, tmp_path)
    assert stored(image) == {} and read_disk("prodos", image)["free"] == 273


@pytest.mark.parametrize("script", [
    'cp "new/$1" mnt/', 'install -m 644 "new/$1" mnt/', 'mv "new/$1" mnt/', 'rsync -I "new/$1" mnt/',
    'tar -C new -cf - "$1" | tar -C mnt -xf -', 'cp "new/$1" mnt/NEXT; mv mnt/NEXT "mnt/$1"',
    'rm "mnt/$1"; cp "new/$1" mnt/NEXT; mv mnt/NEXT "mnt/$1"'])
def test_replacing_one_keeps_the_other(script, image, mount, tmp_path):
    (tmp_path / "mnt").symlink_to(mount(image) / ".")
    shell(script, tmp_path, DATA)
    assert contents(tmp_path / "mnt") == stored(image) == {**BOTH, DATA: NEWER[DATA]}
    shell(script, tmp_path, FORK)
    assert contents(tmp_path / "mnt") == stored(image) == NEWER


@pytest.mark.parametrize("name", BOTH)
def test_a_replacement_that_does_not_fit_leaves_both(name, image, mount, tmp_path):
    mounted = mount(image)
    (tmp_path / "new" / name).write_bytes(noise(150000))
    shell('tar -C new -cf - "$1" | tar -C "$2" -xf -', tmp_path, name, mounted / ".", status=2)
    assert contents(mounted) == stored(image) == BOTH


def test_an_editors_backup_leaves_the_fork_to_the_new_version(image, mount):
    mounted = mount(image)
    shell("mv Icon Icon~; echo newer > Icon; sed -i.bak s/x/y/ Icon; rm Icon~ Icon.bak", mounted / ".")
    assert contents(mounted) == stored(image) == {**BOTH, DATA: NEWER[DATA]}


@either_first
def test_renaming_over_a_file_with_a_fork_replaces_one_at_a_time(order, image, mount, tmp_path):
    mounted = mount(image)
    shell('mkdir D; cp "$1"/* D; mv "D/$2" .', mounted / ".", tmp_path / "new", order[0])
    assert contents(mounted) == {**BOTH, order[0]: NEWER[order[0]]}
    shell('mv "D/$1" .; rmdir D', mounted / ".", order[1])
    assert contents(mounted) == stored(image) == NEWER


def test_a_fork_alone_keeps_its_name_and_can_be_renamed(image, mount):
    mounted = mount(image)
    (mounted / DATA).unlink()
    with unchanged(image), fails(errno.EEXIST):
        (mounted / "ICON").mkdir()
    shell("echo other > 'I con'; mkdir D; mv D E; rmdir E; rm 'I con'; mv Icon#r Moved#r", mounted / ".")
    assert contents(mounted) == {"Moved#ca0001r": BOTH[FORK]}
    (mounted / "MOVED").write_bytes(b"back")
    assert contents(mounted) == stored(image) == {"Moved#ca0001": b"back", "Moved#ca0001r": BOTH[FORK]}


def test_both_are_undeleted(image, mount):
    flop("rm", image, "Ic*")
    assert stored(image) == {}
    flop("undelete", image, "Ic*")
    assert stored(image) == BOTH
    shell("rm *; mv .deleted/Icon .", mount(image) / ".")
    assert stored(image) == BOTH


def test_flop_takes_the_two_for_two_files(image, tmp_path):
    other = PRODOS.format(tmp_path, name="other.po")
    flop("lock", image, "*")
    flop("get", "-C", tmp_path / "out", image)
    flop("cp", image, "*", other)
    assert flop("diff", image, tmp_path / "out").out == flop("diff", image, other).out == ""
    assert FORK in flop("show", image).out
    flop("unlock", image, "*")
    flop("put", image, tmp_path / "new" / FORK)
    assert flop("diff", image, tmp_path / "old", status=1).out.split() == ["changed", FORK + ":", "bytes"]
    flop("mkdir", image, "D")
    flop("mv", image, "Ic*", "D")
    assert FORK + " stays" in flop("rm", image, "D/Icon").err
    assert flop("cat", image, "D/Icon", "D/Icon#r").data == NEWER[FORK]


def test_holes_are_found_and_copies_keep_them(mount, tmp_path):
    images = PRODOS.format(tmp_path), PRODOS.format(tmp_path, name="other.po")
    mounted, middle, size = mount(images[0]), 8 << 20, 0xFFFFFF
    with open(mounted / "SPARSE", "wb") as file:
        file.seek(middle)
        file.write(b"!")
        file.truncate(size)
    shell('cp SPARSE "$1"; cp "$1" BACK; cmp SPARSE "$1"; cmp BACK "$1"', mounted / ".", tmp_path / "copy")
    with open(mounted / "BACK", "rb", buffering=0) as file:
        assert [file.seek(0, os.SEEK_DATA), file.seek(middle, os.SEEK_HOLE)] == [middle, middle + 512]
        with fails(errno.ENXIO):
            file.seek(middle + 512, os.SEEK_DATA)
    assert (mounted / "BACK").stat().st_blocks == 5 and (tmp_path / "copy").stat().st_blocks < 1000
    flop("cp", images[0], "*", images[1])
    assert [read_disk("prodos", image)["free"] for image in images] == [273 - 2 * 5] * 2


def test_a_dos_without_forks_takes_the_name_as_it_is(tmp_path):
    image = TYPES["dos33"].holding(tmp_path, {FORK: BOTH[FORK]})
    flop("get", "-C", tmp_path / "out", image)
    assert contents(tmp_path / "out") == {FORK: BOTH[FORK]}
    assert flop("diff", image, tmp_path / "out").out == ""
