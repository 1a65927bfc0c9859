"""The rest of a directory entry: Apple types in suffixes, and extended attributes."""

import errno
import os

import pytest

from harness.disks import TYPES, assert_sound, each_type, entry_of, letters, noise
from harness.files import attribute, attributes, contents, fails, populate, set_attribute, unchanged
from harness.programs import shell, tool
from harness.shared import corpus_copy, oracle

DOS33 = TYPES["dos33"]
APPLESOFT = bytes.fromhex("07 08 0a 00 80 00 00 00")  # 10 END, at $0801
APPLESOFT_ELSEWHERE = bytes.fromhex("07 40 0a 00 80 00 00 00")
INTEGER = bytes.fromhex("05 0a 00 51 01")  # 10 END
CODE = bytes.fromhex("a9 00 8d 00 04 60")


def entries(image):
    files = assert_sound(DOS33, image)["files"]
    return [(file["name"], file["type"], file["address"], file["data"]) for file in files]


@pytest.fixture
def image(tmp_path):
    return DOS33.holding(tmp_path, {"FID#060803": CODE})


@pytest.mark.parametrize("typed, data, letter, address, listed", [
    ("F", APPLESOFT, "A", None, "F"),
    ("F", INTEGER, "I", None, "F"),
    ("F", b"LOW\r", "T", None, "F"),
    ("F", b"\xc8\xc9\x8d", "T", None, "F"),
    ("F", b"", "T", None, "F"),
    ("F", b"MIXED\x8d", "B", 0x2000, "F"),
    ("F", CODE, "B", 0x2000, "F"),
    ("F", APPLESOFT_ELSEWHERE, "B", 0x2000, "F"),
    ("F", noise(65535), "B", 0x2000, "F"),
    ("F", noise(65535) + b"!", "T", None, "F"),
    ("F#060803", CODE, "B", 0x0803, "F#060803"),
    ("F#06C0DE", CODE, "B", 0xC0DE, "F#06c0de"),
    ("F#062000", CODE, "B", 0x2000, "F"),
    ("F#062000", b"TEXT", "B", 0x2000, "F#062000"),
    ("F#060300", b"", "B", 0x0300, "F#060300"),
    ("F#040000", b"TEXT", "T", None, "F"),
    ("F#040000", b"A\0\0RECORD", "T", None, "F#040000"),
    ("F#fc0801", CODE, "A", None, "F#fc0801"),
    ("F#fa0000", CODE, "I", None, "F#fa0000"),
    ("F#f20000", noise(512), "S", None, "F#f20000"),
    ("F#fe0000", noise(512), "R", None, "F#fe0000"),
    ("F#f30000", noise(512), "a", None, "F#f30000"),
    ("F#f40000", noise(512), "b", None, "F#f40000"),
    ("F#ff2000", noise(512), "S", None, "F#f20000"),
], ids=lambda value: f"{len(value)} bytes" if isinstance(value, bytes) else None)
def test_the_type_comes_from_the_suffix_or_the_bytes(typed, data, letter, address, listed, tmp_path, mount):
    image = DOS33.format(tmp_path)
    mounted = mount(image)
    (mounted / typed).write_bytes(data)
    assert contents(mounted) == {listed: data}
    assert (mounted / "F").read_bytes() == (mounted / typed).read_bytes() == data
    assert attribute(mounted / "f", "apple.type") == letter
    assert entries(image) == [("F", letter, address, data)]


@pytest.mark.parametrize("name, data", [("F", noise(65535) + b"\0"), ("F#060803", letters(65536))],
                         ids=["bare", "B"])
def test_a_file_too_long_for_its_type_is_efbig(name, data, image, mount):
    mounted = mount(image)
    with unchanged(image), fails(errno.EFBIG):
        (mounted / name).write_bytes(data)
    assert mounted.names() == ["FID#060803"]


def test_types_without_a_length_are_padded_to_whole_sectors(image, mount):
    path = mount(image) / "F#f20000"
    path.write_bytes(b"SHORT")
    assert (path.stat().st_size, path.read_bytes()) == (256, b"SHORT".ljust(256, b"\0"))


def test_holes_in_a_text_file_take_no_room_and_survive_a_copy(image, mount, tmp_path):
    records = b"FIRST".ljust(500_000, b"\0") + b"LAST"
    (tmp_path / "R#040000").write_bytes(records)
    with mount(image) as mounted:
        tool("cp", tmp_path / "R#040000", mounted)
    assert entries(image)[1] == ("R", "T", None, records)


def test_a_file_without_a_suffix_takes_the_type_of_its_new_bytes(image, mount):
    path = mount(image) / "F"
    for data, letter in (b"TEXT", "T"), (CODE, "B"), (APPLESOFT, "A"), (b"TEXT", "T"):
        path.write_bytes(data)
        assert attribute(path, "apple.type") == letter


def test_a_file_with_a_suffix_keeps_it_under_its_bare_name(image, mount):
    mounted = mount(image)
    (mounted / "FID").write_bytes(b"ONE\n")
    assert contents(mounted) == {"FID#060803": b"ONE\n"}
    tool("sed", "-i", "s/ONE/TWO/", mounted / "FID")
    assert contents(mounted) == {"FID#060803": b"TWO\n"}
    os.rename(mounted / "FID", mounted / "MOVED")
    assert mounted.names() == ["MOVED#060803"]
    assert entries(image) == [("MOVED", "B", 0x0803, b"TWO\n")]


def test_renaming_to_another_suffix_changes_type_and_address(image, mount):
    mounted = mount(image)
    tool("mv", mounted / "FID#060803", mounted / "FID#064000")
    assert entries(image) == [("FID", "B", 0x4000, CODE)]
    tool("mv", mounted / "FID#064000", mounted / "FID#fa0000")
    assert entries(image) == [("FID", "I", None, CODE)]
    assert mounted.names() == ["FID#fa0000"] and not (mounted / "FID#064000").exists()


def test_creating_over_a_file_needs_its_type(image, mount):
    mounted = mount(image)
    with unchanged(image), fails(errno.EEXIST):
        (mounted / "FID#040000").write_bytes(b"TEXT")
    (mounted / "FID#060300").write_bytes(CODE * 2)
    assert entries(image) == [("FID", "B", 0x0300, CODE * 2)]


@pytest.mark.parametrize("naming, listing", [
    ("auto", ["FID#060803", "HELLO"]), ("naps", ["FID#060803", "HELLO#fc0801"]), ("plain", ["FID", "HELLO"])])
def test_the_names_option_says_when_suffixes_show(naming, listing, image, mount):
    mounted = mount(image, f"names={naming}")
    (mounted / "HELLO").write_bytes(APPLESOFT)
    assert mounted.names() == listing
    assert (mounted / "FID").read_bytes() == (mounted / "FID#060803").read_bytes() == CODE


@pytest.mark.parametrize("name", ["master-1980.do", "master-1983.po", "dos31-master.d13", "sparse-text.do",
                                  "dos321-plus-master.d13", "control-names.dsk", "mixed-types.do.gz"])
def test_plain_cp_to_the_host_and_on_to_a_blank_disk_keeps_every_entry(name, tmp_path, mount):
    master, blank = corpus_copy(f"apple/{name}", tmp_path), DOS33.format(tmp_path)
    source, target = mount(master, "ro"), mount(blank)
    tool("cp", "-r", source, tmp_path / "host")
    tool("cp", "-r", f"{tmp_path}/host/.", target)
    assert sorted(target.names()) == sorted(source.names())

    def catalog(found):
        return {file["name"]: {**file, "raw": None} for file in found["files"]}  # all but the slack

    assert catalog(assert_sound(DOS33, blank)) == catalog(oracle("apple", master))


def test_cp_a_to_the_host_and_back_keeps_every_entry(tmp_path, mount):
    master, blank = corpus_copy("apple/master-1983.po", tmp_path), DOS33.format(tmp_path)
    shell('cp -a "$1" host; cp -a host/. "$2"', tmp_path, mount(master, "ro"), mount(blank))
    assert sorted(entries(blank)) == sorted(entries(master))


def test_apple_attributes_are_read_and_written(image, mount):
    mounted = mount(image)
    path = mounted / "FID"
    assert attributes(path) == {"user.apple.type": b"B", "user.apple.address": b"0x0803"}
    tool("setfattr", "-n", "user.apple.address", "-v", '"0x0300"', path)
    assert (mounted.names(), entries(image)) == (["FID#060300"], [("FID", "B", 0x0300, CODE)])
    set_attribute(path, "apple.type", "A")
    assert (mounted.names(), entries(image)) == (["FID#fc0801"], [("FID", "A", None, CODE)])


def test_wrong_attributes_are_refused(image, mount):
    path = mount(image) / "FID"
    with unchanged(image):
        for name, value in ("apple.type", "Q"), ("apple.type", ""), ("apple.address", "0x10000"):
            with fails(errno.EINVAL):
                set_attribute(path, name, value)
        with fails(errno.ENOTSUP):
            set_attribute(path, "comment", "no room for this")
        with fails(errno.ENODATA):
            attribute(path, "comment")


@pytest.mark.parametrize("script", [
    'cp -a . "$1"', 'rsync -aX ./ "$1"', 'tar --xattrs -cf - . | tar --xattrs -xf - -C "$1"'])
def test_attributes_carry_type_and_address_without_suffixes(script, image, tmp_path, mount):
    populate(source := mount(image, "names=plain"), {"LOCKED#064000": b"TEXT", "SOURCE#fa0000": CODE})
    (source / "LOCKED").chmod(0o444)
    blank = DOS33.format(tmp_path / "blank")
    shell(script, source, mount(blank, "names=plain"))
    assert sorted(entries(blank)) == sorted(entries(image))


@each_type("trsdos23", "trsdos13", "trsdos6")
def test_trsdos_attributes_are_written_and_cp_a_carries_them(kind, tmp_path, mount):
    source, blank = mount(kind.holding(tmp_path, {"FILE": CODE})), kind.format(tmp_path / "blank")
    wanted = {"system": 1, "invisible": 1, "lrl": 80, "protection": 6}
    for name, value in wanted.items():
        set_attribute(source / "FILE", f"trsdos.{name}", str(value))
    target = mount(blank)
    tool("cp", "-a", source / "FILE", target)
    copy = entry_of(assert_sound(kind, blank, {"FILE": CODE}), "FILE")
    assert {name: copy[name] for name in wanted} == wanted
    assert attributes(target / "FILE") == attributes(source / "FILE")


@each_type("trsdos23")
def test_passwords_are_kept_and_never_stand_in_the_way(kind, tmp_path, mount):
    image = kind.holding(tmp_path, {"FILE": CODE})
    path = mount(image) / "FILE"
    hashes = [name for name, value in attributes(path).items() if value == b"0x4296"]  # that of no password
    assert len(hashes) == 2
    for name in hashes:
        os.setxattr(path, name, b"0x45b8")
    path.write_bytes(b"NEW")
    assert path.read_bytes() == b"NEW" and bytes.fromhex("b8 45 b8 45") in image.read_bytes()
    path.unlink()


@pytest.mark.parametrize("name, key, value", [
    ("dos33", "apple.volume", "42"),
    ("trsdos23", "trsdos.name", "MYDISK"),
    ("trsdos23", "trsdos.date", "06/01/85"),
    ("trsdos23", "trsdos.auto", "BASIC MENU/BAS"),
])
def test_the_root_has_the_disks_own_attributes(name, key, value, tmp_path, mount):
    image = TYPES[name].format(tmp_path)
    mounted = mount(image)
    set_attribute(mounted, key, value)
    mounted.remount()
    assert attributes(mounted)[f"user.{key}"] == value.encode()
    assert_sound(TYPES[name], image, {})
