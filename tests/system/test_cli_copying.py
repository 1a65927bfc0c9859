"""flop cp, diff and show, patterns, and get's -n and --as."""

import re
import shutil
from xml.etree import ElementTree

import pytest
from harness.cli import damaged_disk, disk_with, names, objects, refusal, tree
from harness.disks import STRUCTURAL, TYPES, each_family, each_file_system, each_type, noise
from harness.programs import flop

FILES = {"ONE.TXT": b"ONE", "TWO.TXT": b"TWO", "GAME.BIN": noise(700)}
PROGRAM = b'10 PRINT "HI"\n20 GOTO 10\n'
with_locks_and_basic = each_type("dos33", "prodos", "atari2", "sparta", "trsdos23")


def files_of(image):
    return [name.partition("#")[0] for name in names(image) if name not in STRUCTURAL]


def info(image, name):
    return objects(flop("info", "--json", image, name))[0]


@each_family
def test_a_pattern_stands_for_the_files_that_it_matches(tmp_path, kind):
    image = kind.holding(tmp_path, FILES)
    assert flop("cat", image, "*.txt").data == b"ONETWO"
    assert flop("cat", image, "T?O.*", "[OT]*").data == b"TWOONE"
    assert [found["name"] for found in objects(flop("info", "--json", image, "*.TXT"))] == list(FILES)[:2]
    flop("get", "-C", tmp_path / "out", image, "G*")
    assert tree(tmp_path / "out") == {"GAME.BIN": FILES["GAME.BIN"]}

    before = image.read_bytes()
    assert "nothing matches" in refusal("rm", image, "*.TXT", "*.BAS")
    assert "several" in refusal("mv", image, "*.TXT", "NEW")
    assert image.read_bytes() == before
    flop("lock", image, "*")
    assert info(image, "TWO.TXT")["locked"]
    flop("unlock", image, "*")
    flop("rm", image, "*")
    assert files_of(image) == []
    flop("undelete", image, "*.TXT")
    assert files_of(image) == ["ONE.TXT", "TWO.TXT"]


def test_a_name_that_a_file_has_is_no_pattern_and_a_pattern_needs_no_suffix(tmp_path):
    image = disk_with(tmp_path, {"A*": b"STAR", "AB": b"PLAIN", "C.BIN#064000": b"\0"}, "dos33")
    assert flop("cat", image, "A*").data == b"STAR"
    assert flop("cat", image, "*.bin").data == flop("cat", image, "*#064000").data == b"\0"


def test_a_pattern_goes_through_folders_a_part_at_a_time(tmp_path):
    image = disk_with(tmp_path, {"A/X": b"1", "B/X": b"2", "X": b"3", "Y": b"4"}, "mydos")
    assert flop("cat", image, "*/X").data == b"12"
    assert flop("cat", image, "*").data == b"34"
    flop("mv", image, "[XY]", "B")
    assert flop("cat", image, "b/*").data == b"34"


@each_family
def test_get_takes_another_name_and_can_spare_the_hosts_files(tmp_path, kind):
    image, out = kind.holding(tmp_path, FILES), tmp_path / "out"
    flop("get", "-C", out, "--as", "TWO.TXT", image, "ONE.TXT")
    flop("get", "--as", out / "other", image, "G*")
    assert "TWO.TXT: the host has" in refusal("get", "-n", "-C", out, image, "*.TXT")
    assert "matches 2" in refusal("get", "-C", out, "--as", "x", image, "*.TXT")
    assert "one NAME" in refusal("get", "--as", "x", image, status=2)
    assert "image itself" in refusal("get", "--as", image, image, "ONE.TXT")
    assert tree(out) == {"ONE.TXT": b"ONE", "TWO.TXT": b"ONE", "other": FILES["GAME.BIN"]}


@with_locks_and_basic
def test_cp_copies_all_the_files_or_none(tmp_path, kind):
    source = kind.holding(tmp_path / "from", FILES)
    target = kind.holding(tmp_path / "to", {"TWO.TXT": b"OLD"})
    flop("lock", source, "GAME.BIN")
    before = target.read_bytes()
    assert "no such file" in refusal("cp", source, "ONE.TXT", "NONE", target)
    assert "already" in refusal("cp", "-n", source, "*", target)
    assert target.read_bytes() == before
    flop("cp", source, "*", target)
    assert flop("diff", source, target).out == ""
    assert info(target, "GAME.BIN")["locked"]
    flop("cp", "--as", "TWIN", target, "ONE.TXT", target)
    assert flop("cat", target, "TWIN").data == b"ONE"
    flop("check", target)


def test_cp_keeps_types_attributes_and_hidden_data(tmp_path):
    source = TYPES["dos33"].format(tmp_path / "from")
    target = disk_with(tmp_path, {"GAME": b"TEXT"}, "dos33")
    raw = bytes([0x03, 0x08, 2, 0]) + noise(508)
    flop("put", "--raw", "--as", "GAME#060803", source, "-", input=raw)
    assert flop("cp", source, "GAME", target).err == ""
    assert (names(target), flop("cat", "--raw", target, "GAME").data) == (["GAME#060803"], raw)
    flop("cp", "--as", "MOVED#064000", source, "GAME", target)
    assert flop("cat", target, "MOVED#064000").data == raw[4:6]

    other = TYPES["atari2"].format(tmp_path)
    assert "past its stated length" in flop("cp", source, "GAME", other).err
    assert names(other) == ["GAME"]


def test_cp_copies_folders_and_blames_the_right_disk(tmp_path):
    source = disk_with(tmp_path / "from", {"A/B/X": b"1", "A/Y": b"2", "Y": b"3"}, "mydos")
    target = TYPES["mydos"].format(tmp_path)
    assert "another of these files" in refusal("cp", source, "A/Y", "Y", target)
    flop("cp", source, "/", target)
    flop("diff", source, target)
    broken = damaged_disk(tmp_path / "broken")
    assert f"{broken}: BROKEN" in refusal("cp", broken, "*", target)
    assert "flop put" in refusal("cp", __file__, "X", target)


@each_family
@pytest.mark.parametrize("other", ["dos33", "atari2", "trsdos23"])
def test_cp_text_carries_text_and_programs_to_another_machine(tmp_path, kind, other):
    source, target = kind.format(tmp_path / "from"), TYPES[other].format(tmp_path)
    flop("put", "--basic", "--as", "PROG", source, "-", input=PROGRAM)
    flop("put", "--text", "--as", "NOTE", source, "-", input=b"TWO\nLINES\n")
    flop("cp", "--text", source, "*", target)
    assert flop("cat", "--text", target, "NOTE").data == b"TWO\nLINES\n"
    assert flop("cat", "--text", target, "PROG").data.split() == PROGRAM.split()
    assert "BASIC" in info(target, "PROG")["content"]


def test_cp_text_keeps_a_dialect_that_the_other_disk_has(tmp_path):
    source, target = TYPES["dos33"].format(tmp_path / "from"), TYPES["dos33"].format(tmp_path)
    flop("put", "--basic=integer", "--as", "PROG", source, "-", input=PROGRAM)
    flop("cp", "--text", source, "PROG", target)
    assert info(target, "PROG")["type"] == "I"


@with_locks_and_basic
def test_diff_names_what_differs_and_ignores_order_and_container(tmp_path, kind):
    a = kind.holding(tmp_path / "a", FILES)
    b = kind.holding(tmp_path / "b", dict(reversed(FILES.items())), name=f"disk.{kind.extension}.gz")
    assert flop("diff", a, b).out == ""
    flop("put", "--as", "ONE.TXT", b, "-", input=b"UNO")
    flop("lock", b, "ONE.TXT")
    flop("mv", b, "TWO.TXT", "NEW")
    assert flop("diff", a, b, status=1).out.splitlines() == [
        "changed  ONE.TXT: bytes, lock", "removed  TWO.TXT", "added    NEW"]
    assert "No such file" in refusal("diff", a, tmp_path / "none", status=2)


@each_file_system
def test_diff_takes_a_folder_for_what_put_would_make_of_it(tmp_path, kind):
    image, folder = kind.holding(tmp_path, FILES), tmp_path / "host"
    flop("get", "-C", folder, image)
    (folder / "ONE.TXT").rename(folder / "one.txt")
    assert flop("diff", folder, image).out == flop("diff", image, folder).out == ""
    shutil.copytree(folder, tmp_path / "twin")
    (folder / "TWO.TXT").chmod(0o444)
    (folder / "sub").mkdir()
    assert flop("diff", image, folder, status=1).out == "changed  TWO.TXT: lock\nadded    sub/\n"
    assert flop("diff", tmp_path / "twin", folder, status=1).out == "changed  TWO.TXT: lock\nadded    sub/\n"


def test_diff_sees_a_type_and_does_not_pass_a_broken_file(tmp_path):
    a = disk_with(tmp_path / "a", {"GAME#060803": b"\0"}, "dos33")
    b = disk_with(tmp_path / "b", {"GAME": b"\0"}, "dos33")
    assert flop("diff", a, b, status=1).out == "changed  GAME#060803: type\n"
    for image, name, status in [(a, "GAME#060803", 0), (a, "GAME", 1), (b, "GAME#062000", 0), (b, "GAME", 0)]:
        folder = tmp_path / f"{image.parent.name}{name}"
        folder.mkdir()
        (folder / name).write_bytes(b"\0")
        flop("diff", image, folder, status=status)
    broken = damaged_disk(tmp_path)
    assert "BROKEN" in flop("diff", broken, broken, status=2).err


@with_locks_and_basic
def test_show_is_the_same_for_the_same_disk_and_has_every_file(tmp_path, kind):
    image = kind.holding(tmp_path, {"ZEROS": b"\x01\x02" + bytes(99)})
    flop("put", "--basic", "--as", "PROG", image, "-", input=PROGRAM)
    shown = flop("show", image).out
    assert shown.startswith(flop("ls", "--catalog", image).out)
    assert re.search(r"==> PROG \(.*BASIC\)\n" + re.escape(flop("cat", "--text", image, "PROG").out), shown)
    assert re.search(r"==> ZEROS .*\n0000: 01 02 00 .*\n0010: .*\n\*\n0060:( 00){5} +\|.{5}\|\n", shown)
    assert flop("show", shutil.copyfile(image, tmp_path / "other")).out == shown


def test_show_has_what_a_listing_leaves_out_and_marks_damage(tmp_path):
    image = TYPES["dos33"].format(tmp_path)
    flop("put", "--basic", "--as", "PROG", image, "-", input=PROGRAM)
    flop("put", "--as", "PROG", image, "-", input=flop("cat", image, "PROG").data + b"\xa9\xc1\x60" * 20)
    assert re.search(r"GOTO 10\n--- after the program\n.*A9 C1 60", flop("show", image).out)
    shown = flop("show", damaged_disk(tmp_path)).out
    assert re.search(r"==> BROKEN .*damaged.*\n--- damaged: .*\n0000: 62", shown)


def test_an_address_with_a_leading_zero_is_refused(tmp_path):
    image = TYPES["dos33"].format(tmp_path)
    assert "leading zero" in refusal("put", "--address", "0803", "--as", "A", image, "-", input=b"\0")
    for name, address in {"A": "$0803", "B": "0x803", "C": "2051", "D": "0"}.items():
        flop("put", "--address", address, "--as", name, image, "-", input=b"\0")
    assert names(image) == ["A#060803", "B#060803", "C#060803", "D#060000"]


@each_family
@pytest.mark.parametrize("name", ["1FILE", "A,B"])
def test_a_name_that_the_dos_cannot_open_is_refused_or_warned_of(tmp_path, kind, name):
    image = kind.format(tmp_path)
    assert "cannot open" in refusal("put", "--strict", "--as", name, image, "-", input=b"X")
    assert "cannot open" in flop("put", "--as", name, image, "-", input=b"X").err
    assert flop("put", "--strict", "--as", "A1.B", image, "-", input=b"X").err == ""
    assert files_of(image) == [name, "A1.B"]


def test_the_map_says_where_a_file_starts_and_has_headings(tmp_path):
    image = disk_with(tmp_path, {"FILL": noise(65000), "WRAPS": noise(9000)}, "dos33", name="a&b.dsk")
    tracks = [int(word.partition("/")[0]) for word in info(image, "WRAPS")["sectors"].split()]
    assert tracks[0] != min(tracks)
    assert re.search(rf"WRAPS +\d+ sectors, from track {tracks[0]}\n", flop("map", image).out)
    picture = ElementTree.fromstring(flop("map", "--svg", image).out)
    assert picture.find("{*}title").text == "a&b.dsk: Apple DOS 3.3"
    assert flop("map", damaged_disk(tmp_path)).out.lstrip().startswith("add the column to the row's sector")
