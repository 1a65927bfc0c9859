"""The DOSes of the TRS-80 Models I, III and 4."""

from pathlib import Path

from ..programs import flop
from ..shared import corpus_path
from .dos import Dos

NAME = r"^(?P<name>[A-Z0-9]+)/(?P<extension>[A-Z0-9]+)"


class Trsdos(Dos):
    """The commands of TRSDOS 2.3, which the others vary."""

    machine = "trs80"
    switches = ("--model", "1")
    drives = ("0", "1")
    takes = (".dmk", ".jv1", ".jv3", ".dsk")
    entry = NAME + r" +(?P<lock>P)? +LRL="
    figures = r"= *\d+ / SIZE= *\d+ GRANS"
    greeting_options = ("--greeting", "LIST NOTE/TXT")
    protection = " (UPDATE=LOCKED,PROT=READ)"

    def only_reads(self, disk):
        """floptool loads no HFE of 42 tracks or fewer."""
        return self.image.suffix in (".hfe", ".imd") and disk["tracks"] > 42

    def launcher(self):
        return [Path(__file__).with_name("direct.py")] if self.image.suffix in (".hfe", ".imd") else []

    def path(self, file):
        return f"{file.name.replace('.', '/')}:{self.drive}"

    def listing(self):
        return [f"DIR :{self.drive} (A)"]

    def show(self, file):
        return [f"LIST {self.path(file)}"]

    def copy(self, file, new):
        return [f"COPY {self.path(file)} TO {self.path(new)}"]

    def extend(self, file, tail):
        return [f"APPEND {self.path(tail)} TO {self.path(file)}"]

    def rename(self, file, new):
        return [f"RENAME {self.path(file)} TO {new.name.replace('.', '/')}"]

    def lock(self, file):
        return [f"ATTRIB {self.path(file)}{self.protection}"]

    def delete(self, file):
        return [f"KILL {self.path(file)}"]


class Trsdos23(Trsdos):
    system = "trs80/trsdos23-system.dmk"
    most_tracks = 35  # that it allocates

    def near_room(self, disk, wanted):
        return wanted + 2 if disk["tracks"] > self.most_tracks else 0

    def far_end(self, disk, wanted):
        """Its COPY leaves an empty file where there is only just room."""
        return super().far_end(disk, wanted + 2)


class NewdosPlus(Trsdos23):
    system = "trs80/newdos-plus.jv3"
    most_tracks = 40
    heeds_locks = False

    def greeting(self):
        """COPY is a program here, and `--system` brings only the DOS."""
        return [("COPY.CMD", flop("cat", corpus_path(self.system), "COPY.CMD").data, ())]

    def far_end(self, disk, wanted):
        return super().far_end(disk, wanted + 4 * self.boots)


class Newdos80(Trsdos):
    system = "trs80/newdos80-system.jv1"
    entry = NAME + r" +\d+/\d+ .* [A-Z.]{11}(?:(?P<lock>[5-7])|[0-4])$"
    figures = r"^\w+/\w+ +\d+/\d+ .*$|\d+ TRKS +\d+ FDES +\d+ GRANS"
    heeds_locks = False
    protection = ",UPD=LOCKED,PROT=READ"

    def start(self, disk):
        """This DOS does not look at a disk to learn its shape: it has to be told."""
        if self.boots:
            return []
        skipped, sides = disk["first_track"], disk["sides"]
        drive_type = ("AC" if disk["density"] == "single" else "EG")[sides - 1]
        return [f"PDRIVE,0,1,TI={'AK' if skipped else 'A'},TD={drive_type},TC={disk['tracks'] - skipped},"
                f"SPT={disk['sectors_per_track'] * sides},GPL={disk['granules_per_lump']}",
                f"PDRIVE,0,1,DDSL={disk['directory_lump']},DDGA={disk['directory_sectors'] // 5},A"]

    def listing(self):
        return [f"DIR {self.drive} A"]


class Newdos80Model3(Newdos80):
    switches = ("--model", "3")
    system = "trs80/newdos80-model3.jv3"


class Trsdos13(Trsdos):
    switches = ("--model", "3")
    system = "trs80/trsdos13.dmk"
    entry = NAME + r" +[NI][*S][A-Z](?:(?P<lock>[5-7])|[0-4]) "
    figures = r"^\w+/\w+ +[NI][*S].*$|\d+ Free Granules"
    protection = " (UPD=LOCKED,PROT=READ)"

    def listing(self):
        return [f"DIR :{self.drive}"]

    def show(self, file):
        return [f"LIST {self.path(file)} (ASCII)"]

    def copy(self, file, new):
        """By way of the system disk, since within one drive it asks for disks to be swapped."""
        return [f"COPY {self.path(file)} SPARE/DAT:0", f"COPY SPARE/DAT:0 {self.path(new)}"]


class Ldos(Trsdos):
    switches = ("--model", "3")
    system = "trs80/ldos531-model3.jv3"
    entry = NAME + r" +[-SI]{2}(?:(?P<lock>P)|-)\S\S "
    figures = r"^\w+/\w+ +[-SI]{2}.*$|\d+[SD][12] +Free=.*$"
    protection = " (OWNER=LOCKED,PROT=READ)"

    def start(self, disk):
        return ["01/01/86", ""]

    def listing(self):
        return [f"DIR :{self.drive}"]


class LdosModel1(Ldos):
    switches = ("--model", "1")
    system = "trs80/ldos531-model1.jv1"


class Trsdos6(Ldos):
    switches = ("--model", "4")
    system = "trs80/trsdos621.dmk"
    entry = NAME + r" [ +P]+(?:(?P<lock>READ)|FULL) "
    figures = r" 256 +\d+ +\d+ |Free ?= *\d+\.\d"

    def start(self, disk):
        return []

    def delete(self, file):
        return [f"REMOVE {self.path(file)}"]


class LsDos(Trsdos6):
    system = "trs80/lsdos631.dmk"
