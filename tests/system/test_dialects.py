"""Turbo-BASIC XL and Model 4 BASIC: which files are in them, and what the real interpreters make of ours."""

import re

import pytest

from harness.disks import TYPES
from harness.machines import atari, trs80
from harness.programs import flop, shell
from harness.shared import corpus_copy, corpus_path

TURBO = """10 DIM S$(20):S$="SAY ""HI""\"
20 REPEAT
30   N=N+%1:EXEC ADD_UP
40 UNTIL N=$0A
50 IF TOTAL MOD 2
60   ? S$;TOTAL;HEX$(TOTAL&$F0);INSTR(S$,"HI")
70 ELSE
80   GO# DONE
90 ENDIF
100 # DONE
110 END
120 ------------------------------
130 PROC ADD_UP
140   TOTAL=TOTAL+N
150 ENDPROC
"""
MODEL4 = """10 WHILE N<10:N=N+1:GOSUB 60:WEND 'sum
20 IF TOTAL.SO.FAR=55 THEN 30 ELSE END
30 READ S$:PRINT S$;TOTAL.SO.FAR;HEX$(&HF0\\2);40000!*.25;1.5D+20
40 DATA Sum
50 END
60 TOTAL.SO.FAR=TOTAL.SO.FAR+N:RETURN
"""
PAIRS = [
    *(f"turbo-basic/{name}" for name in ("ALLTOKEN.TUR", "ASTRINV.TBX", "FUJIGOL2.TBX", "KONWER.BAX",
                                         "MANYVARS.TUR", "SAMOTNIK.TBX")),
    *(f"model4-basic/{name}.BAS"
      for name in ("ALLTOKEN", "EXPALL", "MATRIX", "NUMBERS", "SAYNUM", "SHELSORT")),
]


class TurboBasic(atari.Dos25):
    system = "atari/dos25-high-files.atr"


class Model4Basic(trs80.Trsdos):
    switches = ("--model", "4")
    system = "trs80/lsdos631.dmk"


def put(image, name, data, *options, **how):
    data = data.encode() if isinstance(data, str) else data
    return flop("put", *options, "--as", name, image, "-", input=data, **how)


def shown(image, name):
    return flop("cat", "--text", image, name).out


def stripped(listing):
    return re.sub(r"(?m) +$", "", listing)


def blank_disk(path, folder):
    return TYPES["atari25" if re.search(r"turbo|\.BX", path) else "trsdos6"].format(folder)


@pytest.mark.parametrize("path", PAIRS)
def test_a_real_program_lists_as_on_the_machine_and_survives_an_edit(path, tmp_path):
    image, is_turbo = blank_disk(path, tmp_path), path.startswith("turbo")
    line_end = b"\x9b" if is_turbo else b"\r"
    put(image, "P", corpus_path(f"contents/{path}").read_bytes())
    listing = shown(image, "P")

    # A remark holds the machine's listing byte for byte, and spells it as a program's own text is spelt.
    real = corpus_path(f"contents/{path}.txt").read_bytes().rstrip(b"\0\x1a").split(line_end)[:-1]
    remarks = "".join(f"{number} REM {''.join(f'<${byte:02X}>' for byte in line[start:start + 200])}\n"
                      for number, (line, start) in enumerate(
                          (line, start) for line in real for start in range(0, len(line), 200)))
    dialect = "--basic=turbo" if is_turbo else "--basic=model4"
    put(image, "REMARKS", remarks, dialect)
    assert listing.count("\n") == len(real)
    assert listing.replace("\n", "") == re.sub(r"(?m)^\d+ REM |\n", "", shown(image, "REMARKS"))

    put(image, "P", f"{listing}32000 END\n", "--text")
    assert re.sub(r"(?m)^32000 .*\n", "", shown(image, "P")) == listing
    put(image, "NEW", listing, dialect)
    assert shown(image, "NEW").upper() == listing.upper()


@pytest.mark.parametrize("name", ["AUTORUN.BXL", "TEXTSCRL.BXL", "GOTO.BXE", "PMGR1.BXE",
                                  "PROTECT.BAS", "ZEDIT.ACC"])
def test_other_dialects_and_protected_programs_stay_out(name, tmp_path):
    image = blank_disk(name, tmp_path)
    put(image, name, corpus_path(f"contents/neighbours/{name}").read_bytes())
    assert "neither text nor" in flop("cat", "--text", image, name, status=1).err


@pytest.mark.parametrize("name, options", [("p.tbx", "--text"), ("P.TUR", "--text"), ("p", "--basic=turbo")])
def test_a_name_or_an_option_makes_a_listing_turbo_basic(name, options, tmp_path):
    image = TYPES["atari25"].format(tmp_path)
    assert put(image, name, re.sub(r"(?m)^(\d+) +", r"\1 ", TURBO), options).err == ""
    assert flop("cat", image, name.upper()).data.startswith(b"\0\0\0\1")
    assert stripped(shown(image, name.upper())) == TURBO


def test_a_bas_that_needs_turbo_basic_is_told_so(tmp_path):
    image = TYPES["atari25"].format(tmp_path)
    refusal = put(image, "p.bas", "10 A=1\n20 REPEAT\n", "--text", status=1).err
    assert re.search(r"BASIC line 20 .*needs Turbo-BASIC XL.*\.tbx", refusal)
    assert flop("ls", image).out == ""
    assert "looks like Turbo-BASIC XL" in put(image, "p.bas", "10 A=DPEEK(88)\n", "--text").err


def test_a_tbx_that_began_with_atari_basics_words_takes_the_others(tmp_path, mount):
    mounted = mount(TYPES["atari25"].format(tmp_path))
    shell("echo '10 A=1' >p.tbx; sed -i 's/1$/RND/' P.TBX; echo '20 DO:LOOP' >>P.TBX", mounted / ".text")
    assert (mounted / ".text/P.TBX").read_text() == "10 A=RND\n20 DO :LOOP \n"
    assert b"\x36\x80\x2d\x63\x16" in (mounted / "P.TBX").read_bytes()


@pytest.mark.parametrize("kind", ["dos33", "trsdos23"])
def test_the_extension_says_nothing_on_other_machines(kind, tmp_path):
    image = TYPES[kind].format(tmp_path)
    put(image, "P.TUR", "10 PRINT 1\n", "--text")
    assert b"PRINT" in bytes(byte & 0x7F for byte in flop("cat", image, "P.TUR").data)


@pytest.mark.parametrize("kind, without", [("trsdos6", b"10 CLS\r"), ("ldos", b"\x84\0\0\0")])
@pytest.mark.parametrize("system", ["lsdos631.dmk", "trsdos621.dmk"])
def test_a_new_bas_is_model_4_basic_beside_that_interpreter(kind, without, system, tmp_path):
    image = TYPES[kind].format(tmp_path)
    put(image, "BASIC.CMD", flop("cat", corpus_path("trs80/ldos531-model3.jv3"), "BASIC.CMD").data)
    put(image, "a.bas", "10 CLS\n", "--text")
    put(image, "B4.CMD", flop("cat", corpus_path(f"trs80/{system}"), "BASIC.CMD").data)
    put(image, "b.bas", "10 CLS\n", "--text")
    assert flop("cat", image, "A.BAS").data.endswith(without)
    assert flop("cat", image, "B.BAS").data.endswith(b"\x9f\0\0\0")
    assert shown(image, "A.BAS") == shown(image, "B.BAS") == "10 CLS\n"


@pytest.mark.real_dos
def test_turbo_basic_loads_lists_and_runs_what_flopfs_wrote_and_edited(tmp_path):
    image = corpus_copy(TurboBasic.system, tmp_path)
    basic, start = TurboBasic(image, boots=True), ["L", "TURBOBAS.EXE", 'LOAD "D:P.TBX"']
    flop("rm", image, "AUTORUN.BAS", "CHILDREN.XEX")
    put(image, "p.tbx", TURBO, "--text")
    screens = basic.run([*start, 'LIST "D:P.LST"', "RUN", 'SAVE "D:P.TBX"'])
    assert shown(image, "P.LST") == shown(image, "P.TBX") and stripped(shown(image, "P.LST")) == TURBO
    assert 'SAY "HI"55306' in screens[-2]

    # The machine has saved where its labels were, and the edit moves them.
    put(image, "P.TBX", "5 TOTAL=1000\n" + shown(image, "P.TBX"), "--text")
    assert 'SAY "HI"1055106' in basic.run([*start, "RUN"])[-1]


@pytest.mark.real_dos
def test_model_4_basic_loads_lists_and_runs_what_flopfs_wrote(tmp_path):
    image = TYPES["trsdos6"].format(tmp_path)
    basic = Model4Basic(image)
    put(image, "p.bas", MODEL4, "--basic=model4")
    put(image, "TYPED", MODEL4, "--text")
    screens = basic.run(["BASIC", 'LOAD "TYPED:1"', 'SAVE "REAL:1"', 'LOAD "P/BAS:1"',
                         'SAVE "LISTED:1",A', "RUN"])
    assert flop("cat", image, "P.BAS").data == flop("cat", image, "REAL").data
    assert shown(image, "LISTED") == shown(image, "P.BAS") == MODEL4
    assert "Sum 55 78 10000  1.5D+20" in screens[-1]
