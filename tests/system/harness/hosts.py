"""Host file systems that cache or ignore case, made for real, with no network."""

import contextlib
import os
import subprocess
from pathlib import Path

from .mounts import detach, mount_entry
from .needs import need, need_fuse, need_root, need_tool
from .programs import PATIENCE, run, wait_until

SFTP_SERVERS = ["/usr/lib/openssh/sftp-server", "/usr/libexec/openssh/sftp-server",
                "/usr/lib/ssh/sftp-server"]
CARD_SIZE = 8 << 20


@contextlib.contextmanager
def serving(point, *command):
    """Runs a FUSE driver that stays in the foreground."""
    point.mkdir()
    with subprocess.Popen([str(word) for word in command], stdin=subprocess.DEVNULL,
                          stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as driver:
        try:
            wait_until(lambda: mount_entry(point) or driver.poll() is not None)
            need(mount_entry(point), f"a mount by {command[0]}")
            yield point
        finally:
            detach(point)
            with contextlib.suppress(subprocess.TimeoutExpired):
                driver.wait(PATIENCE / 12)
            driver.kill()


def sshfs(served, point):
    """Shows a folder through sshfs, which talks to an SFTP server over a pipe."""
    need_fuse()
    need_tool("sshfs")
    server = next(filter(os.path.exists, SFTP_SERVERS), None)
    need(server, "OpenSSH's sftp-server")
    ssh = point.with_name(point.name + "-ssh")
    ssh.write_text(f"#!/bin/sh\nexec {server}\n")
    ssh.chmod(0o755)
    return serving(point, "sshfs", "-f", f"-ossh_command={ssh}", f"server:{served}", point)


@contextlib.contextmanager
def exfat(point):
    """An empty card under exfat-fuse, which takes only block devices."""
    need_fuse()
    need_root()
    for name in ["mkfs.exfat", "mount.exfat-fuse", "losetup"]:
        need_tool(name)
    card = Path(f"{point}.img")
    card.touch()
    os.truncate(card, CARD_SIZE)
    run("mkfs.exfat", card)
    device = run("losetup", "--find", "--show", card, status=None).out.strip()
    need(device, "a loop device")
    try:
        with serving(point, "mount.exfat-fuse", "-d", device, point):
            yield point
    finally:
        run("losetup", "--detach", device)
