"""Everyday tools on each mounted file system. The oracle judges the image while it is still mounted."""

import errno
import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.disks import (FILE_SYSTEMS, TYPES, assert_sound, each_type, entry_of, letters, noise,
                           user_contents)
from harness.files import contents, fails, is_locked, populate, unchanged
from harness.programs import shell, tool, vim

each_with_locks = each_type(*(name for name in FILE_SYSTEMS if TYPES[name].has_locks))

STORY = b"ONE FISH\nTWO FISH\n" * 40
EDITED = STORY.replace(b"FISH", b"DISKETTES")
HOST_FILES = {"STORY.TXT": STORY, "DATA.BIN": noise(3000), "EMPTY": b""}


@pytest.fixture(params=FILE_SYSTEMS)
def kind(request):
    return TYPES[request.param]


@pytest.fixture
def image(kind, tmp_path):
    return kind.holding(tmp_path, {"STORY.TXT": STORY})


@pytest.fixture
def mounted(image, mount):
    return mount(image)


@pytest.fixture
def host(tmp_path):
    return populate(tmp_path / "host", HOST_FILES)


@pytest.fixture
def expect(kind, image, mounted):
    """expect(files): both the mount and the image hold just these."""
    def check(files):
        assert user_contents(mounted) == files
        assert_sound(kind, image, files)

    return check


def test_cp_in_and_out(mounted, host, tmp_path, expect):
    tool("cp", host / "DATA.BIN", host / "EMPTY", mounted)
    mounted.remount()
    (tmp_path / "back").mkdir()
    tool("cp", *(mounted / name for name in HOST_FILES), tmp_path / "back")
    assert contents(tmp_path / "back") == HOST_FILES
    expect(HOST_FILES)


def test_cp_within_the_disk(mounted, expect):
    tool("cp", mounted / "STORY.TXT", mounted / "COPY.TXT")
    expect({"STORY.TXT": STORY, "COPY.TXT": STORY})


@pytest.mark.parametrize("script", [
    'cp * "$1"',
    'cp -a . "$1"',
    'tar -cf - . | tar -xf - -C "$1"',
    'rsync -a ./ "$1"',
    'mv * "$1"',
], ids=["cp", "cp -a", "tar", "rsync", "mv"])
def test_copying_a_folder_gives_no_warning_and_locks_a_read_only_file(kind, script, mounted, host, expect):
    (host / "DATA.BIN").chmod(0o444)
    for name in HOST_FILES:
        os.utime(host / name, (500_000_000, 500_000_000))
        if os.geteuid() == 0:
            os.chown(host / name, 1234, 1234)
    shell(script, host, mounted)
    mounted.remount()
    assert [name for name in HOST_FILES if is_locked(mounted / name)] == ["DATA.BIN"] * kind.has_locks
    expect(HOST_FILES)


def test_rsync_of_lower_case_names_can_be_repeated(kind, mounted, tmp_path, expect):
    for data in b"FIRST", b"THE SECOND":
        tool("rsync", "-a", f"{populate(tmp_path / 'host', {'notes.txt': data})}/", mounted)
        expect({"STORY.TXT": STORY, "notes.txt" if kind.name == "prodos" else "NOTES.TXT": data})


def test_install_sets_the_mode_quietly(mounted, host, expect):
    tool("install", "-m", "755", host / "DATA.BIN", mounted / "STORY.TXT")
    expect({"STORY.TXT": HOST_FILES["DATA.BIN"]})


@pytest.mark.parametrize("script, result", [
    ("echo MORE >> STORY.TXT; echo END >> STORY.TXT", STORY + b"MORE\nEND\n"),
    ("echo SHORT > STORY.TXT", b"SHORT\n"),
    ("{ echo A; /bin/echo B; echo C; } > STORY.TXT", b"A\nB\nC\n"),
    (": > STORY.TXT", b""),
    ("truncate -s 130 STORY.TXT", STORY[:130]),
    ("truncate -s 3000 STORY.TXT", STORY.ljust(3000, b"\0")),
    ("truncate -s 10 STORY.TXT; truncate -s 600 STORY.TXT", STORY[:10].ljust(600, b"\0")),
    ("printf PATCHED | dd of=STORY.TXT bs=1 seek=252 conv=notrunc status=none",
     STORY[:252] + b"PATCHED" + STORY[259:]),
    ("printf FAR | dd of=STORY.TXT bs=1 seek=2000 conv=notrunc,fsync status=none",
     STORY.ljust(2000, b"\0") + b"FAR"),
    ("sed -i s/FISH/DISKETTES/ STORY.TXT", EDITED),
    ("sed -i s/FISH/DISKETTES/ story.txt", EDITED),
    ("perl -i -pe s/FISH/DISKETTES/ STORY.TXT", EDITED),
    ("echo NEW > OTHER; mv OTHER STORY.TXT", b"NEW\n"),
    ("echo NEW > OTHER; mv -n OTHER STORY.TXT || true; rm OTHER", STORY),
    ("touch STORY.TXT", STORY),
], ids=["append", "overwrite", "shared handle", "empty", "shrink", "grow", "shrink and grow", "dd",
        "dd past the end", "sed", "sed in lower case", "perl", "mv over", "mv -n", "touch"])
def test_changing_a_file_from_the_shell(script, result, mounted, expect):
    shell(script, mounted)
    expect({"STORY.TXT": result})


@pytest.mark.parametrize("backup", ["auto", "yes", "no"])
def test_a_save_from_vim(backup, mounted, expect):
    vim(mounted / "STORY.TXT", f"set backupcopy={backup}", "%s/FISH/DISKETTES/")
    expect({"STORY.TXT": EDITED})


def test_touch_mv_and_rm(mounted, expect):
    shell("touch NEW; mv STORY.TXT TALE.TXT", mounted)
    expect({"NEW": b"", "TALE.TXT": STORY})
    shell("rm NEW TALE.TXT", mounted)
    expect({})


def test_six_writers_at_once(mounted, expect):
    def write(number):
        for attempt in range(4):
            data = letters(2000 + 300 * number, attempt)
            with (mounted / f"FILE{number}").open("wb", buffering=0) as file:
                for at in range(0, len(data), 100):
                    file.write(data[at:at + 100])
        return f"FILE{number}", data

    with ThreadPoolExecutor(6) as writers:
        expect({"STORY.TXT": STORY, **dict(writers.map(write, range(6)))})


def test_six_programs_appending_to_one_file_lose_no_line(mounted, expect):
    shell("for n in 1 2 3 4 5 6; do (for i in 1 2 3 4 5; do echo $n$i >> LOG; done) & done; wait", mounted)
    log = (mounted / "LOG").read_bytes()
    assert sorted(log.split()) == [b"%d%d" % (n, i) for n in range(1, 7) for i in range(1, 6)]
    expect({"STORY.TXT": STORY, "LOG": log})


@each_with_locks
def test_a_locked_file_refuses_everyone_until_it_is_unlocked(kind, image, mounted, expect):
    story, other = mounted / "STORY.TXT", mounted / "OTHER"
    other.write_bytes(b"OTHER")
    tool("chmod", "a-w", story)
    entry = entry_of(assert_sound(kind, image), "STORY.TXT")
    assert entry["protection"] >= 5 if kind.family == "trs80" else entry["locked"]
    with unchanged(image):
        for flags in os.O_WRONLY, os.O_RDWR, os.O_WRONLY | os.O_APPEND, os.O_WRONLY | os.O_TRUNC:
            with fails(errno.EACCES):
                os.open(story, flags)
        with fails(errno.EACCES):
            os.truncate(story, 1)
        for change in story.unlink, lambda: story.rename(mounted / "NEW"), lambda: other.rename(story):
            with fails(errno.EPERM):
                change()
        tool("rm", "-f", story, status=1)
        tool("cp", "-f", other, story, status=1)
    expect({"STORY.TXT": STORY, "OTHER": b"OTHER"})
    shell("chmod +w STORY.TXT; mv OTHER STORY.TXT", mounted)
    expect({"STORY.TXT": b"OTHER"})


@each_with_locks
def test_sed_on_a_locked_file_fails_and_leaves_no_temporary_file(kind, mounted, expect):
    (mounted / "STORY.TXT").chmod(0o444)
    tool("sed", "-i", "s/FISH/DISKETTES/", mounted / "STORY.TXT", status=4)
    expect({"STORY.TXT": STORY})
