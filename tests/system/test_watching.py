"""The kernel keeps what it knows of a collection for long, and yet each change on the host shows."""

import contextlib
import errno
import mmap
import os
import re
import shutil
import signal
import subprocess
import time
import zipfile
from pathlib import Path

import pytest

from harness.disks import TYPES, noise
from harness.files import contents, fails, opened
from harness.needs import need, need_fuse, need_namespace
from harness.programs import FLOPFS, flop, shell, tool, wait_until

ATARI = TYPES["atari2"]
OLD = {"KEPT": b"SAME", "NOTE": b"OLD TEXT", "OLDNAME": b"DATA"}
NEW = {"KEPT": b"SAME", "NOTE": b"NEW TEXT", "NEWNAME": b"DATA"}
MORE_THAN_STAY_OPEN = 40
A_ROUND = 0.3


@pytest.fixture
def new(tmp_path):
    return ATARI.holding(tmp_path / "new", NEW)


@pytest.fixture
def image(tmp_path):
    """An image in a collection, beside enough others to get it closed."""
    (tmp_path / "top/disks").mkdir(parents=True)
    made = ATARI.holding(tmp_path / "top/disks/box", OLD, name="a.atr")
    (others := tmp_path / "top/disks/others").mkdir()
    for number in range(MORE_THAN_STAY_OPEN):
        shutil.copy(made, others / f"{number}.atr")
    return made


def collection_of(image):
    return image.parent.parent


def learn(mounted, closed=True, name="box/a.atr"):
    """Has the kernel cache all of the image."""
    assert contents(mounted / name) == OLD
    if closed:
        contents(mounted / "others")
    return mounted / name


def shows(folder, files):
    """By name first, as a program would that does not list the folder."""
    def read(name):
        with contextlib.suppress(OSError):
            return (folder / name).read_bytes()

    wait_until(lambda: all(read(name) == files.get(name) for name in OLD | NEW), 1)
    if files:
        assert contents(folder) == files


@contextlib.contextmanager
def mapping(image):
    """One whose writes no longer alter the file's times."""
    with opened(image, os.O_RDWR) as file, mmap.mmap(file, 0) as mapped:
        mapped[:] = mapped[:]
        yield mapped


def in_place(image, new):
    with opened(image, os.O_WRONLY) as file:
        os.write(file, new.read_bytes())


def through_a_mapping(image, new):
    with mapping(image) as mapped:
        mapped[:] = new.read_bytes()


def by_rename(image, new):
    new.rename(image)


def by_deleting_first(image, new):
    image.unlink()
    shutil.copy(new, image)


def by_moving_it_away(image, new):
    image.rename(new.with_name("away"))
    new.rename(image)


def by_moving_its_folder(image, new):
    new.rename(new.with_name(image.name))
    image.parent.rename(new.parent.with_name("away"))
    new.parent.rename(image.parent)


def by_moving_a_folder_above_the_collection(image, new):
    top = collection_of(image).parent
    top.rename(top.with_name("away"))
    image.parent.mkdir(parents=True)
    new.rename(image)


@pytest.mark.parametrize("closed", [False, True], ids=["open", "closed"])
@pytest.mark.parametrize("change", [in_place, through_a_mapping, by_rename, by_deleting_first,
                                    by_moving_it_away, by_moving_its_folder,
                                    by_moving_a_folder_above_the_collection])
def test_a_change_shows_to_a_shell_that_is_in_the_image(change, closed, image, new, mount):
    with opened(learn(mount(collection_of(image)), closed)) as inside:
        change(image, new)
        shows(Path(f"/proc/self/fd/{inside}"), NEW)


@pytest.mark.parametrize("closed", [False, True], ids=["open", "closed"])
@pytest.mark.parametrize("first", [False, True], ids=["mounted-first", "mapped-first"])
def test_a_program_that_keeps_the_image_mapped_is_followed(first, closed, image, new, mount):
    old = image.read_bytes()
    with contextlib.ExitStack() as stack:
        mapped = stack.enter_context(mapping(image)) if first else None
        mounted = mount(collection_of(image))
        learn(mounted)
        mapped = mapped or stack.enter_context(mapping(image))
        for content, files in (new.read_bytes(), NEW), (old, OLD):
            time.sleep(A_ROUND)
            contents(mounted / "box")
            if closed:
                contents(mounted / "others")
            mapped[:] = content
            shows(mounted / "box/a.atr", files)


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_a_write_under_another_name_shows_under_each(link, image, new, tmp_path, mount):
    link(image, image.with_name("b.atr"))
    os.link(image, outside := tmp_path / "outside")
    mounted = mount(collection_of(image))
    folders = learn(mounted, name="box/b.atr"), learn(mounted)
    in_place(outside, new)
    for folder in folders:
        shows(folder, NEW)


def test_a_write_shows_under_more_hard_links_than_are_watched(image, new, mount):
    for number in range(70):
        os.link(image, image.with_name(f"{number}.atr"))
    mounted = mount(collection_of(image))
    for number in range(70):
        contents(mounted / f"box/{number}.atr")
    in_place(image, new)
    for number in (0, 69):
        shows(mounted / f"box/{number}.atr", NEW)


def test_a_link_that_is_turned_shows_its_new_image(image, new, mount):
    (link := image.with_name("b.atr")).symlink_to(image)
    folder = learn(mount(collection_of(image)), name="box/b.atr")
    link.unlink()
    link.symlink_to(new)
    shows(folder, NEW)


@pytest.mark.parametrize("moved, to", [("box/a.atr", "box/b.atr"), ("box", "crate"), ("box/a.atr", None)])
def test_what_is_moved_or_deleted_leaves_its_old_name(moved, to, image, mount):
    disks = collection_of(image)
    mounted = mount(disks)
    learn(mounted)
    if to:
        assert not (mounted / to).exists()
        (disks / moved).rename(disks / to)
    else:
        image.unlink()
    wait_until(lambda: not (mounted / moved).exists() and Path(moved).name not in
               mounted.names(Path(moved).parent), 1)
    if to:
        shows(mounted / "box/a.atr".replace(moved, to), OLD)


@pytest.mark.parametrize("alone", [False, True], ids=["in-a-folder", "mounted-alone"])
@pytest.mark.parametrize("change", [in_place, by_rename])
def test_a_changed_zip_file_shows(change, alone, image, new, mount):
    for path, source in (image.with_name("a.zip"), image), (new.with_name("a.zip"), new):
        with zipfile.ZipFile(path, "w") as packer:
            packer.write(source, "in/a.atr")
    archive = image.with_name("a.zip")
    mounted = mount(archive if alone else collection_of(image))
    folder = learn(mounted, not alone, "in/a.atr" if alone else "box/a.zip/in/a.atr")
    change(archive, new.with_name("a.zip"))
    shows(folder, NEW)


def test_a_change_shows_although_its_event_was_lost(image, new, mount):
    mounted = mount(collection_of(image))
    folder = learn(mounted)
    room = int(Path("/proc/sys/fs/inotify/max_queued_events").read_text())
    if room > 100_000:
        pytest.skip("the queue of events is too long to fill")
    mounted.process.send_signal(signal.SIGSTOP)
    try:
        for number in range(room + 100):
            os.close(os.open(collection_of(image) / f"others/{number % 2}.atr", os.O_RDONLY))
        in_place(image, new)
    finally:
        mounted.process.send_signal(signal.SIGCONT)
    shows(folder, NEW)


@pytest.mark.parametrize("limit", ["max_inotify_instances", "max_inotify_watches"])
def test_a_change_shows_when_inotify_is_used_up(limit, image, new, tmp_path):
    need_fuse()
    need_namespace()
    need(subprocess.run(["unshare", "-Urm", "true"], capture_output=True).returncode == 0, "a user namespace")
    (tmp_path / "mnt").mkdir()
    assert shell(f"""unshare -Urm sh -ec '
        echo 0 >/proc/sys/user/{limit}
        {FLOPFS} {collection_of(image)} mnt
        trap "umount mnt" EXIT
        cat mnt/box/a.atr/NOTE mnt/others/*/NOTE >/dev/null
        cp {new} {image}
        sleep 1
        cat mnt/box/a.atr/NOTE'""", tmp_path).out == "NEW TEXT"


def counter(mounted, name):
    return int(re.findall(rf"{name}: (\d+)", Path(f"/proc/{mounted.process.pid}/io").read_text())[0])


def need_leases(folder):
    if tool("stat", "-fc%T", folder).out.strip() not in ("ext2/ext3", "xfs", "btrfs", "tmpfs"):
        pytest.skip("this file system does not say who has a file open")


def test_a_second_walk_asks_about_no_file(image, mount):
    need_leases(image.parent)
    mounted = mount(collection_of(image))
    counts = tool("grep", "-rc", "TEXT", mounted).out
    time.sleep(1)
    before = counter(mounted, "syscw")
    assert tool("grep", "-rc", "TEXT", mounted).out == counts
    assert counter(mounted, "syscw") - before < len(counts.splitlines()) / 2


@pytest.mark.parametrize("option", ["ro", "rw"])
def test_an_idle_mount_reads_its_image_only_while_another_has_it_open(option, tmp_path, mount):
    need_leases(tmp_path)
    image = ATARI.holding(tmp_path, OLD | {"BALLAST": noise(50_000)})
    mounted = mount(image, option)
    contents(mounted)

    def is_quiet():
        before = counter(mounted, "rchar")
        time.sleep(A_ROUND)
        return counter(mounted, "rchar") - before < 1000

    wait_until(is_quiet, 5)
    with mapping(image) as mapped:
        wait_until(lambda: not is_quiet(), 5)
        at = mapped.find(b"OLD TEXT")
        mapped[at:at + 3] = b"NEW"
        wait_until(lambda: (mounted / "NOTE").read_bytes() == b"NEW TEXT", 1)
    wait_until(is_quiet, 5)
    flop("check", image)


def test_an_image_that_was_opened_ahead_of_a_walk_shows_a_change(image, new, mount):
    others = mount(collection_of(image)) / "others"
    names = os.listdir(others)
    for name in names[:10]:
        assert contents(others / name) == OLD
    for name, change in zip(names[10:], [in_place, through_a_mapping, by_deleting_first, by_rename]):
        change(collection_of(image) / "others" / name, new)
    for name in names[10:14]:
        shows(others / name, NEW)


def test_a_folder_that_was_looked_into_ahead_of_a_walk_shows_a_change(image, new, mount):
    (later := collection_of(image) / "unlisted").mkdir()
    shutil.copy(image, later / "spoilt")
    (later / "mended").write_bytes(b"NO DISK")
    mounted = mount(collection_of(image))
    assert os.listdir(mounted)[-2:] == ["others", "unlisted"]
    for name in os.listdir(mounted / "others"):
        assert contents(mounted / "others" / name) == OLD
    (later / "spoilt").write_bytes(b"NO DISK")
    shutil.copy(new, later / "mended")
    assert os.listdir(mounted / "unlisted") == ["mended"]
    assert contents(mounted / "unlisted/mended") == NEW


@pytest.mark.parametrize("change", [in_place, through_a_mapping, by_rename])
def test_a_damaged_file_fails_each_time_until_it_is_mended(change, image, new, mount):
    sectors = bytearray(image.read_bytes())
    sectors[sectors.index(b"OLD TEXT") + 127] = 0xFF  # more bytes than the sector has
    image.write_bytes(sectors)
    mounted = mount(collection_of(image))
    for _ in range(3):
        with fails(errno.EIO):
            (mounted / "box/a.atr/NOTE").read_bytes()
        contents(mounted / "others")
    change(image, new)
    shows(mounted / "box/a.atr", NEW)


def test_a_walk_reads_what_extract_gives(tmp_path, mount):
    """Most of those bytes reach the kernel while the walk is already reading."""
    (tmp_path / "disks").mkdir()
    for number in range(MORE_THAN_STAY_OPEN):
        files = {f"F{each}": noise(1 + each * 150, number) for each in range(30)}
        ATARI.holding(tmp_path / "disks" / str(number // 10), files, name=f"{number}.atr")
    flop("extract", "-C", tmp_path / "extracted", tmp_path / "disks")
    tool("diff", "-r", tmp_path / "extracted", mount(tmp_path / "disks"))


def test_walks_at_once_end_while_images_change_under_them(image, new, mount):
    old = shutil.copy(image, new.with_name("old.atr"))
    mounted = mount(collection_of(image))
    shell(f"""for walker in 1 2 3; do
            for pass in 1 2 3 4 5 6; do grep -rs TEXT {mounted} >/dev/null || :; sleep 0.05; done &
        done
        for source in {new} {old} {new}; do for each in others/*; do cp $source $each; done; done
        wait""", collection_of(image))
    for each in (mounted / "others").iterdir():
        shows(each, NEW)
