"""Tools that replace a file by deleting it and creating its name, or through two renames."""

import errno
import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.disks import TYPES, assert_sound, each_family, each_file_system, each_type, fill, letters, noise
from harness.files import attributes, fails, populate, set_attribute, unchanged
from harness.needs import need_tool
from harness.programs import shell, tool, vim

# Each puts the host's file $1 into the folder $2.
GIT = 'git --git-dir=../git -c user.name=a -c user.email=a@b'
REPLACERS = {
    "install": 'install -m 644 "$1" "$2"',
    "tar": 'tar -cf - "$1" | tar -xf - -C "$2"',
    "unzip": 'zip -q ../zip.zip "$1"; unzip -qo ../zip.zip -d "$2"',
    "git": f'{GIT} init -q; {GIT} --work-tree=. add "$1"; '
           f'{GIT} --work-tree=. commit -q --allow-empty -m new; '
           f'{GIT} --work-tree="$2" checkout -q HEAD -- "$1"',
    "mv": 'mv "$1" "$2"',
    "cp": 'cp --remove-destination "$1" "$2"',
}
CODE = bytes.fromhex("a9 c1 20 ed fd 60") * 20
END_AND_CODE = bytes.fromhex("07 08 0a 00 80 00 00 00") + CODE
STOP_AND_CODE = bytes.fromhex("07 08 0a 00 b3 00 00 00") + CODE

# For each dialect: a type of disk, and the name that makes a new program.
each_dialect = pytest.mark.parametrize("kind, new", [
    (TYPES["dos33"], "p.bas"), (TYPES["dos33"], "p.bas#fa0000"), (TYPES["atari2"], "p.bas"),
    (TYPES["trsdos23"], "p.bas")], ids=["applesoft", "integer", "atari", "level2"])


@pytest.fixture
def replace(tmp_path):
    """replace(how, path, data): one of the REPLACERS brings the bytes from the host."""
    def run(how, path, data, **expected):
        for name in "git", "zip", "unzip":
            need_tool(name)
        host = populate(tmp_path / "host", {path.name: data})
        os.utime(host / path.name, (500_000_000, 500_000_000))
        (tmp_path / "zip.zip").unlink(missing_ok=True)
        shell(REPLACERS[how], host, path.name, path.parent, **expected)

    return run


def dress(kind, path):
    """Gives a file what its name and bytes do not tell."""
    if kind.name in ("dos33", "prodos"):
        set_attribute(path, "apple.address", "0x0803")
    elif kind.family == "trs80":
        set_attribute(path, "trsdos.lrl", "64")


def state(mounted, name):
    return mounted.names(), attributes(mounted / name), (mounted / name).stat().st_mtime_ns


@each_file_system
def test_a_replaced_binary_keeps_its_attributes_but_rm_and_cp_starts_afresh(kind, tmp_path, mount, replace):
    mounted = mount(kind.holding(tmp_path, {"GAME": noise(900)}))
    plain = attributes(mounted / "GAME")
    dress(kind, mounted / "GAME")
    dressed = attributes(mounted / "GAME")
    for how in REPLACERS:
        replace(how, mounted / "GAME", noise(1500, how))
        assert (mounted / "GAME").read_bytes() == noise(1500, how), how
        assert attributes(mounted / "GAME") == dressed, how
    assert_sound(kind, mounted.source, {"GAME": noise(1500, "cp")})
    shell('rm "$1/GAME"; cp GAME "$1"', tmp_path / "host", mounted)
    assert attributes(mounted / "GAME") == plain


@each_dialect
def test_a_replaced_program_keeps_its_dialect_and_survives_an_error(kind, new, tmp_path, mount, replace):
    mounted = mount(kind.format(tmp_path))
    (mounted / ".text" / new).write_text("10 GOSUB 1\n")
    os.rename(mounted / "P.BAS", mounted / "HELLO")
    path, typed = mounted / ".text/HELLO", attributes(mounted / "HELLO")
    for number, how in enumerate(REPLACERS):
        replace(how, path, b"10 GOSUB %d\n" % number)
        assert path.read_text().split() == ["10", "GOSUB", str(number)], how
        assert b"GOSUB" not in bytes(byte & 0x7F for byte in (mounted / "HELLO").read_bytes()), how
        assert attributes(mounted / "HELLO") == typed
        before = state(mounted, "HELLO")
        with unchanged(mounted.source):
            replace(how, path, '10 END\n20 PRINT "日本"\n'.encode(), status=range(1, 256))
        assert state(mounted, "HELLO") == before, how
    assert_sound(kind, mounted.source)


@each_type("dos33")
def test_the_code_behind_a_program_survives(kind, tmp_path, mount, replace):
    mounted = mount(kind.holding(tmp_path, {"HELLO": END_AND_CODE}))
    for how in REPLACERS:
        for text, stored in (b"10 STOP\n", STOP_AND_CODE), (b"10 END\n", END_AND_CODE):
            replace(how, mounted / ".text/HELLO", text)
            assert (mounted / "HELLO").read_bytes() == stored, how


@each_type("dos33", "prodos", "pascal", "atari2", "mydos", "sparta", "trsdos23", "trsdos6")
def test_on_a_full_disk_the_old_file_comes_back_in_its_place(kind, tmp_path, mount, replace):
    mounted = mount(kind.holding(tmp_path, {"FIRST": b"1", "my-long-name.bin": noise(900), "LAST": b"3"}))
    path = mounted / "my-long-name.bin"
    dress(kind, path)
    fill(kind, mounted, leave=2)
    tool("rm", mounted / "FIRST")
    before = state(mounted, path.name)
    for how in REPLACERS:
        with unchanged(mounted.source):
            replace(how, path, noise(20_000), status=range(1, 256))
        assert (state(mounted, path.name), path.read_bytes()) == (before, noise(900)), how


@each_file_system
def test_the_image_shows_the_deletion_and_others_leave_room_for_the_way_back(kind, tmp_path, mount):
    mounted = mount(kind.holding(tmp_path, {"GAME": noise(3000)}))
    dress(kind, mounted / "GAME")
    dressed = attributes(mounted / "GAME")
    os.unlink(mounted / "GAME")
    deleted = mounted.source.read_bytes()
    file = os.open(mounted / "GAME", os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o644)
    others = fill(kind, mounted)
    with fails(errno.ENOSPC):
        os.write(file, noise(9000))
    with fails(errno.ENOSPC):
        os.close(file)
    assert attributes(mounted / "GAME") == dressed
    assert_sound(kind, mounted.source, {"GAME": noise(3000), **others})
    mounted.source.with_stem("copy").write_bytes(deleted)
    assert_sound(kind, mounted.source.with_stem("copy"), {})


@each_file_system
def test_a_file_that_is_made_empty_first_replaces_too(kind, tmp_path, mount):
    """As tar does for a file with extended attributes."""
    mounted = mount(kind.holding(tmp_path, {"GAME": noise(900)}))
    dress(kind, mounted / "GAME")
    dressed = attributes(mounted / "GAME")
    others = fill(kind, mounted, leave=2)
    os.unlink(mounted / "GAME")
    os.mknod(mounted / "GAME", 0o644)
    with fails(errno.ENOSPC):
        (mounted / "GAME").write_bytes(noise(20_000))
    assert attributes(mounted / "GAME") == dressed
    assert_sound(kind, mounted.source, {"GAME": noise(900), **others})


@each_type("dos33")
def test_the_new_name_and_bytes_come_first(kind, tmp_path, mount):
    mounted = mount(kind.format(tmp_path))

    def listed_after(deleted, created, data, old=noise(500)):
        (mounted / "GAME#060803").write_bytes(old)
        with ThreadPoolExecutor(1) as another_thread:
            another_thread.submit(os.unlink, mounted / deleted).result()
            (mounted / created).write_bytes(data)
        [name] = mounted.names()
        tool("rm", mounted / name)
        return name

    assert listed_after("GAME", "GAME", noise(9)) == "GAME#060803"
    assert listed_after("GAME", "GAME#064000", noise(9)) == "GAME#064000"
    assert listed_after("GAME#060803", "GAME", noise(9)) == "GAME"
    assert listed_after("GAME", "GAME", END_AND_CODE) == "GAME"
    assert listed_after("GAME", "GAME", letters(9)) == "GAME"
    assert listed_after("GAME", "GAME", letters(9), old=letters(20)) == "GAME#060803"


def save_by_renames(path, temporary, backup, data, writes_first):
    temporary, backup = (path.with_name(name.format(path.name)) for name in (temporary, backup))
    steps = [lambda: temporary.write_bytes(data), lambda: path.rename(backup)]
    for step in steps if writes_first else reversed(steps):
        step()
    temporary.rename(path)
    backup.unlink()


EDITORS = [("{}___jb_tmp___", "{}___jb_old___", True), (".goutputstream-A79G03", "{}~", True),
           ("{}.new", "{}.old", False), ("tmp1a2b", "tmp3c4d", True), ("#{}#", ".{}.bak", True)]


@each_family
def test_saving_through_two_renames_keeps_attributes_and_programs(kind, tmp_path, mount):
    mounted = mount(kind.holding(tmp_path, {"my-long-name.bin": noise(900)}))
    binary, program = mounted / "my-long-name.bin", mounted / ".text/HELLO"
    dress(kind, binary)
    dressed = attributes(binary)
    (mounted / ".text/p.bas").write_text("10 END\n")
    os.rename(mounted / "P.BAS", mounted / "HELLO")
    if kind.family == "apple":
        (mounted / "HELLO").write_bytes(END_AND_CODE)
    ending = (mounted / "HELLO").read_bytes()
    for temporary, backup, writes_first in EDITORS:
        save_by_renames(program, temporary, backup, b"10 STOP\n", writes_first)
        assert program.read_text().split() == ["10", "STOP"]
        save_by_renames(program, temporary, backup, b"10 END\n", writes_first)
        assert (mounted / "HELLO").read_bytes() == ending, backup
        save_by_renames(binary, temporary, backup, noise(700, backup), writes_first)
        assert binary.read_bytes() == noise(700, backup)
        assert attributes(binary) == dressed, backup
    tool("gio", "save", "--backup", program, input=b"10 END\n")
    assert (mounted / "HELLO").read_bytes() == ending
    assert_sound(kind, mounted.source)


@each_type("dos33")
def test_a_backup_does_not_take_after_the_last_one_and_a_swap_takes_nothing(kind, tmp_path, mount):
    mounted = mount(kind.holding(tmp_path, {"A#060803": noise(9), "A~#064000": noise(8), "B": noise(7)}))
    vim(mounted / "A", "set binary backup backupcopy=no")
    assert sorted(mounted.names()) == ["A#060803", "A~#060803", "B"]
    for old, new in ("A", "C"), ("B", "A"), ("C", "B"):
        os.rename(mounted / old, mounted / new)
    assert sorted(mounted.names()) == ["A", "A~#060803", "B#060803"]
