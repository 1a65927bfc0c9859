"""A pytest plug-in for running the tests several times over, as CI does, without gaps or needless repeats.

With --no-skips a skip is a failure, so that CI cannot pass by skipping; only a test that needs ../shared may
then skip, and only where there is none. Each run notes in the build folder which tests passed, for --rest.
"""

import collections
import os

import pytest

from .programs import BUILD
from .shared import has_shared, need_shared

PASSED = BUILD / "passed-tests"


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", default=os.environ.get("CI") == "true",
                     help="fail a test that skips, unless it is for want of ../shared")
    parser.addoption("--rest", action="store_true",
                     help="leave out the tests that passed in the last run on this build")


def pytest_collection_modifyitems(config, items):
    if config.getoption("rest") and PASSED.exists():
        passed = set(PASSED.read_text().splitlines())
        config.hook.pytest_deselected(items=[item for item in items if item.nodeid in passed])
        items[:] = [item for item in items if item.nodeid not in passed]


def pytest_terminal_summary(terminalreporter, config):
    reasons = collections.Counter(report.longrepr[2] for report in terminalreporter.stats.get("skipped", []))
    for reason, count in reasons.most_common():
        terminalreporter.line(f"SKIPPED [{count}] {reason.removeprefix('Skipped: ')}", yellow=True)
    if not hasattr(config, "workerinput") and os.access(BUILD, os.W_OK):
        with PASSED.open("a" if config.getoption("rest") else "w") as notes:
            notes.writelines(f"{report.nodeid}\n" for report in terminalreporter.stats.get("passed", []))


def pytest_runtest_setup(item):
    if item.get_closest_marker("real_dos"):
        need_shared()


def _forbid_skip(report, config):
    if config.getoption("no_skips") and report.skipped and not hasattr(report, "wasxfail"):
        reason = report.longrepr[2]
        if has_shared() or not ("../shared" in reason or "empty parameter set" in reason):
            report.outcome, report.longrepr = "failed", f"{reason}, which --no-skips forbids"


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item):
    _forbid_skip((yield).get_result(), item.config)


@pytest.hookimpl(hookwrapper=True)
def pytest_make_collect_report(collector):
    _forbid_skip((yield).get_result(), collector.config)
