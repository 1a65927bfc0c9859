"""flop's command line, and the ordinary mistakes that people make with it."""

import os
import re
import resource
import signal
import subprocess

import pytest
from harness.cli import disk_with, names, refusal, tree
from harness.disks import TYPES, WIDE_TYPES, noise
from harness.programs import CHECKOUT, FLOP, PATIENCE, flop, run, shell, tool

COMMANDS = ("ls info cat get extract put cp diff show rm mv mkdir rmdir lock unlock undelete format "
            "check convert map dump").split()


@pytest.fixture
def image(tmp_path):
    return disk_with(tmp_path, {"HELLO": b"hello", "BIG": noise(80_000)})


def options_in(help_text):
    lines = help_text.split("Options:\n")[1].split("\n\n")[0].splitlines()
    return [option for line in lines for option in re.findall(r"-[-\w]+", line.strip().split("  ")[0])]


def test_help_lists_every_command_and_version_names_the_package():
    assert re.findall(r"^  (\w+)", flop("--help").out, re.M) == COMMANDS
    assert re.fullmatch(r"flop \(flopfs\) \d+\.\d+\.\d+\n", flop("--version").out)
    types = re.findall(r"^  (\w+)", flop("format", "--help").out, re.M)
    assert sorted(types) == sorted(TYPES | WIDE_TYPES)


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help_and_the_manual_has_its_options(command):
    text = flop(command, "--help").out
    assert text.startswith(f"Usage: flop {command} ") and text == flop("help", command).out
    assert max(map(len, text.splitlines())) <= 80
    manual = re.sub(r".\x08", "", tool("mandoc", "-Tascii", CHECKOUT / "man/flop.1").out)
    assert [option for option in options_in(text) if not re.search(rf"(?<![-\w]){option}\b", manual)] == []
    assert "is missing" in refusal(command, status=2)


@pytest.mark.parametrize("page", ["flop.1", "mkfs.flopfs.8", "fsck.flopfs.8"])
def test_the_manual_is_clean(page):
    assert tool("mandoc", "-T", "lint", CHECKOUT / "man" / page).out == ""


@pytest.mark.parametrize("words, advice", [
    ([], "a command is missing"),
    (["lss", "x"], "did you mean ls?"),
    (["chekc", "x"], "did you mean check?"),
    (["dir", "x"], "did you mean ls?"),
    (["--hlep"], "did you mean --help?"),
    (["mount", "x", "y"], "flopfs IMAGE MOUNTPOINT"),
    (["x.dsk", "ls"], "flop ls x.dsk"),
    (["ls", "--jsno", "x"], "did you mean --json?"),
    (["cat", "-text", "x", "y"], "did you mean --text?"),
    (["ls", "-Z", "x"], "unknown option '-Z'; see 'flop ls --help'"),
    (["ls", "--json=yes", "x"], "takes no value"),
    (["get", "x", "-C"], "needs a value"),
    (["ls", "--names=fancy", "x"], "auto, naps or plain"),
    (["ls", "-t", "dos34", "x"], "dos33"),
    (["check", "-j", "0", "x"], "from 1 to"),
    (["check", "-j", "4294967297", "x"], "from 1 to"),
    (["cat", "--text", "--raw", "x", "y"], "cannot be used together"),
    (["mv", "x", "y"], "NEW is missing"),
    (["map", "x", "y"], "'y' is one word too many"),
    (["format", "x.dsk"], "-t TYPE is missing"),
    (["extract", "x"], "-C DIR is missing"),
    (["put", "x", "-"], "--as NAME"),
    (["put", "--as", "A", "x", "y", "z"], "--as names one file"),
])
def test_wrong_usage_says_what_to_do(tmp_path, words, advice):
    assert advice in refusal(*words, status=2, cwd=tmp_path)
    assert os.listdir(tmp_path) == []


def test_options_may_follow_operands_and_two_dashes_end_them(tmp_path, image):
    assert flop("ls", image, "-l").out == flop("ls", "-ltatari2", image).out
    assert flop("ls", image, "--long", "--type=atari2").out == flop("ls", "-l", image).out
    image.rename(tmp_path / "-l")
    assert flop("ls", "--", "-l", cwd=tmp_path).out == "HELLO\nBIG\n"


def test_swapped_arguments_are_pointed_out_and_nothing_changes(tmp_path, image):
    (tmp_path / "notes.txt").write_text("notes\n")
    before = tree(tmp_path)
    assert "flop put disk.atr notes.txt" in refusal("put", "notes.txt", "disk.atr", cwd=tmp_path)
    assert "flop cat disk.atr HELLO" in refusal("cat", "HELLO", "disk.atr", cwd=tmp_path)
    assert "flop rm disk.atr HELLO" in refusal("rm", "HELLO", "disk.atr", cwd=tmp_path)
    assert tree(tmp_path) == before


def test_a_name_that_is_not_on_the_disk_gets_advice(image):
    assert refusal("cat", image, "HELO") == (
        f"flop: {image}: HELO: no such file on the disk; did you mean 'HELLO'?\n")
    assert "flop ls" in refusal("info", image, "NOTHING")
    assert "leave out --text" in refusal("cat", "--text", image, "BIG")
    flop("rm", image, "HELLO")
    assert "flop undelete" in refusal("cat", image, "HELLO")


@pytest.mark.parametrize("command", [["ls"], ["info"], ["map"], ["get"], ["cat", "A"], ["rm", "A"],
                                     ["dump", "1"], ["convert", "out.atr"]], ids=lambda command: command[0])
@pytest.mark.parametrize("content", [None, b"", b"no disk\n" * 500], ids=["missing", "empty", "text"])
def test_what_is_no_image_gets_one_line_and_stays_as_it_is(tmp_path, command, content):
    if content is not None:
        (tmp_path / "x.dsk").write_bytes(content)
    before = tree(tmp_path)
    assert refusal(command[0], "x.dsk", *command[1:], cwd=tmp_path).startswith("flop: x.dsk: ")
    assert tree(tmp_path) == before


def test_a_closed_pipe_ends_flop_quietly(image):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([FLOP, "cat", image, "BIG"], stdout=writer, stderr=subprocess.PIPE,
                          timeout=PATIENCE, check=False)
    os.close(writer)
    assert (done.returncode, done.stderr) == (-signal.SIGPIPE, b"")


@pytest.mark.parametrize("words, status", [("ls disk.atr", 1), ("cat disk.atr BIG", 1), ("--help", 1),
                                           ("check disk.atr", 8)])
def test_a_full_output_is_a_failure(tmp_path, image, words, status):
    said = shell(f"'{FLOP}' {words} > /dev/full", tmp_path, status=status).err
    assert said == "flop: cannot write the output: No space left on device\n"


def test_messages_never_land_in_the_image_when_the_streams_are_closed(tmp_path, image):
    before = image.read_bytes()
    shell(f"'{FLOP}' check --repair disk.atr <&- >&- 2>&-", tmp_path, status=8)
    shell(f"'{FLOP}' rm disk.atr NOTHING <&- >&- 2>&-", tmp_path, status=1)
    assert image.read_bytes() == before


def test_a_file_size_limit_leaves_no_half_file(tmp_path, image):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

    out = tmp_path / "out"
    assert "BIG: cannot write the copy: File too large" in refusal("get", "-C", out, image, preexec_fn=limit)
    assert tree(out) == {"HELLO": b"hello"}
    assert "too large" in refusal("format", "-t", "dos33", out / "new.dsk", preexec_fn=limit)
    assert os.listdir(out) == ["HELLO"]

    before = image.read_bytes()
    assert "too large" in refusal("put", "--as", "MORE", image, "-", input=noise(5000), preexec_fn=limit)
    assert names(image) == ["HELLO", "BIG"] and image.read_bytes() == before


def test_flop_needs_no_fuse():
    assert "fuse" not in run("ldd", FLOP).out
