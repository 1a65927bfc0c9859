"""Real mounts killed with SIGKILL in the middle of changes. The image must reopen as before or after one.

FLOPFS_KILLS is the number of kills in all, and FLOPFS_SEED seeds the changes and the moments.
"""

import errno
import os
import random
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.disks import TYPES, WIDE_TYPES, assert_sound, user_contents
from harness.files import beside, opened, unchanged, write_all
from harness.programs import wait_until

KILLS = int(os.environ.get("FLOPFS_KILLS", 40))
SEED = os.environ.get("FLOPFS_SEED", "1")
DISKS = [("dos33", "dsk"), ("dos33", "woz"), ("atari2", "atr"), ("atari25", "atr.gz"), ("mydos", "xfd"),
         ("trsdos23", "jv1"), ("newdos80", "dmk"), ("ldos", "jv3"), ("trsdos6", "hfe"), ("atari2d", "imd"),
         ("sparta", "atr"), ("pascal", "po"), ("prodos", "po"), ("ozdos", "po")]
NAMES = ["A", "B", "C", "D"]
IN_TWO_VOLUMES = ["1/A", "1/B", "2/C", "2/D"]


class Writer:
    """Makes random changes until the mount dies. `done` has been acknowledged, and `begun` perhaps made."""

    def __init__(self, files, names, seed):
        self.names = names
        self.done = self.begun = files
        self.changes = 0
        self.random = random.Random(seed)

    def run(self, folder):
        try:
            while True:
                self.change(folder)
                self.done = self.begun
                self.changes += 1
        except OSError as error:
            assert error.errno in (errno.ENOTCONN, errno.ECONNABORTED)

    def change(self, folder):
        name, other = self.random.sample(self.names, 2)
        rest = {key: data for key, data in self.done.items() if key != name}
        action = self.random.choice(["write", "write", "write", "rename", "unlink"])
        if action == "write" or name not in self.done:
            data = self.random.randbytes(self.random.randrange(15_000))
            self.begun = {**rest, name: data}
            with opened(name, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, dir_fd=folder) as file:
                write_all(file, data[:5000])
                write_all(file, data[5000:])
        elif action == "rename":
            self.begun = {**rest, other: self.done[name]}
            os.rename(name, other, src_dir_fd=folder, dst_dir_fd=folder)
        else:
            self.begun = rest
            os.unlink(name, dir_fd=folder)


@pytest.mark.parametrize("name, extension", DISKS)
def test_a_killed_mount_leaves_each_change_whole_or_absent(name, extension, tmp_path, mount):
    kind, files = (TYPES | WIDE_TYPES)[name], {}
    image = kind.format(tmp_path, name=f"disk.{extension}")
    chance = random.Random(f"{SEED} {name} {extension}")
    for _ in range(-(-KILLS // len(DISKS))):
        writer = Writer(files, IN_TWO_VOLUMES if name in WIDE_TYPES else NAMES, chance.random())
        mounted = mount(image, chance.choice(["rw", "rw", "sync"]), "names=plain")
        with opened(mounted) as folder, ThreadPoolExecutor(1) as thread:
            running = thread.submit(writer.run, folder)
            wait_until(lambda: writer.changes or running.done())
            time.sleep(chance.uniform(0, 0.01))  # the random moment
            mounted.kill()
            running.result()

        with unchanged(image), mount(image, "ro", "names=plain") as reader:
            files = user_contents(reader)
        assert files in (writer.done, writer.begun)
        with mount(image, "names=plain") as recovered:
            assert user_contents(recovered) == files
        assert beside(image) == []
        assert_sound(kind, image, files)
