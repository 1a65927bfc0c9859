"""BASIC listings as people keep them, and how their faults reach people."""

import errno
import os
import re

import pytest

from harness.disks import TYPES, assert_sound, each_type, user_files
from harness.files import attribute, fails, opened, populate, unchanged
from harness.programs import flop, shell, tool, wait_until

CLEAN = '10 FOR I=1 TO 3\n20 PRINT "IT\'S";I\n30 IF I=2 THEN GOSUB 200\n40 NEXT I\n200 RETURN\n'
KEPT = """#!/usr/bin/env basic
Counting, by René
NEW
10 FOR I=1 TO 3
20 PRINT "OLD"
' the line that counts
20 PRINT “IT’S”;I
30 IF I=2 THEN GOSUB
     200
40 NEXT I
200 RETURN
RUN
"""
INTEGER = '10 DIM A$(9)\n20 IF A#1 THEN PRINT A MOD 2\n'


def put(image, name, data, *options, **how):
    data = data.encode() if isinstance(data, str) else data
    return flop("put", *(options or ["--text"]), "--as", name, image, "-", input=data, **how)


def stored(kind, image, name):
    return user_files(assert_sound(kind, image))[name]


def is_program(data):
    return not re.search(rb"(?i)PRINT|GOSUB", bytes(byte & 0x7F for byte in data))


def errors(mounted):
    return (mounted / ".disk/errors").read_text()


@each_type("dos33", "prodos", "atari2", "sparta", "trsdos23")
class TestListing:
    @pytest.fixture
    def image(self, kind, tmp_path):
        image = kind.format(tmp_path)
        assert put(image, "X.BAS", CLEAN).err == "" and is_program(stored(kind, image, "X.BAS"))
        return image

    def test_flop_stores_the_program_and_names_what_it_did(self, kind, image):
        said = put(image, "K.BAS", KEPT).err
        assert stored(kind, image, "K.BAS") == stored(kind, image, "X.BAS")
        for words in "lines 1 to 3: passed", "line 6: passed", "line 7): replaces", "line 9: joined", "'RUN'":
            assert words in said

    def test_however_it_was_saved_and_however_it_is_cut_into_writes(self, image, mount):
        lower = re.sub(r"(?m)^\d+ [^“]*", lambda it: it[0].lower(), KEPT)
        forms = [text.encode() for text in (
            KEPT, KEPT[:-1], KEPT.replace("\n", "\r\n") + "\x1a", KEPT.replace("\n", "\r"),
            KEPT.replace("\n", "\n\n"), lower, re.sub(r"(?m)^(\d+) ", r"\1\t", KEPT),
            KEPT.replace("\n", "\n  "))]
        forms += [KEPT.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")]
        mounted = mount(image)
        for number, saved in enumerate(forms):
            with opened(mounted / f".text/p{number}.bas", os.O_WRONLY | os.O_CREAT) as file:
                for at in range(len(saved)):
                    os.write(file, saved[at:at + 1])
            assert (mounted / f"P{number}.BAS").read_bytes() == (mounted / "X.BAS").read_bytes(), saved
        assert re.search("warning: (?i:P0.BAS): line 9: joined '200' to BASIC line 30\n", errors(mounted))
        assert "refused" not in errors(mounted)

    def test_a_stray_line_fails_with_its_number(self, image):
        with unchanged(image):
            assert "line 2: " in put(image, "N.BAS", '10 PRINT "A\nB"\n20 END\n', status=1).err

    def test_text_says_so_and_becomes_a_program_once_mended(self, kind, image, mount):
        for name in "A.BAS", "B.BAS", "C.BAS":
            assert "stored as text" in put(image, name, "PRINT 1\n").err
        assert "now a program" in put(image, "A.BAS", CLEAN).err
        mounted = mount(image)
        shell("echo 10 PRINT 1 > B.BAS; sed -i 's/^/10 /' C.BAS", mounted / ".text")
        assert all(is_program(stored(kind, image, name)) for name in ("A.BAS", "B.BAS", "C.BAS"))

    def test_basic_makes_a_program_under_any_name(self, kind, image):
        dialect = {"atari": "atari", "trs80": "level2"}.get(kind.family, "applesoft")
        put(image, "A.TXT", CLEAN)
        assert not is_program(stored(kind, image, "A.TXT"))
        put(image, "A.TXT", CLEAN, "--basic")
        put(image, "B", CLEAN, f"--basic={dialect}")
        assert stored(kind, image, "A.TXT") == stored(kind, image, "B") == stored(kind, image, "X.BAS")
        with unchanged(image):
            put(image, "C", CLEAN, "--basic=" + ("atari" if dialect == "level2" else "level2"), status=1)
            put(image, "C", CLEAN, "--basic=cobol", status=2)
            put(image, "C", "NO NUMBERS\n", "--basic", status=1)

    @pytest.mark.parametrize("line", ["99 PRNT", "99999 END", "PRINT 1", '99 PRINT "日本"'])
    def test_the_shell_hears_of_a_bad_line(self, line, image, mount):
        mounted = mount(image)
        assert errors(mounted) == ""
        with unchanged(image):
            tool("sh", "-c", 'echo "$1" >> .text/X.BAS', "sh", line, cwd=mounted, status=1)
            tool("sh", "-c", '{ echo 98 END; echo "$1"; } >> .text/X.BAS', "sh", line, cwd=mounted, status=1)
        assert re.findall(r"refused: X.BAS: .*?line ([67])\b", errors(mounted)) == ["6", "7"]

    def test_a_bad_line_far_into_a_new_file_fails_its_own_write(self, image, mount):
        mounted = mount(image)
        with unchanged(image):
            for name in "n.bas", "n.txt":
                file = os.open(mounted / ".text" / name, os.O_WRONLY | os.O_CREAT)
                for number in range(1, 300):
                    os.write(file, b"%d PRINT\r\n" % number)
                os.write(file, '300 PRINT "日本"'.encode())
                with fails(errno.EINVAL):
                    os.write(file, b"\r\n")
                with fails(errno.EINVAL):
                    os.close(file)
                assert re.search(rf"(?i:{name}): .*line 300\b", errors(mounted))

    def test_a_refused_save_by_rename_names_the_file(self, image, mount):
        mounted = mount(image)
        tool("sed", "-i", "s/^20 /99999 /", mounted / ".text/X.BAS", status=4)
        assert "X.BAS: BASIC line 99999 (text line 2)" in errors(mounted)

    def test_a_copy_of_a_program_is_a_program(self, kind, image, mount, tmp_path):
        other = kind.format(tmp_path / "other")
        flop("get", "--text", "-C", tmp_path / "host", image)
        assert flop("put", "--text", other, tmp_path / "host/X.BAS").err == ""
        tool("cp", mount(image) / ".text/X.BAS", mount(other) / ".text/Y.BAS")
        assert stored(kind, other, "X.BAS") == stored(kind, other, "Y.BAS") == stored(kind, image, "X.BAS")

    def test_errors_has_the_latest_refusals_of_every_kind(self, image, mount):
        flop("lock", image, "X.BAS")
        mounted = mount(image)
        with opened(mounted / ".disk/errors") as reader:
            assert not (mounted / "ABSENT").exists() and os.read(reader, 99) == b""
            for script in "rm -f X.BAS ABSENT", "ln -s X.BAS LINK", "printf %999999s x > BIG":
                shell(script, mounted, status=1)
            wait_until(lambda: os.pread(reader, 99, 0))
        assert re.fullmatch(r".*X.BAS: .*locked.*\n.*LINK: .*links\n.*BIG: .+\n", errors(mounted))
        for number in range(120):
            with fails(errno.EPERM):
                os.symlink("X", mounted / f"L\x1b{number}")
        assert re.findall(r"refused: (\S+):", errors(mounted)) == [f"L?{n}" for n in range(20, 120)]


@each_type("trsdos6")
def test_a_disk_for_either_basic_asks_for_the_dialect(kind, tmp_path):
    image = kind.format(tmp_path)
    assert "stored as text" in put(image, "A.BAS", CLEAN).err
    with unchanged(image):
        assert "--basic=DIALECT" in put(image, "B", CLEAN, "--basic", status=1).err


@each_type("dos33")
class TestApple:
    @pytest.mark.parametrize("dialect", ["applesoft", "integer"])
    def test_a_copy_is_a_program_of_its_dialect_under_any_name(self, dialect, kind, tmp_path, mount):
        image, other = kind.format(tmp_path), kind.format(tmp_path / "other")
        put(image, "HELLO", CLEAN, f"--basic={dialect}")
        flop("get", "--text", "-C", tmp_path / "host", image)
        flop("put", "--text", other, tmp_path / "host/HELLO")
        source, target = mount(image), mount(other)
        shell('for name in CP CP.BAS CP.TXT CP.LST; do cp "$1" $name; done; rsync "$1" RSYNC',
              target / ".text", source / ".text/HELLO")
        for name in "HELLO", "CP", "CP.BAS", "RSYNC":
            assert attribute(target / name, "apple.type") == dialect[0].upper()
            assert (target / name).read_bytes() == (source / "HELLO").read_bytes()
        assert {attribute(target / name, "apple.type") for name in ("CP.TXT", "CP.LST")} == {"T"}

    @pytest.mark.parametrize("old, new", [("applesoft", "integer"), ("integer", "applesoft")])
    def test_a_copy_brings_its_dialect_to_the_program_that_it_replaces(self, old, new, kind, tmp_path, mount):
        image = kind.format(tmp_path)
        put(image, "OLD", CLEAN, f"--basic={old}")
        put(image, "NEW", INTEGER if new == "integer" else "10 PRINT CHR$(7)\n", f"--basic={new}")
        mounted = mount(image)
        tool("cp", "NEW", "OLD", cwd=mounted / ".text")
        assert attribute(mounted / "OLD", "apple.type") == new[0].upper() and "is now" in errors(mounted)
        assert (mounted / "OLD").read_bytes() == (mounted / "NEW").read_bytes()

    def test_a_text_that_holds_a_listing_stays_text_when_it_is_edited(self, kind, tmp_path, mount):
        image = kind.format(tmp_path)
        put(image, "EXEC", "10  HOME \n", "--text", "--type", "T")
        mounted = mount(image)
        shell("sed -i s/HOME/TEXT/ EXEC; echo '20  END ' >> EXEC", mounted / ".text")
        assert attribute(mounted / "EXEC", "apple.type") == "T"

    def test_integer_basic_is_not_silently_applesoft(self, kind, tmp_path, mount):
        image = kind.format(tmp_path)
        assert "stored as Integer BASIC, since BASIC line 20" in put(image, "I.BAS", INTEGER).err
        assert "--basic=integer" in put(image, "M.BAS", "10 PRINT RND(6)\n").err
        assert put(image, "A.BAS", INTEGER, "--basic=applesoft").err == ""
        assert "--basic=integer" in put(image, "A.BAS", INTEGER).err
        put(image, "M.BAS", "10 PRINT RND(6)\n", "--basic=integer")
        mounted = mount(image)
        assert [attribute(mounted / f"{name}.BAS", "apple.type") for name in "IMA"] == ["I", "I", "A"]

    def test_plain_text_is_no_program(self, kind, tmp_path, mount):
        image = kind.format(tmp_path)
        with unchanged(image):
            for letter in "AI":
                assert "--text" in put(image, "P", CLEAN, "--type", letter, status=1).err
        assert "--text" in errors(populate(mount(image), {"P#fc0801": CLEAN.encode()}))


@pytest.mark.parametrize("name, saved, string", [
    ("atari2", b'10 PRINT "A\nB\xc1"\x9b20 END\x9b', b"\x0f\x04A\nB\xc1"),
    ("atari2", '10 PRINT "\ue0c8\ue0c9\ue010"\n'.encode(), b"\x0f\x03\xc8\xc9\x10"),
    ("dos33", '10 PRINT "\u2404CATALOG"\n'.encode(), b'\xba"\x04CATALOG"'),
    ("trsdos23", '10 PRINT "\u240a\ue0bf"\n'.encode(), b'\xb2 "\n\xbf"'),
], ids=["raw atascii", "atari font", "control pictures", "trs-80 font"])
def test_other_spellings_of_the_machines_characters(name, saved, string, tmp_path, mount):
    image = TYPES[name].format(tmp_path)
    put(image, "A.BAS", saved)
    (mount(image) / ".text/B.BAS").write_bytes(saved)
    assert string in stored(TYPES[name], image, "A.BAS") == stored(TYPES[name], image, "B.BAS")
