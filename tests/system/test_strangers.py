"""What is not surely a disk of ours, with known free space, is left as it is."""

import sqlite3
from contextlib import closing

from harness.disks import TYPES, assert_sound, letters
from harness.files import populate, unchanged
from harness.programs import flop
from harness.sectors import atari_entry, atari_sector, peek, poke

ATARI = TYPES["atari2"]
FILES = {"LISTED": letters(400), "UNLISTED": letters(2600)}


def test_a_wiped_vtoc_is_repaired_without_force_and_then_written_to(tmp_path):
    image = ATARI.holding(tmp_path, FILES)
    poke(image, atari_sector(360), bytes(128))
    new = populate(tmp_path, {"NEW": letters(700)}) / "NEW"
    with unchanged(image):
        assert "flop check --repair" in flop("put", image, new, status=1).err
    flop("check", "--repair", image, status=1)
    flop("put", image, new)
    assert_sound(ATARI, image, {**FILES, "NEW": letters(700)})


def test_a_disk_that_was_built_without_a_vtoc_changes_only_by_force(tmp_path):
    image = ATARI.holding(tmp_path, FILES)
    poke(image, atari_sector(363) + 16, peek(image, atari_entry(1), 16))
    poke(image, atari_entry(1), bytes(16))
    poke(image, atari_sector(360), letters(128))
    hidden = peek(image, atari_sector(8), 21 * 128)
    new = populate(tmp_path, {"NEW": letters(700)}) / "NEW"
    with unchanged(image):
        for change in ("put", image, new), ("rm", image, "LISTED"):
            assert "sector 360 is not a VTOC" in flop(*change, status=1).err
        assert "--repair --force mends" in flop("check", image, status=4).out
        assert "--force" in flop("check", "--repair", "--free-leaks", image, status=4).err
    flop("check", "--repair", "--force", image, status=1)
    flop("put", image, new)
    assert peek(image, atari_sector(8), 21 * 128) == hidden


def test_a_database_is_named_when_asked_for_and_skipped_in_a_folder(tmp_path):
    with closing(sqlite3.connect(path := tmp_path / "notes.db")) as database, database:
        database.execute("create table t (n)")
        database.executemany("insert into t values (?)", ((n,) for n in range(20000)))
    ATARI.format(tmp_path)
    with unchanged(path):
        assert "SQLite" in flop("ls", path, status=1).err
        assert "notes.db" not in flop("check", "--repair", tmp_path).out
