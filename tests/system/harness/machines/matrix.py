"""Which disks are given to which DOS.

COVERING has each type, container, density, number of sides and unusual number of tracks at least once.
FLOPFS_DOS=all adds what GRIDS spans, and FLOPFS_TRACKS="36 77" gives it other numbers of tracks.
"""

import itertools
import os
import re
from dataclasses import dataclass

from ..programs import flop
from ..shared import corpus_path
from .apple import Dos32, Dos32Master, Dos33, Dos33Master
from .atari import Dos20, Dos20Double, Dos25, MyDos, Sparta, SpartaX
from .pascal import Pascal
from .prodos import Prodos
from .trs80 import Ldos, LdosModel1, LsDos, Newdos80, Newdos80Model3, NewdosPlus, Trsdos6, Trsdos13, Trsdos23

WHOLE = os.environ.get("FLOPFS_DOS") == "all"


@dataclass(frozen=True)
class Case:
    dos: type
    type: str
    extension: str
    options: str = ""  # of `flop format`; a bare --system stands for the DOS's own disk

    def __str__(self):
        options = self.options.replace("-", "").split()
        return "-".join([self.dos.__name__, self.type, self.extension, *options])

    def format(self, folder):
        """Makes the disk, and returns the DOS that has it in a drive."""
        options = self.options.split()
        dos = self.dos(folder / f"disk.{self.extension}", boots="--system" in options)
        if dos.boots:
            options.remove("--system")
            options += ["--system", corpus_path(dos.system), *dos.greeting_options]
        flop("format", "-t", self.type, *options, dos.image)
        return dos


def tracks(usual, most):
    others = [int(word) for word in os.environ.get("FLOPFS_TRACKS", "").split()]
    return [f"--tracks {count}" for count in others or usual if count <= most]


def cross(*choices):
    return [" ".join(words) for words in itertools.product(*choices)]


def grid(kind, doses, extensions, shapes):
    """Each DOS gets each container in the first shape. Each shape goes to one DOS, in one container."""
    pairs = list(itertools.product(doses, extensions.split()))
    chosen = [*itertools.product(shapes[:1], pairs), *zip(shapes[1:], spread(pairs))]
    return [Case(dos, kind, holding(extension, shape), shape) for shape, (dos, extension) in chosen]


def holding(extension, shape):
    """The container, or another where `flop format` refuses that shape in it, or the machine does."""
    if extension == "d13" and re.search("--tracks (?!35)", shape):
        return "woz"
    if extension in ("woz", "nib", "2mg") and "--tracks 40" in shape:
        return "dsk"
    if extension == "xfd" and re.search(r"single .*(--sides 2|--sectors (19\d\d|4096|\d{5}))", shape):
        return "atr"
    return extension


def spread(pairs):
    """Goes round the pairs, each time from one further on, so as not to keep step with the shapes."""
    for start in itertools.cycle(range(len(pairs))):
        yield from pairs[start:] + pairs[:start]


APPLE_TRACKS = tracks((35, 36, 40), most=40)
WOZ_TRACKS = tracks((35, 36), most=36)  # MAME reads no more of a WOZ
TRS_TRACKS = tracks((40, 35, 42, 80, 84), most=84)
SYSTEM = ["--system"]
SIDES = ["--sides 1", "--sides 2"]
SINGLE, DOUBLE, MIXED = ["--density single"], ["--density double"], ["--density mixed"]
# On either side of where the links grow to 16 bits, and where the map takes another sector.
# The last is the most that MyDOS 4.50 fills without damage.
MYDOS_SIZES = [f"--sectors {count}" for count in (720, 721, 943, 944, 1023, 1024, 1967, 1968, 4096, 65455)]
MYDOS_DRIVES = ["--density enhanced", *cross(SINGLE + DOUBLE, ["--sides 2", "--tracks 80 --sides 2"])]
MYDOS_SHAPES = cross(SINGLE + DOUBLE, MYDOS_SIZES) + MYDOS_DRIVES
SPARTA_SIZES = [f"--sectors {count}" for count in (720, 1023, 1024, 2048, 4096, 30000)]
SPARTA_SHAPES = cross(SINGLE + DOUBLE, SPARTA_SIZES) + MYDOS_DRIVES

COVERING = [
    Case(Dos33, "dos33", "dsk"),
    Case(Dos33, "dos33", "do", "--tracks 40"),
    Case(Dos33Master, "dos33", "po", "--system"),
    Case(Dos33, "dos33", "woz", "--system -L 17"),
    Case(Dos33, "dos33", "2mg", "--tracks 36"),
    Case(Dos32, "dos32", "nib"),
    Case(Dos32Master, "dos32", "d13", "--system"),
    Case(Prodos, "prodos", "po", "--system"),
    Case(Pascal, "pascal", "po"),
    Case(Dos20, "atari1", "atr"),
    Case(Dos20, "atari2", "xfd", "--system"),
    Case(Dos20Double, "atari2d", "atr.gz"),
    Case(Dos25, "atari25", "atr", "--system"),
    Case(MyDos, "mydos", "atr", "--density enhanced"),
    Case(MyDos, "mydos", "atr", "--density double --tracks 80 --sides 2 --system"),
    Case(MyDos, "mydos", "atr", "--sectors 65455"),
    Case(Dos25, "atari25", "hfe", "--system"),
    Case(Dos20Double, "atari2d", "imd"),
    Case(Sparta, "sparta", "atr", "--system"),
    Case(Sparta, "sparta", "xfd", "--density double --sides 2 --system"),
    Case(SpartaX, "sparta", "atr", "--sector-size 512 --sectors 20000"),
    Case(Trsdos23, "trsdos23", "jv1", "--system"),
    Case(NewdosPlus, "newdos", "dsk", "--system"),
    Case(Newdos80, "newdos80", "jv3", "--tracks 40 --system"),
    Case(Newdos80Model3, "newdos80", "dmk", "--density mixed --tracks 80 --sides 2"),
    Case(Trsdos13, "trsdos13", "dmk"),
    Case(Ldos, "ldos", "hfe", "--tracks 80 --sides 2"),
    Case(Newdos80, "newdos80", "imd", "--tracks 80 --system"),
    Case(Trsdos6, "trsdos6", "dsk", "--density single"),
    Case(Ldos, "ldos", "jv3", "--density single --tracks 42 --sides 2"),
    Case(Trsdos6, "trsdos6", "dmk", "--tracks 35"),
    Case(LsDos, "trsdos6", "jv3", "--tracks 84 --sides 2"),
]

GRIDS = [
    grid("dos33", [Dos33], "dsk do po 2mg nib woz dsk.gz", APPLE_TRACKS + ["-L 17"]),
    grid("dos33", [Dos33], "dsk do po 2mg nib woz", cross(APPLE_TRACKS + ["-L 17"], SYSTEM)),
    grid("dos32", [Dos32], "d13 nib woz", WOZ_TRACKS + ["-L 17"]),
    grid("dos32", [Dos32, Dos32Master], "woz d13 nib", cross(WOZ_TRACKS + ["-L 17"], SYSTEM)),
    grid("prodos", [Prodos], "dsk do po 2mg nib woz po.gz", cross(["", "-L WORK"], SYSTEM)),
    grid("pascal", [Pascal], "dsk do po 2mg nib woz po.gz", ["", "-L WORK"]),
    grid("atari1", [Dos20, Dos25], "atr xfd", [""]),
    grid("atari2", [Dos20, Dos25, MyDos], "atr xfd", [""]),
    grid("atari2", [Dos20, Dos25, MyDos], "atr", SYSTEM),
    grid("atari2d", [Dos20Double, MyDos], "atr xfd", ["", *SYSTEM]),
    grid("atari25", [Dos25], "atr xfd", ["", *SINGLE, *SYSTEM, *cross(SINGLE, SYSTEM)]),
    grid("mydos", [MyDos], "atr xfd", cross(MYDOS_SHAPES, ["", *SYSTEM])),
    grid("sparta", [Sparta], "atr xfd", cross(SPARTA_SHAPES, ["", *SYSTEM])),
    grid("sparta", [SpartaX], "atr xfd", cross(["--sector-size 512"], SPARTA_SIZES)),
    grid("trsdos23", [Trsdos23], "dsk jv1 jv3 dmk", TRS_TRACKS + cross(TRS_TRACKS, SYSTEM)),
    grid("newdos", [NewdosPlus], "dsk jv1 jv3 dmk", TRS_TRACKS + cross(TRS_TRACKS, SYSTEM)),
    grid("newdos80", [Newdos80], "dsk jv1 jv3 dmk", TRS_TRACKS + cross(TRS_TRACKS, SYSTEM)),
    grid("newdos80", [Newdos80Model3], "dsk jv3 dmk", cross(TRS_TRACKS, SIDES, DOUBLE + SINGLE + MIXED)),
    grid("newdos80", [Newdos80Model3], "jv3 dmk", cross(TRS_TRACKS, SYSTEM)),
    grid("atari2", [Dos20], "hfe imd", ["", *SYSTEM]),
    grid("mydos", [MyDos], "hfe imd", ["--density double --sides 2", "--density enhanced"]),
    grid("newdos80", [Newdos80, Newdos80Model3], "hfe imd", ["--tracks 80", "--tracks 80 --system"]),
    grid("ldos", [Ldos], "hfe imd", cross(["--tracks 80"], SIDES, DOUBLE + SINGLE + MIXED)),
    grid("trsdos23", [Trsdos23], "hfe", ["--tracks 80 --system"]),
    grid("trsdos13", [Trsdos13], "hfe imd", [""]),
    grid("trsdos13", [Trsdos13], "dsk jv3 dmk dmk.gz", [""]),
    grid("ldos", [LdosModel1], "jv1 jv3 dmk", cross(TRS_TRACKS, SINGLE)),
    grid("ldos", [Ldos], "dsk jv3 dmk", cross(TRS_TRACKS, SIDES, DOUBLE + SINGLE + MIXED)),
    grid("ldos", [Trsdos6, LsDos], "dmk", cross(TRS_TRACKS, DOUBLE)),
    grid("trsdos6", [Trsdos6, LsDos], "dsk jv3 dmk", cross(TRS_TRACKS, SIDES, DOUBLE + SINGLE)),
]

# The disks on which a DOS and flopfs take turns, and whether that is part of the covering subset.
TURNS = {
    Case(Dos33, "dos33", "woz"): True,
    Case(Dos32, "dos32", "woz"): False,
    Case(Prodos, "prodos", "woz"): True,
    Case(Pascal, "pascal", "woz"): True,
    Case(Dos20, "atari2", "atr"): False,
    Case(Dos25, "atari25", "atr"): True,
    Case(MyDos, "mydos", "atr", "--density double --sides 2"): True,
    Case(Sparta, "sparta", "atr"): True,
    Case(SpartaX, "sparta", "atr", "--sector-size 512"): False,
    Case(Trsdos23, "trsdos23", "jv1"): False,
    Case(NewdosPlus, "newdos", "jv3"): False,
    Case(Newdos80Model3, "newdos80", "dmk", "--density double"): False,
    Case(Trsdos13, "trsdos13", "jv3"): False,
    Case(Ldos, "ldos", "dmk"): True,
    Case(Trsdos6, "trsdos6", "jv3"): False,
    Case(LsDos, "trsdos6", "dmk", "--sides 2"): False,
}


def new_disks():
    return list({str(case): case for case in itertools.chain(COVERING, *(GRIDS if WHOLE else []))}.values())


def shared_disks():
    return [case for case, covering in TURNS.items() if covering or WHOLE]
