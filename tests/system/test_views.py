"""The hidden folders as such, .raw/ and .disk/."""

import errno
import os
import re

import pytest

from harness.disks import TYPES, assert_sound, each_family, each_type, letters, noise, user_names
from harness.files import contents, fails, opened, set_attribute, unchanged
from harness.programs import flop, shell, tool
from harness.sectors import apple_entry, poke

VIEWS = [".deleted", ".disk", ".pictures", ".raw", ".text"]
DATA = letters(300)


@pytest.fixture
def image(kind, tmp_path):
    return kind.holding(tmp_path, {"FILE.TXT": DATA})


@pytest.fixture
def mounted(image, mount):
    return mount(image)


@each_type("dos33", "atari2")
def test_hidden_folders_open_by_name_and_recursive_tools_never_meet_them(mounted, tmp_path):
    assert all((mounted / view).is_dir() for view in VIEWS)
    assert tool("ls", "-A", mounted).out == "FILE.TXT\n"
    tool("cp", "-a", mounted, tmp_path / "copy")
    assert os.listdir(tmp_path / "copy") == ["FILE.TXT"]
    tool("find", mounted, "-mindepth", "1", "-delete")
    assert mounted.names() == []


@each_type("atari2")
def test_the_views_option_lists_them(image, mount):
    mounted = mount(image, "views")
    assert sorted(mounted.names()) == [*VIEWS, "FILE.TXT"]
    assert sorted(mounted.names(".disk")) == ["boot", "catalog", "check", "errors", "info", "map", "sectors"]
    assert all(path.stat().st_size == len(path.read_bytes()) for path in (mounted / ".disk").iterdir())


@each_type("mydos")
def test_hidden_folders_cannot_be_removed_renamed_or_added_to(image, mounted):
    with unchanged(image):
        for change in (lambda: os.rmdir(mounted / ".deleted"),
                       lambda: os.rename(mounted / ".text", mounted / "NEW"),
                       (mounted / ".disk/info").unlink, (mounted / ".disk/NEW").touch,
                       lambda: (mounted / ".disk/info").write_bytes(b"X")):
            with fails(errno.EPERM, errno.EACCES):
                change()


@each_type("atari2")
@pytest.mark.parametrize("source, target", [(".", ".text"), (".text", "."), (".raw", ".text")])
def test_mv_between_views_of_one_file_loses_nothing(source, target, kind, image, mounted):
    tool("mv", f"{source}/FILE.TXT", target, cwd=mounted, status=1)
    assert_sound(kind, image, {"FILE.TXT": DATA})


@each_family
def test_raw_files_are_all_their_sectors(kind, image, mounted):
    raw = (mounted / ".raw/FILE.TXT").read_bytes()
    assert len(raw) == {"apple": 512, "atari": 384, "trs80": 1280}[kind.family]
    assert raw[:256] in image.read_bytes() and raw.startswith(DATA[:125])
    assert flop("cat", "--raw", image, "FILE.TXT").data == raw


@each_type("atari2", "trsdos23")
def test_raw_files_are_read_only_outside_apple_disks(image, mounted):
    with unchanged(image), fails(errno.EACCES, errno.EPERM, errno.EROFS):
        (mounted / ".raw/FILE.TXT").write_bytes(b"X")


@each_type("dos33")
def test_data_past_the_stated_length_is_written_copied_and_kept(kind, image, mounted, tmp_path, mount):
    loader = b"\x00\x03\x04\x00CODE".ljust(256, b"\0") + noise(1024)
    (mounted / ".raw/LOADER#060300").write_bytes(loader)
    assert (mounted / "LOADER#060300").read_bytes() == b"CODE"

    shell("mv LOADER MOVED; chmod -w MOVED; chmod +w MOVED", mounted)
    shell("printf c | dd of=MOVED conv=notrunc status=none", mounted)
    set_attribute(mounted / "MOVED", "apple.address", "0x0800")
    copy = mount(kind.format(tmp_path / "copy"))
    tool("cp", "-r", f"{mounted}/.raw/.", copy / ".raw")
    assert contents(copy) == {"FILE.TXT": DATA, "MOVED#060800": b"cODE"}
    assert (copy / ".raw/MOVED").read_bytes() == b"\x00\x08\x04\x00c" + loader[5:]
    assert_sound(kind, copy.source)


@pytest.mark.parametrize("kind, line, title", [
    (TYPES["dos33"], r" T 003 FILE\.TXT", "DOS 3.3"),
    (TYPES["atari2"], r"  FILE    ?TXT 003", "DOS 2.0S"),
    (TYPES["trsdos23"], r"FILE/TXT", "TRSDOS"),
], ids=["dos33", "atari2", "trsdos23"])
def test_the_disk_folder_describes_the_disk_as_it_now_is(kind, line, title, image, mounted):
    before = contents(mounted / ".disk")
    assert re.search(line, before["catalog"].decode()) and title in before["info"].decode()
    assert b"FILE.TXT" in before["map"] and b"\x1b" not in before["map"]
    assert before["boot"] and before["sectors"].startswith(before["boot"])
    (mounted / "NEWCOMER").write_bytes(DATA)
    after = contents(mounted / ".disk")
    assert b"NEWCOMER" in after["catalog"] and b"NEWCOMER" in after["map"] and after["info"] != before["info"]
    assert after["sectors"] == image.read_bytes()[16 if kind.family == "atari" else 0:]


@each_type("dos33")
def test_check_shows_what_is_wrong(image, mount):
    assert "FILE.TXT" not in (mount(image, "ro") / ".disk/check").read_text()
    poke(image, apple_entry(0), [99])
    assert "FILE.TXT" in (mount(image, "ro") / ".disk/check").read_text()


@each_type("dos33")
@pytest.mark.parametrize("extension", ["po", "woz"])
def test_sectors_come_in_logical_order_whatever_the_container(extension, image, mount):
    flop("convert", image, other := image.with_suffix(f".{extension}"))
    assert (mount(other) / ".disk/sectors").read_bytes() == image.read_bytes()


@each_type("dos33", "atari2")
def test_dd_is_a_sector_editor_and_the_mount_shows_what_it_did(kind, image, mounted):
    assert contents(mounted) == {"FILE.TXT": DATA} and not (mounted / "PILE.TXT").exists()
    sectors = (mounted / ".disk/sectors").read_bytes()
    name, letter = (b"\xc6\xc9\xcc\xc5", b"\xd0") if kind.family == "apple" else (b"FILE", b"P")
    for offset, byte in (sectors.index(DATA[:50]), b"!"), (sectors.index(name), letter):
        tool("dd", f"of={mounted}/.disk/sectors", "bs=1", f"seek={offset}", "conv=notrunc", "status=none",
             input=byte)
    assert contents(mounted) == {"PILE.TXT": b"!" + DATA[1:]} and not (mounted / "FILE.TXT").exists()
    assert_sound(kind, image, {"PILE.TXT": b"!" + DATA[1:]})


@each_family
def test_a_write_of_all_sectors_is_one_change(kind, image, mounted, tmp_path, mount):
    other = mount(kind.holding(tmp_path / "other", {"OTHER": noise(5000)}))
    sectors = (other / ".disk/sectors").read_bytes()
    with opened(mounted / ".disk/sectors", os.O_WRONLY | os.O_TRUNC) as file, unchanged(image):
        for at in range(0, len(sectors), 4096):
            os.write(file, sectors[at:at + 4096])
    assert user_names(mounted) == ["OTHER"]
    assert image.read_bytes() == other.source.read_bytes()


@each_type("atari2")
def test_the_sectors_file_cannot_grow(image, mounted):
    with unchanged(image), fails(errno.ENOSPC, errno.EFBIG), (mounted / ".disk/sectors").open("ab") as file:
        file.write(b"X")


@each_type("atari2")
def test_a_sector_edit_does_not_undo_a_change_made_while_it_was_open(kind, image, mounted):
    with opened(mounted / ".disk/sectors", os.O_RDWR) as file:
        os.pwrite(file, b"EDIT", 100)
        (mounted / "NEW").write_bytes(b"NEW")
    assert (mounted / ".disk/boot").read_bytes()[100:104] == b"EDIT"
    assert_sound(kind, image, {"FILE.TXT": DATA, "NEW": b"NEW"})
