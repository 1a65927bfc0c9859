"""Images on hosts that cache or ignore case: sshfs, and a card under exfat-fuse."""

import os
import shutil
import signal

import pytest

from harness import hosts
from harness.disks import TYPES, letters
from harness.files import contents
from harness.needs import need_tool
from harness.programs import FLOP, flop, run, wait_until

pytestmark = pytest.mark.once

ATARI = TYPES["atari2"]
OLD = {"OLD": letters(900)}


@pytest.fixture
def share(tmp_path):
    """A server's folder, and the same as a client sees it."""
    served = tmp_path / "served"
    served.mkdir()
    with hosts.sshfs(served, tmp_path / "client") as client:
        yield served, client


@pytest.fixture
def card(tmp_path):
    with hosts.exfat(tmp_path / "card") as point:
        yield point


def put(image, name, **how):
    return flop("put", "--as", name, image, "-", input=name.encode(), **how)


def names(image):
    return set(flop("ls", image).out.split())


def keeping_times(image, change):
    """A change within the second that SFTP's times cannot tell apart."""
    before = image.stat()
    change()
    os.utime(image, ns=(before.st_atime_ns, before.st_mtime_ns))


def rebuild(image, *new):
    """Replaces the file, as rsync and builds do."""
    built = shutil.copy(image, image.with_name("built" + "".join(image.suffixes)))
    for name in new:
        put(built, name)
    os.replace(built, image)


@pytest.mark.parametrize("name", ["disk.atr", "disk.atr.gz"])
@pytest.mark.parametrize("change", [put, rebuild])
def test_a_commit_never_undoes_the_servers(share, mount, name, change):
    served, client = share
    image = ATARI.holding(served, OLD, name=name)
    with mount(client / name) as mounted:
        assert contents(mounted) == OLD
        draft = os.open(mounted / "OLD", os.O_WRONLY | os.O_APPEND)
        os.write(draft, letters(500))
        keeping_times(image, lambda: change(image, "THEIRS"))
        with pytest.raises(OSError):
            os.close(draft)
        (mounted / "OURS").write_bytes(b"OURS")
        assert names(image) == {"OLD", "THEIRS", "OURS"}
    assert flop("cat", image, "OLD", "THEIRS", "OURS").data == OLD["OLD"] + b"THEIRSOURS"
    flop("check", image)


def test_a_commit_reaches_a_file_that_was_replaced_by_its_like(share, mount):
    served, client = share
    image = ATARI.holding(served, OLD)
    with mount(client / image.name) as mounted:
        keeping_times(image, lambda: rebuild(image))
        (mounted / "OURS").write_bytes(b"OURS")
        assert names(image) == {"OLD", "OURS"}


def test_client_and_server_take_turns(share, mount):
    served, client = share
    image = ATARI.holding(served, OLD, name="disk.atr.gz")
    with mount(client / image.name) as mounted:
        for turn in range(3):
            put(image, f"SERVER{turn}")
            (mounted / f"MOUNT{turn}").write_bytes(b"MOUNT")
    for turn in range(3):
        put(image, f"LATER{turn}")
        put(client / image.name, f"CLIENT{turn}")
    assert len(names(image)) == 13


def test_a_large_image_does_not_take_its_own_writes_for_anothers(share, mount):
    served, client = share
    image = TYPES["mydos"].format(served, "--sectors", "20000", "--density", "double")
    os.utime(image, (1e9, 1e9))
    with mount(client / image.name) as mounted:
        for turn in range(3):
            (mounted / f"F{turn}").write_bytes(letters(9000))
        assert "another program" not in mounted.log
    assert names(image) == {"F0", "F1", "F2"}


@pytest.mark.parametrize("change", [put, rebuild])
def test_a_mount_follows_the_server(share, mount, change):
    served, client = share
    image = ATARI.holding(served, OLD)
    with mount(client / image.name, "ro") as mounted:
        assert mounted.names() == ["OLD"]
        change(image, "THEIRS")
        wait_until(lambda: "THEIRS" in mounted.names(), 15)  # sshfs would keep its times for 20 s


def test_every_spelling_has_the_one_lock(card, mount):
    image = ATARI.holding(card / "Spiele", OLD, name="ärger.atr")
    with mount(card / "SPIELE" / "Ärger.ATR") as mounted:
        assert str(mounted) in put(image, "THEIRS", status=1).err
        (mounted / "OURS").write_bytes(b"OURS")
        assert names(image) == {"OLD", "OURS"}
    put(card / "spiele" / "ÄRGER.ATR", "THEIRS")
    assert names(image) == {"OLD", "OURS", "THEIRS"}


def test_a_write_under_another_spelling_is_not_undone(tmp_path, card, mount):
    image = ATARI.holding(card, OLD, name="v.atr")
    other = ATARI.holding(tmp_path, {**OLD, "THEIRS": b"THEIRS"})
    with mount(image) as mounted:
        assert contents(mounted) == OLD
        with open(card / "V.ATR", "r+b") as emulator:
            emulator.write(other.read_bytes())
        (mounted / "OURS").write_bytes(b"OURS")
    assert names(image) == {"OLD", "THEIRS", "OURS"}


@pytest.mark.parametrize("stem", ["v", "v" * 245], ids=["beside the image", "in the state folder"])
def test_every_spelling_finds_the_journal(tmp_path, card, stem):
    need_tool("strace")
    image = ATARI.holding(card, OLD, name=f"{stem}.atr")
    before = image.read_bytes()
    (tmp_path / "NEW").write_bytes(letters(900))
    # The first write is the journal, and the second is a part of the change.
    run("strace", "-o", os.devnull, "-e", "inject=pwrite64:signal=KILL:when=3", FLOP, "put",
        card / f"{stem.upper()}.atr", tmp_path / "NEW", status=-signal.SIGKILL)
    assert (card / f"{stem.upper()}.atr").read_bytes() != before
    other = card / f"{stem}.ATR"
    assert names(other) == {"OLD"}
    flop("check", "--repair", other)
    assert other.read_bytes() == before


def test_one_copy_never_replaces_another_that_differs_in_case(tmp_path, card):
    image = TYPES["dos33"].holding(tmp_path, {"Twin": b"FIRST\n", "Twix": b"SECOND\n"})
    image.write_bytes(image.read_bytes().replace(bytes(c | 0x80 for c in b"Twix"),
                                                 bytes(c | 0x80 for c in b"TWIN")))
    flop("get", "-C", tmp_path / "out", image)
    assert contents(tmp_path / "out") == {"Twin": b"FIRST\n", "TWIN": b"SECOND\n"}
    assert "TWIN: the host ignores case" in flop("get", "-C", card, image, status=1).err
    assert contents(card) == {"Twin": b"FIRST\n"}
