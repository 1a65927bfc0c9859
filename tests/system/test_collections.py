"""A folder of images as one mount."""

import errno
import json
import os
import shutil
import zipfile
from hashlib import sha256

import pytest

from harness.disks import TYPES, assert_sound, entry_of, letters, noise, user_contents
from harness.files import (attributes, beside, contents, fails, opened, populate, set_attribute, unchanged,
                           walk)
from harness.programs import flop, run, shell, tool, unprivileged, wait_until
from harness.shared import NO_LONGER_REFUSED, corpus_path, oracle

APPLE, ATARI, TRS80 = TYPES["dos33"], TYPES["atari2"], TYPES["trsdos23"]
SHELF = {
    "a.dsk/FID#060803": noise(500),
    "a.dsk/NOTE": b"\xc8\xc9\x8d",
    "games/b.atr/NOTE": b"HI\x9b",
    "games/old/no extension/NOTE": b"HI\r",
}


@pytest.fixture
def shelf(tmp_path):
    folder = populate(tmp_path / "shelf", {"README.txt": b"Not an image.\n", "games/old/a.png": noise(999)})
    for path, kind in ("a.dsk", APPLE), ("games/b.atr", ATARI), ("games/old/no extension", TRS80):
        files = {os.path.basename(name): data for name, data in SHELF.items() if name.startswith(path)}
        kind.holding(tmp_path, files).rename(folder / path)
    return folder


def test_the_tree_is_mirrored_with_each_image_as_a_folder(shelf, mount):
    before = contents(shelf)
    with mount(shelf) as mounted:
        assert user_contents(mounted) == SHELF
        assert not (mounted / "README.txt").exists() and not (mounted / "missing.dsk").exists()
        assert attributes(mounted / "a.dsk/fid")["user.apple.address"] == b"0x0803"
    assert contents(shelf) == before


def test_each_image_has_its_hidden_folders(shelf, mount):
    mounted = mount(shelf)
    assert (mounted / "games/b.atr/.text/NOTE").read_text() == "HI\n"
    assert (mounted / "a.dsk/.disk/sectors").read_bytes() == (shelf / "a.dsk").read_bytes()


def test_grep_searches_the_text_of_all_families(shelf, mount):
    found = tool("grep", "-rlx", "HI", cwd=mount(shelf, "text")).out.splitlines()
    assert sorted(found) == [name for name in SHELF if name.endswith("NOTE")]


def corpus_sums():
    """The disk and the SHA-256 of every sound file and resource fork of the corpus."""
    for listing in corpus_path("").glob("*/expected.json"):
        folder = listing.parent
        for name, expected in json.loads(listing.read_text()).items():
            if name.startswith(NO_LONGER_REFUSED):
                found = oracle(folder.name.replace("apple", "prodos"), folder / name)["files"]
                expected["files"] = [{**file, "sha256": sha256(file["data"]).hexdigest()} for file in found]
            yield from ((f"{folder.name}/{name}", file[fork]) for file in expected.get("files", [])
                        for fork in ("sha256", "resource_sha256") if file.get(fork) and not file["damaged"])


def test_the_whole_corpus_is_one_walk(mount):
    mounted = mount(corpus_path(""))
    sums = run("find", "-type", "f", "-exec", "sha256sum", "{}", "+", cwd=mounted, status=1).out.splitlines()
    assert sorted(("/".join(line.split("/")[1:3]), line[:64]) for line in sums) == sorted(corpus_sums())
    assert "trs80/refuse-cpm.jv3" in mounted.log


def test_a_zip_is_a_read_only_folder_of_its_images(shelf, tmp_path, mount):
    (tmp_path / "zips").mkdir()
    archive = tmp_path / "zips/all.zip"
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as packer:
        for path in walk(shelf):
            packer.write(path, path.relative_to(shelf))
    with unchanged(archive), mount(archive.parent, "rw") as mounted:
        assert user_contents(mounted / "all.zip") == SHELF
        for change in (mounted / "all.zip/a.dsk/NOTE").unlink, (mounted / "all.zip/a.dsk/NEW").touch:
            with fails(errno.EROFS):
                change()


def test_odd_names_in_a_zip_stay_inside_it(shelf, tmp_path, mount):
    (tmp_path / "zips").mkdir()
    with zipfile.ZipFile(tmp_path / "zips/odd.zip", "w") as packer:
        for name in "../../up.atr", "/root.atr", "a//b/./c.atr", "good.atr":
            packer.writestr(zipfile.ZipInfo(name), (shelf / "games/b.atr").read_bytes())
    (out := tmp_path / "one/two/out").mkdir(parents=True)
    flop("extract", "-C", out, tmp_path / "zips", status=(0, 1))
    assert all("/odd.zip/" in name for name in contents(tmp_path / "one"))
    assert contents(mount(tmp_path / "zips"))["odd.zip/good.atr/NOTE"] == b"HI\x9b"


def test_a_bad_image_never_fails_the_walk_and_the_log_says_why(shelf, mount):
    good = (shelf / "games/b.atr").read_bytes()
    populate(shelf, {"cut.atr": good[:2000], "secret.atr": good, "broken.zip": b"PK\3\4" + noise(500),
                     "broken.dsk.gz": b"\x1f\x8b\x08" + noise(500), "empty.dsk": b""})
    (shelf / "secret.atr").chmod(0)
    os.mkfifo(shelf / "fifo.dsk")
    mounted = mount(shelf, prefix=unprivileged())
    tool("ls", "-lR", mounted)
    assert user_contents(mounted) == SHELF
    for name in "cut.atr", "secret.atr", "broken.zip", "broken.dsk.gz":
        assert name in mounted.log


def test_symbolic_links_are_followed_but_not_in_circles(shelf, tmp_path, mount):
    elsewhere = ATARI.holding(tmp_path / "elsewhere", {"FAR": b"FAR"})
    for name, target in {"linked.atr": elsewhere, "self": "self", "dangling": "nowhere", "games/up": "..",
                         "games/old/here": "."}.items():
        (shelf / name).symlink_to(target)
    mounted = mount(shelf)
    tool("find", "-L", mounted)
    assert user_contents(mounted) == {**SHELF, "linked.atr/FAR": b"FAR"}


@pytest.mark.parametrize("inside", ["mnt", "games/mnt"])
def test_a_mount_point_inside_the_folder_does_not_hang(inside, shelf, mount):
    (shelf / "way in").symlink_to(shelf / inside / "a.dsk")
    assert user_contents(mount(shelf, at=shelf / inside)) == SHELF


def test_a_collection_is_read_only_by_default(shelf, mount):
    mounted = mount(shelf)
    assert mounted.read_only and user_contents(mounted) == SHELF
    flop("rm", shelf / "a.dsk", "NOTE")
    wait_until(lambda: mounted.names("a.dsk") == ["FID#060803"], 1)


def test_images_that_come_and_go_show(shelf, mount):
    mounted = mount(shelf)
    assert sorted(mounted.names()) == ["a.dsk", "games"] and not (mounted / "new.dsk").exists()
    os.rename(shelf / "a.dsk", shelf / "new.dsk")
    wait_until(lambda: sorted(mounted.names()) == ["games", "new.dsk"])
    wait_until((mounted / "new.dsk/NOTE").exists)


def test_rw_writes_to_each_image_as_a_single_mount_does(shelf, mount):
    with mount(shelf, "rw") as mounted:
        shell("echo ONE > games/b.atr/a-long-name.txt; sed -i s/HI/HO/ games/b.atr/.text/NOTE", mounted)
        assert_sound(ATARI, shelf / "games/b.atr", {"NOTE": b"HO\x9b", "ALONGNAM.TXT": b"ONE\n"})
        with unchanged(shelf / "a.dsk"), fails(errno.ENOSPC):
            (mounted / "a.dsk/NOTE").write_bytes(letters(200_000))
        assert os.statvfs(mounted / "games/b.atr").f_bavail == 705
        with opened(mounted / "a.dsk/NOTE", os.O_WRONLY):
            flop("rm", shelf / "a.dsk", "NOTE", status=1)
    assert beside(shelf / "games/b.atr") == []


def test_rw_never_changes_the_folder_itself(shelf, mount):
    mounted, before = mount(shelf, "rw"), contents(shelf)
    for change in ((mounted / "NEW").touch, (mounted / "NEW").mkdir, (mounted / "a.dsk").rmdir,
                   lambda: os.rename(mounted / "a.dsk", mounted / "z.dsk")):
        with fails(errno.EPERM, errno.EROFS, errno.EACCES):
            change()
    tool("mv", mounted / "a.dsk/NOTE", mounted / "games", status=1)
    assert contents(shelf) == before


def test_an_image_with_another_writer_is_still_readable(shelf, mount):
    mount(shelf / "a.dsk")
    note = mount(shelf, "rw") / "a.dsk/NOTE"
    assert note.read_bytes() == SHELF["a.dsk/NOTE"]
    with unchanged(shelf / "a.dsk"), fails(errno.EROFS, errno.EBUSY):
        note.unlink()


@pytest.mark.parametrize("naming", ["auto", "plain"])
def test_mv_between_images_keeps_type_and_address(naming, shelf, mount):
    target = APPLE.format(shelf, name="z.dsk")
    mounted = mount(shelf, "rw", f"names={naming}")
    tool("mv", mounted / "a.dsk/FID", mounted / "z.dsk")
    [file] = assert_sound(APPLE, target, {"FID": noise(500)})["files"]
    assert (file["type"], file["address"]) == ("B", 0x0803)
    assert_sound(APPLE, shelf / "a.dsk", {"NOTE": SHELF["a.dsk/NOTE"]})


def test_mv_between_images_keeps_data_past_a_files_length(shelf, mount):
    APPLE.format(shelf, name="z.dsk")
    mounted = mount(shelf, "rw")
    loader = b"\x00\x03\x04\x00CODE".ljust(256, b"\0") + noise(512)
    (mounted / "a.dsk/.raw/LOADER#060300").write_bytes(loader)
    tool("mv", mounted / "a.dsk/LOADER", mounted / "z.dsk")
    assert contents(mounted / "z.dsk/.raw") == {"LOADER#060300": loader}


def test_mv_of_a_folder_between_images(shelf, mount):
    source, target = (TYPES["mydos"].format(shelf, name=name) for name in ("y.atr", "z.atr"))
    mounted, files = mount(shelf, "rw"), {"SUB/ONE": noise(500), "SUB/DEEP/TWO": noise(900)}
    populate(mounted / "y.atr", files)
    tool("mv", mounted / "y.atr/SUB", mounted / "z.atr")
    assert_sound(TYPES["mydos"], source, {})
    assert_sound(TYPES["mydos"], target, files)


def test_mv_between_two_names_of_one_image_loses_nothing(shelf, mount):
    (shelf / "link.dsk").symlink_to("a.dsk")
    mounted = mount(shelf, "rw")
    tool("mv", mounted / "a.dsk/NOTE", mounted / "link.dsk", status=(0, 1))
    assert flop("cat", shelf / "a.dsk", "NOTE").data == SHELF["a.dsk/NOTE"]


def test_mv_between_images_keeps_attributes(shelf, mount):
    target = TYPES["ldos"].format(shelf, name="z.jv3")
    mounted = mount(shelf, "rw")
    note = mounted / "games/old/no extension/NOTE"
    set_attribute(note, "trsdos.invisible", "1")
    set_attribute(note, "trsdos.lrl", "80")
    tool("mv", note, mounted / "z.jv3")
    file = entry_of(assert_sound(TYPES["ldos"], target), "NOTE")
    assert (file["invisible"], file["lrl"], file["data"], note.exists()) == (True, 80, b"HI\r", False)


def test_mv_between_families_and_into_a_full_disk(shelf, mount):
    mounted = mount(shelf, "rw")
    tool("mv", mounted / "a.dsk/FID", mounted / "games/b.atr")
    (mounted / "a.dsk/BIG").write_bytes(letters(100_000))
    with unchanged(shelf / "a.dsk"), unchanged(shelf / "games/b.atr"):
        tool("mv", mounted / "a.dsk/BIG", mounted / "games/b.atr", status=1)
    assert_sound(ATARI, shelf / "games/b.atr", {"NOTE": b"HI\x9b", "FID": noise(500)})


@pytest.mark.parametrize("option", ["ro", "rw"])
def test_many_images_share_few_descriptors(option, tmp_path, mount):
    image = ATARI.holding(tmp_path, {"FILE": b"DATA"}, name="disk.atr.gz")
    (folder := tmp_path / "many").mkdir()
    for number in range(1100):
        shutil.copyfile(image, folder / f"{number}.atr.gz")
    mounted = mount(folder, option, prefix=["prlimit", "--nofile=1024"])
    with opened(mounted / "0.atr.gz/FILE") as held:
        if option == "rw":
            (mounted / "1.atr.gz/a-long-name.txt").write_bytes(b"DATA")
        files = contents(mounted)
        assert len(files) == 1100 + (option == "rw") and set(files.values()) == {b"DATA"}
        assert os.read(held, 9) == b"DATA"
    if option == "rw":  # by now this image has left the cache
        (mounted / "1.atr.gz/a-long-name.txt").write_bytes(b"AGAIN")
        assert contents(mounted / "1.atr.gz") == {"FILE": b"DATA", "ALONGNAM.TXT": b"AGAIN"}


def test_an_image_that_changes_while_it_is_closed_is_read_afresh(tmp_path, mount):
    kind, folder = TYPES["atari2"], tmp_path / "many"
    folder.mkdir()
    old, new = (kind.holding(tmp_path / age, {"NOTE": age.encode()}) for age in ("OLD", "NEW"))
    for number in range(80):
        shutil.copy(old, folder / f"{number:02}.atr")
    mounted = mount(folder)
    inside = os.open(mounted / "00.atr" / ".raw", os.O_RDONLY)
    try:
        assert {path.read_bytes() for path in sorted(mounted.path.glob("*/NOTE"))} == {b"OLD"}
        shutil.copy(new, folder / "00.atr")
        wait_until(lambda: (mounted / "00.atr" / "NOTE").read_bytes() == b"NEW", 1)
        assert os.listdir(inside) == ["NOTE"]
    finally:
        os.close(inside)
