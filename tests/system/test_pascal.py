"""Apple Pascal: real disks, files that make way for others, and the containers of 3.5-inch disks."""

import gzip
import os
import time

import pytest

from harness.disks import TYPES, assert_sound, letters, noise, user_files
from harness.files import contents, is_locked, opened, unchanged
from harness.machines.pascal import Pascal
from harness.programs import flop, tool
from harness.shared import corpus_copy, corpus_path, oracle

PASCAL = TYPES["pascal"]
BOOT_DISK = "prodos/pascal13-apple1.dsk"
each_real_disk = pytest.mark.parametrize("name", [
    BOOT_DISK, "prodos/pascal13-apple3.dsk", "prodos/pascal13-800k.po.gz", "prodos/pascal-wizardry.woz.gz",
    "apple/refuse-pascal.do"])


@each_real_disk
def test_a_real_disk_reads_exactly_under_any_name(name, tmp_path, mount):
    image = corpus_copy(name, tmp_path, "thing")
    found = oracle("prodos", corpus_path(name))
    with unchanged(image), mount(image, "names=naps") as mounted:
        assert mounted.names() == [f"{file['name']}#{file['type']:02x}0000" for file in found["files"]]
        for file in found["files"]:
            path = mounted / file["name"]
            assert path.read_bytes() == file["data"]
            assert file["modified"] in (None, time.strftime("%Y-%m-%d", time.localtime(path.stat().st_mtime)))
            if file["type"] == 3:
                text = mounted / ".text" / file["name"]
                assert text.read_bytes().count(b"\n") == file["data"][1024:].count(b"\r")
                text.write_bytes(text.read_bytes())
    flop("check", image)


@each_real_disk
def test_a_real_disk_takes_a_file_as_large_as_its_free_space(name, tmp_path):
    image = corpus_copy(name, tmp_path)
    before = oracle("prodos", image)
    gone, *kept = before["files"]
    flop("rm", image, gone["name"])
    unreadable = "wizardry" in name  # its last block
    data = noise((oracle("prodos", image)["free"] - unreadable) * 512)
    with unchanged(image):
        flop("put", "--as", "NEW", image, "-", input=data + b"X", status=1)
    flop("put", "--as", "NEW", image, "-", input=data)
    after = assert_sound(PASCAL, image)
    assert [file for file in after["files"] if file["name"] != "NEW"] == kept
    assert user_files(after)["NEW"] == data


def test_open_files_go_on_working_when_they_are_moved(tmp_path, mount):
    files = {"HOLE": letters(50_000), "READ": letters(9000, 1), "GROWN": letters(700, 2)}
    mounted = mount(image := PASCAL.holding(tmp_path, files))
    with opened(mounted / "READ", os.O_RDONLY) as reader:
        with opened(mounted / "GROWN", os.O_WRONLY | os.O_APPEND) as writer:
            os.write(writer, b"ONE")
            os.unlink(mounted / "HOLE")
            (mounted / "BIG").write_bytes(letters(120_000))
            os.write(writer, letters(2000))
        assert os.read(reader, 10_000) == files["READ"]
    grown = files["GROWN"] + b"ONE" + letters(2000)
    expected = {"READ": files["READ"], "GROWN": grown, "BIG": letters(120_000)}
    assert mounted.names() == [file["name"] for file in assert_sound(PASCAL, image, expected)["files"]]


def test_there_are_no_locks_and_flop_says_so(tmp_path, mount):
    image = PASCAL.holding(tmp_path, {"FILE": b"DATA"})
    with unchanged(image):
        assert "no lock" in flop("lock", image, "FILE", status=1).err
        flop("unlock", image, "FILE")
        with mount(image) as mounted:
            tool("chmod", "a-w", mounted / "FILE")
            assert not is_locked(mounted / "FILE")


def test_files_come_back_from_the_host_with_their_kinds(tmp_path, mount):
    original = corpus_copy("prodos/pascal-wizardry.woz.gz", tmp_path)
    (tmp_path / "host").mkdir()
    flop("get", "-C", tmp_path / "host", original)
    image = PASCAL.format(tmp_path)
    flop("put", image, *(tmp_path / "host").iterdir())
    flop("diff", original, image)
    assert contents(mount(image)) == contents(tmp_path / "host")


@pytest.mark.parametrize("extension, format", [("woz", "woz"), ("dc", "dc42")])
@pytest.mark.parametrize("sides", ["1", "2"])
def test_floptool_reads_a_3_5_inch_image_that_was_made_and_written(extension, format, sides, tmp_path):
    files = {"BIG": noise(390_000 * int(sides)), "SMALL": letters(700)}
    image = PASCAL.holding(tmp_path, files, "--tracks", "80", "--sides", sides, name=f"disk.{extension}")
    flop("convert", image, tmp_path / "ours.po")
    tool("floptool", "flopconvert", format, "apple_gcr", image, tmp_path / "theirs.po")
    assert (tmp_path / "theirs.po").read_bytes() == (tmp_path / "ours.po").read_bytes()
    assert_sound(PASCAL, image, files)


def test_a_real_3_5_inch_woz_reads_as_floptool_reads_it(tmp_path):
    image = tmp_path / "disk.woz"
    image.write_bytes(gzip.decompress(corpus_path("prodos/iigs-system-35.woz.gz").read_bytes()))
    flop("convert", image, tmp_path / "ours.po")
    tool("floptool", "flopconvert", "woz", "apple_gcr", image, tmp_path / "theirs.po")
    assert (tmp_path / "theirs.po").read_bytes() == (tmp_path / "ours.po").read_bytes()


@pytest.mark.real_dos
def test_a_system_disk_boots_after_its_files_have_moved_and_the_editor_extends_a_text(tmp_path):
    image = PASCAL.format(tmp_path, "--system", corpus_path(BOOT_DISK), "-L", "WORK", name="work.dsk")
    dos = Pascal(image, boots=True)
    apple = flop("cat", image, "SYSTEM.APPLE").data
    flop("rm", image, "SYSTEM.APPLE")
    flop("put", "--as", "SYSTEM.APPLE", image, "-", input=apple)
    flop("cp", corpus_path(BOOT_DISK), "SYSTEM.EDITOR", image)
    flop("put", "--as", "PAD", image, "-", input=noise(90 * 512))
    flop("put", "--as", "EMPTY", image, "-", input=b"")
    flop("rm", image, "PAD")
    text = "".join(f"{' ' * (number % 9)}LINE {number}\n" for number in range(300))
    flop("put", "--text", "--as", "NOTE.TEXT", image, "-", input=text.encode())
    assert "SYSTEM.PASCAL       44    3-Sep-85     6" in flop("ls", "--catalog", image).out

    screens = dos.run(["ENOTE", "JEIADDED\x03QWNEW", "E"])
    assert "WELCOME WORK" in screens[0]
    assert flop("cat", "--text", image, "NEW.TEXT").out.rstrip() == text.rstrip() + "ADDED", screens
    assert "EMPTY" in user_files(assert_sound(PASCAL, image))


def test_a_listing_is_text_and_no_dialect_is_suggested(tmp_path):
    put = "put", "--as", "X.BAS", TYPES["pascal"].format(tmp_path), "-"
    assert "has no BASIC" in flop(*put, "--text", input=b"10 END\n").err
    assert "has no BASIC" in flop(*put, "--basic", input=b"10 END\n", status=1).err
