"""flop extract and check, on images, folders and zip files; and mkfs.flopfs and fsck.flopfs."""

import os
import resource
import shutil
import signal
import subprocess
import zipfile

import pytest
from harness.cli import damaged_disk, disk_with, names, objects, on_terminal, poke_atari, refusal, tree
from harness.programs import FLOP, PATIENCE, flop, run

BITMAP = (360, 10)  # the sector and offset of an Atari disk's first bitmap byte
FREE_COUNT = (360, 3)
EXTRACTED = {"a.dsk/APPLE": b"APPLE", "sub/nameless/ATARI": b"atari", "sub/set.zip/in/z.atr/ATARI": b"atari"}


@pytest.fixture
def shelf(tmp_path):
    """A folder with three images, one of them in a zip, and two files that are no disks."""
    shelf = tmp_path / "shelf"
    disk_with(shelf, {"APPLE": b"APPLE"}, "dos33", name="a.dsk")
    atari = disk_with(shelf / "sub", {"ATARI": b"atari"}).rename(shelf / "sub/nameless")
    (shelf / "README").write_text("Not a disk.\n")
    with zipfile.ZipFile(shelf / "sub/set.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(atari, "in/z.atr")
        archive.writestr("notes.txt", "Nor is this.\n")
    return shelf


def unmarked_disk(folder, name=None):
    """A disk whose one file lies in a sector that the bitmap calls free."""
    image = disk_with(folder, {"FILE": b"file"}, name=name)
    poke_atari(image, *BITMAP, b"\x0f")
    poke_atari(image, *FREE_COUNT, b"\xc3")
    return image


def linked_as(folder, name):
    (folder / name).symlink_to(FLOP)
    return folder / name


def test_extract_mirrors_the_tree_and_can_run_again(tmp_path, shelf):
    for _ in range(2):
        result = flop("extract", "-C", tmp_path / "out", shelf)
        assert (result.out, result.err) == ("extracted 3 files from 3 images; 2 other files skipped\n", "")
        assert tree(tmp_path / "out") == EXTRACTED


def test_extract_goes_on_past_bad_images(tmp_path, shelf):
    damaged_disk(shelf, name="damaged.atr")
    (shelf / "junk.dsk").write_text("junk")
    (shelf / "cut.zip").write_bytes((shelf / "sub/set.zip").read_bytes()[:60])
    result = flop("extract", "-C", tmp_path / "out", shelf, status=1)
    assert [line.split(": ")[1] for line in result.err.splitlines()] == [
        str(shelf / name) for name in ("cut.zip", "damaged.atr", "junk.dsk")]
    assert "4 images, 1 of them incomplete; 2 not readable" in result.out
    assert tree(tmp_path / "out") == {**EXTRACTED, "damaged.atr/SOUND": b"s" * 300}


def test_a_file_that_is_named_is_never_skipped(tmp_path, shelf):
    assert "README" in flop("extract", "-C", tmp_path / "out", shelf / "README", status=1).err


def test_extract_survives_loops_pipes_and_a_target_inside_the_source(shelf):
    (shelf / "sub/up").symlink_to("..")
    (shelf / "self").symlink_to("self")
    (shelf / "link.dsk").symlink_to("a.dsk")
    os.mkfifo(shelf / "pipe.dsk")
    disk_with(shelf / "out", {"OLD": b"old"}, name="old.atr")
    flop("extract", "-C", shelf / "out", shelf)
    assert tree(shelf / "out").keys() == {*EXTRACTED, "link.dsk/APPLE", "old.atr"}


def test_extract_never_puts_a_folder_in_an_images_place(shelf):
    before = tree(shelf)
    assert "-C DIR" in flop("extract", "-C", shelf, shelf, status=1).err
    assert tree(shelf) == before


def test_images_of_one_name_get_folders_of_their_own(tmp_path):
    images = [disk_with(tmp_path / side, {"SIDE": side.encode()}) for side in "abc"]
    flop("extract", "-C", tmp_path / "out", images[0], images[1], images[2].parent)
    assert tree(tmp_path / "out") == {"disk.atr/SIDE": b"a", "disk.atr~2/SIDE": b"b", "disk.atr~3/SIDE": b"c"}


def test_no_name_in_a_zip_leads_out_of_the_target_or_reaches_the_terminal(tmp_path):
    data = disk_with(tmp_path, {"F": b"f"}).read_bytes()
    with zipfile.ZipFile(tmp_path / "odd.zip", "w") as archive:
        for name in ("../../up.atr", f"{tmp_path}/absolute.atr", "\x1b[2J.atr"):
            archive.writestr(zipfile.ZipInfo(name), data)
    out = tmp_path / "a/b/out"
    flop("extract", "-C", out, tmp_path / "odd.zip")
    assert list(tree(out / "odd.zip").values()) == [b"f"] * 3 and len(tree(tmp_path)) == 5
    assert "\x1b" not in flop("check", tmp_path / "odd.zip").out


def test_many_images_come_in_one_order_within_few_descriptors(tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_NOFILE, (64, 64))

    seeds = [disk_with(tmp_path, {"F": b"f"}), damaged_disk(tmp_path, name="damaged.atr")]
    (tmp_path / "many").mkdir()
    for number in range(300):
        shutil.copy(seeds[number % 7 == 0], tmp_path / f"many/{number:03}.atr")
    checks = [flop("check", "--json", "-j", jobs, tmp_path / "many", status=4, preexec_fn=limit)
              for jobs in (1, 4)]
    assert checks[0].out == checks[1].out
    assert [disk["image"][-7:] for disk in objects(checks[0])] == sorted(os.listdir(tmp_path / "many"))
    assert checks[0].err == "checked 300 images: 257 clean, 0 repaired, 43 damaged\n"
    flop("extract", "-j4", "-C", tmp_path / "out", tmp_path / "many", status=1, preexec_fn=limit)
    assert len(tree(tmp_path / "out")) == 300


@pytest.mark.parametrize("words", [["check"], ["extract", "-C", "out"]], ids=lambda words: words[0])
def test_a_terminal_gets_a_progress_bar_that_goes_away(tmp_path, shelf, monkeypatch, words):
    monkeypatch.chdir(tmp_path)
    seen = on_terminal(*words, shelf)
    assert "]  20%  1 of 5" in seen and "3 images" in seen.rsplit("\r\x1b[K", 1)[1]
    assert "%" not in on_terminal(*words, shelf / "a.dsk")


def test_ls_takes_folders_too(shelf):
    assert [disk["image"] for disk in objects(flop("ls", "--json", ".", cwd=shelf))] == [
        "./a.dsk", "./sub/nameless", "./sub/set.zip/in/z.atr"]


def test_check_adds_up_the_statuses_of_fsck(tmp_path):
    clean, unmarked = disk_with(tmp_path, {}), unmarked_disk(tmp_path, "unmarked.atr")
    damaged = damaged_disk(tmp_path, "damaged.atr")
    assert flop("check", clean).out == f"{clean}: clean\n"
    assert "No such file" in refusal("check", tmp_path / "none", status=8)
    assert "--cut-chains" in flop("check", damaged, status=4).out
    result = flop("check", "--repair", clean, unmarked, damaged, tmp_path / "none", status=1 + 4 + 8)
    assert result.out.endswith("checked 3 images: 1 clean, 1 repaired, 1 damaged; 1 not readable\n")


def test_check_changes_nothing_until_asked_and_then_prints_each_repair(tmp_path):
    image = unmarked_disk(tmp_path)
    before = image.read_bytes()
    [found] = objects(flop("check", "--json", image, status=4))
    assert {"verdict": "fault", "file": "FILE", "sector": "sector 4", "remedy": "repair"}.items() <= \
        found["findings"][0].items()
    assert found["state"] == "damaged" and image.read_bytes() == before
    assert "repaired: FILE: sector 4: " in flop("check", "--repair", image, status=1).out
    assert flop("check", "--repair", "-q", image).out == ""


def test_a_leak_is_a_note_and_is_freed_only_by_its_own_flag(tmp_path):
    image = disk_with(tmp_path, {"GONE": b"g"})
    poke_atari(image, 361, 0, b"\x80")
    before = image.read_bytes()
    assert "--free-leaks" in flop("check", "--repair", image).out and image.read_bytes() == before
    flop("check", "--free-leaks", image, status=1)
    assert flop("check", image).out == f"{image}: clean\n"


def test_a_broken_chain_is_cut_only_by_its_own_flag(tmp_path):
    image = damaged_disk(tmp_path)
    flop("check", "--repair", image, status=(4, 5))
    flop("check", "--cut-chains", image, status=1)
    assert flop("cat", image, "BROKEN", "SOUND").data == b"b" * 250 + b"s" * 300


def test_a_signal_ends_a_repair_between_images_and_leaves_nothing_behind(tmp_path):
    seed = unmarked_disk(tmp_path / "seed", "disk.atr")
    many = tmp_path / "many"
    many.mkdir()
    for number in range(400):  # so many that the output fills the pipe, and flop cannot finish first
        shutil.copy(seed, many / f"{number:0200}.atr")
    with subprocess.Popen([FLOP, "check", "--repair", "-j2", many], stdout=subprocess.PIPE) as process:
        process.stdout.read1(1)
        process.send_signal(signal.SIGTERM)
        assert process.communicate(timeout=PATIENCE)[0].endswith(b"; interrupted\n")
    assert process.returncode == -signal.SIGTERM
    images = list(tree(many).values())
    assert len(images) == 400 and len(set(images)) == 2


def test_an_image_in_a_zip_is_checked_but_not_repaired(tmp_path):
    with zipfile.ZipFile(tmp_path / "set.zip", "w") as archive:
        archive.write(unmarked_disk(tmp_path), "disk.atr")
    result = flop("check", "--repair", tmp_path / "set.zip", status=4 + 8)
    assert "unpack it" in result.err and "0 repaired, 1 damaged" in result.out


@pytest.mark.parametrize("option", ["-a", "-p", "-y"])
def test_fsck_repairs_only_what_loses_nothing(tmp_path, option):
    fsck, image = linked_as(tmp_path, "fsck.flopfs"), unmarked_disk(tmp_path)
    run(fsck, "-nf", image, status=4)
    run(fsck, option, "-n", image, status=16)
    run(fsck, option, image, status=1)
    run(fsck, image)
    run(fsck, option, damaged_disk(tmp_path, "damaged.atr"), status=(4, 5))


def test_fsck_and_mkfs_go_by_their_own_names(tmp_path):
    fsck, mkfs = linked_as(tmp_path, "fsck.flopfs"), linked_as(tmp_path, "mkfs.flopfs")
    image = tmp_path / "new.atr"
    assert run(fsck, "-V").out.startswith("fsck.flopfs ") and run(mkfs, "-V").out.startswith("mkfs.flopfs ")
    assert run(fsck, status=16).err.startswith("fsck.flopfs: ")
    assert "mkfs.flopfs --help" in run(mkfs, image, status=2).err
    assert "MyDOS" in run(mkfs, "-v", "-T", "mydos", image, "2000").out
    assert objects(flop("info", "--json", image))[0]["sectors"] == 2000 and names(image) == []
    assert run(mkfs, "-t", "mydos", image, status=1).err.startswith("mkfs.flopfs: ")
