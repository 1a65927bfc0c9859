/* The list of foreign formats, and the words for them. */
#include "fs/foreign/foreign.h"

#include <string.h>

#include "container/ibm/tracks.h"
#include "fs/foreign/structure.h"

struct signs {
    enum foreign_proof proof;
    bool (*test)(struct image *image); /* or else a signature: */
    size_t offset, size;
    const char *bytes;
};

#define SIGNATURE(proof, offset, text)                                                                       \
    {                                                                                                        \
        FOREIGN_##proof, NULL, (offset), sizeof(text) - 1, (text)                                            \
    }
#define STRUCTURE(proof, test)                                                                               \
    {                                                                                                        \
        FOREIGN_##proof, (test), 0, 0, NULL                                                                  \
    }

struct format {
    struct signs signs;
    const char *what;
    const char *tool; /* may be NULL */
};

static const char hxc[] = TRACKS_TOOL;
static const char applesauce[] = "Applesauce";
static const char ciderpress[] = "CiderPress II";
static const char libdsk[] = "LibDsk (dsktrans)";
static const char vice[] = "VICE's c1541";
static const char hatari[] = "Hatari";

/* These may hold a disk of one of our machines. */
static const struct format relatives[] = {
    {SIGNATURE(CERTAIN, 0, "HXCMFM\0"), "an HxC MFM track image", hxc},
    {STRUCTURE(LIKELY, foreign_is_teledisk), "a Teledisk (TD0) image", libdsk},
    {SIGNATURE(LIKELY, 0, "CQ\x14"), "a CopyQM image", libdsk},
    {STRUCTURE(LIKELY, foreign_is_supercard), "a SuperCard Pro (SCP) flux image",
     "Greaseweazle (gw convert)"},
    {SIGNATURE(CERTAIN, 0, "A2R2\xFF\n\r\n"), "an A2R flux image", applesauce},
    {SIGNATURE(CERTAIN, 0, "A2R3\xFF\n\r\n"), "an A2R flux image", applesauce},
    {SIGNATURE(CERTAIN, 0, "MAMEFLOPPYIMAGE"), "a MAME (MFI) flux image", "MAME's floptool"},
    {SIGNATURE(CERTAIN, 0, "MESSFLOPPYIMAGE"), "a MAME (MFI) flux image", "MAME's floptool"},
    {SIGNATURE(CERTAIN, 0, "N\xF5\x46\xE9l\xE5"), "a ShrinkIt (NuFX) archive", "NuLib2"},
    {STRUCTURE(LIKELY, foreign_is_ape), "an APE (PRO) image of an Atari disk", "Altirra"},
};

/* Other machines' disks, and files that are no disks. */
static const struct format strangers[] = {
    {SIGNATURE(CERTAIN, 0, "MV - CPC"), "an Amstrad CPC or Spectrum +3 DSK image", libdsk},
    {SIGNATURE(CERTAIN, 0, "EXTENDED CPC DSK"), "an Amstrad CPC or Spectrum +3 DSK image", libdsk},
    {SIGNATURE(CERTAIN, 0, "GCR-1541"), "a Commodore G64 image", vice},
    {SIGNATURE(CERTAIN, 0, "GCR-1571"), "a Commodore G71 image", vice},
    {STRUCTURE(LIKELY, foreign_is_d64), "a Commodore D64 image", vice},
    {STRUCTURE(LIKELY, foreign_is_d71), "a Commodore D71 image", vice},
    {STRUCTURE(LIKELY, foreign_is_d81), "a Commodore D81 image", vice},
    {STRUCTURE(LIKELY, foreign_is_adf), "an Amiga ADF image", "amitools (xdftool)"},
    {SIGNATURE(CERTAIN, 0, "CAPS\0\0\0\x0C"), "an IPF track image", hxc},
    {SIGNATURE(CERTAIN, 0, "RSY\0\3\0"), "an Atari ST disk in a Pasti (STX) image", hatari},
    {STRUCTURE(LIKELY, foreign_is_msa), "an Atari ST disk in an MSA image", hatari},
    {STRUCTURE(LIKELY, foreign_is_st), "an Atari ST disk", hatari},
    {STRUCTURE(LIKELY, foreign_is_fat), "a FAT disk, as of MS-DOS or the Atari ST", "mtools"},
    {SIGNATURE(CERTAIN, 0, "MOOF\xFF\n\r\n"), "a Macintosh disk in a MOOF image", ciderpress},
    {STRUCTURE(LIKELY, foreign_is_macintosh), "a Macintosh (HFS or MFS) disk", ciderpress},
    {SIGNATURE(LIKELY, 32768, "\1CD001\1"), "an ISO 9660 CD image", NULL},

    {SIGNATURE(CERTAIN, 0, "SQLite format 3\0"), "an SQLite database", NULL},
    {STRUCTURE(CERTAIN, foreign_is_elf), "an ELF program or library", NULL},
    {SIGNATURE(CERTAIN, 0, "\x89PNG\r\n\x1A\n"), "a PNG picture", NULL},
    {SIGNATURE(CERTAIN, 0, "GIF87a"), "a GIF picture", NULL},
    {SIGNATURE(CERTAIN, 0, "GIF89a"), "a GIF picture", NULL},
    {STRUCTURE(CERTAIN, foreign_is_bmp), "a BMP picture", NULL},
    {SIGNATURE(LIKELY, 0, "\xFF\xD8\xFF"), "a JPEG picture", NULL},
    {SIGNATURE(LIKELY, 0, "II*\0"), "a TIFF picture", NULL},
    {SIGNATURE(LIKELY, 0, "MM\0*"), "a TIFF picture", NULL},
    {SIGNATURE(LIKELY, 0, "%PDF-"), "a PDF document", NULL},
    {SIGNATURE(LIKELY, 8, "WAVEfmt "), "a WAV recording", NULL},
    {SIGNATURE(LIKELY, 0, "FUJI"), "an Atari cassette (CAS) image", NULL},
    {SIGNATURE(LIKELY, 257, "ustar"), "a tar archive", "tar"},
    {SIGNATURE(CERTAIN, 0, "7z\xBC\xAF\x27\x1C"), "a 7-Zip archive", "7z"},
    {SIGNATURE(CERTAIN, 0, "Rar!\x1A\7"), "a RAR archive", "unrar"},
    {SIGNATURE(CERTAIN, 0, "\xFD\x37zXZ\0"), "an xz file", "xz"},
    {SIGNATURE(LIKELY, 4, "1AY&SY"), "a bzip2 file", "bzip2"},
    {SIGNATURE(LIKELY, 0, "\x28\xB5\x2F\xFD"), "a Zstandard file", "zstd"},
};

static bool shows(struct image *image, const struct signs *signs)
{
    if (signs->test) {
        return signs->test(image);
    }
    const uint8_t *bytes = image_at(image, signs->offset, signs->size);
    return bytes && memcmp(bytes, signs->bytes, signs->size) == 0;
}

static const struct format *find(struct image *image, enum foreign_proof proof, const struct format *formats,
                                 size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (formats[i].signs.proof == proof && shows(image, &formats[i].signs)) {
            return &formats[i];
        }
    }
    return NULL;
}

int foreign_refuse(struct image *image, enum foreign_proof proof, struct error *error)
{
    const struct format *relative = find(image, proof, relatives, COUNT_OF(relatives));
    const struct format *format = relative ? relative : find(image, proof, strangers, COUNT_OF(strangers));

    if (!format) {
        return 0;
    }
    int code = relative ? ENOTSUP : ENODEV;
    return fail(error, code, "flopfs cannot read it: this is %s%s%s%s", format->what,
                format->tool ? "; " : ", not an Apple, Atari or TRS-80 disk image",
                format->tool ? format->tool : "", format->tool ? " reads it" : "");
}

/* The format that the sectors of a disk would have as a bare file, or NULL. */
static const struct format *find_in_sectors(struct disk *disk)
{
    const struct format *format = NULL;
    struct image *bare = NULL;
    struct buf bytes = {0};

    for (uint32_t index = 0; index < disk->geometry.sectors; index++) {
        const uint8_t *sector = disk_salvage(disk, index);
        uint8_t *room = buf_extend(&bytes, disk->geometry.sector_size);

        if (sector) {
            memcpy(room, sector, disk->geometry.sector_size);
        }
    }
    if (image_from_buffer("", &bytes, 0, &bare, NULL) == 0) {
        format = find(bare, FOREIGN_LIKELY, strangers, COUNT_OF(strangers));
    }
    image_close(bare);
    return format && format->tool ? format : NULL;
}

int foreign_refuse_tracks(struct disk *disk, struct error *error)
{
    const struct geometry *geometry = &disk->geometry;
    const struct format *format = find_in_sectors(disk);

    if (format) {
        return fail(error, ENODEV, "flopfs cannot read it: this is %s; %s reads it, once %s has converted it",
                    format->what, format->tool, hxc);
    }
    if (disk->flaw[0]) {
        return fail(error, ENOTSUP, "no file system found: %s", disk->flaw);
    }
    return fail(
        error, ENOTSUP,
        "flopfs cannot read it: this %s image has %u tracks of %u sectors of %u bytes, but no Atari or "
        "TRS-80 file system; %s converts it",
        disk->container->name, geometry->tracks * geometry->sides, geometry->track_sectors,
        geometry->sector_size, hxc);
}
