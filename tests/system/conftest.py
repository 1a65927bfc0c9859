"""The fixtures that every black-box test can use."""

import contextlib
import itertools

import pytest

pytest.register_assert_rewrite("harness")

from harness.mounts import Mount, detach_all_in  # noqa: E402 (after the line above)

pytest_plugins = ["harness.passes"]


@pytest.fixture(autouse=True)
def private_state(tmp_path_factory, monkeypatch):
    """Keeps the programs away from the user's own folders, clock and language."""
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path_factory.getbasetemp() / "state"))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    monkeypatch.setenv("TZ", "UTC")
    monkeypatch.delenv("SOURCE_DATE_EPOCH", raising=False)


@pytest.fixture(autouse=True)
def no_mount_left(tmp_path):
    """Ends the daemons that a test started, whether it meant to or not."""
    yield
    detach_all_in(tmp_path)


@pytest.fixture
def mount(tmp_path):
    """mount(image, "ro", ...) gives a running Mount, which ends with the test or with its own `with`."""
    numbers = itertools.count()
    with contextlib.ExitStack() as running:
        def start(source, *options, at=None, **how):
            point = at or tmp_path / f"mnt{next(numbers)}"
            return running.enter_context(Mount(source, point, *options, **how))

        yield start
