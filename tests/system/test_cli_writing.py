"""flop put, rm, mv, mkdir, rmdir, lock, unlock, undelete, format and convert."""

import gzip
import os
import struct

import pytest
from harness.cli import disk_with, names, objects, poke_atari, refusal, tree
from harness.disks import TYPES, each_family, each_file_system, each_type, letters, noise
from harness.programs import FLOP, flop, run, shell, tool, unprivileged

HELLO_C = '#include <stdio.h>\nint main(void) { return puts("HELLO") < 0; }\n'


def host_files(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(data)
    return [folder / name for name in files]


def unchanged_by(image, *arguments, **how):
    """flop refuses, and leaves the image and its folder as they were; returns the message."""
    before = tree(image.parent)
    said = refusal(*arguments, **how)
    assert tree(image.parent) == before
    return said


@each_file_system
def test_put_stores_all_the_files_or_none(tmp_path, kind):
    image = kind.format(tmp_path)
    small, huge = host_files(tmp_path, {"a-long-small-name": b"SMALL", "HUGE": letters(300_000)})
    assert "HUGE" in unchanged_by(image, "put", image, small, huge)
    assert "No such file" in unchanged_by(image, "put", image, small, tmp_path / "none")
    assert "folder" in unchanged_by(image, "put", image, small, tmp_path)
    assert "more than any disk" in unchanged_by(image, "put", image, "/dev/zero")


def test_put_says_when_a_name_had_to_change(tmp_path):
    image = disk_with(tmp_path, {})
    files = host_files(tmp_path, {"notes.txt": b"n", "my-long-name.txt": b"m"})
    unchanged_by(image, "put", "--strict", image, files[1])
    assert flop("put", image, *files).err == f"flop: {image}: my-long-name.txt: stored as MYLONGNA.TXT\n"
    assert names(image) == ["NOTES.TXT", "MYLONGNA.TXT"]


def test_put_replaces_a_file_but_not_one_of_its_own(tmp_path):
    image = disk_with(tmp_path, {"SAME": b"old"})
    first, second = host_files(tmp_path, {"a/same": b"first", "b/SAME": b"second"})
    assert "same name" in unchanged_by(image, "put", image, first, second)
    assert "already" in unchanged_by(image, "put", "-n", image, first)
    flop("put", image, second)
    assert (names(image), flop("cat", image, "SAME").data) == (["SAME"], b"second")


def test_a_read_only_file_is_locked_until_it_is_unlocked(tmp_path):
    image = disk_with(tmp_path, {"OTHER": b"o"})
    [file] = host_files(tmp_path, {"FILE": b"f"})
    file.chmod(0o444)
    flop("put", image, file)
    for words in (["put", file], ["rm", "OTHER", "FILE"], ["mv", "FILE", "NEW"], ["mv", "OTHER", "FILE"]):
        assert "locked" in unchanged_by(image, words[0], image, *words[1:])
    flop("unlock", image, "FILE")
    flop("rm", image, "OTHER", "FILE")
    assert names(image) == []


def test_put_takes_a_type_and_an_address(tmp_path):
    image = disk_with(tmp_path, {}, "dos33")
    flop("put", "--type", "B", "--address", "0x300", "--as", "CODE", image, "-", input=b"ABC")
    assert names(image) == ["CODE#060300"]
    assert flop("cat", "--raw", image, "CODE").data[:7] == b"\x00\x03\x03\x00ABC"
    unchanged_by(image, "put", "--type", "Q", "--as", "X", image, "-", input=b"x")
    unchanged_by(image, "put", "--address", "0x10000", "--as", "X", image, "-", input=b"\0")
    atari = disk_with(tmp_path, {})
    unchanged_by(atari, "put", "--type", "B", "--as", "X", atari, "-", input=b"x")


def test_a_raw_file_goes_back_as_it_came(tmp_path):
    image = disk_with(tmp_path, {"CODE#060300": b"\0BC"}, "dos33")
    raw = flop("cat", "--raw", image, "CODE").data[:-6] + b"HIDDEN"
    flop("put", "--raw", "--as", "CODE", image, "-", input=raw)
    assert (flop("cat", "--raw", image, "CODE").data, flop("cat", image, "CODE").data) == (raw, b"\0BC")


@each_family
def test_put_text_tokenises_basic_and_names_a_bad_line(tmp_path, kind):
    image = kind.format(tmp_path)
    program, bad = host_files(tmp_path, {"demo.bas": b'10 print "HI"\r\n', "bad.txt": "A\n日本\n".encode()})
    assert "line 2" in unchanged_by(image, "put", "--text", image, program, bad)
    flop("put", "--text", image, program)
    [name] = [name for name in names(image) if name.startswith("DEMO")]
    assert b"PRINT" not in flop("cat", image, name).data.upper()
    assert flop("cat", "--text", image, name).out.split() == ["10", "PRINT", '"HI"']


def test_put_reads_a_pipe_from_the_same_image(tmp_path):
    image = disk_with(tmp_path, {"A": noise(30_000)})
    shell(f"'{FLOP}' cat disk.atr A | '{FLOP}' put --as B disk.atr -", tmp_path)
    assert flop("cat", image, "B").data == noise(30_000)


def compiled(folder, target):
    (folder / "hello.c").write_text(HELLO_C)
    tool("cl65", "-t", target, "-o", "hello", "hello.c", cwd=folder)
    return folder / "hello"


def test_put_unwraps_what_cc65_makes_for_the_apple(tmp_path):
    program = compiled(tmp_path, "apple2")
    wrapped = program.read_bytes()
    kind, offset, size = struct.unpack(">III", wrapped[26:38])
    assert wrapped.startswith(b"\x00\x05\x16\x00") and kind == 1
    image = disk_with(tmp_path, {}, "dos33")
    assert flop("put", image, program).err == ""
    assert names(image) == ["HELLO#060803"]
    assert flop("cat", image, "HELLO").data == wrapped[offset:offset + size]
    flop("put", "--address", "0x4000", image, program)
    assert names(image) == ["HELLO#064000"]
    assert "AppleSingle" in unchanged_by(image, "put", "--as", "CUT", image, "-", input=wrapped[:100])


def test_put_keeps_what_cc65_makes_for_the_atari(tmp_path):
    program = compiled(tmp_path, "atari")
    image = disk_with(tmp_path, {})
    flop("put", "--as", "AUTORUN.SYS", image, program)
    assert flop("cat", image, "AUTORUN.SYS").data == program.read_bytes()
    loads = objects(flop("info", "--json", image, "AUTORUN.SYS"))[0]["loads"]
    assert {"load", "init", "run"} == {load["kind"] for load in loads}


@each_type()
def test_the_same_commands_give_the_same_image(tmp_path, kind, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "486430200")
    images = []
    for zone, mtime in (("AAA+11", 10**9), ("BBB-11", 10**8)):
        monkeypatch.setenv("TZ", zone)
        image = kind.format(tmp_path / zone, name=f"disk.{kind.extension}.gz")
        files = host_files(image.parent, {"ONE": noise(3000), "two.txt": b"TWO"})
        os.utime(files[0], (mtime, mtime))
        flop("put", image, *files)
        flop("mv", image, "ONE", "THREE")
        images.append(image.read_bytes())
    assert images[0] == images[1]


def test_folders_are_made_filled_moved_into_and_removed(tmp_path):
    image = disk_with(tmp_path, {"TOP": b"t"}, "mydos")
    assert "no such folder" in unchanged_by(image, "mkdir", image, "FIRST", "A/B")
    flop("mkdir", "-p", image, "A/B/", "A")
    flop("put", "--into", "a/b", image, *host_files(tmp_path, {"x": b"x", "y": b"y"}))
    flop("mv", image, "TOP", "A")
    flop("mv", image, "A/B/X", "/")
    flop("mv", image, "A/B/Y", "A/Z")
    assert sorted(names(image)) == ["A/", "A/B/", "A/TOP", "A/Z", "X"]
    assert "flop rmdir" in unchanged_by(image, "rm", image, "A")
    assert "flop rm" in unchanged_by(image, "rmdir", image, "X")
    assert "empty" in unchanged_by(image, "rmdir", image, "A/B", "A")
    unchanged_by(image, "mv", image, "A", "A/B")
    flop("rm", image, "A/TOP", "A/Z")
    flop("rmdir", image, "A/B", "A")
    assert names(image) == ["X"]


def test_mkdir_is_refused_where_the_dos_has_no_folders(tmp_path):
    image = disk_with(tmp_path, {}, "dos33")
    assert "folders" in unchanged_by(image, "mkdir", image, "SUB")


@pytest.mark.parametrize("command", ["rm", "lock", "unlock"])
def test_a_missing_name_undoes_the_whole_command(tmp_path, command):
    image = disk_with(tmp_path, {"OPEN": b"o", "SHUT": b"s"})
    flop("lock", image, "SHUT")
    first = "SHUT" if command == "unlock" else "OPEN"
    assert "NOTHING" in unchanged_by(image, command, image, first, "NOTHING")


def test_names_mean_what_they_meant_when_the_command_began(tmp_path):
    image = disk_with(tmp_path, {"A": b"1", "B": b"2", "C": b"3", "D": b"4"})
    for slot in range(4):
        poke_atari(image, 361, 16 * slot + 5, b"A")
    flop("rm", image, "A~2", "A~3")
    assert flop("cat", image, *names(image)).data == b"14"


def test_mv_replaces_unless_told_not_to(tmp_path):
    image = disk_with(tmp_path, {"A": b"a", "B": b"b"})
    unchanged_by(image, "mv", "-n", image, "A", "B")
    flop("mv", image, "A", "B")
    assert "stored as" in flop("mv", image, "B", "much too long").err
    assert flop("cat", image, *names(image)).data == b"a"


@each_type("dos33", "atari2", "ldos")
def test_undelete_brings_back_all_the_files_or_none(tmp_path, kind):
    image = disk_with(tmp_path, {"ONE": letters(700), "TWO": letters(10)}, kind.name)
    flop("rm", image, "ONE", "TWO")
    assert "--deleted" in unchanged_by(image, "undelete", image, "ONE", "NOTHING")
    flop("undelete", image, "one")
    assert "not been deleted" in unchanged_by(image, "undelete", image, "ONE")
    flop("mv", image, "ONE", "TWO")
    assert "--as" in unchanged_by(image, "undelete", image, "TWO")
    flop("undelete", "--as", "OLD", image, "TWO")
    assert flop("cat", image, "TWO", "OLD").data == letters(700) + letters(10)
    flop("check", image)


def test_write_protection_holds_unless_forced(tmp_path):
    image = disk_with(tmp_path, {"A": b"A"}, "dos33", name="disk.2mg")
    with image.open("r+b") as file:
        file.seek(0x13)
        file.write(b"\x80")
    assert "force" in unchanged_by(image, "rm", image, "A")
    flop("rm", "--force", image, "A")
    assert names(image) == []


def test_an_image_without_write_permission_is_refused(tmp_path):
    image = disk_with(tmp_path, {"A": b"a"})
    image.chmod(0o444)
    assert "cannot be changed" in run(*unprivileged(), FLOP, "rm", "--force", image, "A", status=1).err
    assert names(image) == ["A"]


def test_format_overwrites_only_when_forced(tmp_path):
    image = disk_with(tmp_path, {"A": b"A"}, "dos33")
    assert "--force" in unchanged_by(image, "format", "-t", "dos33", image)
    unchanged_by(image, "format", "-t", "dos33", "--force", "--tracks", "3", image)
    assert "none.dsk" in unchanged_by(image, "format", "-t", "dos33", "-f", "--system", "none.dsk", image)
    flop("format", "-t", "dos33", "--force", "--tracks", "40", "--label", "7", image)
    assert names(image) == [] and image.stat().st_size == 40 * 4096
    assert "VOLUME 007" in flop("ls", "--catalog", image).out


def test_format_passes_the_geometry_on(tmp_path):
    image = TYPES["ldos"].format(tmp_path, "--tracks=80", "--sides=2", "--density=double")
    [disk] = objects(flop("info", "--json", image))
    assert (disk["tracks"], disk["sides"], disk["sectors"]) == (80, 2, 2880)


def test_convert_goes_there_and_back_and_overwrites_only_when_forced(tmp_path):
    image = disk_with(tmp_path, {"A": noise(5000)}, "dos33")
    flop("convert", image, tmp_path / "disk.woz")
    flop("convert", tmp_path / "disk.woz", tmp_path / "back.do.gz")
    assert gzip.decompress((tmp_path / "back.do.gz").read_bytes()) == image.read_bytes()
    said = unchanged_by(image, "convert", image, tmp_path / "disk.woz")
    assert "disk.woz: the file exists already; --force" in said
    assert "disk.atr" in unchanged_by(image, "convert", image, tmp_path / "disk.atr")
    flop("convert", "--force", image, tmp_path / "disk.woz")
