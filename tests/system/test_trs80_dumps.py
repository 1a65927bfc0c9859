"""Headerless dumps of real TRS-80 disks give the bytes of the disks that they came from, or are refused."""

import gzip
import hashlib

from harness.cli import tree
from harness.programs import flop
from harness.shared import SHARED, each_corpus_disk, need_shared, trs80_volume

SECTOR = 256


def dump(volume, sides, wanted=lambda track: track):
    """The sectors in order. `wanted` gives a track's numbers; zeros stand for those that it lacks."""
    tracks = {}
    for (cylinder, side, number), sector in sorted(volume.sectors.items()):
        if side < sides and len(sector.data) == SECTOR:
            tracks.setdefault((cylinder, side), {})[number] = sector.data
    return b"".join(track.get(number, bytes(SECTOR)) for track in tracks.values() for number in wanted(track))


def assert_right_bytes(disk, image, folder):
    flop("get", "-C", folder, image, status=(0, 1))
    found = {hashlib.sha256(data).hexdigest() for data in tree(folder).values()}
    files = disk.expected["files"]
    assert found >= {file["sha256"] for file in files if not file["damaged"]}


@each_corpus_disk(lambda disk: disk.family == "trs80" and disk.is_readable)
def test_a_dump_gives_the_right_bytes_or_is_refused(disk, tmp_path):
    volume = trs80_volume(disk.name)
    usual = sorted(number for cylinder, side, number in volume.sectors if (cylinder, side) == (1, 0))
    tidy = dump(volume, volume.sides, lambda track: usual)
    others = {dump(volume, volume.sides), dump(volume, 2), dump(volume, 2, lambda track: usual)} - {tidy}
    for number, data in enumerate([tidy, *sorted(others)]):
        image = tmp_path / f"{number}.img"
        image.write_bytes(data)
        listed = flop("ls", image, status=(0, 1))
        if listed.status == 0:
            assert_right_bytes(disk, image, tmp_path / str(number))
        else:
            assert data != tidy and "headerless dump" in listed.err


def test_a_double_density_dump_is_read_and_written(tmp_path):
    need_shared()
    image = tmp_path / "ldos.img"
    image.write_bytes(gzip.decompress((SHARED / "cases/reports/ldos-dd-raw.img.gz").read_bytes()))
    flop("put", "--as", "NEW", image, "-", input=b"new" * 1000)
    flop("convert", image, tmp_path / "ldos.dmk")
    for each in (image, tmp_path / "ldos.dmk"):
        flop("check", each)
        assert flop("cat", each, "COUNT.TXT").out.split()[1::2] == [f"{line:04}" for line in range(100)]
        assert flop("cat", each, "NEW").data == b"new" * 1000
