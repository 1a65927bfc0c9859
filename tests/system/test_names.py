"""Names: how they are listed, looked up and created, and two spellings of one file in the kernel's cache."""

import errno
import os
import re

import pytest

from harness.disks import TYPES, assert_sound, each_family, each_type, user_files, user_names
from harness.files import contents, fails, is_locked, opened, populate, unchanged
from harness.programs import flop, shell, tool
from harness.sectors import apple_entry, atari_entry, peek, poke


@pytest.mark.parametrize("name, typed, stored", [
    ("dos33", "notes.txt", "NOTES.TXT"),
    ("dos33", "My Notes", "My Notes"),
    ("dos33", "IT'S #1 (A-Z)", "IT'S #1 (A-Z)"),
    ("dos33", "A" * 30, "A" * 30),
    ("dos33", "A" * 31, "A" * 30),
    ("atari2", "notes.txt", "NOTES.TXT"),
    ("atari2", "Notes", "NOTES"),
    ("atari2", "my-long-name.txt", "MYLONGNA.TXT"),
    ("atari2", "1ST-ONE.A_B", "1ST-ONE.A_B"),
    ("atari2", "INDEX.HTML", "INDEX.HTM"),
    ("trsdos23", "notes.txt", "NOTES.TXT"),
    ("trsdos23", "my-long-name.txt", "MYLONGNA.TXT"),
    ("trsdos23", "README", "README"),
])
def test_a_typed_name_is_stored_and_goes_on_reaching_the_file(name, typed, stored, tmp_path, mount):
    image = TYPES[name].format(tmp_path)
    mounted = mount(image)
    (mounted / typed).write_bytes(b"DATA")
    assert user_names(mounted) == [stored]
    assert (mounted / typed).read_bytes() == (mounted / stored).read_bytes() == b"DATA"
    assert_sound(TYPES[name], image, {stored: b"DATA"})


@each_family
def test_awkward_names_become_distinct_ones_that_the_dos_can_open(kind, tmp_path, mount):
    long = "a very long name that no disk could hold, number "
    typed = [long + "1.txt", long + "2.txt", "x" * 255, *"1st.a x.1 .hidden a,b a.b.c é 日本".split()]
    files = {name: b"%d" % number for number, name in enumerate(typed)}
    image = kind.format(tmp_path)
    mounted = mount(image)
    populate(mounted, files)
    assert {name: (mounted / name).read_bytes() for name in files} == files
    openable = {"apple": r"[@-~][ -+\--~]{0,29}", "atari": r"[A-Z][A-Z0-9]{0,7}(\.[A-Z0-9]{1,3})?",
                "trs80": r"[A-Z][A-Z0-9]{0,7}(\.[A-Z][A-Z0-9]{0,2})?"}[kind.family]
    stored = user_files(assert_sound(kind, image))
    assert sorted(stored.values()) == sorted(files.values())
    assert [name for name in stored if not re.fullmatch(openable, name)] == []


@each_family
def test_a_derived_name_does_not_replace_the_file_that_has_it(kind, tmp_path, mount):
    taken = "A" * (30 if kind.family == "apple" else 8)
    mounted = mount(kind.holding(tmp_path, {taken: b"OLD"}))
    (mounted / ("A" * 40)).write_bytes(b"NEW")
    assert ((mounted / taken).read_bytes(), (mounted / ("A" * 40)).read_bytes()) == (b"OLD", b"NEW")


@each_type("atari2")
def test_a_typed_name_ends_with_its_file(kind, tmp_path, mount):
    mounted = mount(kind.format(tmp_path))
    typed, stored = mounted / "my-long-name.txt", mounted / "MYLONGNA.TXT"
    for end in stored.unlink, lambda: stored.rename(mounted / "OTHER"):
        typed.write_bytes(b"DATA")
        end()
        assert not typed.exists()
        mounted.remount()
        assert not typed.exists()


@each_type("atari2")
def test_a_typed_name_outlasts_a_rename_over_its_file(kind, tmp_path, mount):
    mounted = mount(kind.format(tmp_path))
    (mounted / "my-long-name.txt").write_bytes(b"ONE\n")
    for old, new in ("ONE", "TWO"), ("TWO", "SIX"):
        tool("sed", "-i", f"s/{old}/{new}/", mounted / "my-long-name.txt")
    assert contents(mounted) == {"MYLONGNA.TXT": b"SIX\n"}


@each_family
def test_a_temporary_file_is_on_the_disk_too(kind, tmp_path, mount):
    image = kind.format(tmp_path)
    (mount(image) / ".notes.txt.Ab12Cd").write_bytes(b"HALF")
    assert list(user_files(assert_sound(kind, image)).values()) == [b"HALF"]


@each_family
def test_strict_refuses_a_name_that_the_disk_cannot_hold(kind, tmp_path, mount):
    image = kind.holding(tmp_path, {"FILE": b""})
    mounted = mount(image, "strict")
    with unchanged(image):
        with fails(errno.EINVAL, errno.ENAMETOOLONG):
            (mounted / ("A" * 31)).write_bytes(b"")
        with fails(errno.EINVAL, errno.ENAMETOOLONG):
            os.rename(mounted / "FILE", mounted / ("A" * 31))
    (mounted / "notes.txt").write_bytes(b"")
    assert "NOTES.TXT" in mounted.names()


def high(name):
    return bytes(byte | 0x80 for byte in name.ljust(30))


@pytest.mark.parametrize("name, stored, listed", [
    ("dos33", high(b"A/B 100%"), "A%2FB 100%25"),
    ("dos33", high(b"A\x10B\x1b"), "A%10B%1B"),
    ("dos33", b"\x08\x49" + high(b"")[2:], "%88%C9"),
    ("dos33", high(b".Text"), "%2EText"),
    ("dos33", high(b".."), "%2E."),
    ("dos33", high(b"case test"), "%63ase test"),
    ("dos33", high(b"A#060803"), "A%23060803"),
    ("atari2", b"A/B     \0\x9b ", "A%2FB.%00%9B"),
    ("atari2", b"lower   txt", "%6Cower.txt"),
    ("atari2", b"A.B        ", "A%2EB"),
    ("atari2", b" A B    C  ", " A B.C"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_creating_a_listed_name_gives_the_same_entry(name, stored, listed, tmp_path, mount):
    at = apple_entry(0) + 3 if name == "dos33" else atari_entry(0) + 5
    original = TYPES[name].holding(tmp_path / "a", {"FILE": b"DATA"})
    poke(original, at, stored)
    assert contents(mount(original)) == {listed: b"DATA"}
    copy = TYPES[name].format(tmp_path / "b")
    (mount(copy) / listed).write_bytes(b"DATA")
    assert peek(copy, at, len(stored)) == stored


@pytest.mark.parametrize("stored", [b" " * 11, b"        TXT", b"..         ", b".       .  ", b"\0" * 11])
def test_a_blank_or_dotted_name_is_reachable(stored, tmp_path, mount):
    image = TYPES["atari2"].holding(tmp_path, {"FILE": b"DATA"})
    poke(image, atari_entry(0) + 5, stored)
    [(listed, data)] = contents(mount(image)).items()
    assert data == b"DATA" and listed.isprintable() and not listed.startswith(".")


def test_duplicates_are_numbered_and_keep_their_numbers(tmp_path, mount):
    image = TYPES["atari2"].holding(tmp_path, {"A.TXT": b"1", "B.TXT": b"2", "C.TXT": b"3"})
    for slot in 1, 2:
        poke(image, atari_entry(slot) + 5, b"A")
    mounted = mount(image)
    assert contents(mounted) == {"A.TXT": b"1", "A.TXT~2": b"2", "A.TXT~3": b"3"}
    os.unlink(mounted / "A.TXT")
    (mounted / "A.TXT~3").write_bytes(b"THREE")
    assert contents(mounted) == {"A.TXT~2": b"2", "A.TXT~3": b"THREE"}
    os.rename(mounted / "A.TXT~3", mounted / "C.TXT")
    mounted.remount()
    assert contents(mounted) == {"A.TXT": b"2", "C.TXT": b"THREE"}


def test_a_duplicates_number_comes_before_its_suffix(tmp_path, mount):
    image = TYPES["dos33"].holding(tmp_path, {"A#060300": b"1", "B#060803": b"2"})
    poke(image, apple_entry(1) + 3, high(b"A"))
    assert contents(mount(image)) == {"A#060300": b"1", "A~2#060803": b"2"}


def test_lookup_takes_an_exact_match_before_it_ignores_case(tmp_path, mount):
    image = TYPES["dos33"].holding(tmp_path, {"NAME": b"UPPER", "OTHER": b"MIXED"})
    poke(image, apple_entry(1) + 3, high(b"Name"))
    mounted = mount(image)
    assert [(mounted / name).read_text() for name in ("NAME", "Name", "nAME")] == ["UPPER", "MIXED", "UPPER"]


def test_only_the_case_changes_with_flop_or_by_way_of_another_name(tmp_path, mount):
    # The kernel passes on no rename between two names of one inode.
    image = TYPES["dos33"].holding(tmp_path, {"NAME": b"DATA"})
    flop("mv", image, "NAME", "Name")
    mounted = mount(image)
    assert mounted.names() == ["Name"]
    shell("mv Name OTHER; mv OTHER NaMe", mounted)
    assert contents(mounted) == {"NaMe": b"DATA"}


def test_no_name_leads_flop_out_of_its_folder_or_reaches_the_terminal(tmp_path):
    image = TYPES["dos33"].holding(tmp_path, {"A": b"1", "B": b"2", "C": b"3"})
    for slot, name in enumerate([b"../OUT", b"..", b"\x1b[2J\x07"]):
        poke(image, apple_entry(slot) + 3, high(name))
    (tmp_path / "a" / "b").mkdir(parents=True)
    flop("get", "-C", tmp_path / "a" / "b", image)
    assert sorted(contents(tmp_path / "a")) == ["b/%1B[2J%07", "b/%2E.", "b/%2E.%2FOUT"]
    for command in "ls", "map", "check":
        assert flop(command, image).out.replace("\n", "").isprintable()


@each_family
class TestTwoSpellings:
    """The kernel caches each spelling on its own, and each test has it cache both before the change."""

    @pytest.fixture
    def spellings(self, kind, tmp_path, mount):
        mounted = mount(kind.holding(tmp_path, {"FOO": b"OLD"}))
        paths = mounted / "foo", mounted / "FOO"
        assert [path.read_bytes() for path in paths] == [b"OLD", b"OLD"]
        return paths

    @pytest.mark.parametrize("data", [b"NEW", b"N", b"MUCH LONGER"])
    def test_a_write_shows_in_both(self, spellings, data):
        spellings[0].write_bytes(data)
        assert (spellings[1].stat().st_size, spellings[1].read_bytes()) == (len(data), data)

    def test_appends_through_both_add_up(self, spellings):
        for path in spellings * 2:
            with opened(path, os.O_WRONLY | os.O_APPEND) as file:
                os.write(file, path.name.encode())
        assert spellings[0].read_bytes() == b"OLDfooFOOfooFOO"

    def test_a_lock_shows_in_both(self, spellings):
        spellings[0].chmod(0o444)
        assert is_locked(spellings[1])

    @pytest.mark.parametrize("first", [0, 1])
    def test_unlink_removes_both(self, spellings, first):
        spellings[first].unlink()
        assert not spellings[1 - first].exists()
        spellings[1 - first].write_bytes(b"NEW")
        assert spellings[first].read_bytes() == b"NEW"

    def test_rename_removes_both_and_no_cached_miss_hides_the_new_name(self, spellings):
        lower, upper = spellings[0].with_name("bar"), spellings[0].with_name("BAR")
        assert not lower.exists() and not upper.exists()
        spellings[0].rename(upper)
        assert not spellings[1].exists() and lower.read_bytes() == b"OLD"

    def test_rename_over_one_replaces_both(self, spellings):
        spellings[0].with_name("BAR").write_bytes(b"NEWER")
        spellings[0].with_name("BAR").rename(spellings[0])
        assert spellings[1].read_bytes() == b"NEWER"

    def test_no_cached_miss_hides_a_new_file(self, spellings):
        names = [spellings[0].with_name(name) for name in ("NEW", "new", "nEW")]
        assert not any(path.exists() for path in names)
        names[1].write_bytes(b"DATA")
        assert [path.read_bytes() for path in names] == [b"DATA"] * 3

    def test_mv_from_one_to_the_other_loses_nothing(self, spellings):
        tool("mv", *spellings, status=(0, 1))
        assert spellings[1].read_bytes() == b"OLD"

    def test_cp_from_one_to_the_other_loses_nothing(self, spellings):
        tool("cp", *spellings, status=(0, 1))
        assert spellings[1].read_bytes() == b"OLD"
