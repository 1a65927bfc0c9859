"""The completion for bash."""

import os
import re

import pytest
from harness.cli import disk_with
from harness.programs import BUILD, CHECKOUT, FLOP, flop, tool

SCRIPT = CHECKOUT / "data/flop.bash"
DRIVER = """
source "$1"; COMP_LINE=$2; COMP_POINT=${#2}; shift 2
COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
read -r _ _ function _ < <(complete -p "$1")
"$function" "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
printf '%s\\n' "${COMPREPLY[@]}"
"""


def completions(line, folder):
    """What a tab at the end of the line offers. As bash does, this makes a word of each '='."""
    words = re.findall(r"=|(?:\\.|[^ =])+|(?<=[^\\] )$", line)
    result = tool("bash", "-c", DRIVER, "bash", SCRIPT, line, *words, cwd=folder,
                  env={**os.environ, "PATH": f"{BUILD}:{folder}:{os.environ['PATH']}"})
    return sorted(filter(None, result.out.splitlines()))


def test_the_script_is_clean():
    assert tool("shellcheck", SCRIPT).out == ""


@pytest.mark.parametrize("line, offered", [
    ("flop un", ["undelete", "unlock"]),
    ("flop check --f", ["--force", "--free-leaks"]),
    ("flop format -t dos", ["dos32", "dos33"]),
    ("flop ls --names=", ["auto", "naps", "plain"]),
    ("flop format --density=d", ["double"]),
    ("flop put --type B", ["B"]),
    ("flop put --ba", ["--basic"]),
    ("flop put --basic=in", ["integer"]),
    ("flop put --basic d", ["disk.atr"]),
    ("flop cat --pictures=gr", ["gr8", "gr9"]),
    ("flop cat --pictures d", ["disk.atr"]),
    ("flop ls d", ["disk.atr"]),
    ("flop get -C out disk.atr he", ["HELLO", "HELP"]),
    ("flop cat --names=auto disk.atr SUB/I", ["SUB/IN"]),
    ("flop put disk.atr --into ", ["SUB"]),
    ("flop undelete disk.atr ", ["GONE"]),
    (r"flop rm my\ disk.dsk TWO\ ", ["TWO WORDS"]),
    ("flop cp disk.atr HELL", ["HELLO"]),
    ("flop cp disk.atr HELLO di", ["disk.atr"]),
    ("flop diff none.dsk di", ["disk.atr"]),
    ("flop cat none.dsk ", []),
    ("mkfs.flopfs -t my", ["mydos"]),
    ("flopfs -o ro,te", ["ro,text"]),
    ("flopfs -o ro,type=ld", ["ldos"]),
    ("flopfs -o names=", ["auto", "naps", "plain"]),
    ("flopfs -o ro d", ["disk.atr"]),
])
def test_a_tab_offers(tmp_path, line, offered):
    flop("rm", disk_with(tmp_path, dict.fromkeys(["HELLO", "HELP", "SUB/IN", "GONE"], b"x"), "mydos"), "GONE")
    disk_with(tmp_path, {"TWO WORDS": b"X"}, "dos33", name="my disk.dsk")
    (tmp_path / "mkfs.flopfs").symlink_to(FLOP)
    assert completions(line, tmp_path) == offered


def test_nothing_on_the_line_or_on_the_disk_is_run(tmp_path):
    disk_with(tmp_path, {"A$(>RAN)": b"X"}, "dos33")
    assert completions("flop cat disk.dsk A", tmp_path) == ["A$(>RAN)"]
    assert completions("flop cat $(>RAN) A", tmp_path) == []
    assert os.listdir(tmp_path) == ["disk.dsk"]
