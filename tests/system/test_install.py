"""An installed flopfs: its files, mount(8) and fstab, mkfs and fsck, syslog, and the desktop."""

import os
import re
import shutil
import socket
from pathlib import Path

import pytest

from harness.mounts import mount_entry
from harness.needs import need, need_fuse, need_namespace, need_tool
from harness.programs import BUILD, CHECKOUT, FLOPFS, PATIENCE, flop, run, tool

IMAGES = CHECKOUT / "images"
SAMPLES = ("apple.dsk", "atari.atr", "trs80.jv1")


def make(target, root):
    need_tool("make")
    run("make", "-C", BUILD, target, "prefix=/usr", f"DESTDIR={root}", timeout=10 * PATIENCE)


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if not path.is_dir()}


@pytest.fixture(scope="module")
def usr(tmp_path_factory):
    """What `make install` would put in /usr."""
    root = tmp_path_factory.mktemp("installed")
    make("install", root)
    return root / "usr"


@pytest.fixture
def image(tmp_path):
    return shutil.copyfile(IMAGES / "atari.atr", tmp_path / "my disk.atr")


@pytest.fixture
def installed(usr, tmp_path):
    """Runs a script in a mount namespace of its own, in which flopfs is installed in /usr."""
    need_namespace()
    need_fuse()
    need("overlay" in Path("/proc/filesystems").read_text(), "overlayfs")
    (tmp_path / "mnt").mkdir()

    def script(text):
        prologue = """
            mount -t overlay -o "lowerdir=$1:/usr" overlay /usr
            mount -t tmpfs tmpfs /run  # mount(8) keeps notes there
            PATH=/usr/sbin:/usr/bin:/sbin:/bin
            trap '! mountpoint -q mnt || umount -l mnt' EXIT
        """
        return tool("unshare", "--mount", "bash", "-euc", prologue + text, "bash", usr, cwd=tmp_path).out

    return script


def test_every_program_is_installed_with_its_page(usr):
    programs = {"bin/flop", "bin/flopfs", "bin/flopfs-open", "sbin/fsck.flopfs", "sbin/mkfs.flopfs",
                "sbin/mount.flopfs", "sbin/mount.fuse.flopfs", "sbin/fsck.fuse.flopfs"}
    assert {name for name in files_in(usr) if not name.startswith("share/")} == programs
    for program in programs:
        section = 8 if program.startswith("sbin") else 1
        assert os.access(usr / program, os.X_OK)
        assert (usr / f"share/man/man{section}/{Path(program).name}.{section}").is_file()


def test_the_manual_the_samples_and_the_completion_are_installed(usr):
    assert files_in(usr / "share/doc/flopfs/docs") == files_in(CHECKOUT / "docs")
    assert files_in(usr / "share/flopfs/images") == set(SAMPLES)
    for name in ("flop", "flopfs"):
        assert "complete " in (usr / "share/bash-completion/completions" / name).read_text()


def test_uninstall_takes_every_file_away(tmp_path):
    make("install", tmp_path)
    make("uninstall", tmp_path)
    assert files_in(tmp_path) == set()


@pytest.mark.parametrize("kind", ["fuse.flopfs", "flopfs"])
def test_mount_takes_the_type_and_findmnt_shows_the_image(kind, installed, image):
    shown = installed(f"""
        mount -t {kind} "my disk.atr" mnt
        findmnt -n -o SOURCE,FSTYPE mnt
        echo HELLO >mnt/NEW
        umount mnt
    """)
    assert shown == f"{image} fuse.flopfs\n"
    assert flop("cat", image, "NEW").out == "HELLO\n"


@pytest.mark.parametrize("kind", ["fuse.flopfs", "flopfs"])
def test_an_fstab_line_takes_the_standard_options_and_ours(kind, installed, image, tmp_path):
    source = str(image).replace(" ", r"\040")
    options = "noauto,user,nofail,x-systemd.automount,ro,text"
    (tmp_path / "fstab").write_text(f"{source} {tmp_path}/mnt {kind} {options} 0 0\n")
    flags, *listing = installed("""
        mount -T fstab -a
        test -z "$(ls mnt)"
        mount -T fstab "$PWD/mnt"
        findmnt -n -o VFS-OPTIONS mnt
        cat mnt/HELLO.BAS
    """).splitlines()
    assert {"ro", "nosuid", "nodev", "noexec"} <= set(flags.split(","))
    assert listing[0] == "10 GRAPHICS 0"


@pytest.mark.parametrize("kind", ["fuse.flopfs", "flopfs"])
def test_the_flags_of_mount_are_obeyed(kind, installed, image):
    shown = installed(f"""
        try() {{
            mount -t {kind} "$@" "my disk.atr" mnt 2>/dev/null || echo refused
            if mountpoint -q mnt; then echo mounted; umount mnt; fi
        }}
        try -f
        try -o unheard-of
        try -s -o unheard-of
        try -n -o nosymfollow,silent,atime,x-any.thing=1
        try -f -v | grep -c "would mount"
    """)
    assert shown.split() == ["refused", "mounted", "mounted", "1"]


def test_mount_can_mount_in_another_namespace(installed, image):
    shown = installed("""
        mkfifo ready
        unshare --mount sh -c 'echo >ready; exec sleep 600' &
        trap "kill $!" EXIT
        read <ready
        mount -N $! -t flopfs "$PWD/my disk.atr" "$PWD/mnt"
        ls mnt
        findmnt -N $! -n -o FSTYPE "$PWD/mnt"
        umount -N $! "$PWD/mnt"
    """)
    assert shown == "fuse.flopfs\n"


@pytest.mark.parametrize("kind", ["fuse.flopfs", "flopfs"])
def test_fsck_takes_the_type_from_fstab(kind, usr, tmp_path, monkeypatch):
    image = shutil.copyfile(IMAGES / "atari.atr", tmp_path / "work.atr")
    (tmp_path / "fstab").write_text(f"{image} /mnt/work {kind} noauto,user,nofail 0 0\n")
    monkeypatch.setenv("FSTAB_FILE", str(tmp_path / "fstab"))
    monkeypatch.setenv("PATH", f"{usr}/sbin:/usr/sbin:/sbin:{os.environ['PATH']}")
    with open(image, "r+b") as file:
        file.seek(16 + 359 * 128 + 3)  # the VTOC's count of free sectors
        file.write(b"\1\0")
    run("fsck", image, status=4)
    run("fsck", "-y", image, status=1)
    assert "clean" in tool("fsck", image).out


def test_mount_fails_with_the_reason(installed, tmp_path):
    (tmp_path / "empty").touch()
    assert re.fullmatch(r"flopfs: .*empty: .*\nfailed\n",
                        installed("mount -t flopfs empty mnt 2>&1 || echo failed"))


def test_mkfs_and_fsck_find_their_helpers(usr, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", f"{usr}/sbin:/usr/sbin:/sbin:{os.environ['PATH']}")
    image = tmp_path / "new.atr"
    tool("mkfs", "-t", "flopfs", "-T", "atari2", image)
    tool("fsck", "-t", "flopfs", image)

    with open(image, "r+b") as file:
        file.seek(16 + 359 * 128 + 3)  # the VTOC's count of free sectors
        file.write(b"\1\0")
    run("fsck", "-t", "flopfs", "-n", image, status=4)
    run("fsck", "-t", "flopfs", "-y", image, status=1)
    tool("fsck", "-t", "flopfs", image)


def test_a_daemon_logs_to_syslog(installed, image, tmp_path):
    (tmp_path / "dev").mkdir()
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as log:
        folder = os.open(tmp_path / "dev", os.O_PATH)
        log.bind(f"/proc/self/fd/{folder}/log")  # a socket's path must be short
        os.close(folder)
        log.settimeout(PATIENCE)
        installed("""
            for device in fuse null; do
                touch dev/$device
                mount --bind /dev/$device dev/$device
            done
            mount --rbind dev /dev
            flopfs "my disk.atr" mnt
            echo "10 PRINT (" >wrong.bas
            cp wrong.bas mnt/.text/HELLO.BAS 2>/dev/null || true
        """)
        assert re.search(rb"flopfs\[\d+\]: .*HELLO\.BAS.*line", log.recv(4096))


@pytest.fixture(scope="module")
def mime_type(usr, tmp_path_factory):
    """Says what a desktop would take a file for, with our types beside the system's."""
    data = tmp_path_factory.mktemp("data")
    system = Path("/usr/share/mime/packages/freedesktop.org.xml")
    need(system.exists(), "shared-mime-info")
    need_tool("gio")
    shutil.copytree(usr / "share/mime", data / "mime")
    shutil.copy(system, data / "mime/packages")
    environment = {**os.environ, "XDG_DATA_HOME": str(data), "XDG_DATA_DIRS": str(data)}
    run("update-mime-database", data / "mime", env={**environment, "PKGSYSTEM_ENABLE_FSYNC": "0"})
    return lambda path: run("gio", "info", "-a", "standard::content-type", path,
                            env=environment).out.split()[-1]


@pytest.mark.parametrize("sample, extension, has_magic", [
    ("apple.dsk", "dsk", False), ("apple.dsk", "do", False), ("apple.dsk", "nib", False),
    ("apple.dsk", "2mg", True), ("apple.dsk", "woz", True), ("atari.atr", "atr", True),
    ("atari.atr", "xfd", False), ("trs80.jv1", "jv3", False), ("trs80.jv1", "dmk", False),
    ("trs80.jv1", "hfe", True), ("atari.atr", "imd", True)])
def test_the_desktop_entry_is_offered_for_an_image(sample, extension, has_magic, mime_type, usr, tmp_path):
    offered = re.search(r"^MimeType=(.*)", (usr / "share/applications/flopfs.desktop").read_text(), re.M)[1]
    image = tmp_path / f"disk.{extension}"
    flop("convert", IMAGES / sample, image)
    assert mime_type(image.rename(tmp_path / "nameless") if has_magic else image) in offered.split(";")


def test_a_translation_stays_gettexts(mime_type, tmp_path):
    (tmp_path / "de.po").write_text('msgid "disk"\nmsgstr "Diskette"\n')
    assert mime_type(tmp_path / "de.po") == "text/x-gettext-translation"


@pytest.fixture
def desktop(usr, tmp_path, monkeypatch):
    """A home folder, and stand-ins for the desktop's programs that note their last argument in it."""
    need_fuse()
    for name in ("xdg-open", "notify-send"):
        (tmp_path / name).write_text(f'#!/bin/sh\nfor last; do :; done\necho "$last" >>"$HOME/{name}.log"\n')
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{usr}/bin:{os.environ['PATH']}")
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("FLOPFS_DISKS", raising=False)
    return tmp_path


def test_opening_an_image_mounts_it_once_and_shows_the_folder(desktop, image):
    point = desktop / "Disks" / image.name
    tool("flopfs-open", image)
    tool("flopfs-open", image)
    assert (desktop / "xdg-open.log").read_text() == f"{point}\n" * 2
    assert "HELLO.BAS" in os.listdir(point)


def test_a_second_image_of_one_name_gets_a_folder_of_its_own(desktop, image):
    (desktop / "other").mkdir()
    other = shutil.copy(image, desktop / "other")
    tool("flopfs-open", image)
    tool("flopfs-open", other)
    assert mount_entry(desktop / "Disks" / f"{image.name} (2)")[0] == str(other)


def test_the_desktop_hears_why_an_image_would_not_mount(desktop):
    (desktop / "empty.dsk").touch()
    said = tool("flopfs-open", desktop / "empty.dsk", status=1).err
    assert "empty.dsk" in said and (desktop / "notify-send.log").read_text() == said
    assert os.listdir(desktop / "Disks") == []


def test_the_samples_can_be_remade_byte_for_byte(usr, tmp_path, monkeypatch):
    need_tool("ca65")
    need_tool("z80asm")
    monkeypatch.setenv("PATH", f"{usr}/bin:{os.environ['PATH']}")
    run(IMAGES / "remake", tmp_path)
    for name in SAMPLES:
        assert (tmp_path / name).read_bytes() == (IMAGES / name).read_bytes(), f"{name}: run images/remake"


def test_the_man_page_has_every_mount_option():
    page = (CHECKOUT / "man/flopfs.1").read_text()
    options = re.findall(r"^  (\w+)(?:=\w+)?(?:, (\w+))?", run(FLOPFS, "--help").out, re.M)
    assert len(options) > 10
    for option in filter(None, sum(options, ())):
        assert re.search(rf"^\.It Cm (.* )?{option}\b", page, re.M), option
