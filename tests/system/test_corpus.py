"""Every real disk of the corpus: read through the mount and through flop, written to, and repaired."""

import errno
import hashlib
import os
import re
import time

from harness.disks import letters
from harness.files import attribute, beside, contents, fails, is_locked, unchanged, walk
from harness.programs import FLOPFS, flop, run
from harness.reading import stored_name
from harness.shared import corpus_copy, each_corpus_disk, oracle

# Statuses of fsck: 1 repaired, 4 damaged, 8 could not work (here, on a write-protected disk).
NOTHING_REPAIRED = (0, 4, 8, 12)
ANY_VERDICT = (1, 5, *NOTHING_REPAIRED)

each_readable_disk = each_corpus_disk(lambda disk: disk.is_readable)


def digest(data):
    return hashlib.sha256(data).hexdigest()


def assert_entry(family, path, expected):
    if family == "trs80":
        flags = [attribute(path, f"trsdos.{key}") for key in ("system", "invisible", "protection", "lrl")]
        assert flags == [str(int(expected[key])) for key in ("system", "invisible", "protection", "lrl")]
        assert is_locked(path) == (expected["protection"] >= 5 or path.name in ("BOOT.SYS", "DIR.SYS"))
        if expected["date"]:
            assert time.strftime("%Y-%m-%d", time.gmtime(path.stat().st_mtime)) == expected["date"]
    else:
        assert is_locked(path) == expected["locked"]
    if family == "apple":
        assert attribute(path, "apple.type") == expected["type"]
        if expected["type"] == "B" and not expected["damaged"]:
            assert int(attribute(path, "apple.address"), 16) == expected["address"]


def assert_mount_shows(disk, mounted):
    paths = list(walk(mounted))
    names = [stored_name(disk.family, path.relative_to(mounted)) for path in paths]
    assert names == [file["name"] for file in disk.expected["files"]]
    assert len(set(paths)) == len(paths)
    for path, file in zip(paths, disk.expected["files"]):
        assert_entry(disk.family, path, file)
        if file["damaged"]:
            with fails(errno.EIO):
                path.read_bytes()
        else:
            assert (path.name, path.stat().st_size) == (path.name, file["size"])
            assert digest(path.read_bytes()) == file["sha256"], path.name
    assert all((mounted / folder).is_dir() for folder in disk.expected.get("directories", []))


def assert_flop_gets(disk, image, target):
    sound = [(file["name"], file["sha256"]) for file in disk.expected["files"] if not file["damaged"]]
    target.mkdir()
    flop("get", "-C", target, image, status=int(len(sound) < len(disk.expected["files"])))
    got = [(stored_name(disk.family, name), digest(data)) for name, data in contents(target).items()]
    assert sorted(got) == sorted(sound)


@each_readable_disk
def test_a_disk_shows_its_files_and_stays_unchanged(disk, tmp_path, mount):
    image = corpus_copy(disk.name, tmp_path)
    modified = image.stat().st_mtime_ns
    with unchanged(image):
        with mount(image) as mounted:
            assert_mount_shows(disk, mounted)
        assert_flop_gets(disk, image, tmp_path / "out")
    assert (image.stat().st_mtime_ns, beside(image)) == (modified, [])


@each_readable_disk
def test_a_disk_is_recognised_under_a_meaningless_name(disk, tmp_path, mount):
    image = corpus_copy(disk.name, tmp_path, "thing")
    assert_mount_shows(disk, mount(image, "ro"))
    assert_flop_gets(disk, image, tmp_path / "out")


@each_corpus_disk(lambda disk: not disk.is_readable)
def test_another_file_system_is_refused_by_name(disk, tmp_path):
    known = re.search(r"\w+DOS|Pascal|CP/M|Color Computer|no file system", disk.expected["refuse"])[0]
    (tmp_path / "mnt").mkdir()
    for name in "disk" + os.path.splitext(disk.name)[1], "thing":
        image = corpus_copy(disk.name, tmp_path, name)
        with unchanged(image):
            for refusal in flop("ls", image, status=1), run(FLOPFS, "-f", image, tmp_path / "mnt", status=1):
                assert refusal.err.count("\n") == 1 and str(image) in refusal.err and known in refusal.err
            flop("check", "--repair", image, status=8)


def readable_files(found):
    """The sound files that the oracle found, with all it knows of them. The directory's own file changes."""
    return [file for file in found["files"]
            if not file["damaged"] and file["name"] not in ("DIR.SYS", "INHALT.SYS")]


def fault_kinds(found):
    """The oracle's faults without their figures, which a write can move without making anything worse."""
    return {re.sub(r"\b\d+\b", "N", problem) for problem in found["problems"]}


def has_room(disk):
    free = disk.expected.get("free_granules") or disk.expected.get("free_sectors") or 0
    return disk.is_writable and free >= (3 if disk.family == "trs80" else 14)


@each_corpus_disk(has_room)
def test_changes_leave_the_other_files_alone(disk, tmp_path, mount):
    image = corpus_copy(disk.name, tmp_path)
    if any("cross-linked with INHALT.SYS" in problem for problem in disk.expected["problems"]):
        # A readable file lies over the directory, so no change is harmless until it has sectors of its own.
        with unchanged(image), mount(image) as mounted, fails(errno.EIO):
            (mounted / "ZZNEW").write_bytes(b"X")
        return
    before = oracle(disk.family, image)
    first, more = letters(300), letters(1300)

    def assert_only_change_is(added):
        after = oracle(disk.family, image)
        ours = [file for file in after["files"] if file["name"] in added]
        assert {file["name"]: file["data"] for file in ours} == added
        assert [file for file in readable_files(after) if file not in ours] == readable_files(before)
        assert fault_kinds(after) <= fault_kinds(before) and after["leaked"] <= before["leaked"]

    with mount(image, "force") as mounted:
        room = mounted.free()
        (mounted / "ZZNEW").write_bytes(first)
        with (mounted / "ZZNEW").open("ab") as file:
            file.write(more)
        assert_only_change_is({"ZZNEW": first + more})
        os.rename(mounted / "ZZNEW", mounted / "ZZMOVED")
        assert_only_change_is({"ZZMOVED": first + more})
        os.unlink(mounted / "ZZMOVED")
        assert mounted.free() == room
    assert_only_change_is({})


@each_corpus_disk(lambda disk: disk.is_readable and not disk.expected["problems"])
def test_check_passes_a_disk_without_faults(disk, tmp_path):
    image = corpus_copy(disk.name, tmp_path)
    with unchanged(image):
        flop("check", image)


@each_corpus_disk(lambda disk: disk.is_writable)
def test_a_repair_changes_no_readable_file_and_a_second_does_nothing(disk, tmp_path):
    image = corpus_copy(disk.name, tmp_path)
    before = oracle(disk.family, image)
    flop("check", "--repair", image, status=ANY_VERDICT)
    after = oracle(disk.family, image)
    assert readable_files(after) == readable_files(before)
    assert fault_kinds(after) <= fault_kinds(before) and after["leaked"] == before["leaked"]
    with unchanged(image):
        flop("check", "--repair", image, status=NOTHING_REPAIRED)


@each_corpus_disk(lambda disk: disk.is_writable and disk.expected["problems"])
def test_the_drastic_repairs_change_no_readable_file_either(disk, tmp_path):
    image = corpus_copy(disk.name, tmp_path)
    before = readable_files(oracle(disk.family, image))
    repair = ("check", "--repair", "--free-leaks", "--cut-chains", image)
    flop(*repair, status=ANY_VERDICT)
    after = readable_files(oracle(disk.family, image))
    assert [file["name"] for file in before if file not in after] == []
    with unchanged(image):
        flop(*repair, status=NOTHING_REPAIRED)
