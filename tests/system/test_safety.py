"""Sharing an image with the world: other writers, outside changes, and a host that is full or forbidding."""

import errno
import os
import shutil

import pytest

from harness.disks import TYPES, assert_sound, each_file_system, letters, noise, user_contents
from harness.files import beside, contents, fails, opened, populate, unchanged
from harness.needs import need_root
from harness.programs import FLOP, FLOPFS, flop, run, tool, unprivileged, wait_until
from harness.sectors import poke

ATARI = TYPES["atari2"]
OURS = {"KEPT": letters(900), "GONE": letters(800)}
THEIRS = {"NEW": letters(2000), "KEPT": letters(900, "theirs")}
PROMISED_SECONDS = 1


def test_a_second_writer_is_refused_by_name(tmp_path, mount):
    image = ATARI.holding(tmp_path, OURS)
    os.link(image, tmp_path / "link.atr")
    (tmp_path / "second").mkdir()
    mounted = mount(image)
    with unchanged(image):
        for command in [(FLOPFS, image, tmp_path / "second"), (FLOP, "rm", image, "GONE"),
                        (FLOP, "format", "-t", "mydos", "--force", image),
                        (FLOP, "rm", tmp_path / "link.atr", "GONE")]:
            refusal = run(*command, status=1).err
            assert "flopfs" in refusal and (str(mounted) in refusal or str(mounted.process.pid) in refusal)
    mounted.unmount()
    flop("rm", image, "GONE")


def test_readers_are_welcome_beside_a_writer(tmp_path, mount):
    image = ATARI.holding(tmp_path, OURS)
    reader, writer = mount(image, "ro"), mount(image)
    assert contents(reader) == OURS
    (writer / "KEPT").write_bytes(b"CHANGED")
    assert flop("cat", image, "KEPT").data == b"CHANGED"
    wait_until(lambda: (reader / "KEPT").read_bytes() == b"CHANGED", PROMISED_SECONDS)


def shows(mounted, files):
    try:
        return user_contents(mounted) == files
    except OSError as error:  # the change can arrive between the listing and the read
        assert error.errno in (errno.ENOENT, errno.ESTALE)
        return False


@pytest.fixture(params=["in place", "replaced"])
def intrude(request):
    """intrude(image, other) gives the image the other's bytes, as an emulator or as a build does."""
    def write(image, other):
        if request.param == "in place":
            poke(image, 0, other.read_bytes())
        else:
            os.replace(shutil.copy(other, image.with_name("built")), image)

    return write


@each_file_system
def test_the_mount_follows_an_outside_change_within_a_second(kind, intrude, tmp_path, mount):
    image, other = kind.holding(tmp_path, OURS), kind.holding(tmp_path / "other", THEIRS)
    mounted = mount(image)
    assert shows(mounted, OURS) and not (mounted / "NEW").exists() and (mounted / "gone").exists()
    intrude(image, other)
    wait_until(lambda: shows(mounted, THEIRS) and not (mounted / "gone").exists(), PROMISED_SECONDS)
    (mounted / "MORE").write_bytes(b"MORE")
    assert_sound(kind, image, {**THEIRS, "MORE": b"MORE"})


def test_a_read_only_mount_follows_too(intrude, tmp_path, mount):
    image, other = ATARI.holding(tmp_path, OURS), ATARI.holding(tmp_path / "other", THEIRS)
    mounted = mount(image, "ro")
    assert shows(mounted, OURS)
    intrude(image, other)
    wait_until(lambda: shows(mounted, THEIRS), PROMISED_SECONDS)


@each_file_system
def test_a_file_open_for_writing_goes_stale(kind, intrude, tmp_path, mount):
    image, other = kind.holding(tmp_path, OURS), kind.holding(tmp_path / "other", THEIRS)
    mounted = mount(image)
    with fails(errno.ESTALE), opened(mounted / "KEPT", os.O_WRONLY) as file:
        os.write(file, b"STALE")
        intrude(image, other)
    assert image.read_bytes() == other.read_bytes()
    wait_until(lambda: shows(mounted, THEIRS), PROMISED_SECONDS)


def test_a_change_right_after_an_outside_one_builds_on_it(intrude, tmp_path, mount):
    image, other = ATARI.holding(tmp_path, OURS), ATARI.holding(tmp_path / "other", THEIRS)
    mounted = mount(image)
    (mounted / "FIRST").write_bytes(b"LOST WITH THE OLD IMAGE")
    intrude(image, other)
    (mounted / "MORE").write_bytes(b"MORE")
    assert_sound(ATARI, image, {**THEIRS, "MORE": b"MORE"})


def test_a_replaced_image_has_one_writer_too(tmp_path, mount):
    image, other = ATARI.holding(tmp_path, OURS), ATARI.holding(tmp_path / "other", THEIRS)
    mounted = mount(image)
    os.replace(other, image)
    wait_until(lambda: shows(mounted, THEIRS), PROMISED_SECONDS)
    flop("rm", image, "NEW", status=1)


def test_the_mount_outlasts_a_time_without_an_image(tmp_path, mount):
    image, other = ATARI.holding(tmp_path, OURS), TYPES["dos33"].holding(tmp_path / "other", THEIRS)
    mounted = mount(image)
    image.write_bytes(b"HALF BUILT")
    with unchanged(image), pytest.raises(OSError):
        (mounted / "MORE").write_bytes(b"MORE")
    image.write_bytes(other.read_bytes())
    wait_until(lambda: os.access(mounted / "NEW", os.R_OK) and shows(mounted, THEIRS), PROMISED_SECONDS)


def test_a_journal_is_never_applied_to_another_image(tmp_path, mount):
    image, other = ATARI.holding(tmp_path, OURS), ATARI.holding(tmp_path / "other", THEIRS)
    mounted = mount(image)
    (mounted / "KEPT").write_bytes(noise(5000))
    mounted.kill()
    image.write_bytes(other.read_bytes())
    with unchanged(image), mount(image) as mounted:
        assert contents(mounted) == THEIRS
    assert beside(image) == []


@pytest.mark.parametrize("name", ["disk.atr", "disk.atr.gz"])
def test_an_image_in_an_unwritable_folder_can_be_changed(name, tmp_path, mount):
    image = ATARI.holding(tmp_path / "shelf", OURS, name=name)
    image.parent.chmod(0o555)
    with mount(image, prefix=unprivileged()) as mounted:
        (mounted / "KEPT").write_bytes(b"CHANGED")
    run(*unprivileged(), FLOP, "rm", image, "GONE")
    assert_sound(ATARI, image, {"KEPT": b"CHANGED"})


def test_an_image_is_changed_through_a_symbolic_link(tmp_path, mount):
    image = ATARI.holding(tmp_path / "shelf", OURS)
    (tmp_path / "link").symlink_to(image)
    os.unlink(mount(tmp_path / "link") / "GONE")
    assert (tmp_path / "link").is_symlink()
    assert_sound(ATARI, image, {"KEPT": OURS["KEPT"]})


@pytest.fixture
def small_host_disk(tmp_path):
    need_root()
    (folder := tmp_path / "small").mkdir()
    tool("mount", "-t", "tmpfs", "-o", "size=512k", "tmpfs", folder)
    yield folder
    tool("umount", "--lazy", folder)


@pytest.mark.parametrize("name", ["disk.atr", "disk.atr.gz", "sparse.atr"])
def test_a_full_host_disk_fails_the_change_and_keeps_the_image(name, small_host_disk, mount, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(small_host_disk))
    image = ATARI.holding(small_host_disk, OURS, name=name)
    if name == "sparse.atr":  # here the journal fits, and the image itself does not
        tool("fallocate", "--dig-holes", image)
    mounted = mount(image)
    ballast, data = small_host_disk / "ballast", noise(30_000)
    with fails(errno.ENOSPC):
        ballast.write_bytes(bytes(1 << 20))
    refusals = 0
    while True:  # frees a page at a time, so that the commit stops at each of its writes in turn
        before = image.read_bytes()
        try:
            (mounted / "KEPT").write_bytes(data)
            break
        except OSError as error:
            assert error.errno == errno.ENOSPC
        assert image.read_bytes() == before and contents(mounted) == OURS
        os.truncate(ballast, ballast.stat().st_size - 4096)
        refusals += 1
    assert refusals > 0
    mounted.unmount()
    assert_sound(ATARI, image, {**OURS, "KEPT": data})
    assert beside(image) == ["ballast"]


def test_put_stores_all_its_files_or_none(tmp_path):
    image = ATARI.holding(tmp_path, OURS)
    host = populate(tmp_path / "host", {"KEPT": b"SMALL", "BIG": noise(100_000)})
    with unchanged(image):
        assert "BIG" in flop("put", image, host / "KEPT", host / "BIG", status=1).err


@each_file_system
def test_a_child_that_closes_what_it_inherited_commits_nothing(kind, tmp_path, mount):
    image = kind.holding(tmp_path, OURS)
    mounted = mount(image)
    with (mounted / "KEPT").open("wb", buffering=0) as file:
        with unchanged(image):
            run("true")
            file.write(b"FIRST HALF, ")
            run("true")
        file.write(b"SECOND HALF")
    assert_sound(kind, image, {**OURS, "KEPT": b"FIRST HALF, SECOND HALF"})


@each_file_system
def test_bytes_that_were_read_ahead_follow_an_outside_change(kind, intrude, tmp_path, mount):
    old, new = ({f"F{number}": letters(700, f"{age}{number}") for number in range(10)} for age in "ON")
    image, other = kind.holding(tmp_path, old), kind.holding(tmp_path / "other", new)
    mounted = mount(image, "ro")
    assert mounted.names() and (mounted / "F0").read_bytes() == old["F0"]
    intrude(image, other)
    wait_until(lambda: shows(mounted, new), PROMISED_SECONDS)


def test_a_lone_change_leaves_nothing_beside_the_image_even_while_mounted(tmp_path, mount):
    image = ATARI.holding(tmp_path / "disks", OURS)
    (mount(image) / "KEPT").write_bytes(b"CHANGED")
    assert os.listdir(image.parent) == [image.name]
