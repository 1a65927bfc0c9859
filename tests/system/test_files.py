"""Files as system calls see them: handles, mmap, locks, times, and what a disk cannot do."""

import errno
import fcntl
import mmap
import os
import sys

import pytest

from harness.disks import (TYPES, assert_sound, each_file_system, each_type, entry_of, letters,
                           noise, user_files, user_names)
from harness.files import fails, is_locked, opened, populate, unchanged
from harness.programs import run, tool, wait_until
from harness.sectors import apple_sector, changed_blocks, peek, poke
from harness.reading import read_disk

DATA = letters(5000)

each_design = each_type("dos33", "atari2", "sparta", "trsdos23")


@pytest.fixture
def image(kind, tmp_path):
    return kind.holding(tmp_path, {"FILE": DATA})


@pytest.fixture
def mounted(image, mount):
    return mount(image)


@each_file_system
def test_truncation_and_writes_reach_the_image_together_at_close(kind, image, mounted):
    with opened(mounted / "FILE", os.O_RDWR | os.O_TRUNC) as file, unchanged(image):
        os.write(file, b"ONE")
        os.write(file, b"TWO")
        assert (os.pread(file, 100, 0), os.stat(mounted / "FILE").st_size) == (b"ONETWO", 6)
    assert_sound(kind, image, {"FILE": b"ONETWO"})


@each_file_system
def test_a_reader_neither_misses_nor_commits_a_writers_bytes(kind, image, mounted):
    with opened(mounted / "FILE", os.O_WRONLY | os.O_TRUNC) as file, unchanged(image):
        os.write(file, b"HALF")
        assert (mounted / "FILE").read_bytes() == b"HALF"
    assert_sound(kind, image, {"FILE": b"HALF"})


@each_file_system
def test_fsync_puts_an_open_file_into_the_image(kind, image, mounted):
    with opened(mounted / "NEW", os.O_WRONLY | os.O_CREAT) as file:
        os.write(file, b"SAVED")
        os.fsync(file)
        assert user_files(read_disk(kind.family, image))["NEW"] == b"SAVED"
    with opened(mounted) as folder:
        os.fsync(folder)


@each_file_system
def test_a_new_file_is_listed_before_it_is_closed(mounted):
    with opened(mounted / "NEW", os.O_WRONLY | os.O_CREAT):
        assert sorted(user_names(mounted)) == ["FILE", "NEW"]
        with fails(errno.EEXIST):
            os.open(mounted / "new", os.O_WRONLY | os.O_CREAT | os.O_EXCL)


@each_file_system
def test_two_handles_write_one_file(kind, image, mounted):
    with opened(mounted / "FILE", os.O_WRONLY) as first, opened(mounted / "FILE", os.O_WRONLY) as second:
        os.pwrite(first, b"FIRST", 0)
        os.pwrite(second, b"SECOND", 4994)
    assert_sound(kind, image, {"FILE": b"FIRST" + DATA[5:4994] + b"SECOND"})


@each_file_system
def test_any_number_of_files_can_be_open(kind, image, mounted):
    handles = {f"F{number}": open(mounted / f"F{number}", "wb", buffering=0) for number in range(40)}
    for name, file in handles.items():
        file.write(name.encode())
    for file in handles.values():
        file.close()
    assert_sound(kind, image, {"FILE": DATA, **{name: name.encode() for name in handles}})


@each_file_system
@pytest.mark.parametrize("removal", ["unlink", "rename over"])
def test_a_file_deleted_while_open_stays_readable(removal, kind, image, mounted):
    with opened(mounted / "FILE") as file:
        if removal == "unlink":
            os.unlink(mounted / "FILE")
        else:
            populate(mounted, {"OTHER": b"OTHER"})
            os.rename(mounted / "OTHER", mounted / "FILE")
        populate(mounted, {"FILE": noise(9000), "MORE": noise(8000)})  # these take its sectors
        assert (os.fstat(file).st_size, os.read(file, 9000)) == (len(DATA), DATA)
    assert_sound(kind, image, {"FILE": noise(9000), "MORE": noise(8000)})


@each_file_system
@pytest.mark.parametrize("name", ["FILE", "NEW"])
def test_writing_to_a_deleted_file_does_not_bring_it_back(name, kind, image, mounted):
    with opened(mounted / name, os.O_RDWR | os.O_CREAT) as file:
        os.write(file, b"BEFORE")
        os.unlink(mounted / name)
        os.write(file, b"AFTER")
        assert os.pread(file, 11, 0) == b"BEFOREAFTER"
    assert_sound(kind, image, {} if name == "FILE" else {"FILE": DATA})


@each_file_system
@pytest.mark.parametrize("target", ["FILE", "OTHER"])
def test_a_handle_follows_its_file_through_a_rename(target, kind, image, mounted):
    with opened(mounted / "NEW", os.O_WRONLY | os.O_CREAT) as file:
        os.write(file, b"BEFORE")
        os.rename(mounted / "NEW", mounted / target)
        os.write(file, b"AFTER")
        assert os.stat(mounted / target).st_ino == os.fstat(file).st_ino
    assert_sound(kind, image, {"FILE": DATA, target: b"BEFOREAFTER"})


@each_design
def test_a_file_created_without_w_is_written_through_its_own_handle(kind, image, mounted):
    with opened(mounted / "NEW", os.O_WRONLY | os.O_CREAT, 0o400) as file:
        os.write(file, b"ONE")
        os.close(os.dup(file))
        os.write(file, b"TWO!")
        os.ftruncate(file, 6)
        with fails(errno.EACCES):
            os.open(mounted / "NEW", os.O_WRONLY)
    assert is_locked(mounted / "NEW")
    assert_sound(kind, image, {"FILE": DATA, "NEW": b"ONETWO"})


@each_file_system
def test_mmap_reads_and_writes(kind, image, mounted):
    with opened(mounted / "FILE", os.O_RDWR) as file, mmap.mmap(file, 0) as pages:
        assert pages[:] == DATA
        pages[4090:4100] = b"0123456789"
    assert_sound(kind, image, {"FILE": DATA[:4090] + b"0123456789" + DATA[4100:]})


@each_type("atari2")
def test_pages_written_after_the_last_close_reach_the_image(kind, image, mounted):
    # Python's mmap keeps a descriptor of its own, so a child closes them all and then writes.
    run(sys.executable, "-c", """if True:
        import mmap, os, sys
        pages = mmap.mmap(os.open(sys.argv[1], os.O_RDWR), 0)
        os.closerange(3, 100)
        pages[:4] = b"LATE"
        os._exit(0)""", mounted / "FILE")
    wait_until(lambda: b"LATE" in image.read_bytes())
    mounted.unmount()
    assert_sound(kind, image, {"FILE": b"LATE" + DATA[4:]})


@each_type("atari2")
def test_flock_keeps_out_a_second_holder(mounted):
    with opened(mounted / "FILE") as first, opened(mounted / "FILE") as second:
        fcntl.flock(first, fcntl.LOCK_EX)
        with fails(errno.EWOULDBLOCK):
            fcntl.flock(second, fcntl.LOCK_SH | fcntl.LOCK_NB)
        fcntl.flock(first, fcntl.LOCK_UN)
        fcntl.flock(second, fcntl.LOCK_EX | fcntl.LOCK_NB)


@each_type("atari2")
def test_an_fcntl_lock_keeps_another_process_out_of_its_range(mounted):
    attempt = "import fcntl; fcntl.lockf(open('FILE', 'r+b'), fcntl.LOCK_EX | fcntl.LOCK_NB, 1, {})"
    with opened(mounted / "FILE", os.O_RDWR) as file:
        fcntl.lockf(file, fcntl.LOCK_EX, 100)
        assert "BlockingIOError" in run(sys.executable, "-c", attempt.format(99), cwd=mounted, status=1).err
        run(sys.executable, "-c", attempt.format(100), cwd=mounted)


@each_file_system
def test_links_folders_and_devices_are_not_permitted(kind, image, mounted):
    new = mounted / "NEW"
    folders = [] if kind.name in ("prodos", "sparta") else [lambda: os.mkdir(new)]
    with unchanged(image):
        for make in (lambda: os.link(mounted / "FILE", new), lambda: os.symlink("FILE", new),
                     lambda: os.mkfifo(new), *folders):
            with fails(errno.EPERM):
                make()


@each_file_system
def test_a_missing_file_is_enoent(mounted):
    missing = mounted / "MISSING"
    for use in missing.stat, missing.read_bytes, missing.unlink, lambda: missing.rename(mounted / "FILE"):
        with fails(errno.ENOENT):
            use()


@each_design
def test_owner_times_and_other_mode_bits_are_taken_quietly(image, mounted):
    with unchanged(image):
        for path in mounted / "FILE", mounted.path:
            os.chown(path, 1234 if os.geteuid() == 0 else -1, os.getegid())
            os.utime(path, (1, 1))
            os.chmod(path, 0o2711)


@each_type("dos33", "atari2", "trsdos23")
def test_files_without_dates_or_memory_have_the_images_time(image, mount):
    image.with_name("bare").write_bytes(image.read_bytes())
    image.with_name("bare").replace(image)
    os.utime(image, (400_000_000, 400_000_000))
    assert (mount(image) / "FILE").stat().st_mtime == 400_000_000


@each_type("trsdos13", "ldos", "trsdos6")
def test_a_date_that_the_dos_keeps_is_set_by_cp_and_survives(kind, image, mounted, tmp_path):
    host = populate(tmp_path / "host", {"DATED": DATA})
    tool("touch", "-d", "1985-06-01", host / "DATED")
    tool("cp", "-p", host / "DATED", mounted)
    mounted.remount()
    assert (mounted / "DATED").stat().st_mtime == (host / "DATED").stat().st_mtime
    assert entry_of(assert_sound(kind, image), "DATED")["date"] == "1985-06-01"


@each_type("dos33", "atari2")
def test_files_are_listed_in_catalog_order(mounted):
    populate(mounted, {"ZEBRA": b"", "APE": b"", "MOLE": b""})
    assert mounted.names() == ["FILE", "ZEBRA", "APE", "MOLE"]
    os.unlink(mounted / "ZEBRA")
    populate(mounted, {"YAK": b""})
    assert mounted.names() == ["FILE", "YAK", "APE", "MOLE"]


@each_type("trsdos23", "newdos80", "ldos")
def test_the_boot_and_directory_files_can_only_be_read(image, mounted):
    with unchanged(image):
        for path in mounted / "BOOT.SYS", mounted / "DIR.SYS":
            tool("chmod", "+w", path, status=(0, 1))
            assert is_locked(path) and path.read_bytes()
            with fails(errno.EACCES):
                path.write_bytes(b"X")
            with fails(errno.EPERM):
                path.unlink()


@each_type("trsdos23")
def test_the_directory_file_shows_a_new_entry_at_once(mounted):
    assert b"NEWCOMER" not in (mounted / "DIR.SYS").read_bytes()
    populate(mounted, {"NEWCOMER": b""})
    assert b"NEWCOMER" in (mounted / "DIR.SYS").read_bytes()


@each_file_system
def test_changing_one_byte_touches_one_sector(kind, tmp_path, mount, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "500000000")  # or the file's date might change too
    image = kind.holding(tmp_path, {"FILE": DATA})
    mounted = mount(image)
    before = image.read_bytes()
    with opened(mounted / "FILE", os.O_WRONLY) as file:
        os.pwrite(file, b"!", 2500)
    counts_changes = kind.name == "sparta"  # in its first sector
    assert len(changed_blocks(before, image.read_bytes(), 1)) == 1 + counts_changes


def test_boot_code_and_data_in_free_sectors_stay(tmp_path, mount):
    image = TYPES["dos33"].holding(tmp_path, {"OLD": DATA})  # an unused catalog would make it a boot disk
    hidden = {apple_sector(0, 0): noise(3 * 4096), apple_sector(3, 0): noise(4096)}
    for offset, data in hidden.items():
        poke(image, offset, data)
    mounted = mount(image)
    populate(mounted, {"ONE": DATA, "TWO": DATA})
    os.rename(mounted / "ONE", mounted / "TWO")
    assert {offset: peek(image, offset, len(data)) for offset, data in hidden.items()} == hidden
