"""Text and BASIC programs through .text/, -o text and --text."""

import errno
import os
import re

import pytest

from harness.disks import TYPES, assert_sound, each_family, each_type, noise, user_files, user_names
from harness.files import attribute, contents, fails, is_locked, opened, populate, unchanged, walk
from harness.programs import flop, shell, tool, vim, wait_until
from harness.shared import corpus_copy, corpus_path, each_corpus_disk

TEXT = 'SAY "HELLO"\n\nIT\'S THE END\n'
CURLY = "SAY “HELLO”\n\nIT’S THE END\n"
PROGRAM = '10 PRINT "HELLO"\n20 GOSUB 10\n'
# For each dialect: a type of disk, the name that makes a new program, and how "GOSUB" is stored.
DIALECTS = {
    "applesoft": ("dos33", "p.bas", b"\xb0"),
    "integer": ("dos33", "p.bas#fa0000", b"\x5c"),
    "atari": ("atari2", "p.bas", b"\x0c"),
    "level2": ("trsdos23", "p.bas", b"\x91"),
}


def native(kind, text):
    """Plain ASCII as the machine stores it."""
    data = text.encode().replace(b"\n", b"\x9b" if kind.family == "atari" else b"\r")
    return bytes(byte | 0x80 for byte in data) if kind.family == "apple" else data


def squeezed(listing):
    return [line for line in listing.replace(" ", "").split("\n") if line]


def unescaped(listing):
    """An Apple listing with <$84> and <$08*8> as the control characters that they stand for."""
    return re.sub(r"<\$(..)(?:\*(\d+))?>", lambda it: chr(int(it[1], 16) & 0x7F) * int(it[2] or 1), listing)


@each_family
class TestText:
    @pytest.fixture
    def image(self, kind, tmp_path):
        return kind.holding(tmp_path, {"NOTE": native(kind, TEXT), "CODE": noise(999)})

    def test_text_files_show_as_utf8_and_binary_ones_are_left_out(self, image, mount):
        mounted = mount(image)
        assert contents(mounted / ".text") == {"NOTE": TEXT.encode()}
        assert (mounted / ".text/note").stat().st_size == len(TEXT) and not (mounted / ".text/CODE").exists()
        assert tool("grep", "-rl", "THE END$", ".text", cwd=mounted).out == ".text/NOTE\n"
        assert flop("cat", "--text", image, "NOTE").out == TEXT

    @pytest.mark.parametrize("saved", [
        TEXT.encode(), TEXT[:-1].encode(), TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(), TEXT.encode("utf-8-sig"), TEXT.encode("utf-16"),
        b"\xfe\xff" + TEXT.encode("utf-16-be"), CURLY.encode(), CURLY.encode("cp1252"),
    ], ids=["lf", "no last newline", "crlf", "cr", "bom", "utf-16le", "utf-16be", "curly", "windows-1252"])
    def test_host_text_gives_one_result_however_it_was_saved(self, saved, kind, tmp_path, mount):
        image = kind.format(tmp_path)
        path = mount(image) / ".text/new.txt"
        path.write_bytes(saved)
        assert (path.stat().st_size, path.read_bytes()) == (len(TEXT), TEXT.encode())
        assert_sound(kind, image, {"NEW.TXT": native(kind, TEXT)})

    def test_a_character_that_the_machine_lacks_fails_and_names_its_line(self, image, mount):
        mounted = mount(image)
        with unchanged(image):
            for name in "NOTE", "NEW":
                with fails(errno.EINVAL, errno.EILSEQ):
                    (mounted / ".text" / name).write_text("ONE\nTWO\n日本\n")
        assert contents(mounted / ".text") == {"NOTE": TEXT.encode()}
        assert "line 3" in mounted.log

    def test_a_change_in_one_view_shows_at_once_in_the_others(self, kind, image, mount):
        mounted = mount(image)
        plain, text, raw = mounted / "NOTE", mounted / ".text/NOTE", mounted / ".raw/NOTE"
        for number, words in enumerate(["LONGER\n" * 400, "SHORT\n", "OTHER\n", "AGAIN\n" * 9]):
            text.write_text(words) if number % 2 else plain.write_bytes(native(kind, words))
            assert [path.stat().st_size for path in (plain, text)] == [len(words)] * 2
            assert (plain.read_bytes(), text.read_text()) == (native(kind, words), words)
            assert native(kind, words)[:100] in raw.read_bytes()
        text.chmod(0o444)
        assert is_locked(plain) and is_locked(raw)
        plain.chmod(0o644)
        assert not (mounted / ".text/MOVED").exists()
        plain.rename(mounted / "MOVED")
        assert not text.exists() and mounted.names(".text") == ["MOVED"]
        os.unlink(mounted / ".text/MOVED")
        assert user_names(mounted) == ["CODE"] and not (mounted / "MOVED").exists()

    def test_an_open_reader_sees_a_change_in_another_view(self, kind, image, mount):
        mounted = mount(image)
        with opened(mounted / ".text/NOTE") as file:
            assert os.read(file, 99) == TEXT.encode()
            (mounted / "NOTE").write_bytes(native(kind, TEXT.replace("END", "TOP")))
            wait_until(lambda: b"TOP" in os.pread(file, 99, 0))

    def test_cp_of_a_host_text_onto_its_own_view_converts_it(self, kind, image, mount):
        mounted = populate(mount(image), {"NOTE": TEXT.encode()})
        tool("cp", mounted / "NOTE", mounted / ".text/NOTE")
        assert (mounted / ".text/NOTE").read_text() == TEXT

    def test_rsync_and_cp_a_bring_a_folder_of_texts(self, kind, image, mount, tmp_path):
        mounted = mount(image)
        host = populate(tmp_path / "host", {"ONE": TEXT.encode(), "two.txt": TEXT.encode()})
        (host / "ONE").chmod(0o444)
        for script in 'rsync -a ./ "$1"', 'cp -a . "$1"':
            shell(script, host, mounted / ".text")
            assert is_locked(mounted / "ONE")
            assert (mounted / "ONE").read_bytes() == (mounted / "TWO.TXT").read_bytes() == native(kind, TEXT)
            shell("chmod +w ONE; rm ONE TWO.TXT", mounted)

    def test_a_file_leaves_and_enters_the_view_with_its_content(self, kind, image, mount):
        mounted = mount(image)
        assert mounted.names(".text") == ["NOTE"] and not (mounted / ".text/CODE").exists()
        populate(mounted, {"NOTE": noise(999), "CODE": native(kind, TEXT)})
        assert contents(mounted / ".text") == {"CODE": TEXT.encode()}
        assert not (mounted / ".text/NOTE").exists()

    def test_a_new_text_does_not_overwrite_a_binary_that_the_view_hides(self, image, mount):
        with unchanged(image), fails(errno.EEXIST):
            (mount(image) / ".text/CODE").write_text(TEXT)

    def test_the_text_option_puts_the_view_at_the_root(self, kind, image, mount):
        mounted = mount(image, "text")
        shell("echo MORE >> NOTE; sed -i /^$/d NOTE; echo NEW > new.txt", mounted)
        edited = TEXT.replace("\n\n", "\n") + "MORE\n"
        assert contents(mounted) == {"NOTE": edited.encode(), "NEW.TXT": b"NEW\n"}
        stored = {"NOTE": native(kind, edited), "CODE": noise(999), "NEW.TXT": native(kind, "NEW\n")}
        assert_sound(kind, image, stored)

    def test_a_locked_file_is_locked_in_the_view(self, image, mount):
        flop("lock", image, "NOTE")
        path = mount(image) / ".text/NOTE"
        with fails(errno.EACCES):
            path.write_text("NEW\n")
        with fails(errno.EPERM):
            path.unlink()

    def test_a_bas_file_without_line_numbers_is_text(self, kind, image, mount):
        (mount(image) / ".text/p.bas").write_text("PRINT 1\n")
        assert user_files(assert_sound(kind, image))["P.BAS"] == native(kind, "PRINT 1\n")


@each_type("atari2")
def test_graphics_show_as_their_shapes_and_every_byte_comes_back(kind, tmp_path, mount):
    prose = b"PLAIN WORDS ALL ROUND\x9b" * 40
    data = prose + b"\x11\x12\x05\x00\x60\x9b" + b"\xc9\xce\xd6\x1b\x7d\x9b" + prose
    mounted = mount(kind.holding(tmp_path, {"ART": data}))
    shown = (mounted / ".text/ART").read_text()
    assert "\n┌─┐♥♦\n" in shown
    (mounted / ".text/COPY").write_text(shown)
    assert (mounted / "COPY").read_bytes() == data


@each_type("dos33")
def test_stale_bytes_after_an_apple_texts_closing_zero_are_left_out(kind, tmp_path, mount):
    mounted = mount(kind.holding(tmp_path, {"NOTE#040000": native(kind, TEXT) + b"\0\xd8"}))
    assert contents(mounted / ".text") == {"NOTE": TEXT.encode()}


@pytest.mark.parametrize("dialect", DIALECTS)
class TestProgram:
    @pytest.fixture
    def mounted(self, dialect, tmp_path, mount):
        """A disk with the program under a name that does not say what it is."""
        name, new, _ = DIALECTS[dialect]
        with mount(TYPES[name].format(tmp_path)) as first:
            (first / ".text" / new).write_text(PROGRAM)
            os.rename(first / "P.BAS", first / "HELLO")
        return mount(first.source)

    @staticmethod
    def assert_program(dialect, mounted, listing):
        name, _, token = DIALECTS[dialect]
        assert squeezed((mounted / ".text/HELLO").read_text()) == squeezed(listing)
        [(stored, data)] = user_files(assert_sound(TYPES[name], mounted.source)).items()
        assert stored == "HELLO" and token in data and b"GOSUB" not in bytes(byte & 0x7F for byte in data)
        if name == "dos33":
            assert attribute(mounted / "HELLO", "apple.type") == dialect[0].upper()

    def test_a_numbered_bas_file_is_tokenised(self, dialect, mounted):
        self.assert_program(dialect, mounted, PROGRAM)

    def test_keywords_may_be_in_lower_case(self, dialect, mounted):
        (mounted / ".text/HELLO").write_text('10 print "Hi"\n20 gosub 10\n')
        self.assert_program(dialect, mounted, '10 PRINT "Hi"\n20 GOSUB 10\n')

    @pytest.mark.parametrize("edit", [
        lambda path: tool("sed", "-i", "s/HELLO/GOODBYE/", path),
        lambda path: tool("perl", "-i", "-pe", "s/HELLO/GOODBYE/", path),
        lambda path: vim(path, "%s/HELLO/GOODBYE/"),
        lambda path: vim(path, "set backupcopy=no", "%s/HELLO/GOODBYE/"),
        lambda path: vim(path, "set backupcopy=yes", "%s/HELLO/GOODBYE/"),
    ], ids=["sed", "perl", "vim", "vim renaming", "vim copying"])
    def test_an_edited_program_is_still_a_program(self, edit, dialect, mounted):
        edit(mounted / ".text/HELLO")
        self.assert_program(dialect, mounted, PROGRAM.replace("HELLO", "GOODBYE"))

    def test_the_shell_can_overwrite_and_append(self, dialect, mounted):
        shell("echo 10 GOSUB 20 > HELLO; echo 20 END >> HELLO", mounted / ".text")
        self.assert_program(dialect, mounted, "10 GOSUB 20\n20 END\n")

    def test_a_line_that_cannot_be_tokenised_fails_the_write_and_the_old_file_stays(self, dialect, mounted):
        with unchanged(mounted.source):
            file = os.open(mounted / ".text/HELLO", os.O_WRONLY | os.O_TRUNC)
            with fails(errno.EINVAL, errno.EILSEQ):
                os.write(file, '10 END\n4321 PRINT "日本"\n'.encode())
            with fails(errno.EINVAL, errno.EILSEQ):
                os.close(file)
        assert re.search(r"HELLO.*(line 2|4321)", mounted.log)
        self.assert_program(dialect, mounted, PROGRAM)

    def test_sed_that_breaks_the_program_fails_and_the_old_file_stays(self, dialect, mounted):
        tool("sed", "-i", "s/20/99999/", mounted / ".text/HELLO", status=4)
        self.assert_program(dialect, mounted, PROGRAM)

    def test_a_save_that_vim_cannot_make_loses_nothing(self, dialect, mounted):
        keys = ["-c", "set backupskip=", "-c", "%s/20/99999/", "-c", "silent! w", "-c", "q!"]
        tool("vim", "--clean", "-es", *keys, mounted / ".text/HELLO", status=(0, 1))
        self.assert_program(dialect, mounted, PROGRAM)

    def test_rsync_makes_a_program_too(self, dialect, mounted, tmp_path):
        host = populate(tmp_path / "host", {"HELLO": b"10 GOSUB 10\n", "new.bas": PROGRAM.encode()})
        tool("rsync", "-a", f"{host}/", mounted / ".text")
        assert b"GOSUB" not in bytes(byte & 0x7F for byte in (mounted / "NEW.BAS").read_bytes())
        os.unlink(mounted / "NEW.BAS")
        self.assert_program(dialect, mounted, "10 GOSUB 10\n")

    def test_sed_that_changes_nothing_keeps_the_bytes(self, mounted):
        before = (mounted / "HELLO").read_bytes()
        tool("sed", "-i", "s/ABSENT//", mounted / ".text/HELLO")
        assert (mounted / "HELLO").read_bytes() == before


@each_type("dos33")
@pytest.mark.parametrize("editor", ["sed", "vim"])
def test_machine_code_after_a_program_survives_an_edit(editor, kind, tmp_path, mount):
    code = bytes.fromhex("a9 c1 20 ed fd 60") * 20
    mounted = mount(kind.holding(tmp_path, {"HELLO": bytes.fromhex("07 08 0a 00 80 00 00 00") + code}))
    path = mounted / ".text/HELLO"
    tool("sed", "-i", "s/END/STOP/", path) if editor == "sed" else vim(path, "%s/END/STOP/")
    assert (mounted / "HELLO").read_bytes() == bytes.fromhex("07 08 0a 00 b3 00 00 00") + code


@pytest.mark.parametrize("name", ["applesoft-all-tokens", "applesoft-builder",
                                  "integer-all-tokens", "integer-builder"])
def test_apple_listings_match_the_machines_own(name, tmp_path, mount):
    suffix = "#fc0801" if name.startswith("applesoft") else "#fa0000"
    program = corpus_path(f"apple/basic/{name}.tok").read_bytes()
    image = TYPES["dos33"].holding(tmp_path, {"P" + suffix: program})
    expected = corpus_path(f"apple/basic/{name}.txt").read_bytes().decode()
    assert squeezed(unescaped((mount(image) / ".text/P").read_text())) == squeezed(expected)


@pytest.mark.parametrize("name", ["CASTLE", "REMOTE", "TEXTSCRL", "YOUR"])
def test_atari_listings_match_the_machines_own(name, tmp_path, mount):
    pair = {end.upper(): corpus_path(f"atari/basic/{name}.{end}").read_bytes() for end in ("tok", "lst")}
    shown = contents(mount(TYPES["atari2"].holding(tmp_path, pair)) / ".text")
    assert shown["TOK"] == shown["LST"]


def new_program_name(family, path):
    """The name under which a listing of this file becomes a program of its dialect; None if it is text."""
    if family == "apple":
        return {"A": "p.bas", "I": "p.bas#fa0000"}.get(attribute(path, "apple.type"))
    return "p.bas" if path.read_bytes().startswith(b"\0\0" if family == "atari" else b"\xff") else None


@pytest.mark.parametrize("name", ["apple/master-1980.do", "apple/control-names.dsk", "atari/magic-castle.atr",
                                  "trs80/trsdos13-basic.jv3.gz"])
def test_no_well_formed_program_is_left_out(name, mount):
    mounted, family = mount(corpus_path(name), "ro", "names=plain"), name.split("/")[0]
    programs = {path.name for path in walk(mounted) if new_program_name(family, path)}
    assert programs and programs <= set(mounted.names(".text"))


@each_corpus_disk(lambda disk: disk.is_readable and disk.expected["files"])
def test_every_real_program_lists_tokenises_and_lists_the_same(disk, tmp_path, mount):
    source = mount(corpus_copy(disk.name, tmp_path), "ro")
    target = mount(next(kind for kind in TYPES.values() if kind.family == disk.family).format(tmp_path))
    for name, listing in contents(source / ".text").items():
        assert not re.search(r"[\0-\x08\x0b-\x1f\x7f-\x9f]", listing.decode()), name
        if (new := new_program_name(disk.family, source / name)) and listing:
            if "#fa" in new and "S-C Assembler" in flop("info", source.source, "--", name).out:
                continue  # it has the type of Integer BASIC; test_sources.py tokenises these
            stored, fold = "P.BAS", bytes
            try:
                (target / ".text" / new).write_bytes(listing)
            except OSError:
                assert "needs Turbo-BASIC XL" in (target / ".disk/errors").read_text().splitlines()[-1], name
                (target / stored).unlink(missing_ok=True)
                stored, fold = "P.TBX", bytes.upper  # a cross-compiler's names are in lower case
                (target / ".text/p.tbx").write_bytes(listing)
            assert new_program_name(disk.family, target / stored) == new, name
            assert fold((target / ".text" / stored).read_bytes()) == fold(listing), name
            os.unlink(target / stored)


@each_corpus_disk(lambda disk: disk.is_writable and disk.expected["files"])
def test_writing_back_what_was_read_leaves_a_real_disk_unchanged(disk, tmp_path, mount):
    image = corpus_copy(disk.name, tmp_path)
    paths = list(walk(mount(image, "force") / ".text"))
    for path in paths:
        path.chmod(0o644)
    with unchanged(image):
        for path in paths:
            path.write_bytes(path.read_bytes())
