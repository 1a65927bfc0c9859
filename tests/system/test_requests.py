"""Requests that come only in odd settings: O_SYNC, remounts, hidden processes, changing images."""

import errno
import mmap
import os
import shutil

import pytest

from harness.disks import TYPES, letters, noise
from harness.files import contents, fails, opened, set_attribute, unchanged, walk
from harness.narrow import stat32
from harness.needs import need_fuse, need_namespace, need_root
from harness.programs import FLOPFS, flop, is_sanitized, shell, tool, wait_until

APPLE, ATARI = TYPES["dos33"], TYPES["atari2"]
CODE = b"\xa9\0\x60"
MORE_THAN_STAY_OPEN = 40


@pytest.mark.parametrize("script, listed", [
    ("stat GAME 'GAME#062000'; echo text >GAME", "GAME"),
    ("test -e GAME; test -e 'GAME#062000'; echo text >GAME", "GAME"),
    ("test -e 'GAME#062000'; ls -l; echo text >GAME", "GAME"),
    ("cat GAME 'GAME#062000'; echo text >GAME", "GAME"),
    ("stat GAME; echo text >'GAME#062000'", "GAME#062000"),
    ("exec 3<GAME; echo text >'GAME#062000'", "GAME#062000"),
    ("chmod -w GAME; (echo >'GAME#062000') 2>&- || chmod +w GAME; echo text >GAME", "GAME"),
])
def test_only_the_name_that_is_written_to_states_the_type(script, listed, tmp_path, mount):
    mounted = mount(APPLE.holding(tmp_path, {"GAME": CODE}))
    shell(script, mounted)
    assert contents(mounted) == {listed: b"text\n"}


@pytest.mark.parametrize("name", ["GAME", "GAME#062000"])
def test_the_same_goes_for_truncate(name, tmp_path, mount):
    mounted = mount(APPLE.holding(tmp_path, {"GAME": CODE}))
    assert (mounted / "GAME").exists() and (mounted / "GAME#062000").exists()
    os.truncate(mounted / name, 0)
    assert mounted.names() == [name]


@pytest.mark.parametrize("access", [os.O_WRONLY, os.O_RDWR], ids=["wronly", "rdwr"])
@pytest.mark.parametrize("sync", [os.O_SYNC, os.O_DSYNC], ids=["sync", "dsync"])
def test_a_synchronous_write_is_in_the_image_when_it_returns(access, sync, tmp_path, mount):
    image = ATARI.format(tmp_path)
    with opened(mount(image) / "LOG", access | sync | os.O_CREAT) as file:
        for line in b"FIRST LINE", b"SECOND LINE":
            os.write(file, line)
            assert line in image.read_bytes()
        assert os.fstat(file).st_size == 21


@pytest.mark.parametrize("collection", [False, True], ids=["image", "collection"])
@pytest.mark.parametrize("read_first", [False, True], ids=["unread", "read"])
def test_a_remount_does_not_make_a_read_only_mount_writable(collection, read_first, tmp_path, mount):
    need_root()
    image = TYPES["mydos"].holding(tmp_path / "disks", {"FILE": b"DATA"})
    mounted = mount(image.parent if collection else image, "ro")
    root = mounted / image.name if collection else mounted.path
    old, new = root / "FILE", root / "NEW"

    def write(flags):
        with opened(old, flags) as file:
            os.write(file, b"X")

    def write_mapped():
        with opened(old, os.O_RDWR) as file, mmap.mmap(file, 0) as mapped:
            mapped[:] = b"DATA"
            mapped.flush()

    if read_first:
        old.read_bytes()
    tool("mount", "-i", "-o", "remount,rw", mounted)
    with unchanged(image):
        for change in (lambda: write(os.O_WRONLY | os.O_APPEND), lambda: write(os.O_RDWR), new.touch,
                       lambda: os.open(old, os.O_WRONLY | os.O_TRUNC), lambda: os.truncate(old, 1),
                       lambda: os.mknod(new), lambda: old.rename(new), lambda: old.chmod(0o444),
                       lambda: os.utime(old), lambda: os.utime(root), lambda: set_attribute(old, "a", "b"),
                       lambda: os.removexattr(old, "user.a"), new.mkdir, old.unlink):
            with fails(errno.EROFS):
                change()
        with fails(errno.EROFS, errno.EIO):
            write_mapped()
        assert contents(root) == {"FILE": b"DATA"}


def test_asking_for_the_birth_time_gets_an_answer(tmp_path, mount):
    mounted = mount(ATARI.holding(tmp_path, {"FILE": b"DATA"}), lifetime=10)
    assert tool("stat", "-c%s %w", mounted / "FILE").out == "4 -\n"


def test_every_option_that_mount_may_add_is_taken(tmp_path, mount):
    image = ATARI.holding(tmp_path, {"FILE": b"DATA"})
    both_ways = ("atime auto dev diratime exec group iversion lazytime mand owner relatime strictatime "
                 "suid symfollow user users").split()
    others = ("defaults async sync dirsync silent loud nofail _netdev user=me comment=x x-a.b=c "
              "X-mount.mkdir helper=x uhelper=udisks2 rshared rw").split()
    for prefix in "", "no":
        with mount(image, ",".join([*(prefix + option for option in both_ways), *others])) as mounted:
            assert (contents(mounted), mounted.log) == ({"FILE": b"DATA"}, "")
            assert bool(os.statvfs(mounted).f_flag & os.ST_NOATIME) == (prefix == "no")
    assert not os.statvfs(mount(image, "noatime,atime")).f_flag & os.ST_NOATIME


BLIND = {
    "no proc": ["unshare", "--mount", "--propagation=unchanged", "sh", "-c",
                'mount --make-rprivate /proc && mount -t tmpfs none /proc && exec "$@"', "sh"],
    "clients outside": ["unshare", "--pid", "--kill-child"],
}


# A sanitizer needs /proc, so that case is the plain build's alone.
@pytest.fixture(params=[name for name in BLIND if name != "no proc" or not is_sanitized()])
def blind(request, tmp_path, mount):
    """A mount whose driver cannot see who holds its files."""
    need_namespace()
    (tmp_path / "big").write_bytes(noise(100_000))
    shared = tmp_path / "shared"
    shared.mkdir()
    tool("mount", "-t", "tmpfs", "--make-shared", "none", shared)  # carries the mount out of its namespace
    image = ATARI.holding(tmp_path, {"KEEP": b"DATA"})
    try:
        with mount(image, at=shared / "m", prefix=BLIND[request.param]) as mounted:
            yield mounted
    finally:
        tool("umount", "-l", shared)


def test_an_unseen_writer_that_does_not_fit_costs_no_data(blind, tmp_path):
    for script in "cat big >$1/KEEP", "{ echo A; /bin/true; cat big; } >$1/KEEP", "cat big >$1/NEW":
        assert "No space" in shell(script, tmp_path, blind, status=1).err
        assert contents(blind) == {"KEEP": b"DATA"}
    assert flop("cat", blind.source, "KEEP").data == b"DATA"
    flop("cat", blind.source, "NEW", status=1)


def test_an_unseen_writers_files_are_in_the_image_when_it_closes_them(blind):
    with opened(blind / "EMPTY", os.O_WRONLY | os.O_CREAT) as file:
        os.close(os.dup(file))  # the release, which would commit too, cannot have come yet
        assert b"EMPTY" in blind.source.read_bytes()
        os.write(file, b"NO LONGER")
        os.close(os.dup(file))
        assert b"NO LONGER" in blind.source.read_bytes()
    shell(": >KEEP", blind)
    wait_until(lambda: flop("cat", blind.source, "KEEP").data == b"")


def test_a_proc_of_another_pid_namespace_is_not_believed(tmp_path):
    need_namespace()
    need_fuse()
    image = ATARI.holding(tmp_path, {"KEEP": b"DATA"})
    (tmp_path / "big").write_bytes(noise(100_000))
    script = 'mkdir m; "$0" "$1" m; trap "umount m" EXIT; ! cat big 2>&- >m/KEEP'
    tool("unshare", "--mount", "--pid", "--fork", "bash", "-ec", script, FLOPFS, image, cwd=tmp_path)
    assert flop("cat", image, "KEEP").data == b"DATA"


def many(tmp_path, files):
    first = ATARI.holding(tmp_path / "many", files, name="00.atr")
    for number in range(1, MORE_THAN_STAY_OPEN):
        shutil.copy(first, first.with_name(f"{number:02}.atr"))
    return first


def test_inode_numbers_fit_32_bits_and_are_distinct_and_lasting(tmp_path, mount):
    mounted = mount(many(tmp_path, {f"F{number}": b"X" for number in range(60)}).parent, "rw")
    paths = [mounted.path, *mounted.path.iterdir(), *walk(mounted)]
    numbers = [path.stat().st_ino for path in paths]
    assert len(set(numbers)) == len(paths) and 0 < min(numbers) and max(numbers) < 1 << 31
    assert [entry.inode() for entry in os.scandir(mounted)] == numbers[1:MORE_THAN_STAY_OPEN + 1]


def test_a_32_bit_program_can_look_at_a_collection(tmp_path, mount):
    mounted = mount(ATARI.holding(tmp_path / "disks", {"FILE": b"DATA"}).parent, "views")
    assert stat32(tmp_path, [mounted, *mounted.path.rglob("*")]) == []


def close_the_first_image(mounted):
    for name in mounted.names()[1:]:
        mounted.names(name)


def read_to_the_end(file):
    return b"".join(iter(lambda: os.read(file, 1 << 16), b""))


@pytest.mark.parametrize("size", [10, 3000, 40_000], ids=["shorter", "as long", "longer"])
@pytest.mark.parametrize("history", ["unread", "noticed", "read"])
def test_a_reader_gets_old_bytes_or_new_when_a_closed_image_changes(history, size, tmp_path, mount):
    old, new = letters(3000, "old"), letters(size, "new")
    image = many(tmp_path, {"NOTE": old})
    changed = ATARI.holding(tmp_path, {"FIRST": b"X", "NOTE": new})
    mounted = mount(image.parent)
    with opened(mounted / "00.atr/NOTE") as file:
        if history == "read":
            os.pread(file, len(old), 0)
        close_the_first_image(mounted)
        shutil.copy(changed, image)
        if history != "unread":
            wait_until(lambda: (mounted / "00.atr/NOTE").read_bytes() == new)
        found = read_to_the_end(file)
        assert found in (old, new)
        assert tool("stat", "--cached=never", "-c%s", "-", stdin=file).out == f"{len(found)}\n"


def test_a_reader_in_the_middle_of_a_file_gets_the_rest_of_the_old_one(tmp_path, mount):
    old = letters(70_000, "old")
    image = many(tmp_path, {"NOTE": old})
    changed = ATARI.holding(tmp_path, {"NOTE": b"NEW"})
    mounted = mount(image.parent)
    with opened(mounted / "00.atr/NOTE") as file:
        os.posix_fadvise(file, 0, 0, os.POSIX_FADV_RANDOM)  # no reading ahead
        start = os.read(file, 100)
        close_the_first_image(mounted)
        shutil.copy(changed, image)
        wait_until(lambda: (mounted / "00.atr/NOTE").read_bytes() == b"NEW")
        assert start + read_to_the_end(file) == old


def test_a_reader_outlasts_the_moment_in_which_cp_has_emptied_the_image(tmp_path, mount):
    image = ATARI.holding(tmp_path, {"NOTE": b"THE OLD ONE"})
    changed = ATARI.holding(tmp_path / "new", {"NOTE": b"NEW"})
    mounted = mount(image, "ro")
    with opened(mounted / "NOTE") as file:
        image.write_bytes(b"")
        wait_until(lambda: "cannot be read" in mounted.log)
        shutil.copy(changed, image)
        wait_until(lambda: os.path.exists(mounted / ".raw/NOTE"))
        assert read_to_the_end(file) == b"NEW"


@pytest.mark.parametrize("options", [(), ("ro",)], ids=["rw", "ro"])
def test_a_read_that_is_first_to_notice_a_change_succeeds(options, tmp_path, mount):
    old, new = letters(60_000, "old"), letters(60_000, "new")
    image = ATARI.holding(tmp_path, {"NOTE": old})
    changed = ATARI.holding(tmp_path / "new", {"NOTE": new}).read_bytes()
    with opened(mount(image, *options) / "NOTE") as file, open(image, "r+b", buffering=0) as host:
        host.write(changed)
        assert os.read(file, 4096) in (old[:4096], new[:4096])
