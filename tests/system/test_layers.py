"""The linter that holds the source to its layers, on small trees that break the rules."""

import sys

import pytest

from harness.programs import CHECKOUT, run, tool

pytestmark = pytest.mark.once


def findings(top, calls):
    """Lints a tree in which each file has one function, named after it, that calls those given."""
    for file, called in calls.items():
        source = top / "src" / f"{file}.c"
        source.parent.mkdir(parents=True, exist_ok=True)
        body = "".join(f"void {name}(void); {name}();" for name in called)
        source.write_text(f"void {source.stem}(void) {{ {body} }}\n")
        tool("gcc", "-c", "-o", source.with_suffix(".o"), source)
    result = run(sys.executable, "-B", CHECKOUT / "scripts/layers.py", ".", cwd=top, status=(0, 1))
    assert result.status == (result.err != "")
    return result.err


def test_calls_that_go_down_pass(tmp_path):
    assert findings(tmp_path, {"cli/a": "bc", "cli/b": "c", "base/c": ""}) == ""


def test_a_circle_inside_a_folder_is_found(tmp_path):
    assert findings(tmp_path, {"image/a": "b", "image/b": "c", "image/c": "a"}).startswith("a circle:")


@pytest.mark.parametrize("caller, called", [
    ("image", "fs"), ("volume/tree", "volume/change"), ("cli", "mount"), ("fs/one", "fs/other"),
    ("volume", "fs/one")])
def test_a_call_up_or_across_or_to_one_dos_is_found(tmp_path, caller, called):
    found = findings(tmp_path, {f"{caller}/a": "b", f"{called}/b": ""})
    assert found == f"src/{caller}/a.c may not use src/{called}/b.c (b)\n"
