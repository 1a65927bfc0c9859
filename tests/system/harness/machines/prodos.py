"""ProDOS 2.4.3, in BASIC.SYSTEM."""

from .apple import BUFFER, Dos33
from .dos import GREETING, Dos

INDEX_POINTERS = 256


class Prodos(Dos33):
    system = "prodos/prodos243.po"
    entry = r"^(?:(?P<lock>\*)| )(?P<name>[A-Z][A-Z0-9.]*) +(?:TXT|BIN|BAS|SYS) +\d+ "
    figures = (r"^.\S+ +(?:TXT|BIN|BAS|SYS) +\d+ +(?:\d+-[A-Z]{3}-\d\d|<NO DATE>)"
               r"|BLOCKS FREE: +\d+ +BLOCKS USED: +\d+")
    greeting_options = ()

    def start(self, disk):
        return [] if self.boots else ["BB"]  # picks BASIC.SYSTEM in the menu

    def listing(self):
        return [f"CAT,D{self.drive}"]

    def extend(self, file, tail):
        return [self.load(tail), f"BSAVE {file.name},A{BUFFER},L{len(tail.data)},B{len(file.data)}"]

    def greeting(self):
        return [("STARTUP", f'10 PRINT "{GREETING}"\n'.encode(), ("--text", "--type", "BAS"))]

    def far_end(self, disk, wanted):
        """The source and its copy each have an index block."""
        return Dos.far_end(self, disk, wanted + 2)

    def bytes_in(self, disk, units):
        indexes = 0 if units < 2 else 1 if units <= INDEX_POINTERS + 1 else 3
        return (units - indexes) * disk["unit_size"]
