"""What only ProDOS has: holes, resource forks, case flags and large volumes; and its disks of the corpus."""

import gzip
import hashlib
import os
import re
import struct

import pytest

from harness.disks import TYPES, noise
from harness.files import populate, unchanged
from harness.programs import flop, shell, tool
from harness.reading import read_disk
from harness.shared import corpus_copy, oracle

PRODOS = TYPES["prodos"]
LONGEST = 0xFFFFFF
CORPUS = """
prodos243.po prodos203-basic.po apple-at-play.woz.gz users-disk-flux.woz.gz iigs-system-35.woz.gz
installer-1440.dc.gz gsos502-800k.po.gz not-mydos-800k.po.gz marble-madness.2mg.gz hard-disk-5m.hdv.gz
forks.do sparse.po.gz sparse-first-block.po.gz renamed-deleted.dsk directory-in-block-1.dsk
says-286-blocks.po""".split()


def sound(image):
    found = read_disk("prodos", image)
    assert (found["problems"], found["leaked"]) == ([], 0)
    return found


def prints(found):
    both = {file["name"]: hashlib.sha256(file["data"]).hexdigest() for file in found["files"]}
    forked = [file for file in found["files"] if file["resource_sha256"]]
    return both | {file["name"] + "#r": file["resource_sha256"] for file in forked}


@pytest.mark.once
@pytest.mark.parametrize("name", CORPUS)
def test_a_real_disk_reads_exactly_and_takes_a_file(name, tmp_path):
    image = corpus_copy(f"prodos/{name}", tmp_path)
    if image.suffix == ".gz":
        packed, image = image, image.with_suffix("")
        image.write_bytes(gzip.decompress(packed.read_bytes()))
    before = oracle("prodos", image)
    flop("get", "-C", out := tmp_path / "out", image)
    got = {re.sub(r"#\w{6}(r?)$", lambda match: "#r" * len(match[1]), str(path.relative_to(out))):
           hashlib.sha256(path.read_bytes()).hexdigest() for path in out.rglob("*") if path.is_file()}
    assert got == prints(before)

    data = noise(1500 if before["free"] > 3 else 500)
    (tmp_path / "New.File").write_bytes(data)
    flop("put", *["--force"] * (image.suffix == ".woz"), image, tmp_path / "New.File")  # write-protected
    after = oracle("prodos", image)
    assert prints(after) == {**got, "New.File": hashlib.sha256(data).hexdigest()}
    assert (after["problems"], after["leaked"]) == (before["problems"], before["leaked"])


def test_the_longest_file_fits_a_floppy_and_its_copies_keep_the_holes(mount, tmp_path):
    image = PRODOS.format(tmp_path)
    mounted = mount(image)
    with open(mounted / "SPARSE", "wb") as file:
        file.seek(LONGEST - 1)
        file.write(b"!")
    tool("cp", "--sparse=never", mounted / "SPARSE", mounted / "COPY")
    assert (mounted / "COPY").read_bytes() == bytes(LONGEST - 1) + b"!"
    assert sound(image)["free"] == 273 - 2 * 5
    flop("get", "-C", tmp_path / "out", image, "COPY")
    copy = next((tmp_path / "out").iterdir()).stat()
    assert copy.st_size == LONGEST and copy.st_blocks < 1000
    with unchanged(image), pytest.raises(OSError, match="too large"):
        os.truncate(mounted / "COPY", LONGEST + 1)


@pytest.mark.parametrize("first", ["Icon#ca0001", "Icon#ca0001r"])
def test_a_resource_fork_stays_with_its_file(first, mount, tmp_path):
    image = PRODOS.format(tmp_path)
    mounted = mount(image)
    forks = {"Icon#ca0001": b"data\n", "Icon#ca0001r": noise(2000)}
    for name in sorted(forks, key=lambda name: name != first):
        (mounted / name).write_bytes(forks[name])
    shell("sed -i s/data/DATA/ Icon && mkdir D && mv Icon D/Moved", mounted / ".")
    assert {path.name: path.read_bytes() for path in (mounted / "D").iterdir()} == {
        "Moved#ca0001": b"DATA\n", "Moved#ca0001r": forks["Icon#ca0001r"]}
    sound(image)
    tool("rm", mounted / "D/Moved", mounted / "D/Moved#r")
    assert os.listdir(mounted / "D") == [] and sound(image)["free"] == 272
    (mounted / ".deleted/D/Moved").rename(mounted / "D/Moved")
    assert (mounted / "D/Moved#r").read_bytes() == forks["Icon#ca0001r"]
    (mounted / "D/Moved#ca0001r").unlink()
    assert os.listdir(mounted / "D") == ["Moved#ca0001"] and sound(image)["free"] == 271


def test_put_takes_both_forks_of_applesingle(tmp_path):
    image = PRODOS.format(tmp_path)
    parts = {11: struct.pack(">HHI", 0xC3, 0xB3, 0xDB07), 1: b"data", 2: b"resources"}
    header, offset = struct.pack(">II16xH", 0x51600, 0x20000, len(parts)), 26 + 12 * len(parts)
    for number, part in parts.items():
        header += struct.pack(">III", number, offset, len(part))
        offset += len(part)
    (tmp_path / "App").write_bytes(header + b"".join(parts.values()))
    flop("put", image, tmp_path / "App")
    assert flop("cat", image, "App#b3db07", "App#b3db07r").data == b"dataresources"
    sound(image)


def test_cp_from_dos_33_keeps_every_type(mount, tmp_path):
    old, new = mount(TYPES["dos33"].format(tmp_path)), mount(PRODOS.format(tmp_path))
    files = {"GAME#060803": noise(700), "NOTE": b"\xc8\xc9\x8d", "PLAIN": b"\0\1", "R#fe0000": noise(256),
             "S#f20000": noise(256), "A#f30000": noise(256), "B#f40000": noise(256)}
    for name, data in files.items():
        (old / name).write_bytes(data)
    tool("cp", "--preserve=xattr", *(old / name for name in files), new / ".")
    assert {name: (new / name).read_bytes() for name in os.listdir(new / ".")} == files
    assert (new / ".text/NOTE").read_text() == "HI\n"


def test_a_folder_grows_on_the_largest_volume(mount, tmp_path):
    image = PRODOS.format(tmp_path, "--sectors", "65535", name="hard.hdv")
    mounted = mount(image)
    (mounted / "many").mkdir()
    files = {f"many/file.{number}": noise(number * 40, number) for number in range(60)}
    files["Tree"] = noise(200000)
    for name, data in files.items():
        (mounted / name).write_bytes(data)
    assert {file["name"]: file["data"] for file in sound(image)["files"]} == files
    assert len(flop("map", image).out.splitlines()) < 150


def test_flop_cp_gives_text_the_bit_7_of_the_other_dos(tmp_path):
    image, old = PRODOS.format(tmp_path), TYPES["dos33"].format(tmp_path)
    files = {"NOTE": b"HI\r", "RECORDS#040000": b"A\r\0\0B\r", "MIXED#040000": b"A\xc2\r",
             "CODE#060300": b"HI\r"}
    host = populate(tmp_path / "host", files)
    flop("put", image, *(host / name for name in files))
    assert flop("cp", image, "*", old).err.count("converted") == 2
    assert [flop("cat", old, name).data for name in files] == [
        b"\xc8\xc9\x8d", b"\xc1\x8d\0\0\xc2\x8d", b"A\xc2\r", b"HI\r"]
    flop("cp", old, "*", back := PRODOS.format(tmp_path, name="back.po"))
    assert flop("diff", image, back).out == ""
