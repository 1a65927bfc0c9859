"""Room on the disk: df, filling it, running out of it, and sizes at every boundary."""

import errno
import os

import pytest

from harness.disks import (TYPES, assert_sound, each_file_system, each_type, fill, letters, noise,
                           user_contents)
from harness.files import fails, opened, populate, unchanged, write_all
from harness.programs import shell, tool

# Type, format options, and the free sectors or granules and directory entries that the real DOS gives.
BLANK_DISKS = [
    ("dos33", "", 496, 105),
    ("dos33", "--tracks 40", 576, 105),
    ("dos33", "--tracks 50", 736, 105),
    ("dos32", "", 403, 84),
    ("prodos", "", 273, 51),
    ("prodos", "--sectors 1600", 1593, 51),
    ("pascal", "", 274, 77),
    ("pascal", "--sectors 1600", 1594, 77),
    ("atari1", "", 709, 64),
    ("atari2", "", 707, 64),
    ("atari2d", "", 707, 64),
    ("atari25", "", 1010, 64),
    ("mydos", "", 708, 64),
    ("mydos", "--sectors 1040 --density single", 1027, 64),
    ("mydos", "--sectors 4096 --density single", 4079, 64),
    ("mydos", "--sectors 1440 --density double", 1428, 64),
    ("trsdos23", "", 67, 48),
    ("newdos", "--tracks 40", 77, 48),
    ("newdos80", "--tracks 40 --density single", 77, 62),
    ("newdos80", "--tracks 40 --density double", 141, 62),
    ("trsdos13", "", 233, 80),
    ("ldos", "--tracks 40 --density double", 116, 112),
    ("ldos", "--tracks 80 --density double --sides 2", 473, 240),
    ("trsdos6", "--tracks 40 --density double", 116, 112),
]


@pytest.mark.parametrize("name, options, units, slots", BLANK_DISKS)
def test_a_blank_disk_has_the_room_that_the_dos_gives(name, options, units, slots, tmp_path, mount):
    image = TYPES[name].format(tmp_path, *options.split())
    assert mount(image).free() == (units, slots)
    assert assert_sound(TYPES[name], image, {})["free"] == units


@each_type()
def test_df_counts_in_the_disks_own_units(kind, tmp_path, mount):
    mounted = mount(kind.format(tmp_path))
    units, slots = mounted.free()
    (mounted / "FILE").write_bytes(letters(3 * kind.unit))
    units -= 3 + (kind.family == "apple" or kind.name in ("prodos", "sparta"))
    size = {125: 128, 253: 256}.get(kind.unit, kind.unit)
    shown = tool("df", f"--block-size={size}", "--output=avail,iavail", mounted).out.split()
    assert (os.statvfs(mounted).f_frsize, shown[-2:]) == (size, [str(units), str(slots - 1)])


@each_type()
def test_a_disk_fills_to_its_last_sector_and_empties_again(kind, tmp_path, mount):
    image = kind.format(tmp_path)
    mounted = mount(image)
    room = mounted.free()
    files = fill(kind, mounted)
    assert assert_sound(kind, image, files)["free"] == 0
    with unchanged(image), fails(errno.ENOSPC):
        (mounted / "MORE").write_bytes(b"X")

    files["FILL0"] = letters(len(files["FILL0"]), "again")
    (mounted / "FILL0").write_bytes(files["FILL0"])
    assert_sound(kind, image, files)

    tool("rm", *(mounted / name for name in files))
    assert mounted.free() == room
    assert assert_sound(kind, image, {})["free"] == room[0]


@each_type(*(name for name in TYPES if name != "sparta"))  # whose directories grow, and never shrink
def test_a_directory_fills_to_its_last_slot_and_empties_again(kind, tmp_path, mount):
    image = kind.format(tmp_path)
    mounted = mount(image)
    room = mounted.free()
    files = {f"F{number}": b"" for number in range(room[1])}
    populate(mounted, files)
    assert mounted.free()[1] == 0
    with unchanged(image), fails(errno.ENOSPC):
        os.open(mounted / "MORE", os.O_WRONLY | os.O_CREAT)

    files["F0"] = b"STILL WRITABLE"
    (mounted / "F0").write_bytes(files["F0"])
    os.rename(mounted / "F1", mounted / "G1")
    files["G1"] = files.pop("F1")
    assert_sound(kind, image, files)

    tool("rm", *(mounted / name for name in files))
    assert mounted.free() == room
    assert_sound(kind, image, {})


@each_type()
@pytest.mark.parametrize("target", ["NEW", "OLD"])
def test_a_cp_that_does_not_fit_leaves_the_image_as_it_was(kind, target, tmp_path, mount):
    image = kind.holding(tmp_path, {"OLD": letters(3000)})
    (tmp_path / "big").write_bytes(letters(400_000))
    with unchanged(image), mount(image) as mounted:
        room = mounted.free()
        assert os.strerror(errno.ENOSPC) in tool("cp", tmp_path / "big", mounted / target, status=1).err
        assert (user_contents(mounted), mounted.free()) == ({"OLD": letters(3000)}, room)
        assert not (mounted / "NEW").exists()


@each_file_system
@pytest.mark.parametrize("script", ['cat big > "$1"', 'cat big >> "$1"', 'dd if=big of="$1"'])
@pytest.mark.parametrize("target", ["NEW", "OLD"])
def test_other_ways_of_not_fitting_leave_the_image_too(kind, script, target, tmp_path, mount):
    image = kind.holding(tmp_path, {"OLD": letters(3000)})
    (tmp_path / "big").write_bytes(letters(400_000))
    with unchanged(image), mount(image) as mounted:
        assert os.strerror(errno.ENOSPC) in shell(script, tmp_path, mounted / target, status=1).err


@each_file_system
def test_the_write_that_does_not_fit_fails_and_so_does_the_close(kind, tmp_path, mount):
    image = kind.holding(tmp_path, {"OLD": b"KEPT"})
    mounted = mount(image)
    fill(kind, mounted, leave=2 + (kind.name == "prodos"))  # and an index block
    with unchanged(image):
        file = os.open(mounted / "OLD", os.O_WRONLY | os.O_TRUNC)
        write_all(file, letters(3 * kind.unit))
        with fails(errno.ENOSPC):
            os.write(file, b"X")
        with fails(errno.ENOSPC):
            os.close(file)
        if kind.name != "prodos":  # where the zeros would be a hole
            with fails(errno.ENOSPC):
                os.truncate(mounted / "OLD", 3 * kind.unit + 1)
    assert (mounted / "OLD").read_bytes() == b"KEPT"


@each_file_system
def test_two_open_files_cannot_both_be_promised_the_last_room(kind, tmp_path, mount):
    image = kind.format(tmp_path)
    mounted = mount(image)
    files = fill(kind, mounted, leave=10)
    data = letters(6 * kind.unit)
    with opened(mounted / "FIRST", os.O_WRONLY | os.O_CREAT) as first:
        write_all(first, data)
        with fails(errno.ENOSPC):
            (mounted / "SECOND").write_bytes(data)
    assert_sound(kind, image, {**files, "FIRST": data})


@each_type()
def test_sizes_at_each_boundary_survive_a_remount(kind, tmp_path, mount):
    image = kind.format(tmp_path)
    mounted = mount(image)
    edges = {1, 252, 256, kind.unit, 2 * kind.unit}  # 252 bytes and a B file's header fill a sector
    sizes = sorted({edge + step for edge in edges for step in (-1, 0, 1)})
    for shift in range(2):  # the second time, each file grows or shrinks to its neighbour's size
        files = {f"F{n}": noise(sizes[n - shift]) for n in range(len(sizes))}
        populate(mounted, files)
        mounted.remount()
        assert user_contents(mounted) == files
        assert_sound(kind, image, files)


@each_type("dos33", "dos32")
@pytest.mark.parametrize("make, header", [(letters, 0), (noise, 4)], ids=["T", "B"])
def test_a_second_list_comes_and_goes_at_122_sectors(kind, make, header, tmp_path, mount):
    image = kind.format(tmp_path)
    mounted = mount(image)
    free = mounted.free()[0]
    for step, sectors in (-1, 123), (0, 123), (1, 125), (0, 123):
        data = make(122 * 256 - header + step)
        (mounted / "FILE").write_bytes(data)
        mounted.remount()
        assert ((mounted / "FILE").read_bytes(), mounted.free()[0]) == (data, free - sectors)
        assert_sound(kind, image, {"FILE": data})


def scatter_free_granules(kind, mounted, count):
    """Fills the disk but for `count` granules, no two of them neighbours. Returns the files."""
    files = {f"P{number}": letters(kind.unit, number) for number in range(2 * count)}
    populate(mounted, files)
    files.update(fill(kind, mounted))
    for number in range(0, 2 * count, 2):
        os.unlink(mounted / f"P{number}")
        del files[f"P{number}"]
    return files


@each_type("trsdos23", "newdos80", "ldos", "trsdos6")
def test_a_fifth_and_a_ninth_extent_take_an_entry_and_give_it_back(kind, tmp_path, mount):
    image = kind.format(tmp_path)
    mounted = mount(image)
    files = scatter_free_granules(kind, mounted, 9)
    slots = mounted.free()[1]
    for extents, entries in (4, 1), (5, 2), (8, 2), (9, 3), (8, 2), (4, 1), (9, 3), (0, 1):
        files["FILE"] = noise(extents * kind.unit)
        (mounted / "FILE").write_bytes(files["FILE"])
        mounted.remount()
        assert (mounted / "FILE").read_bytes() == files["FILE"]
        assert mounted.free() == (9 - extents, slots - entries)
        assert_sound(kind, image, files)


@each_type("trsdos23")
def test_a_fifth_extent_does_not_fit_in_a_full_directory(kind, tmp_path, mount):
    image = kind.format(tmp_path)
    mounted = mount(image)
    scatter_free_granules(kind, mounted, 5)
    populate(mounted, {f"E{number}": b"" for number in range(mounted.free()[1])})
    (mounted / "E0").write_bytes(noise(4 * kind.unit))
    with unchanged(image), fails(errno.ENOSPC), opened(mounted / "E0", os.O_WRONLY | os.O_APPEND) as file:
        os.write(file, b"X")


@each_type("trsdos13")
def test_trsdos13_has_no_fourteenth_extent(kind, tmp_path, mount):
    image = kind.format(tmp_path)
    mounted = mount(image)
    files = scatter_free_granules(kind, mounted, 14)
    with unchanged(image), fails(errno.ENOSPC):
        (mounted / "FILE").write_bytes(noise(14 * kind.unit))
    (mounted / "FILE").write_bytes(noise(13 * kind.unit))
    assert_sound(kind, image, {**files, "FILE": noise(13 * kind.unit)})
