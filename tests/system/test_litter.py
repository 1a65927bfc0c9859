"""The files of editors and desktops live in memory, and never touch the image."""

import errno
import os
import pty
import select
import subprocess

from harness.disks import assert_sound, each_family, each_file_system, each_type, fill, noise, user_names
from harness.files import fails, opened, populate, unchanged
from harness.needs import need_tool
from harness.programs import PATIENCE, flop, shell, tool, wait_until

NAMES = [".NOTE.swp", ".NOTE.swo", ".NOTE.swpx", ".#NOTE", "#NOTE#", ".DS_Store", "._NOTE", ".directory",
         "Thumbs.db", "desktop.ini"]


def crowded(kind, tmp_path, mount):
    """A mount with a text, and with a deleted file in the only free sectors."""
    mounted = mount(kind.format(tmp_path))
    (mounted / ".text/NOTE").write_text("ONE FISH\n")
    (mounted / "GONE").write_bytes(noise(100))
    fill(kind, mounted)
    tool("rm", mounted / "GONE")
    return mounted


def type_into(command, litter, before, after):
    """Runs an editor on a terminal: types keys, waits for its litter to appear, and types more."""
    need_tool(command[0])
    ours, theirs = pty.openpty()
    editor = subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs, start_new_session=True,
                              env={**os.environ, "TERM": "vt100"})
    screen = bytearray()

    def shows(condition):
        while select.select([ours], [], [], 0)[0]:
            screen.extend(os.read(ours, 4096))
        return condition()

    try:
        wait_until(lambda: shows(lambda: b"ONE FISH" in screen or b"Read 1 line" in screen))
        os.write(ours, before)
        wait_until(lambda: shows(litter.exists))
        os.write(ours, after)
        wait_until(lambda: shows(lambda: editor.poll() is not None))
    finally:
        editor.kill()
        editor.wait(PATIENCE)
        os.close(ours)
        os.close(theirs)


@each_family
def test_looking_with_an_editor_changes_no_byte(kind, tmp_path, mount):
    mounted = crowded(kind, tmp_path, mount)
    with unchanged(mounted.source):
        for folder in mounted.path, mounted / ".text":
            note = folder / "NOTE"
            tool("vim", "--clean", "--not-a-term", "-T", "dumb", "-c", "preserve", "-c",
                 f"if getfsize('{folder}/.NOTE.swp') < 4096 | cquit | endif", "-c", "q", note)
            type_into(["nano", "--ignorercfiles", "--locking", note], folder / ".NOTE.swp", b"", b"\x18")
            tool("emacs", "-Q", "--batch", "--eval", f"""(let ((inhibit-message t))
                (find-file "{note}") (auto-save-mode 1) (insert "X") (do-auto-save)
                (unless (and (file-symlink-p ".#NOTE") (eq t (file-locked-p "NOTE")) (file-exists-p "#NOTE#"))
                  (kill-emacs 1))
                (set-buffer-modified-p nil) (delete-auto-save-file-if-necessary t))""")
            assert not any(os.path.lexists(folder / name) for name in NAMES)


@each_file_system
def test_litter_reads_back_is_not_listed_and_ends_with_the_mount(kind, tmp_path, mount):
    mounted = crowded(kind, tmp_path, mount)
    listed, free = mounted.names(), mounted.free()
    host = populate(tmp_path / "host", {name: noise(9000, name) for name in NAMES} | {"4913": b""})
    with unchanged(mounted.source):
        for script in 'cp -a * .[!.]* "$1"', 'rsync -aI * .[!.]* "$1"', 'tar -c * .[!.]* | tar -xC "$1"':
            for folder in mounted.path, mounted / ".text":
                shell(script, host, folder)
                assert all((folder / name).read_bytes() == noise(9000, name) for name in NAMES)
                assert (folder / "4913").stat().st_size == 0
        os.rename(mounted / "#NOTE#", mounted / ".NOTE.swp")
        os.truncate(mounted / ".NOTE.swp", 10)
        assert (mounted / ".NOTE.swp").read_bytes() == noise(9000, "#NOTE#")[:10]
        with fails(errno.ENOSPC):
            os.rename(mounted / "._NOTE", mounted / "BIG")
        with opened(mounted / "._NOTE") as file:
            os.unlink(mounted / "._NOTE")
            assert os.read(file, 9999) == noise(9000, "._NOTE")
        assert (mounted.names(), mounted.free()) == (listed, free)
        mounted.remount()
    assert not any((mounted / name).exists() for name in NAMES)


@each_family
def test_litter_is_stored_under_another_name(kind, tmp_path, mount):
    mounted = mount(kind.holding(tmp_path, {"OLD": b"OLD", "MINE": b"MINE"}))
    shell("echo A >'#X#'; mv '#X#' NEW; echo B >.OLD.swp; mv .OLD.swp OLD; echo C >4913", mounted)
    with opened(mounted / "._OPEN", os.O_WRONLY | os.O_CREAT) as file:
        os.write(file, b"BEFORE ")
        os.rename(mounted / "._OPEN", mounted / "OPEN")
        os.write(file, b"AFTER")
    os.symlink("me@host.1", mounted / ".#OLD")
    with fails(errno.EPERM):
        os.rename(mounted / ".#OLD", mounted / "LINK")
    os.rename(mounted / "MINE", mounted / "._MINE2")
    tool("gio", "save", mounted / ".directory", input=b"FIRST")
    tool("gio", "save", mounted / ".directory", input=b"SECOND")
    assert (mounted / ".directory").read_bytes() == b"SECOND"
    assert_sound(kind, mounted.source,
                 {"NEW": b"A\n", "OLD": b"B\n", "4913": b"C\n", "OPEN": b"BEFORE AFTER", "MINE2": b"MINE"})


@each_family
def test_a_file_of_such_a_name_on_the_disk_stays_reachable(kind, tmp_path, mount):
    files = {"4913": b"", "#A#": b"A", "Thumbs.db": b"B", ".DS_Store": b"C"}
    mounted = mount(kind.holding(tmp_path, files))
    assert len(user_names(mounted)) == len(files)
    for name, data in files.items():
        assert (mounted / name).read_bytes() == data
        (mounted / name).write_bytes(b"CHANGED")
    (tmp_path / "#A#").write_bytes(b"AGAIN")
    tool("install", tmp_path / "#A#", mounted)
    for name in "DESKTOP.INI", "####", "%23B#":
        (mounted / name).write_bytes(b"REAL")
    assert flop("cat", mounted.source, *files, "DESKTOP.INI", "####", "#B#").data == \
        b"CHANGEDAGAINCHANGEDCHANGEDREALREALREAL"


@each_type("dos33", "mydos", "trsdos23")
def test_there_is_no_trash(kind, tmp_path, mount):
    mounted = mount(kind.holding(tmp_path, {"NOTE": b"NOTE"}))
    with unchanged(mounted.source):
        for name in ".Trash", ".Trash-1000", ".Trashes", "$RECYCLE.BIN":
            with fails(errno.EPERM):
                os.mkdir(mounted / name)
        tool("gio", "trash", mounted / "NOTE", status=1, env={**os.environ, "HOME": str(tmp_path)})


@each_type("mydos")
def test_litter_has_a_limit_and_goes_with_its_folder(kind, tmp_path, mount):
    mounted = mount(kind.format(tmp_path))
    (mounted / "DIR").mkdir()
    with opened(mounted / "DIR/.DS_Store", os.O_WRONLY | os.O_CREAT) as file:
        os.ftruncate(file, 32 << 20)
        with fails(errno.ENOSPC):
            os.pwrite(file, b"X", 32 << 20)
    with fails(errno.ENOSPC):
        (mounted / "._X").write_bytes(b"X")
    assert "memory" in (mounted / ".disk/errors").read_text()
    (mounted / "DIR").rmdir()

    def has_room():
        try:
            return (mounted / "._X").write_bytes(b"X")
        except OSError:
            return False

    wait_until(has_room)
    for number in range(4095):
        os.mknod(mounted / f"._{number}")
    with fails(errno.ENOSPC):
        os.mknod(mounted / "._LAST")


@each_type("atari2")
def test_litter_outlasts_its_image_being_closed_in_a_collection(kind, tmp_path, mount):
    image = kind.holding(tmp_path / "disks", {"NOTE": b"NOTE"})
    for number in range(40):
        image.with_stem(str(number)).write_bytes(image.read_bytes())
    mounted = mount(image.parent, "rw")
    with unchanged(image):
        (mounted / image.name / "#NOTE#").write_bytes(b"UNSAVED")
        for name in range(40):
            assert mounted.names(f"{name}.atr") == ["NOTE"]
        assert (mounted / image.name / "#NOTE#").read_bytes() == b"UNSAVED"
    os.rename(mounted / image.name / "#NOTE#", mounted / image.name / "NOTE")
    assert_sound(kind, image, {"NOTE": b"UNSAVED"})
