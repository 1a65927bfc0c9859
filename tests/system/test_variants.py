"""The variants that the tests run under are what they claim to be."""

import os
import re
from pathlib import Path

import pytest

from harness.disks import TYPES, each_type, letters, noise
from harness.programs import flop
from harness.reading import own_reading
from harness.shared import oracle


@pytest.fixture
def image(tmp_path):
    return TYPES["atari2"].holding(tmp_path, {"FILE": b"DATA"})


def lookups_for_five_stats(mounted):
    for _ in range(5):
        (mounted / "FILE").stat()
    return mounted.log.count("opcode: LOOKUP")


def test_names_are_cached_from_linux_6_16_on_unless_the_switch_is_set(image, mount, monkeypatch):
    monkeypatch.setenv("FLOPFS_OLD_KERNEL", "1")
    with mount(image, "debug") as mounted:
        assert lookups_for_five_stats(mounted) == 5
    monkeypatch.delenv("FLOPFS_OLD_KERNEL")
    if tuple(map(int, re.findall(r"\d+", os.uname().release)[:2])) >= (6, 16):
        assert lookups_for_five_stats(mount(image, "debug")) < 5


def test_the_driver_runs_on_the_libfuse_that_was_asked_for(image, mount):
    maps = Path(f"/proc/{mount(image).process.pid}/maps").read_text()
    [library] = set(re.findall(r" (/.*/libfuse3\.so.*)", maps))
    assert Path(library).is_relative_to(Path(os.environ.get("FLOPFS_LIBFUSE") or "/").resolve())


@each_type()
def test_the_reading_that_stands_in_for_the_oracle_agrees_with_it(kind, tmp_path):
    image = kind.holding(tmp_path, {"CODE": noise(3000), "GONE": noise(700), "TEXT": letters(300)})
    flop("rm", image, "GONE")

    def essence(found):
        return ([(file["name"], file["data"], file["damaged"]) for file in found["files"]],
                found["free"], found["leaked"], found["problems"])

    assert essence(oracle(kind.family, image)) == essence(own_reading(kind.family, image))
