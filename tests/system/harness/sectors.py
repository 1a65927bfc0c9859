"""Where things lie in the plainest image of each family, for tests that damage a disk or look inside it."""


def apple_sector(track, sector):
    """The offset of a sector in a DOS-order image."""
    return (track * 16 + sector) * 256


def apple_entry(slot):
    return apple_sector(17, 15 - slot // 7) + 11 + slot % 7 * 35


def pascal_entry(slot):
    """The offset of a file's entry in an image of blocks."""
    return 1024 + 26 * (slot + 1)


def atari_sector(number):
    """The offset of a sector in a single-density ATR."""
    return 16 + (number - 1) * 128


def atari_entry(slot):
    return atari_sector(361) + slot * 16


TRS80_GAT = 17 * 10 * 256  # in a JV1


def peek(image, offset, size):
    return image.read_bytes()[offset:offset + size]


def poke(image, offset, data):
    """Changes bytes of an image in place, as an emulator does."""
    with image.open("r+b") as file:
        file.seek(offset)
        file.write(bytes(data))


def changed_blocks(before, after, size, start=0):
    """The numbers of the blocks in which two images of one length differ."""
    assert len(before) == len(after)
    return [(at - start) // size for at in range(start, len(before), size)
            if before[at:at + size] != after[at:at + size]]
