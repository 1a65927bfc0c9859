"""Building disks: a DOS taken from a real system disk, cc65's output, and the same image every time."""

import os

import pytest

from harness.disks import TYPES, assert_sound, each_type, entry_of, fill, letters, user_files
from harness.files import populate
from harness.programs import flop, tool
from harness.sectors import TRS80_GAT, apple_sector, atari_entry, atari_sector, changed_blocks, peek
from harness.reading import read_disk
from harness.shared import corpus_copy, oracle


def sectors_of(mounted):
    return (mounted / ".disk/sectors").read_bytes()


@pytest.mark.parametrize("name, source", [
    ("dos33", "master-1980.do"), ("dos33", "master-1983.po"), ("dos33", "master-woz2.woz"),
    ("dos32", "dos321-plus-master.d13")])
def test_an_apple_system_disk_has_the_dos_tracks_and_keeps_them(name, source, tmp_path, mount):
    kind, master = TYPES[name], corpus_copy(f"apple/{source}", tmp_path)
    image = kind.format(tmp_path, "--system", master)
    mounted = mount(image)
    fill(kind, mounted)
    size = 3 * (16 if name == "dos33" else 13) * 256
    assert changed_blocks(sectors_of(mount(master, "ro"))[:size], sectors_of(mounted)[:size], 256) == []
    assert_sound(kind, image)


def test_the_greeting_is_named_in_the_dos(tmp_path):
    master = corpus_copy("apple/master-1980.do", tmp_path)
    image = TYPES["dos33"].format(tmp_path, "--system", master, "--greeting", "STARTUP")
    assert peek(image, apple_sector(1, 9) + 0x75, 30) == bytes(byte | 0x80 for byte in b"STARTUP".ljust(30))


def boot_pointer(image):
    """The sector from which an Atari disk loads its DOS, or None."""
    flag, *pointer = peek(image, atari_sector(1) + 14, 3)
    return bytes(pointer) if flag else None


def first_sector(image, name):
    entries = (peek(image, atari_entry(slot), 16) for slot in range(64))
    return next(entry[3:5] for entry in entries if entry[0] & 0xC0 == 0x40 and entry[5:] == name)


@pytest.mark.parametrize("name, source", [
    ("atari2", "dos20s-master.atr"), ("atari25", "dos25-master.atr"), ("mydos", "mydos450-master.atr")])
def test_an_atari_system_disk_has_the_boot_sectors_and_the_dos(name, source, tmp_path):
    kind, master = TYPES[name], corpus_copy(f"atari/{source}", tmp_path)
    image = kind.format(tmp_path, "--system", master)
    files = user_files(oracle("atari", master))
    assert_sound(kind, image, {name: files[name] for name in ("DOS.SYS", "DUP.SYS")})
    assert set(changed_blocks(peek(master, 16, 384), peek(image, 16, 384), 1)) <= {15, 16}
    assert boot_pointer(image) == first_sector(image, b"DOS     SYS")


def test_the_atari_boot_pointer_follows_dos_sys(tmp_path, mount):
    image = corpus_copy("atari/dos20s-master.atr", tmp_path)
    mounted = mount(image)
    dos, aside = mounted / "DOS.SYS", mounted / "ASIDE"
    code = dos.read_bytes()
    for change, boots in [(lambda: dos.rename(aside), False),
                          (lambda: aside.rename(dos), True),
                          (dos.unlink, False),
                          (lambda: populate(mounted, {"FIRST": letters(900), "dos.sys": code}), True),
                          (lambda: aside.write_bytes(code) and aside.rename(dos), True)]:
        change()
        assert boot_pointer(image) == (first_sector(image, b"DOS     SYS") if boots else None)


def overlays(sectors):
    """The slot, attributes and extent count of each system overlay in a single-density directory."""
    entries = {slot: sectors[TRS80_GAT + 512 + slot * 32:][:32] for slot in range(64)}
    return {entry[5:16]: (slot, entry[0], entry[0x18] == 0xFF) for slot, entry in entries.items()
            if entry[0] & 0x90 == 0x10 and entry[5:8] == b"SYS" and entry[13:16] == b"SYS"}


@pytest.mark.parametrize("name, source", [
    ("trsdos23", "trsdos23-system.dmk"), ("newdos", "newdos-plus.jv3"), ("newdos80", "newdos80-system.jv1")])
def test_a_trs80_system_disk_has_the_boot_sector_and_overlays_in_their_slots(name, source, tmp_path, mount):
    kind, master = TYPES[name], corpus_copy(f"trs80/{source}", tmp_path)
    image = kind.format(tmp_path, "--system", master)
    theirs, ours = sectors_of(mount(master, "ro")), sectors_of(mount(image, "ro"))
    assert ours[:256] == theirs[:256]
    assert overlays(ours) == overlays(theirs) and len(overlays(ours)) >= 7
    assert user_files(assert_sound(kind, image)).items() <= user_files(oracle("trs80", master)).items()


@pytest.mark.parametrize("name, source", [
    ("dos33", "apple/no-dos-empty.do"), ("dos33", "apple/dos321-plus-master.d13"),
    ("dos33", "atari/dos20s-master.atr"), ("atari2", "atari/made-dos20s-append.atr"),
    ("trsdos23", "trs80/trsdos23-unzip.jv1")])
def test_a_source_without_the_right_dos_is_refused(name, source, tmp_path):
    image = tmp_path / f"new.{TYPES[name].extension}"
    assert flop("format", "-t", name, "--system", corpus_copy(source, tmp_path), image, status=1).err
    assert not image.exists()


@pytest.mark.parametrize("name, target", [("dos33", "apple2"), ("atari2", "atari")])
def test_what_cc65_builds_goes_on_a_disk(name, target, tmp_path):
    (tmp_path / "hello.c").write_text('#include <stdio.h>\nint main(void) { puts("HELLO"); return 0; }\n')
    tool("cl65", "-t", target, "-o", "hello", "hello.c", cwd=tmp_path)
    built, image = (tmp_path / "hello").read_bytes(), TYPES[name].format(tmp_path)
    flop("put", image, tmp_path / "hello")
    if target == "apple2":
        [file] = assert_sound(TYPES[name], image, {"HELLO": built[0x3A:]})["files"]
        assert (file["type"], file["address"]) == ("B", 0x0803)
    else:
        assert_sound(TYPES[name], image, {"HELLO": built})
        assert "run" in flop("info", image, "HELLO").out.lower()


@each_type("dos33", "atari25", "trsdos13", "trsdos6")
def test_the_same_commands_give_the_same_image(kind, tmp_path, mount, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "486475200")  # 1 June 1985
    images = []
    for zone in "UTC", "XXX-14":
        monkeypatch.setenv("TZ", zone)
        image = kind.holding(tmp_path / zone, {"ONE": letters(4000)}, name=f"disk.{kind.extension}.gz")
        with mount(image) as mounted:
            populate(mounted, {"a long name.txt": letters(99), ".text/p.bas": b"10 END\n"})
            os.unlink(mounted / "ONE")
        images.append(image.read_bytes())
    assert images[0] == images[1]
    if kind.family == "trs80":
        assert entry_of(read_disk("trs80", image), "P.BAS")["date"] == "1985-06-01"
