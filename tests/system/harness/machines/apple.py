"""Apple DOS, at the Applesoft prompt."""

from .dos import GREETING, Dos

BUFFER = 0x2000
CATALOG_TRACK = 17
LIST_PAIRS = 122  # the sectors that one T/S list names


class Dos33(Dos):
    machine = "apple"
    system = "apple/fresh-init.do"
    takes = (".woz", ".do", ".dsk", ".po")
    entry = r"^(?:(?P<lock>\*)| )[TIAB] \d{3} (?P<name>.+)$"
    figures = r"^.[TIAB] \d{3} .+$|DISK VOLUME \d+"
    binary = ("--type", "B", "--address", hex(BUFFER))
    padding = ("--type", "T")
    note = f'PRINT "{GREETING[:4]}";"{GREETING[4:]}"\n'
    greeting_options = ("--greeting", "WELCOME")

    def listing(self):
        return [f"CATALOG,D{self.drive}"]

    def show(self, file):
        return [f"EXEC {file.name},D{self.drive}"]

    def load(self, file, offset=0):
        return f"BLOAD {file.name},A{BUFFER + offset},D{self.drive}"

    def copy(self, file, new):
        return [self.load(file), f"BSAVE {new.name},A{BUFFER},L{len(file.data)}"]

    def extend(self, file, tail):
        size = len(file.data) + len(tail.data)
        return [self.load(file), self.load(tail, len(file.data)), f"BSAVE {file.name},A{BUFFER},L{size}"]

    def rename(self, file, new):
        return [f"RENAME {file.name},{new.name},D{self.drive}"]

    def lock(self, file):
        return [f"LOCK {file.name},D{self.drive}"]

    def delete(self, file):
        return [f"DELETE {file.name},D{self.drive}"]

    def greeting(self):
        return [("WELCOME", f'10 PRINT "{GREETING}"\n'.encode(), ("--text", "--type", "A"))]

    def far_end(self, disk, wanted):
        """Files go outwards from the catalog, a track at a time."""
        track = disk["sectors_per_track"]
        return (disk["tracks"] - CATALOG_TRACK - 2) * track, track

    def bytes_in(self, disk, units):
        lists = -(-units // (LIST_PAIRS + 1))
        return (units - lists) * disk["unit_size"]

    def only_reads(self, disk):
        """MAME takes no more than 35 tracks of a NIB."""
        return self.image.suffix == ".nib" and disk["tracks"] == 35

    def figures_in(self, listing):
        """DOS shows the volume of the address fields, which MAME makes up for a file of bare sectors."""
        bare = self.image.suffix in (".do", ".dsk", ".po")
        return [figure for figure in super().figures_in(listing) if not (bare and "VOLUME" in figure)]

    def can_write(self, disk):
        """MAME knows a file of bare sectors by its size."""
        return super().can_write(disk) and (self.image.suffix == ".woz" or disk["tracks"] in (35, 40))


class Dos32(Dos33):
    switches = ("--thirteen",)
    system = "apple/dos321-fresh-init.nib"
    takes = (".woz",)


class Dos32Master(Dos32):
    """Only to make system disks from: its boot sector is in the ROM's order, and its DOS relocates itself."""

    system = "apple/dos321-plus-master.d13"


class Dos33Master(Dos33):
    system = "apple/master-1983.po"
