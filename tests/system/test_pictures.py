""".pictures/, and --pictures."""

import errno
import os
import struct
import zlib

import pytest

from harness.disks import TYPES, each_type, noise
from harness.files import contents, fails, opened, unchanged
from harness.programs import flop, tool
from harness.shared import corpus_path

BLACK, WHITE = b"\0\0\0", b"\xff\xff\xff"


def pixels(png):
    """Rows of colours, from a PNG file with a palette and no filters."""
    assert png[:8] == b"\x89PNG\r\n\x1a\n"
    chunks, at = {}, 8
    while at < len(png):
        size, name = struct.unpack_from(">I4s", png, at)
        chunks[name] = chunks.get(name, b"") + png[at + 8:at + 8 + size]
        at += size + 12
    width, height, depth, colour_type = struct.unpack_from(">IIBB", chunks[b"IHDR"])
    assert (depth, colour_type) == (4, 3)
    data, stride = zlib.decompress(chunks[b"IDAT"]), width // 2 + 1
    assert data[::stride] == bytes(height)
    colours = {f"{i:x}": chunks[b"PLTE"][3 * i:3 * i + 3] for i in range(16)}
    return [[colours[digit] for digit in data[y * stride + 1:(y + 1) * stride].hex()] for y in range(height)]


def count_colours(png):
    return len(set().union(*pixels(png)))


def corner(x, y):
    return 0xFF if 49 * x * x + y * y < 150 * 150 else 0


def hires():
    page = bytearray(8192)
    for y in range(192):
        start = y % 8 * 1024 + y // 8 % 8 * 128 + y // 64 * 40
        page[start:start + 40] = [corner(x, y) & 0x7F for x in range(40)]
    return bytes(page)


HIRES = hires()
SCREEN = bytes(corner(x, y) for y in range(192) for x in range(40))
FILES = {"apple": {"ART#062000": HIRES, "CODE#062000": noise(8192)},
         "atari": {"ART.GR8": SCREEN, "CODE.PIC": noise(7680)}}


def drawn(image, name, option="--pictures"):
    return flop("cat", option, image, name).data


@pytest.mark.parametrize("name, machine, listed, size", [
    ("dos33", "apple", "ART.png", (560, 384)), ("prodos", "apple", "ART.png", (560, 384)),
    ("atari2", "atari", "ART.GR8.png", (320, 192)), ("sparta", "atari", "ART.GR8.png", (320, 192))])
def test_each_file_system_shows_its_pictures_and_no_noise(name, machine, listed, size, tmp_path, mount):
    image = TYPES[name].holding(tmp_path, FILES[machine])
    folder = mount(image) / ".pictures"
    assert os.listdir(folder) == [listed]
    assert (folder / listed).stat().st_size == len(png := drawn(image, listed))
    assert (folder / listed).read_bytes() == png == drawn(image, next(iter(FILES[machine])))
    rows = pixels(png)
    assert (len(rows[0]), len(rows)) == size
    assert (rows[0][0], rows[0][-1], rows[-1][0]) == (WHITE, BLACK, BLACK)


@each_type("mydos")
def test_nothing_done_to_a_png_reaches_the_picture(kind, tmp_path, mount):
    image = kind.holding(tmp_path, FILES["atari"])
    mounted = mount(image)
    png = mounted / ".pictures/ART.GR8.png"
    with unchanged(image):
        for change in (png.unlink, png.touch, lambda: png.write_bytes(b"X"), lambda: os.truncate(png, 0),
                       lambda: png.rename(mounted / "NEW"), lambda: png.rename(png.with_name("NEW.png")),
                       lambda: (mounted / "CODE.PIC").rename(png), lambda: png.chmod(0o444),
                       png.with_name("NEW").touch, png.with_name("SUB").mkdir):
            with fails(errno.EACCES, errno.EPERM):
                change()
        flop("rm", image, ".pictures/ART.GR8.png", status=1)


@each_type("mydos")
def test_the_folder_follows_changes_and_has_only_folders_with_pictures(kind, tmp_path, mount):
    mounted = mount(kind.format(tmp_path))
    for name in ("ART", "WORK"):
        (mounted / name).mkdir()
    assert mounted.names(".pictures") == []
    (mounted / "ART/A.GR8").write_bytes(noise(7680))
    assert mounted.names(".pictures") == ["ART"]
    before = (mounted / ".pictures/ART/A.GR8.png").read_bytes()
    (mounted / "ART/A.GR8").rename(mounted / "ART/A.GR9")
    assert mounted.names(".pictures/ART") == ["A.GR9.png"]
    with opened(mounted / ".pictures/ART/A.GR9.png") as descriptor:
        (mounted / "ART/A.GR9").unlink()
        after = os.read(descriptor, 1 << 20)
    assert (count_colours(before), count_colours(after)) == (2, 16)
    assert mounted.names(".pictures") == []


@each_type("dos33")
def test_two_halves_are_one_picture(kind, tmp_path, mount):
    mounted = mount(kind.holding(tmp_path, {"A.BIN#062000": HIRES, "WHOLE#062000": HIRES * 2}))
    half = mounted / ".pictures/A.BIN.png"
    alone = half.read_bytes()
    (mounted / "A.AUX#062000").write_bytes(HIRES[:8184])
    assert sorted(mounted.names(".pictures")) == ["A.BIN.png", "WHOLE.png"]
    assert alone != half.read_bytes() == (mounted / ".pictures/WHOLE.png").read_bytes()
    (mounted / "A.BIN").unlink()
    assert mounted.names(".pictures") == ["WHOLE.png"]


def test_a_collection_has_the_folder_in_each_image(tmp_path, mount):
    (shelf := tmp_path / "shelf").mkdir()
    images = [TYPES[name].holding(shelf, FILES[TYPES[name].family]) for name in ("dos33", "atari2")]
    mounted = mount(shelf, "views")
    found = tool("find", mounted, "-path", "*/.pictures/*", "-printf", r"%f %i\n").out.split()
    assert sorted(found[::2]) == ["ART.GR8.png", "ART.png"] and found[1] != found[3]
    assert (mounted / images[0].name / ".pictures/ART.png").read_bytes() == drawn(images[0], "ART")


@each_type("atari2")
def test_get_and_extract_copy_only_pictures(kind, tmp_path):
    image = kind.holding(tmp_path, FILES["atari"])
    flop("get", "--pictures", image, "-C", tmp_path / "got")
    flop("extract", "--pictures", image, "-C", tmp_path / "all")
    expected = {"ART.GR8.png": drawn(image, "*.gr8")}
    assert contents(tmp_path / "got") == contents(tmp_path / "all" / image.name) == expected


@each_type("atari2")
def test_cat_takes_a_format_for_what_cannot_be_told(kind, tmp_path):
    image = kind.holding(tmp_path, FILES["atari"])
    assert "--pictures=FORMAT" in flop("cat", "--pictures", image, "CODE.PIC", status=1).err
    assert count_colours(drawn(image, "CODE.PIC", "--pictures=micropainter")) == 4
    refused = flop("cat", "--pictures=hires", image, "CODE.PIC", status=1)
    assert "this file has 7680" in refused.err and refused.data == b""
    flop("cat", "--pictures=gif", image, "CODE.PIC", status=2)
    flop("cat", "--pictures", "--text", image, "ART.GR8", status=2)


@pytest.mark.parametrize("folder", ["hires", "double-hires", "gr8", "gr9", "micropainter", "koala"])
def test_each_sample_is_told_as_its_own_format(folder, tmp_path):
    samples = [path for path in corpus_path(f"contents/{folder}").iterdir()
               if path.suffix != ".png"]
    image = TYPES["dos33" if "hires" in folder else "atari2"].format(tmp_path)
    flop("put", image, *samples)
    assert samples
    for name in (sample.name for sample in samples):
        told = flop("cat", "--pictures", image, name)
        assert told.data == drawn(image, name, f"--pictures={folder}")
        assert ("cut short" in told.err) == (name == "EARTH.PIC")


@each_type("prodos")
def test_a_type_can_say_that_a_file_is_a_picture_or_that_it_is_none(kind, tmp_path):
    files = {"SNOW#082000": noise(8192), "PACKED#084000": noise(8192), "NOTE#040000": HIRES}
    image = kind.holding(tmp_path, files)
    flop("get", "--pictures", image, "-C", tmp_path / "got")
    assert os.listdir(tmp_path / "got") == ["SNOW.png"]


@pytest.mark.parametrize("disk, expected", [
    ("apple/sparse-text.do", []), ("prodos/marble-madness.2mg.gz", []), ("prodos/pascal13-apple3.dsk", []),
    ("prodos/sparse.po.gz", []), ("apple/bad-list-offset.dsk", ["C64.IMG.png"])])
def test_real_code_and_data_of_a_screens_size_stay_out(disk, expected, tmp_path):
    flop("get", "--pictures", corpus_path(disk), "-C", tmp_path / "got")
    assert os.listdir(tmp_path / "got") == expected
