"""The commands in the README and the recipes work, and print what the pages show.

Each `##` section runs in a folder of its own that holds images/. In a `console` block, a line that starts
with "$ " is a command and the lines below it are its output, in which "..." stands for anything. A command
must succeed unless it ends in a comment such as "# exits with 4". A block that follows a line ending in
"`NAME`:" is written to that file.
"""

import os
import re
import shutil
import subprocess

import pytest

from harness.needs import need_fuse, need_namespace, need_tool
from harness.programs import BUILD, CHECKOUT, PATIENCE, SANITIZER_REPORT, run
from harness.shared import corpus_copy

PAGES = ("README", "docs/recipes.md")
BLOCK = re.compile(r"(?:`([\w.]+)`:\n\n)?^```(\w*)\n(.*?)^```$", re.M | re.S)

# What the pages ask the reader to bring.
OWN_DISKS = {"dos33-master.dsk": "apple/master-1980.do", "dos20s.atr": "atari/dos20s-master.atr"}


def each_section():
    sections = [(page, text) for page in PAGES for text in re.split(r"^## ", (CHECKOUT / page).read_text(),
                                                                    flags=re.M) if "```console" in text]
    titles = [f"{page}: {text.splitlines()[0]}" for page, text in sections]
    return pytest.mark.parametrize("section", [text for _, text in sections], ids=titles)


@pytest.fixture(autouse=True)
def programs_on_path(monkeypatch):
    monkeypatch.setenv("PATH", f"{BUILD}:{os.environ['PATH']}")
    for name in ("MAKEFLAGS", "MAKELEVEL"):
        monkeypatch.delenv(name, raising=False)


def type_in(command, shown, folder):
    done = subprocess.run(["bash", "-c", command], cwd=folder, stdin=subprocess.DEVNULL, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=PATIENCE, check=False)
    status = re.search(r"# exits with (\d+)", command)
    pattern = ".*".join(re.escape(part) for part in re.split(r"^\.\.\.\n|\.\.\.", shown, flags=re.M))
    story = f"$ {command}\n{done.stdout}--- exited with {done.returncode}; the page shows:\n{shown}"
    assert done.returncode == (int(status[1]) if status else 0), story
    assert re.fullmatch(pattern, done.stdout, re.S) and not SANITIZER_REPORT.search(done.stdout), story


@each_section()
def test_a_section_does_what_it_shows(section, tmp_path):
    if "$ flopfs " in section:
        need_fuse()
    for name in re.findall(r"\b(cl65|da65|git|jq|z80dasm)\b", section):
        need_tool(name)
    for name, source in OWN_DISKS.items():
        if name in section:
            corpus_copy(source, tmp_path, name)
    shutil.copytree(CHECKOUT / "images", tmp_path / "images", copy_function=shutil.copyfile)

    for name, language, text in BLOCK.findall(section):
        if language == "console":
            for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
                type_in(command, shown, tmp_path)
        elif name:
            (tmp_path / name).write_text(text)


def links_in(page):
    prose = re.sub(r"```.*?```|`.*?`", "", page.read_text(), flags=re.S)
    targets = re.findall(r"\]\((?!\w+:)([^)#]+)", prose)
    return {(page.parent / target).resolve() for target in targets}


def test_the_readme_links_to_every_page_and_no_link_is_dead():
    pages = set((CHECKOUT / "docs").rglob("*.md"))
    assert pages - links_in(CHECKOUT / "README") == set()
    for page in (CHECKOUT / "README", *pages):
        assert [target for target in links_in(page) if not target.exists()] == [], page


def demo(tmp_path, *prefix):
    """Runs the demo on this build, which must leave nothing behind, and returns what it printed."""
    shown = run(*prefix, CHECKOUT / "scripts/demo",
                env={**os.environ, "FLOPFS_BUILD": str(BUILD), "TMPDIR": str(tmp_path)}).out
    assert os.listdir(tmp_path) == []
    assert len(re.findall(r'^20 +PRINT "HELLO FROM THE', shown, re.M)) == 3
    assert shown.count("FOR A MACHINE OF 1979") == 3
    return shown


def test_the_demo_mounts_the_three_samples(tmp_path):
    need_fuse()
    assert demo(tmp_path).count("$ fusermount3 -u mnt") == 3


def test_without_dev_fuse_the_demo_says_so_and_uses_flop(tmp_path):
    hide = []
    if os.access("/dev/fuse", os.R_OK | os.W_OK):
        need_namespace()
        hide = ["unshare", "--mount", "sh", "-ec", 'mount --bind /dev/null /dev/fuse; exec "$0"']
    shown = demo(tmp_path, *hide)
    assert "no usable /dev/fuse" in shown and "$ flopfs" not in shown
