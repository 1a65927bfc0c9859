"""WOZ images as other programs leave them."""

import gzip
import zlib
from pathlib import Path

from harness.programs import flop
from harness.sectors import peek, poke

# A data disk that flopfs formatted and MAME 0.251 saved after DOS 3.3 had written SECOND and RAMP to it.
MAME_WRITTEN = Path(__file__).parent / "cases" / "mame-written.woz.gz"


def mame_written(folder):
    image = folder / "disk.woz"
    image.write_bytes(gzip.decompress(MAME_WRITTEN.read_bytes()))
    return image


def test_tracks_that_mame_saved_as_flux_are_read_and_written(tmp_path):
    image = mame_written(tmp_path)
    assert flop("cat", image, "RAMP").data == bytes(range(256))
    flop("put", "--text", "--as", "SECOND", image, "-", input=b'10 PRINT "NEW"\n')
    assert flop("cat", "--text", image, "SECOND").out == '10  PRINT "NEW"\n'
    assert flop("cat", image, "RAMP").data == bytes(range(256))
    written = image.read_bytes()
    assert written[8:12] == zlib.crc32(written[12:]).to_bytes(4, "little")
    flop("check", image)


def test_a_wrong_crc_is_a_fault_that_only_a_forced_write_replaces(tmp_path):
    sectors, image = tmp_path / "disk.do", tmp_path / "disk.woz"
    flop("convert", mame_written(tmp_path), sectors)
    poke(sectors, 17 * 4096 + 0x38 + 4 * 18, b"\xff")  # HELLO is marked free, so there is something to repair
    flop("convert", "--force", sectors, image)
    poke(image, 8, bytes([peek(image, 8, 1)[0] ^ 1]))
    before = image.read_bytes()
    assert "CRC is wrong" in flop("check", image, status=4).out
    assert "CRC is wrong" in flop("rm", image, "SECOND", status=1).err
    flop("check", "--repair", image, status=12)
    assert image.read_bytes() == before
    assert "CRC is wrong" in flop("check", "--repair", "--force", image, status=5).out
    flop("check", image)
