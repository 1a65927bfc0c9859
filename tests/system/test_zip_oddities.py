"""Zip files and cards as other systems leave them."""

import io
import os
import zipfile

import pytest

from harness.disks import TYPES, letters
from harness.files import contents, populate
from harness.programs import flop

FILES = {"GAME": letters(900)}
APPLE_DOUBLE = b"\0\5\26\7\0\2\0\0Mac OS X        ".ljust(4096, b"\0")


@pytest.fixture
def disk(tmp_path):
    return TYPES["atari2"].holding(tmp_path / "made", FILES).read_bytes()


def zipped(members, start=b""):
    """A zip file whose offsets count the bytes that it starts with."""
    stream = io.BytesIO()
    stream.write(start)
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return stream.getvalue()


def extracted(tmp_path, data):
    (tmp_path / "a.zip").write_bytes(data)
    assert flop("extract", "-C", tmp_path / "out", tmp_path / "a.zip").err == ""
    return {name: contents(tmp_path / "out/a.zip" / name) for name in os.listdir(tmp_path / "out/a.zip")}


# With so many members the directory is longer than what libzip reads at once.
@pytest.mark.parametrize("others", [0, 1500])
def test_a_name_that_is_not_the_utf8_it_claims_spoils_no_other(tmp_path, disk, others):
    members = {"é.atr": disk, "ñ.atr": disk, **{f"note {number}.txt": b"text" for number in range(others)}}
    data = zipped(members).replace("ñ.atr".encode(), b"\x84\x94.atr")
    assert extracted(tmp_path, data) == {"é.atr": FILES, "äö.atr": FILES}


@pytest.mark.parametrize("mark", [b"PK\7\x08", b"PK00"])
@pytest.mark.parametrize("counted", [True, False])
def test_a_spanning_mark_is_passed(tmp_path, disk, mark, counted):
    data = zipped({"x.atr": disk}, mark) if counted else mark + zipped({"x.atr": disk})
    assert extracted(tmp_path, data) == {"x.atr": FILES}


@pytest.fixture(params=["folder", "zip"])
def littered(request, tmp_path, disk):
    """Holds two disks, one of them with a name like the litter's."""
    members = {"x.atr": disk, "._disk.atr": disk, "._x.atr": APPLE_DOUBLE, "__MACOSX/._x.atr": APPLE_DOUBLE}
    source = tmp_path / "source"
    if request.param == "zip":
        source.write_bytes(zipped(members))
    else:
        (source / "__MACOSX").mkdir(parents=True)
        populate(source, members)
    return source


def test_what_macos_adds_is_no_broken_image(tmp_path, littered):
    assert "2 images: 2 clean" in flop("check", littered).out
    assert "2 files from 2 images" in flop("extract", "-C", tmp_path / "out", littered).out


def test_what_macos_adds_is_not_on_a_mount(littered, mount):
    mounted = mount(littered)
    assert sorted(mounted.names()) == ["._disk.atr", "x.atr"]
    assert "left out" not in mounted.log


def test_litter_that_is_named_is_refused(tmp_path):
    (tmp_path / "._x.atr").write_bytes(APPLE_DOUBLE)
    flop("check", tmp_path / "._x.atr", status=8)
