"""AppleSingle files that are written to a mount."""

import errno
import os
import struct

from harness.disks import assert_sound, each_type, fill, noise
from harness.files import contents, fails, is_locked, opened, populate, unchanged
from harness.programs import flop, shell, tool


def wrapped(data, address=0x0803, access=0xC3):
    """Laid out as cc65 does."""
    parts = struct.pack(">H6I", 2, 1, 58, len(data), 11, 50, 8)
    return struct.pack(">II16x", 0x51600, 0x20000) + parts + struct.pack(">HHI", access, 6, address) + data


@each_type("dos33")
def test_cp_of_what_cc65_builds_gives_the_image_that_flop_put_does(kind, tmp_path, mount):
    (tmp_path / "hello.c").write_text("int main(void) { return 0; }\n")
    tool("cl65", "-t", "apple2", "-o", "hello", "hello.c", cwd=tmp_path)
    put = kind.format(tmp_path, name="put.dsk")
    flop("put", put, tmp_path / "hello")
    mounted = mount(kind.format(tmp_path))
    tool("cp", tmp_path / "hello", mounted)
    assert contents(mounted) == {"HELLO#060803": (tmp_path / "hello").read_bytes()[58:]}
    assert mounted.source.read_bytes() == put.read_bytes()


@each_type("dos33")
def test_every_way_of_writing_unwraps_and_the_wrapper_gives_the_address(kind, tmp_path, mount):
    mounted = mount(kind.format(tmp_path))
    for number, script in enumerate([
        'cp GAME "$1"', 'cp -a GAME "$1"', 'install GAME "$1"', 'rsync -aI GAME "$1"', 'cat GAME >"$1/GAME"',
        'dd if=GAME of="$1/GAME" bs=7 status=none', 'gio copy GAME "$1"', 'cp GAME "$1"/GAME#*',
        'cp GAME "$1/NEW"; mv "$1/NEW" "$1/GAME"', 'tar -c GAME | tar -xC "$1"', 'mv GAME "$1"',
    ]):
        address, code = 0x4000 + number, noise(600 + number)
        shell(script, populate(tmp_path / "host", {"GAME": wrapped(code, address)}), mounted)
        assert (mounted / "GAME").stat().st_size == len(code), script
        assert contents(mounted) == {f"GAME#06{address:04x}": code}, script
    (mounted / "SAFE").write_bytes(wrapped(b"\0", access=1))
    assert is_locked(mounted / "SAFE")
    assert_sound(kind, mounted.source)


@each_type("dos33")
def test_a_wrapper_that_is_a_file_on_the_disk_comes_back_whole(kind, tmp_path, mount):
    files = {"A#062000": wrapped(noise(99)), "B#060803": wrapped(noise(98)),
             "C#062000": wrapped(noise(97))[:70]}
    mounted = mount(kind.format(tmp_path))
    populate(mounted.path, files)
    assert "header" in (mounted / ".disk/errors").read_text()
    mounted.remount()
    tool("cp", "-r", mounted, tmp_path / "host")
    assert contents(tmp_path / "host") == files
    for script in 'cp * "$1"', 'rsync -aI * "$1"', 'install -m 644 * "$1"', 'rm "$1"/*; cp -r . "$1"', \
            'tar --xattrs -cC "$1" . >../tar; tar --xattrs -xf ../tar -C "$1"':
        shell(script, tmp_path / "host", mounted)
        assert contents(mounted) == files, script
    with opened(mounted / "A", os.O_WRONLY) as file:
        os.pwrite(file, b"X", 100)
    assert (mounted / "A").read_bytes() == files["A#062000"][:100] + b"X" + files["A#062000"][101:]
    (mounted / "A").write_bytes(files["A#062000"])
    assert contents(mounted)["A#060803"] == noise(99)
    other = kind.holding(tmp_path / "other", {name: files[name] for name in ("A#062000", "C#062000")})
    assert flop("cat", other, "A", "C").data == files["A#062000"] + files["C#062000"]


@each_type("dos33")
def test_the_header_takes_no_room_and_a_broken_one_changes_nothing(kind, tmp_path, mount):
    mounted = mount(kind.holding(tmp_path, {"GAME": noise(9)}))
    others = fill(kind, mounted, leave=3)
    with unchanged(mounted.source):
        for broken in wrapped(noise(99))[:-1], b"\0\5\x16\7" + wrapped(b"")[4:]:
            host = populate(tmp_path / "host", {"GAME": broken})
            tool("cp", host / "GAME", mounted, status=1)
            tool("install", host / "GAME", mounted, status=1)
        with fails(errno.ENOSPC):
            (mounted / "NEW").write_bytes(wrapped(noise(2 * 256 - 3)))
    assert "cut short" in (mounted / ".disk/errors").read_text()
    code = noise(2 * 256 - 4)
    shell('dd of=NEW bs=16 status=none', mounted, input=wrapped(code))
    assert_sound(kind, mounted.source, {"GAME": noise(9), "NEW": code, **others})


@each_type("atari2", "trsdos23")
def test_a_dos_without_types_keeps_the_bytes(kind, tmp_path, mount):
    mounted = mount(kind.format(tmp_path))
    (mounted / "GAME").write_bytes(wrapped(noise(99)))
    assert_sound(kind, mounted.source, {"GAME": wrapped(noise(99))})
