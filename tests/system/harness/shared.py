"""The corpus of real disks and the oracle (independent readers), in ../shared beside the checkout."""

import copy
import functools
import gzip
import hashlib
import importlib.util
import json
import shutil
import sys
import zlib
from dataclasses import dataclass
from pathlib import Path

import pytest

from .needs import need
from .programs import CHECKOUT

SHARED = CHECKOUT.parent / "shared"
FAMILIES = ("apple", "atari", "trs80")
NO_LONGER_REFUSED = ("refuse-pascal", "refuse-prodos", "refuse-spartados")  # sound disks, which open

_verdicts = {}  # the oracle is slow, and many tests ask it about the same real disk


def has_shared():
    return (SHARED / "corpus").is_dir()


def need_shared():
    need(has_shared(), "the corpus and the oracle in ../shared")


def corpus_path(name):
    """The path of "apple/fresh-init.do" or the like. Never write to it."""
    need_shared()
    return SHARED / "corpus" / name


def corpus_copy(name, folder, as_name=None):
    """A writable copy of a corpus file."""
    return Path(shutil.copyfile(corpus_path(name), folder / (as_name or Path(name).name)))


@dataclass(frozen=True)
class CorpusDisk:
    family: str
    name: str  # "apple/fresh-init.do"
    expected: dict  # its part of expected.json

    @property
    def is_readable(self):
        return not self.expected.get("refuse")

    @property
    def is_writable(self):
        """Whether flopfs writes this kind of image at all, if need be by force."""
        return self.is_readable and self.expected["container"] not in ("atx", "dcm")


@functools.cache
def corpus_disks():
    """Every disk of the corpus; none without ../shared."""
    listings = {family: SHARED / "corpus" / family / "expected.json" for family in (*FAMILIES, "flux")}
    listings["sparta"] = SHARED / "corpus/sparta/expected.json"
    return [CorpusDisk(expected.get("family", family.replace("sparta", "atari")),
                       f"{family}/{name}", expected)
            for family, listing in listings.items() if listing.exists()
            for name, expected in json.loads(listing.read_text()).items()
            if not name.startswith(NO_LONGER_REFUSED)]


def each_corpus_disk(wanted=lambda disk: True):
    """Runs a test once for each wanted `disk`. Without the corpus it is skipped."""
    if not has_shared():
        return pytest.mark.parametrize("disk", [
            pytest.param(None, id="missing", marks=pytest.mark.skip("needs the corpus in ../shared"))])
    disks = [disk for disk in corpus_disks() if wanted(disk)]
    return pytest.mark.parametrize("disk", disks, ids=lambda disk: disk.name)


@functools.cache
def _reader(family):
    sys.dont_write_bytecode = True  # ../shared is not ours to write in
    if family == "prodos":
        sys.modules.update(apple=_reader("apple"))
    if family == "flux":  # which imports these two
        sys.modules.update(atari=_reader("atari"), trs80=_reader("trs80"))
    if family == "sparta":
        sys.modules.update(atari=_reader("atari"))
    spec = importlib.util.spec_from_file_location(f"oracle_{family}", SHARED / "oracle" / f"{family}.py")
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _holds_tracks(data):
    """Whether an image is HFE or IMD, for which the oracle has one reader whatever the machine."""
    start = zlib.decompressobj(wbits=31).decompress(data, 8) if data.startswith(b"\x1f\x8b") else data
    return start.startswith((b"HXC", b"IMD ", b"ATR2IMD "))


def _as_sparta(data, name):
    """The Atari has two readers, and SpartaDOS's is asked first."""
    try:
        return _reader("sparta").read(data, name)
    except ValueError:
        return None


def oracle(family, image):
    """What the oracle finds in an image, with `free` and `leaked` in the family's own units."""
    need_shared()
    data = image.read_bytes()
    key = family, image.name, hashlib.sha256(data).digest()
    if key not in _verdicts:
        _verdicts[key] = _ask(family, data, image.name)
    return copy.deepcopy(_verdicts[key])


def _ask(family, data, name):
    found = family == "atari" and not _holds_tracks(data) and _as_sparta(data, name)
    found = found or _reader("flux" if _holds_tracks(data) else family).read(data, name)
    found.pop("family", None)
    unit = {"trs80": "granules", "prodos": "blocks"}.get(family, "sectors")
    # A Pascal file of no blocks is how an empty one is kept. The oracle remarks on it, but Pascal keeps it.
    found["problems"] = [problem for problem in found["problems"] if not problem.startswith("no blocks:")]
    return {**found, "free": found[f"free_{unit}"], "leaked": found[f"leaked_{unit}"]}


def trs80_volume(name):
    """The oracle's view of a TRS-80 corpus disk: its `sectors` by address, and the `sides` in use."""
    data = corpus_path(name).read_bytes()
    if _holds_tracks(data):
        flux = _reader("flux")
        return _reader("trs80")._find(flux._as_jv3(list(flux.addressed(flux.decode(data)[1]).values())))[1]
    return _reader("trs80")._find(gzip.decompress(data) if name.endswith(".gz") else data)[1]
