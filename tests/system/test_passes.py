"""CI cannot pass by skipping, and --rest leaves out only what has passed."""

import os
import re
import shutil
import sys
from pathlib import Path

import pytest

from harness.programs import run

TESTS = """
import pytest
from harness.shared import need_shared

def test_passes(): pass
def test_needs_shared(): need_shared()
def test_needs_a_tool(): pytest.skip("needs a tool")
"""


@pytest.mark.once
def test_only_the_want_of_shared_excuses_a_skip(tmp_path):
    here, there = Path(__file__).parent, tmp_path / "clone/tests/system"
    shutil.copytree(here, there, ignore=shutil.ignore_patterns("test_*"))
    (there / "test_three.py").write_text(TESTS)
    environment = {**os.environ, "FLOPFS_BUILD": str(tmp_path), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}

    def outcomes(*options):
        shown = run(sys.executable, "-B", "-m", "pytest", "-v", "--no-skips", f"--basetemp={tmp_path}/t",
                    *options, cwd=there, env=environment, status=1).out
        return dict(re.findall(r"^test_three.py::test_(\w+) ([A-Z]+)", shown, re.M))

    assert outcomes() == {"passes": "PASSED", "needs_shared": "SKIPPED", "needs_a_tool": "FAILED"}
    (tmp_path / "shared/corpus").mkdir(parents=True)
    assert outcomes("--rest") == {"needs_shared": "PASSED", "needs_a_tool": "FAILED"}
