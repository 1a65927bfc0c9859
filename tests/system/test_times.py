"""What the disk cannot hold: exact times and names as typed, as make, rsync, git and cp use them."""

import os
import shutil
import signal

import pytest

from harness.disks import STRUCTURAL, TYPES, assert_sound, each_type, letters, user_names
from harness.files import contents, opened, populate, unchanged
from harness.hosts import sshfs
from harness.machines import matrix
from harness.machines.model import Boot, describe, read_files
from harness.needs import need, need_tool
from harness.programs import FLOP, flop, run, tool, wait_until
from harness.shared import corpus_copy

MEMORY = "user.flopfs.memory"
LONG_AGO = 486_475_200_123_456_789  # in nanoseconds: 1 June 1985, which every DOS with dates can hold
HOUR = 3600 * 10**9
FILES = {"KEPT": b"KEPT", "EDITED": b"BEFORE"}

with_and_without_dates = each_type("dos33", "prodos", "pascal", "atari2", "sparta", "trsdos23", "ldos")


@pytest.fixture(autouse=True)
def host_with_attributes(tmp_path, monkeypatch):
    try:
        os.setxattr(tmp_path, "user.probe", b"")
    except OSError:
        need(False, "extended attributes in the temporary folder")
    # Every file gets the same date from the DOS, so that only the memory can tell two versions apart.
    monkeypatch.setenv("SOURCE_DATE_EPOCH", str(LONG_AGO // 10**9))
    for name in ("MAKEFLAGS", "MAKELEVEL"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def image(kind, tmp_path):
    """An old disk of which nothing is remembered."""
    made = kind.holding(tmp_path, FILES)
    os.removexattr(made, MEMORY)
    set_time(made, LONG_AGO)
    return made


def time_of(path):
    return os.stat(path).st_mtime_ns


def set_time(path, time):
    os.utime(path, ns=(time, time))


def times(folder):
    return {name: time_of(folder / name) for name in os.listdir(folder) if name not in STRUCTURAL}


def rsync(*arguments):
    """What it has changed, a line each."""
    return tool("rsync", "-ai", *arguments).out.splitlines()


def emulate(image, old, new):
    """Changes a file's bytes in place, as a program that knows nothing of the memory."""
    with open(image, "r+b") as file:
        file.seek(file.read().index(old))
        file.write(new)


@with_and_without_dates
def test_a_write_moves_the_time_and_touch_sets_it_exactly(image, mount):
    mounted = mount(image)
    path, kept = mounted / "EDITED", time_of(mounted / "KEPT")
    for data in b"SECOND", b"THIRD!", b"THIRD!":
        before = time_of(path)
        with opened(path, os.O_WRONLY) as file:
            os.write(file, data)
            while_open = os.fstat(file).st_mtime_ns
        assert time_of(path) == while_open > before
    for time in 0, -HOUR - 1, LONG_AGO, 2_000_000_000_999_999_999:
        set_time(path, time)
        assert time_of(path) == time
    tool("touch", path)
    now = time_of(path)
    assert while_open < now < while_open + HOUR
    path.chmod(0o444)
    path.chmod(0o644)
    path.rename(mounted / "MOVED")
    mounted.remount()
    assert times(mounted) == {"MOVED": now, "KEPT": kept}


@with_and_without_dates
def test_make_rebuilds_what_is_out_of_date_and_nothing_else(image, mount, tmp_path):
    mounted = mount(image)
    rules = "all: $(M)/GAME $(M)/OTHER\n$(M)/%: %.in\n\t@cp $< $@ && echo $*\n"
    work = populate(tmp_path / "work", {"Makefile": rules.encode(), "GAME.in": b"ONE", "OTHER.in": b"ONE"})

    def make():
        return tool("make", "-s", f"M={mounted}", cwd=work).out.split()

    assert (make(), make()) == (["GAME", "OTHER"], [])
    (work / "GAME.in").write_bytes(b"TWO")
    set_time(work / "GAME.in", time_of(mounted / "GAME") + 1)
    (mounted / "EDITED").write_bytes(b"THE IMAGE IS NOW NEWER THAN THE SOURCE")
    mounted.remount()
    assert (make(), make(), (mounted / "GAME").read_bytes()) == (["GAME"], [], b"TWO")


@with_and_without_dates
def test_cp_u_updates_a_file_that_flopfs_never_wrote_after_the_image_has_changed(image, mount, tmp_path):
    source = populate(tmp_path / "host", {"KEPT": b"NEWER"}) / "KEPT"
    set_time(source, LONG_AGO + 48 * HOUR)
    flop("put", "--as", "OTHER", image, source)
    mounted = mount(image)
    tool("cp", "-u", source, mounted)
    assert (mounted / "KEPT").read_bytes() == b"NEWER"
    source.write_bytes(b"OLDER")
    set_time(source, LONG_AGO)
    mounted.remount()
    tool("cp", "-u", source, mounted)
    assert (mounted / "KEPT").read_bytes() == b"NEWER"


@with_and_without_dates
def test_a_backup_by_rsync_takes_just_an_edit_of_the_same_length(image, mount, tmp_path):
    mounted, backup = mount(image, "nosystem"), tmp_path / "backup"
    rsync(f"{mounted}/", backup)
    (mounted / "EDITED").write_bytes(b"AFTER!")
    mounted.remount()
    assert rsync(f"{mounted}/", backup) == [">f..t...... EDITED"]
    assert contents(backup) == {**FILES, "EDITED": b"AFTER!"}


@with_and_without_dates
def test_git_sees_an_edit_of_the_same_length_and_can_undo_it(image, mount, tmp_path):
    mounted = mount(image, "typed", "nosystem")

    def git(*arguments):
        return tool("git", "-c", "user.name=A", "-c", "user.email=a@example.org", f"--git-dir={tmp_path}/git",
                    f"--work-tree={mounted}", *arguments, cwd=mounted.path).out

    (mounted / "my_game.bas").write_bytes(b"GAME")
    git("-c", "init.defaultBranch=main", "init", "-q")
    git("add", ".")
    git("commit", "-qm", "A disk")
    (mounted / "EDITED").write_bytes(b"AFTER!")
    assert git("status", "--porcelain") == " M EDITED\n"
    (mounted / "my_game.bas").unlink()
    mounted.remount()
    git("checkout", "-q", ".")
    mounted.remount()
    assert (git("status", "--porcelain"), contents(mounted)) == ("", {**FILES, "my_game.bas": b"GAME"})


@with_and_without_dates
@pytest.mark.parametrize("deletion", ["--delete", "--delete-after"])
def test_rsync_mirrors_a_folder_and_a_second_run_does_nothing(kind, image, deletion, mount, tmp_path):
    names = ["notes.txt", "my_game.bas", "mygame.bas", "Read Me.first", ".hidden", "café", "kept", "UPPER"]
    if kind.family == "apple":
        names[2:3] = ["text#06A000"]  # there the two games would be one name in two cases
    source = populate(tmp_path / "src", {name: letters(20, name) for name in names})
    set_time(source, LONG_AGO)
    mounted = mount(image, "typed", "nosystem")
    rsync(deletion, f"{source}/", mounted)
    mounted.remount()
    tool("diff", "-r", source, mounted)
    assert times(mounted) == times(source)
    with unchanged(image):
        assert rsync(deletion, f"{source}/", mounted) == []

    (source / "my_game.bas").write_bytes(letters(20))
    set_time(source / "my_game.bas", LONG_AGO)
    (source / "notes.txt").unlink()
    rsync(deletion, f"{source}/", mounted)
    mounted.remount()
    tool("diff", "-r", source, mounted)
    assert_sound(kind, image)


def test_folders_keep_their_names_and_times_too(tmp_path, mount):
    source = populate(tmp_path / "src", {"my games/part_one/main_loop.bas": b"DEEP", "top.txt": b"TOP"})
    mounted = mount(TYPES["mydos"].format(tmp_path), "typed")
    rsync("--delete", f"{source}/", mounted)
    mounted.remount()
    assert rsync("--delete", f"{source}/", mounted) == []
    (mounted / "my games").rename(mounted / "old games")
    mounted.remount()
    assert contents(mounted) == {"old games/part_one/main_loop.bas": b"DEEP", "top.txt": b"TOP"}
    assert times(mounted / "old games/part_one") == times(source / "my games/part_one")


@pytest.mark.parametrize("disk, hidden, listed", [
    ("atari/dos20s-master.atr", "DOS.SYS", "AUTORUN.SYS"),
    ("atari/mydos450-master.atr", "DUP.SYS", None),
    ("trs80/trsdos23-system.dmk", "SYS6.SYS", "BASIC.CMD"),
    ("trs80/lsdos631.dmk", "DIR.SYS", "SYSTEM.JCL"),
])
def test_nosystem_leaves_out_the_files_of_the_dos_which_still_open(disk, hidden, listed, mount, tmp_path):
    image = corpus_copy(disk, tmp_path)
    mounted = mount(image, "ro", "nosystem")
    names = mounted.names()
    assert hidden not in names and (listed is None or listed in names)
    assert not [name for name in names if name.startswith("SYS") and name.endswith(".SYS")]
    assert (mounted / hidden).read_bytes() == flop("cat", image, hidden).data


def bootable_disks():
    """A system disk of each machine, or with FLOPFS_DOS=all, each one of the covering subset."""
    cases = [case for case in matrix.COVERING if "--system" in case.options]
    return cases if matrix.WHOLE else list({case.dos.machine: case for case in cases[::-1]}.values())


@pytest.mark.real_dos
@pytest.mark.parametrize("case", bootable_disks(), ids=str)
def test_a_mirrored_disk_still_boots(case, mount, tmp_path):
    dos = case.format(tmp_path)
    for name, data, options in [("NOTE.TXT", dos.note.encode(), ("--text",)), *dos.greeting()]:
        flop("put", *options, "--as", name, dos.image, "-", input=data)
    source = tmp_path / "src"
    with mount(dos.image, "typed", "nosystem") as mounted:
        tool("cp", "-a", mounted, source)
        for name in mounted.names():
            (mounted / name).unlink()
        (mounted / "STALE").write_bytes(b"STALE")
        rsync("--delete", f"{source}/", mounted)
        assert "STALE" not in mounted.names()
    dos.make_writable(describe(dos.image))
    Boot(dos, read_files(dos.image)).judge()


@with_and_without_dates
def test_put_and_the_mount_share_names_and_times(kind, mount, tmp_path, monkeypatch):
    image, source = kind.format(tmp_path), tmp_path / "my_game_with_a_name_of_over_30_letters.bas"
    for data in b"ONE", b"TWO":
        source.write_bytes(data)
        flop("put", image, source)
    with mount(image) as mounted:
        [stored] = user_names(mounted)
        assert (mounted / source.name).read_bytes() == b"TWO"
        tool("sed", "-i", "s/TWO/SED/", mounted / stored)
        set_time(mounted / stored, LONG_AGO)
    monkeypatch.delenv("SOURCE_DATE_EPOCH")
    flop("get", "-C", tmp_path / "out", image, source.name)
    assert times(tmp_path / "out") == {stored: LONG_AGO}
    flop("put", image, source)
    assert_sound(kind, image, {stored: b"TWO"})


@with_and_without_dates
def test_a_put_that_fails_leaves_the_memory_as_it_was(kind, tmp_path):
    image = kind.holding(tmp_path, {"my_game.bas": b"ONE"})
    before = os.getxattr(image, MEMORY)
    host = populate(tmp_path / "host", {"my_game.bas": b"TWO", "huge": letters(1000) * 999})
    flop("put", image, host / "my_game.bas", host / "huge", status=1)
    assert os.getxattr(image, MEMORY) == before


@with_and_without_dates
@pytest.mark.parametrize("while_mounted", [False, True])
def test_an_emulators_change_ends_the_memory_of_that_file_alone(kind, while_mounted, mount, tmp_path):
    image = kind.format(tmp_path)
    mounted = mount(image, "typed", "nosystem")
    minute = LONG_AGO - LONG_AGO % 10**9
    exact = LONG_AGO + 30 * 10**9
    for name, data in FILES.items():
        (mounted / name.lower()).write_bytes(data)
        set_time(mounted / name.lower(), exact)
    if not while_mounted:
        mounted.unmount()
    emulate(image, b"BEFORE", b"AFTER!")
    if not while_mounted:
        mounted.remount()
    name = "edited" if kind.name == "prodos" else "EDITED"  # which keeps a name's case itself
    dates = {"ldos": minute, "prodos": minute, "pascal": minute - 12 * HOUR}
    wait_until(lambda: times(mounted).get(name, exact) != exact)
    assert times(mounted) == {"kept": exact, name: dates.get(kind.name, time_of(image))}


@each_type("ldos")
def test_a_change_that_leaves_the_date_alone_still_moves_the_time(image, mount):
    with mount(image) as mounted:
        before = times(mounted)
        (mounted / "OTHER").write_bytes(b"OTHER")
    emulate(image, b"BEFORE", b"AFTER!")
    after = times(mount(image))
    assert (after["KEPT"], after["EDITED"]) == (before["KEPT"], time_of(image))


@with_and_without_dates
def test_the_sector_editor_moves_the_time_of_the_file_that_it_changes(image, mount):
    mounted = mount(image)
    before = times(mounted)
    emulate(mounted / ".disk/sectors", b"BEFORE", b"AFTER!")
    after = times(mounted)
    assert after["KEPT"] == before["KEPT"] and after["EDITED"] > LONG_AGO + 24 * HOUR


@with_and_without_dates
def test_a_file_does_not_pass_for_the_one_that_it_replaces(image, mount):
    mounted = mount(image)
    before = time_of(mounted / "EDITED")
    (mounted / "KEPT").replace(mounted / "EDITED")
    assert time_of(mounted / "EDITED") > before + 24 * HOUR


@with_and_without_dates
def test_reading_writes_no_memory_and_the_memory_changes_no_byte(kind, mount, tmp_path):
    images = [kind.holding(tmp_path / name, {"my_game.bas": b"ONE"}) for name in "ab"]
    assert images[0].read_bytes() == images[1].read_bytes()
    os.removexattr(images[1], MEMORY)
    for image in images:
        before = image.stat().st_ctime_ns
        with mount(image, "typed") as mounted:
            contents(mounted)
            tool("sync", mounted)
        flop("get", "-C", tmp_path / "out", image)
        flop("check", "--repair", image)
        assert image.stat().st_ctime_ns == before


def test_storing_the_memory_does_not_look_like_another_programs_change(tmp_path, mount):
    """The image is too large to be read whole, so only its times could tell."""
    image = TYPES["mydos"].format(tmp_path, "--density", "double", "--sectors", "20000")
    mounted = mount(image)
    (mounted / "FIRST").write_bytes(b"FIRST")
    with opened(mounted / "OPEN", os.O_WRONLY | os.O_CREAT) as file:
        os.write(file, b"OPEN")
        stored = os.getxattr(image, MEMORY)
        set_time(mounted / "FIRST", LONG_AGO)
        wait_until(lambda: os.getxattr(image, MEMORY) != stored)
        os.write(file, b"ED")
    assert flop("cat", image, "OPEN").data == b"OPENED"


@each_type("atari2")
def test_a_read_only_mount_follows_a_touch_elsewhere(image, mount):
    reader = mount(image, "ro")
    assert time_of(reader / "KEPT") == LONG_AGO
    set_time(mount(image) / "KEPT", HOUR)
    wait_until(lambda: time_of(reader / "KEPT") == HOUR)


@pytest.mark.parametrize("host_has_attributes", [True, False])
def test_a_collection_remembers_across_the_closing_of_an_image(host_has_attributes, mount, tmp_path):
    folder = tmp_path / "disks"
    image = TYPES["atari2"].holding(folder, FILES, name="a.atr")
    for number in range(34):  # more than stay open
        shutil.copyfile(image, folder / f"{number}.atr")

    def check(source):
        with mount(source, "rw", "typed") as mounted:
            kept = time_of(mounted / "a.atr/KEPT")
            (mounted / "a.atr/my_game.bas").write_bytes(b"GAME")
            set_time(mounted / "a.atr/my_game.bas", LONG_AGO)
            (mounted / "a.atr/my_game.bas").rename(mounted / "0.atr/moved_game.bas")
            for number in range(1, 34):
                mounted.names(f"{number}.atr")
            assert times(mounted / "0.atr")["moved_game.bas"] == LONG_AGO
            assert times(mounted / "a.atr")["KEPT"] == kept

    if host_has_attributes:
        check(folder)
        assert time_of(mount(folder / "0.atr") / "moved_game.bas") == LONG_AGO
    else:
        with sshfs(folder, tmp_path / "remote") as remote:
            check(remote)
        assert os.listxattr(folder / "0.atr") == []


@pytest.mark.parametrize("others", [0, 3000])
def test_a_memory_that_is_full_keeps_names_and_then_the_newest_times(others, mount, tmp_path):
    image = TYPES["mydos"].format(tmp_path, "--sectors", "2000")
    os.setxattr(image, "user.other", bytes(others))
    mounted = mount(image)
    (mounted / "my_game.bas").write_bytes(b"GAME")
    paths = [mounted / f"D{folder}/F{file}" for folder in range(6) for file in range(60)]
    for number, path in enumerate(paths):
        path.parent.mkdir(exist_ok=True)
        path.touch()
        set_time(path, LONG_AGO + number)
    assert time_of(paths[0]) == LONG_AGO
    mounted.remount()
    assert len(os.getxattr(image, MEMORY)) <= 3900
    assert (mounted / "my_game.bas").read_bytes() == b"GAME"
    assert (time_of(paths[0]), time_of(paths[-1])) == (time_of(image), LONG_AGO + len(paths) - 1)


def kill_at(call, number):
    need_tool("strace")
    return ["strace", "-f", "-o", os.devnull, "-e", f"inject={call}:signal=KILL:when={number}"]


@pytest.mark.once
@each_type("atari2", "ldos")
@pytest.mark.parametrize("call, number",
                         [("fsetxattr", 1), ("pwrite64", 1), ("pwrite64", 3), ("fsetxattr", 2)])
def test_a_killed_put_hides_no_change(kind, call, number, mount, tmp_path):
    image = kind.holding(tmp_path, {**FILES, "my_game.bas": b"ONE"})
    with mount(image) as mounted:
        before = times(mounted)
    host = populate(tmp_path / "host", {"my_game.bas": b"TWO", "new_game.bas": b"NEW"})
    run(*kill_at(call, number), FLOP, "put", image, *host.iterdir(), status=-signal.SIGKILL)
    with mount(image) as mounted:
        after, changed = times(mounted), (mounted / "my_game.bas").read_bytes() == b"TWO"
    assert changed == ((call, number) == ("fsetxattr", 2))
    assert (after["KEPT"], after["MYGAME.BAS"] > before["MYGAME.BAS"]) == (before["KEPT"], changed)
    flop("put", image, *host.iterdir())
    assert_sound(kind, image, {**FILES, "MYGAME.BAS": b"TWO", "NEWGAME.BAS": b"NEW"})


@with_and_without_dates
def test_a_mount_that_is_killed_in_a_long_run_hides_no_change(image, mount):
    mounted = mount(image)
    before = times(mounted)
    for number in range(20):
        (mounted / "BUSY").write_bytes(letters(9, number))
    (mounted / "EDITED").write_bytes(b"AFTER!")
    mounted.kill()
    mounted.remount()
    after = times(mounted)
    assert after["KEPT"] == before["KEPT"] and after["EDITED"] > LONG_AGO + 24 * HOUR
