"""Starting and ending flopfs: bad input, options, the daemon, and disks that must not be written."""

import errno
import gzip
import os
import signal
import stat

import pytest

from harness.disks import TYPES, assert_sound, each_file_system, noise
from harness.files import beside, contents, fails, opened, populate, set_attribute, unchanged
from harness.mounts import mount_entry
from harness.needs import need_fuse
from harness.programs import FLOP, FLOPFS, flop, run, tool, unprivileged, wait_until
from harness.sectors import poke
from harness.shared import corpus_copy

ATARI = TYPES["atari2"]


@pytest.fixture
def image(tmp_path):
    return ATARI.holding(tmp_path, {"FILE": b"DATA"})


@pytest.fixture
def point(tmp_path):
    need_fuse()
    (tmp_path / "point").mkdir()
    return tmp_path / "point"


def assert_refused(path, point, cause="", prefix=()):
    """Both programs give one line that names the path, and nothing gets mounted."""
    for command in (FLOPFS, path, point), (FLOP, "ls", path), (FLOP, "rm", path, "FILE"):
        result = run(*prefix, *command, status=1)
        assert result.out == "" and result.err.count("\n") == 1
        assert str(path) in result.err and cause in result.err
    assert not mount_entry(point)


@pytest.mark.parametrize("spoil", [
    lambda image: b"",
    lambda image: b"Dear reader,\nthis is a letter.\n",
    lambda image: noise(143360),
    lambda image: bytes(143360),
    lambda image: image[:16],
    lambda image: image[:20000],
    lambda image: gzip.compress(image)[:100],
], ids=["empty", "text", "noise", "zeros", "header only", "truncated", "broken gzip"])
def test_what_is_not_an_image_gets_one_line_and_is_untouched(spoil, image, point):
    image.write_bytes(spoil(image.read_bytes()))
    with unchanged(image):
        assert_refused(image, point)
    assert beside(image) == []


def test_a_missing_or_unreadable_image_gets_one_line(image, point):
    assert_refused(image.with_name("missing.dsk"), point, os.strerror(errno.ENOENT))
    image.chmod(0)
    assert_refused(image, point, os.strerror(errno.EACCES), unprivileged())


def test_a_fifo_is_refused_without_waiting_for_it(tmp_path, point):
    os.mkfifo(tmp_path / "fifo")
    assert_refused(tmp_path / "fifo", point)


def test_flop_refuses_a_folder_as_an_image(tmp_path):
    assert flop("cat", tmp_path, "FILE", status=1).err.count("\n") == 1


@pytest.mark.parametrize("option", ["names=fancy", "type=dos99", "uid=me", "umask=9", "nosuchoption"])
def test_a_wrong_option_is_named(option, image, point):
    assert option.split("=")[-1] in run(FLOPFS, "-o", option, image, point, status=2).err
    assert not mount_entry(point)


def test_wrong_arguments_are_explained(image, point):
    run(FLOPFS, status=2)
    run(FLOPFS, image, status=2)
    assert "nowhere" in run(FLOPFS, image, point / "nowhere", status=1).err
    with unchanged(image):
        assert str(image) in run(FLOPFS, point, image, status=(1, 2)).err
    assert not mount_entry(image) and beside(image) == []


def test_help_and_version():
    assert "MOUNTPOINT" in run(FLOPFS, "--help").out
    assert run(FLOPFS, "--version").out.startswith("flopfs ")


def test_the_daemon_is_ready_when_the_command_returns_and_lets_go_at_unmount(image, point, tmp_path):
    for number in range(3):
        assert run(FLOPFS, image.name, point.name, cwd=tmp_path).err == ""
        assert mount_entry(point)[0:3:2] == [str(image), "fuse.flopfs"]
        (point / "FILE").write_bytes(b"%d" % number)
        tool("fusermount3", "-u", point)
    flop("mv", image, "FILE", "MOVED")
    wait_until(lambda: beside(image) == [])
    assert_sound(ATARI, image, {"MOVED": b"2"})


def test_an_image_can_have_a_comma_and_a_blank_in_its_name(tmp_path, mount):
    image = ATARI.holding(tmp_path, {"FILE": b"DATA"}, name="games, side a.atr")
    assert contents(mount(image)) == {"FILE": b"DATA"}


def test_a_mount_that_would_cover_its_image_is_refused(point):
    assert "cover" in run(FLOPFS, ATARI.format(point), point, status=1).err


@pytest.mark.parametrize("ending", [None, signal.SIGTERM, signal.SIGINT, signal.SIGHUP], ids=str)
def test_nothing_is_left_beside_the_image(ending, image, mount):
    mounted = mount(image)
    (mounted / "FILE").write_bytes(b"NEW")
    mounted.stop(ending) if ending else mounted.unmount()
    assert beside(image) == []
    assert_sound(ATARI, image, {"FILE": b"NEW"})


def test_a_signal_drops_a_change_that_was_not_closed(image, mount):
    mounted = mount(image)
    with unchanged(image), fails(errno.ENOTCONN, errno.ECONNABORTED):
        with opened(mounted / "FILE", os.O_WRONLY | os.O_TRUNC) as file:
            os.write(file, b"HALF")
            mounted.stop(signal.SIGTERM)
    assert beside(image) == []


def assert_read_only(mounted):
    old, new = mounted / mounted.names()[-1], mounted / "NEW"
    assert mounted.read_only
    for change in (new.touch, lambda: old.write_bytes(b"X"), old.unlink, lambda: old.rename(new),
                   lambda: old.chmod(0o444), lambda: set_attribute(old, "apple.type", "B"),
                   lambda: os.open(mounted / ".disk/sectors", os.O_WRONLY)):
        with fails(errno.EROFS):
            change()


def test_ro_refuses_every_change(image, mount):
    with unchanged(image), mount(image, "ro") as mounted:
        assert_read_only(mounted)
        assert (contents(mounted), mounted.log) == ({"FILE": b"DATA"}, "")


def test_an_image_without_write_permission_mounts_read_only_and_says_why(image, mount):
    image.chmod(0o444)
    with unchanged(image), mount(image, "force", prefix=unprivileged()) as mounted:
        assert_read_only(mounted)
        assert "read-only" in mounted.log and "ermission" in mounted.log


@pytest.mark.parametrize("name", ["mydos4534.dcm", "zinderneuf.atx"])
def test_a_read_only_container_mounts_read_only_even_by_force(name, tmp_path, mount):
    image = corpus_copy(f"atari/{name}", tmp_path)
    with unchanged(image), mount(image, "force") as mounted:
        assert_read_only(mounted)
        assert name[-3:].upper() in mounted.log


@pytest.mark.parametrize("name, extension, offset, flag", [
    ("dos33", "2mg", 0x13, 0x80), ("dos33", "woz", 22, 1), ("atari2", "atr", 15, 1),
    ("trsdos23", "jv3", 0x21FF, 0), ("trsdos23", "dmk", 0, 0xFF)])
def test_a_write_protect_flag_holds_unless_forced(name, extension, offset, flag, tmp_path, mount):
    image = TYPES[name].holding(tmp_path, {"FILE": b"DATA"}, name=f"disk.{extension}")
    poke(image, offset, [flag])
    if extension == "woz":
        poke(image, 8, bytes(4))  # no checksum, rather than a wrong one
    with unchanged(image):
        with mount(image) as mounted:
            assert_read_only(mounted)
            assert "protect" in mounted.log and "force" in mounted.log
        assert "protect" in flop("rm", image, "FILE", status=1).err
    (mount(image, "force") / "FILE").write_bytes(b"FORCED")
    assert_sound(TYPES[name], image, {"FILE": b"FORCED"})
    assert image.read_bytes()[offset] == flag


def test_a_title_card_mounts_read_only_unless_forced(tmp_path, mount):
    image = corpus_copy("atari/mule-labels.atr", tmp_path)
    with unchanged(image):
        with mount(image) as mounted:
            assert_read_only(mounted)
            assert "title card" in mounted.log
        assert not mount(image, "force").read_only


def test_uid_gid_and_umask_say_how_files_look(image, mount):
    mounted = mount(image, "uid=1234,gid=567,umask=027")
    looks = [(status.st_uid, status.st_gid, stat.filemode(status.st_mode))
             for status in map(os.stat, (mounted, mounted / "FILE"))]
    assert looks == [(1234, 567, "drwxr-x---"), (1234, 567, "-rw-r-----")]


def test_files_belong_to_whoever_mounted_them(image, mount):
    status = (mount(image) / "FILE").stat()
    assert (status.st_uid, status.st_gid) == (os.getuid(), os.getgid())


def test_libfuses_own_options_pass_through(image, mount):
    options = mount_entry(mount(image, "noexec,default_permissions"))[3].split(",")
    assert "noexec" in options and "default_permissions" in options


def test_type_overrules_the_content(image, mount, point):
    assert mount(image, "ro,type=atari2").names() == ["FILE"]
    assert "MyDOS" in (mount(image, "ro,type=mydos") / ".disk/info").read_text()
    run(FLOPFS, "-o", "ro,type=dos33", image, point, status=1)


@each_file_system
def test_sync_writes_the_same_image(kind, tmp_path, mount, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "500000000")  # or the dates might differ
    images = [kind.format(tmp_path / name) for name in ("plain", "sync")]
    for image, option in zip(images, ("rw", "sync")):
        with mount(image, option) as mounted:
            populate(mounted, {"ONE": noise(3000), "TWO": noise(2000)})
            os.rename(mounted / "ONE", mounted / "TWO")
    assert images[0].read_bytes() == images[1].read_bytes()
