"""What a disk should hold, and the two who change it."""

import json
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from ..programs import flop
from .dos import GREETING

PLAIN = ("--names", "plain")


@dataclass
class File:
    name: str
    data: bytes = field(default=b"", repr=False)
    locked: bool = False


def describe(image):
    return json.loads(flop("info", "--json", image).out)


def read_files(image):
    """The files that flopfs finds, by name, less those that the DOS hides."""
    listed = json.loads(flop("ls", "--json", *PLAIN, image).out)["files"]
    with tempfile.TemporaryDirectory() as folder:
        flop("get", *PLAIN, "-C", folder, image)
        return {file["path"]: File(file["path"], Path(folder, file["path"]).read_bytes(), file["locked"])
                for file in listed if file.get("invisible") != "1"}


class Writer:
    """Changes `files`, the model, as a subclass changes the disk."""

    def __init__(self, dos, files):
        self.dos, self.files = dos, files

    def copy(self, file, name):
        self.files[name] = File(name, file.data)

    def extend(self, file, tail):
        file.data += tail.data

    def rename(self, file, name):
        self.files[name] = self.files.pop(file.name)
        file.name = name

    def lock(self, file):
        file.locked = True

    def delete(self, file):
        del self.files[file.name]

    def assert_disk_agrees(self, story=""):
        found = read_files(self.dos.image)
        assert sorted(found) == sorted(self.files), story
        for name, file in self.files.items():
            assert (len(found[name].data), found[name].locked) == (len(file.data), file.locked), (name, story)
            assert found[name].data == file.data, f"{name} has other bytes\n{story}"
        checked = json.loads(flop("check", "--json", self.dos.image, status=None).out)
        assert checked["findings"] == [], story


class Flopfs(Writer):
    def put(self, name, data, options):
        """For a file that flopfs translates, so that the model has to learn its bytes from the disk."""
        flop("put", *options, "--as", name, self.dos.image, "-", input=data)
        self.files[name] = File(name, flop("cat", self.dos.image, name).data)

    def create(self, name, data, options=None):
        flop("put", *(options or self.dos.binary), "--as", name, self.dos.image, "-", input=data)
        self.files[name] = File(name, data)

    def extend(self, file, tail):
        super().extend(file, tail)
        flop("put", *self.dos.binary, "--as", file.name, self.dos.image, "-", input=file.data)

    def rename(self, file, name):
        flop("mv", self.dos.image, file.name, name)
        super().rename(file, name)

    def lock(self, file):
        flop("lock", self.dos.image, file.name)
        super().lock(file)

    def unlock(self, file):
        flop("unlock", self.dos.image, file.name)
        file.locked = False

    def delete(self, file):
        flop("rm", self.dos.image, file.name)
        super().delete(file)


class Boot(Writer):
    """Gathers commands for one boot of the DOS, which judge() then makes."""

    def __init__(self, dos, files):
        super().__init__(dos, files)
        self.lines = dos.start(describe(dos.image))
        self.greetings = [0] if dos.boots else []  # the screens on which GREETING must appear

    def show(self, file):
        self.lines += self.dos.show(file)
        self.greetings.append(len(self.lines))

    def copy(self, file, name):
        self.lines += self.dos.copy(file, File(name))
        super().copy(file, name)

    def extend(self, file, tail):
        self.lines += self.dos.extend(file, tail)
        super().extend(file, tail)

    def rename(self, file, name):
        self.lines += self.dos.rename(file, File(name))
        super().rename(file, name)

    def lock(self, file):
        self.lines += self.dos.lock(file)
        super().lock(file)

    def delete(self, file):
        """The DOS must refuse if the file is locked."""
        self.lines += self.dos.delete(file)
        if not (file.locked and self.dos.heeds_locks):
            super().delete(file)

    def judge(self):
        """Runs the commands and lists the disk. The DOS, flopfs and the model must then all agree."""
        dos = self.dos
        lines = self.lines + dos.listing()
        screens = dos.run(lines)
        story = "".join(f"\n>>> {line}\n{screen}" for line, screen in zip(["(boot)", *lines], screens))
        for number in self.greetings:
            assert GREETING in screens[number], story
        assert dos.locks_in(screens[-1]) == {name: file.locked for name, file in self.files.items()}, story
        self.assert_disk_agrees(story)
        catalog = flop("ls", "--catalog", dos.image).out
        shown = Counter(dos.figures_in(screens[-1]))
        assert shown.total() >= len(self.files), story
        assert not shown - Counter(dos.figures_in(catalog)), f"{catalog}\n{screens[-1]}"
