"""Apple Pascal 1.3, in the Filer."""

from .dos import Dos

NOTE_BLOCKS = 4  # the least that a text file takes


class Pascal(Dos):
    machine = "apple"
    switches = ("--pascal",)
    system = "prodos/pascal13-apple1.dsk"
    drives = ("#4:", "#5:")
    takes = (".woz", ".do", ".dsk", ".po")
    entry = r"^(?P<name>\S+) +\d+ +\d+-[A-Z]{3}- ?\d+ .*FILE(?P<lock>)$"
    figures = r"^\S+ +\d+ +\d+-[A-Z]{3}-.*FILE$|^< UNUSED >.*$|\d+/\d+ FILES.*$"
    has_locks = False
    can_extend = False

    def start(self, disk):
        return ["F"]

    def listing(self):
        return [f"E{self.drive}"]

    def show(self, file):
        return [f"T{self.drive}{file.name},CONSOLE:"]

    def copy(self, file, new):
        return [f"T{self.drive}{file.name},{self.drive}{new.name}", " "]  # "insert destination disk"

    def rename(self, file, new):
        return [f"C{self.drive}{file.name},{new.name}"]

    def delete(self, file):
        return [f"R{self.drive}{file.name}", "Y"]

    def far_end(self, disk, wanted):
        return super().far_end(disk, wanted + NOTE_BLOCKS - 1)
