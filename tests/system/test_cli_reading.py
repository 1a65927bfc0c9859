"""flop ls, info, cat, get, map and dump."""

import os
import re
import xml.dom.minidom

import pytest
from harness.cli import damaged_disk, disk_with, names, objects, on_terminal, poke_atari, refusal, tree
from harness.disks import noise
from harness.programs import FLOP, flop, run, unprivileged

NESTED = {"TOP": b"top", "SUB/INNER.TXT": b"inner", "SUB/DEEP/LEAF": b"leaf"}


def test_ls_prints_names_in_catalog_order_and_through_folders(tmp_path):
    image = disk_with(tmp_path, NESTED, "mydos")
    assert names(image) == ["TOP", "SUB/", "SUB/INNER.TXT", "SUB/DEEP/", "SUB/DEEP/LEAF"]


def test_ls_long_shows_lock_size_and_type(tmp_path):
    image = disk_with(tmp_path, {"FID#060803": noise(300), "NOTE": b"HI"}, "dos33")
    flop("lock", image, "FID")
    assert [line.split() for line in names(image, "-l")] == [["-r-", "300", "3", "B", "0x0803", "FID#060803"],
                                                             ["-rw", "2", "2", "T", "NOTE"]]
    assert names(image, "--names=plain") == ["FID", "NOTE"]
    assert names(image, "--names", "naps") == ["FID#060803", "NOTE#040000"]
    assert "*B 003 FID" in flop("ls", "--catalog", image).out


def test_ls_json_is_one_object_an_image_even_for_one_that_fails(tmp_path):
    first, second = disk_with(tmp_path, NESTED, "mydos"), disk_with(tmp_path, {"A": b"abc"}, "dos33")
    found = objects(flop("ls", "--json", first, tmp_path / "none.dsk", second, status=1))
    assert [disk["image"] for disk in found] == [str(first), str(tmp_path / "none.dsk"), str(second)]
    assert [file["path"] for file in found[0]["files"]] == [name.rstrip("/") for name in names(first)]
    assert "No such file" in found[1]["error"]
    assert {"name": "A", "size": 3, "locked": False}.items() <= found[2]["files"][0].items()


def test_ls_deleted_says_which_files_can_come_back(tmp_path):
    image = disk_with(tmp_path, {"KEPT": b"k", "LOST": noise(300), "WHOLE": noise(300, 1)})
    flop("rm", image, "LOST", "WHOLE")
    flop("put", "--as", "KEPT", image, "-", input=noise(200))
    assert names(image, "--deleted") == ["lost         LOST", "recoverable  WHOLE"]
    files = objects(flop("ls", "--deleted", "--json", image))[0]["files"]
    assert [file["recoverable"] for file in files] == [False, True]


def test_info_describes_the_disk_or_a_file(tmp_path):
    image = disk_with(tmp_path, {"GAME.XEX": bytes.fromhex("ffff 0020 0220 a90060 e002 e102 0020")})
    assert "Atari DOS 2.0S" in flop("info", image).out
    assert "$2000-$2002" in flop("info", image, "game.xex").out
    [file] = objects(flop("info", "--json", image, "game.xex"))
    assert (file["path"], file["size"]) == ("GAME.XEX", 15)
    assert file["loads"][0] == {"kind": "load", "first": 0x2000, "last": 0x2002}


def test_cat_joins_files_and_goes_on_past_a_missing_one(tmp_path):
    image = disk_with(tmp_path, {"A": b"ONE\x9b", "B": b"TWO\x9b"})
    assert flop("cat", image, "a", "NOTHING", "B", status=1).data == b"ONE\x9bTWO\x9b"
    assert flop("cat", "--text", image, "A", "B").out == "ONE\nTWO\n"
    assert len(flop("cat", "--raw", image, "A").data) == 128


@pytest.mark.parametrize("options", [[], ["--raw"], ["--text"]], ids=["files", "raw", "text"])
def test_get_copies_the_sound_files_and_names_the_broken(tmp_path, options):
    image = damaged_disk(tmp_path)
    said = refusal("get", *options, "-C", tmp_path / "out", image)
    assert "BROKEN" in said and "--salvage" in said
    assert list(tree(tmp_path / "out")) == ["SOUND"]


def test_salvage_gives_what_can_be_reached_and_still_fails(tmp_path):
    image = damaged_disk(tmp_path)
    assert "BROKEN" in refusal("get", "--salvage", "-C", tmp_path / "out", image)
    assert tree(tmp_path / "out") == {"BROKEN": b"b" * 250, "SOUND": b"s" * 300}
    assert "BROKEN" in refusal("cat", image, "BROKEN")
    assert flop("cat", "--salvage", image, "BROKEN", status=1).data == b"b" * 250


def test_get_keeps_folders_and_takes_single_paths(tmp_path):
    image = disk_with(tmp_path, NESTED, "mydos")
    flop("get", "-C", tmp_path / "new/all", image)
    assert tree(tmp_path / "new/all") == NESTED
    flop("get", "-C", tmp_path / "some", image, "sub/deep", "top")
    assert tree(tmp_path / "some") == {"TOP": b"top", "SUB/DEEP/LEAF": b"leaf"}
    assert "../TOP" in refusal("get", "-C", tmp_path / "some", image, "../TOP")


def test_get_keeps_locks_and_dates_and_can_run_again(tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "486475200")  # noon on 1 June 1985
    image = disk_with(tmp_path, {"LOCKED": b"l", "OPEN": b"o"}, "ldos")
    flop("lock", image, "LOCKED")
    out = tmp_path / "out"
    for _ in range(2):
        run(*unprivileged(), FLOP, "get", "-C", out, image, "LOCKED", "OPEN")
        assert tree(out) == {"LOCKED": b"l", "OPEN": b"o"}
    assert (out / "LOCKED").stat().st_mode & 0o222 == 0 and (out / "OPEN").stat().st_mode & 0o200
    assert (out / "OPEN").stat().st_mtime // 86400 == 486475200 // 86400
    assert re.search(r"1985-06-01 +OPEN", flop("ls", "-l", image).out)


def test_get_follows_no_link_in_its_target(tmp_path):
    image = disk_with(tmp_path, NESTED, "mydos")
    out, outside = tmp_path / "out", tmp_path / "outside"
    out.mkdir()
    outside.mkdir()
    (outside / "victim").write_bytes(b"mine")
    (out / "TOP").symlink_to(outside / "victim")
    (out / "SUB").symlink_to(outside)
    assert "SUB" in refusal("get", "-C", out, image)
    assert "SUB" in refusal("get", "-C", out, image, "SUB/INNER.TXT")
    assert tree(outside) == {"victim": b"mine"}
    assert not (out / "TOP").is_symlink() and (out / "TOP").read_bytes() == b"top"


def test_no_name_on_a_disk_leads_out_of_the_target_or_reaches_the_terminal(tmp_path):
    image = disk_with(tmp_path, {"A": b"a", "B": b"b", "C": b"c"})
    for slot, name in enumerate([b"../../X    ", b"..         ", b"\x1b[2J\x07\n     "]):
        poke_atari(image, 361, 16 * slot + 5, name)
    out = tmp_path / "a/b/out"
    flop("get", "-C", out, image)
    assert sorted(path.read_bytes() for path in out.iterdir()) == [b"a", b"b", b"c"]
    assert len(tree(tmp_path)) == 4
    for words in (["ls"], ["ls", "-l"], ["ls", "--catalog"], ["map"], ["check"], ["get", "-C", out]):
        assert not re.search(r"[\0-\t\v-\x1f\x7f]", flop(*words, image, status=None).out)


def test_get_never_replaces_the_image(tmp_path):
    image = disk_with(tmp_path, {"DISK.ATR": b"small"}, name="DISK.ATR")
    before = image.read_bytes()
    assert "the image itself" in refusal("get", "DISK.ATR", cwd=tmp_path)
    assert image.read_bytes() == before


def test_host_names_are_safe_for_terminals_and_json(tmp_path):
    name = os.fsdecode(b'\x1b[2J\n"\\\xff\xc2\x9b\xc3\xa9.atr')
    image = disk_with(tmp_path, {}, name=name)
    assert flop("check", name, cwd=tmp_path).out == '\\x1B[2J\\x0A"\\\\xFF\\xC2\\x9Bé.atr: clean\n'
    assert "\x1b" not in refusal("cat", image, "\x1b[2J")
    for command in ("ls", "info", "check"):
        result = flop(command, "--json", name, cwd=tmp_path)
        assert objects(result)[0]["image"] == '\x1b[2J\n"\\\ufffd\x9bé.atr' and "\x9b" not in result.out


def test_map_has_a_cell_for_each_sector_and_a_legend(tmp_path):
    image = disk_with(tmp_path, {"ONE": b"1" * 600, "TWO": b"2"}, "dos33")
    grid, legend = flop("map", image).out.split("\n\n")
    cells = "".join(row[7:] for row in grid.splitlines()[-35:]).replace(" ", "")
    assert {symbol: cells.count(symbol) for symbol in set(cells)} == {"A": 4, "B": 2, "#": 64, ".": 490}
    assert re.search(r"A +ONE +4 sectors, from track 18", legend)


def test_map_marks_faults(tmp_path):
    image = disk_with(tmp_path, {"ONE": b"1"})
    poke_atari(image, 360, 10, b"\x0f")
    grid, legend = flop("map", image).out.split("\n\n")
    assert "A-" in grid and "owned, but marked free" in legend


def test_map_has_colour_only_on_a_terminal_that_wants_it(tmp_path):
    image = disk_with(tmp_path, {"ONE": b"1", "TWO": b"2"})
    plain = flop("map", image).out
    coloured = on_terminal("map", image)
    assert len(set(re.findall(r"48;5;(\d+)m[AB]", coloured))) == 2
    assert re.sub(r"\x1b\[[\d;]*m", "", coloured).split() == plain.split()
    assert on_terminal("map", image, NO_COLOR="1") == plain.replace("\n", "\r\n")
    assert "\x1b" not in plain and "\x1b" in flop("map", "--color=always", image).out


def test_the_map_of_the_largest_disk_stays_small(tmp_path):
    image = disk_with(tmp_path, {"BIG": noise(500_000)}, "mydos", options=["--sectors", "65535"])
    lines = flop("map", image).out.splitlines()
    assert len(lines) < 40 and max(map(len, lines)) <= 80
    assert len(flop("map", "--svg", image).data) < 100_000


def test_the_svg_is_well_formed_whatever_the_names(tmp_path):
    image = disk_with(tmp_path, {'A<B>&"C': b"X"}, "dos33")
    picture = xml.dom.minidom.parseString(flop("map", "--svg", image).data)
    titles = [title.firstChild.data for title in picture.getElementsByTagName("title")]
    assert titles == ["disk.dsk: Apple DOS 3.3", 'A<B>&"C', 'A<B>&"C']


def test_dump_needs_no_file_system(tmp_path):
    image = disk_with(tmp_path, {})
    poke_atari(image, 1, 0, b"BOOT" * 32 * 720)
    refusal("ls", image)
    assert "|BOOTBOOTBOOTBOOT|" in flop("dump", image, "360").out


def test_dump_shows_hex_and_the_machines_characters(tmp_path):
    image = disk_with(tmp_path, {"A": b"HI\x00\xc1"})
    lines = flop("dump", image, "4").out.splitlines()
    assert lines[0] == "sector 4" and len(lines) == 9
    assert lines[1].startswith("00: 48 49 00 C1 00") and "|HI♥A♥" in lines[1]
    assert "\x1b[7mA" in on_terminal("dump", image, "4")
    assert "721" in refusal("dump", image, "721")
