"""Assemblers' sources in the text view, and what the real assemblers make of ours."""

import re

import pytest

from harness.disks import TYPES
from harness.machines import atari, trs80
from harness.programs import flop, shell, tool, vim
from harness.shared import corpus_copy, corpus_path

PAIRS = [
    *(f"edtasm/{name}" for name in ("AUSWERT.ASS", "DTA.ASS", "HRGDUM.ASS", "SAMPLE.ASM")),
    *(f"mac65/{name}" for name in ("ALLTOKEN.M65", "HELPM65.SRC", "IOMAC.LIB", "PMGR.M65", "RAMBOOT.M65",
                                   "SAMPLE.M65")),
    *(f"sc-assembler/{name}#fa0000" for name in ("DRIVER", "HELLO.ASM", "HELLO.WORLD", "S.F3D8")),
]
FOLDERS = {"edtasm": ("edtasm", "newdos80"), "mac65": ("mac65", "atari25"), "sc-assembler": ("sc", "dos33")}
SOURCE = "1000 START LDA #1 ;HELLO\n1010  JMP START\n"
each_kind = pytest.mark.parametrize("assembler, kind", [
    ("edtasm", "ldos"), ("mac65", "atari2"), ("mac65", "sparta"), ("sc", "dos33"), ("sc", "prodos")])


class Mac65(atari.Sparta):
    system = "sparta/mac65-35-tracks.atr"


def put(image, name, data, *options, **how):
    data = data.encode() if isinstance(data, str) else data
    return flop("put", *options, "--as", name, image, "-", input=data, **how)


def shown(image, name):
    return flop("cat", "--text", image, name).out


def stored(image, name):
    return flop("cat", image, name).data


def as_bytes(listing):
    """Undoes the escapes, and the shapes of ATASCII's graphics."""
    shapes = {ord(shape): code for code, shape in enumerate("♥├▕┘┤┐╱╲◢▗◣▝▘▔▂▖♣┌─┼●▄▎┬┴▌└␛↑↓←→")}
    shapes.update(zip(map(ord, "♦♠↰◀▶"), b"\x60\x7b\x7d\x7e\x7f"))
    return re.sub(r"<\$(\w\w)(?:\*(\d+))?>", lambda escape: chr(int(escape[1], 16)) * int(escape[2] or 1),
                  listing.translate(shapes)).encode("latin-1")


@pytest.mark.parametrize("path", PAIRS)
def test_a_real_source_lists_as_its_assembler_does_and_comes_back_from_that(path, tmp_path):
    assembler, kind = FOLDERS[path.split("/")[0]]
    image, original = TYPES[kind].format(tmp_path), corpus_path(f"contents/{path}").read_bytes()
    put(image, "P#fa0000" if assembler == "sc" else "P", original)
    listing = shown(image, "P")

    real = corpus_path(f"contents/{path}.txt").read_bytes()
    assert as_bytes(listing) == real.replace(b"\x9b" if assembler == "mac65" else b"\r", b"\n")

    put(image, "P", f"1 X\n{listing}", "--text")
    put(image, "P", shown(image, "P").split("\n", 1)[1], "--text")
    assert stored(image, "P") == original
    flop("rm", image, "P")
    put(image, "NEW", listing, f"--assembler={assembler}")
    assert shown(image, "NEW") == listing
    assert assembler == "edtasm" or stored(image, "NEW") == original


@each_kind
def test_a_source_stays_one_through_editors(assembler, kind, tmp_path, mount):
    image, model = TYPES[kind].format(tmp_path), tmp_path / "model"
    model.mkdir()
    model = TYPES[kind].format(model)
    put(image, "P", SOURCE, f"--assembler={assembler}")
    put(model, "P", SOURCE.replace("HELLO", "FIVE") + "1020  RTS\n", f"--assembler={assembler}")
    mounted = mount(image)
    path = mounted / ".text/P"
    tool("sed", "-i", "s/HELLO/ONE/", path)
    tool("perl", "-i", "-pe", "s/ONE/TWO/", path)
    vim(path, "set backupcopy=no", "%s/TWO/THREE/")
    vim(path, "set backupcopy=yes", "%s/THREE/FOUR/")
    shell("sed s/FOUR/FIVE/ P >T; mv T P; echo '1020  RTS' >>P", path.parent)
    shell("echo ' NOP' >>P", path.parent, status=1)
    tool("sed", "-i", "s/1020/99999/", path, status=4)
    assert re.search(r"P: text line 4 has no line number\n.*source line 0?99999 \(text line 3\)",
                     (mounted / ".disk/errors").read_text())
    assert stored(image, "P") == stored(model, "P")


@each_kind
def test_a_source_is_copied_whole_to_its_own_machine_and_as_text_to_another(assembler, kind, tmp_path):
    disks = []
    for number, each in enumerate((kind, "dos33" if assembler == "sc" else kind, "pascal")):
        (tmp_path / str(number)).mkdir()
        disks.append(TYPES[each].format(tmp_path / str(number)))
    first, same, other = disks
    assert "no numbers" in put(first, "P", "START NOP\n RTS\n", f"--assembler={assembler}").err
    for target in (same, other):
        flop("cp", "--text", first, "P", target)
        assert shown(target, "P") == shown(first, "P")
    assert stored(same, "P") == stored(first, "P") != stored(other, "P")
    assert "not one for" in put(other, "Q", SOURCE, f"--assembler={assembler}", status=1).err


def test_a_new_m65_is_a_source_if_mac65_would_take_it(tmp_path):
    image = TYPES["atari2"].format(tmp_path)
    assert put(image, "a.m65", SOURCE, "--text").err == ""
    assert "stored as text" in put(image, "b.m65", " NOP\n", "--text").err
    assert stored(image, "A.M65").startswith(b"\xfe\xfe") and stored(image, "B.M65") == b" NOP\x9b"


@pytest.mark.real_dos
def test_edtasm_loads_lists_and_saves_what_flopfs_wrote(tmp_path):
    image = TYPES["newdos80"].format(tmp_path)
    put(image, "SOURCE.ASM", "\tORG\t5200H\nSTART   LD      A,1     ;ONE\n\n\tEND\tSTART\n",
        "--assembler=edtasm")
    put(image, "SOURCE.ASM", shown(image, "SOURCE.ASM") + "35 \tDEFM\t'A       B'\n", "--text")
    screens = trs80.Newdos80(image).run(["LC N", "EDTASM", "L D=SOURCE/ASM:1", "P#:*",
                                         "W D=SOURCE/BAK:1", "C"])
    assert shown(image, "SOURCE.ASM").replace(" \n", "\n") in screens[4]
    assert stored(image, "SOURCE.BAK") == stored(image, "SOURCE.ASM")


@pytest.mark.real_dos
def test_mac65_lists_what_flopfs_wrote_and_makes_the_same_tokens(tmp_path):
    image = corpus_copy(Mac65.system, tmp_path)
    flop("rm", image, "BUG65.COM")
    typed = ("10  *= $600\n20 GO LDA #<[GO+2]*'A ;C\n30  STA ($80),Y NO SEMICOLON\n40  ;\n"
             '50  .BYTE +$80,"A",300\n60 AVERYLONGLABELNAME PUT 1,"S" ;C\n10000  ROR A\n')
    put(image, "TYPED", typed, "--text")
    put(image, "P.M65", typed, "--text")
    Mac65(image, boots=True).run(["ENTER #D:TYPED", "SAVE #D:REAL", "LOAD #D:P.M65", "LIST #D:LISTED"])
    assert stored(image, "P.M65") == stored(image, "REAL")
    assert shown(image, "P.M65") == shown(image, "LISTED")
