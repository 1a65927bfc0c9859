/* What sets the TRS-80's DOSes apart, as one row of parameters for each. */
#ifndef FLOP_FS_TRSDOS_VARIANTS_H
#define FLOP_FS_TRSDOS_VARIANTS_H

#include "fs/common/backend.h"

enum dos_id {
    DOS_TRSDOS23,
    DOS_NEWDOS,
    DOS_NEWDOS80,
    DOS_TRSDOS13,
    DOS_LDOS,
    DOS_TRSDOS6,
    DOS_TRSDOS23_OR_NEWDOS, /* a disk of their common layout that does not show whose it is */
    DOS_COUNT,
};

/* How granules and the directory lie on the disk. */
enum scheme {
    SCHEME_TRACKS,    /* one side, ten sectors, two granules a track */
    SCHEME_CYLINDERS, /* a lump is a cylinder, and the GAT describes the disk */
    SCHEME_LUMPS,     /* lumps ignore track edges, and a PDRIVE table describes the disk */
    SCHEME_MODEL3,    /* one side, sectors 1 to 18, six granules a track */
    SCHEME_COUNT,
};

enum dating {
    DATING_NONE,
    DATING_DAY,   /* 1980 to 1987; with the time of day and to 2011 if the GAT says so */
    DATING_MONTH, /* month and year */
};

/* What KILL leaves of a directory entry. */
enum kill {
    KILL_WIPES,
    KILL_CLEARS_FLAGS,
    KILL_CLEARS_ACTIVE,
};

/* The two designs of directory: the Model I's, which nearly every DOS took over, and TRSDOS 1.3's. */
struct design {
    unsigned entry_size;
    unsigned sector_entries;
    unsigned entry_extents;
    unsigned count_bias; /* an extent holds its granules less this */
    unsigned
        boot_prefix; /* how many of the bytes $00 $FE come before the directory's lump in the boot sector */
    bool has_fxdes;
    bool has_system_entries; /* BOOT/SYS, DIR/SYS and the overlays are files; else the HIT lists the overlays
                              */
    bool ern_rounds_up;      /* the sector count includes a partial last sector */
    bool inverted_marks;     /* it is the data, not the directory, that has the unusual address mark */
    uint8_t spare_bits;      /* what a GAT byte holds where there is no granule */
    uint16_t blank_password, master_password, lock_password; /* the hashes of "", PASSWORD and LOCKED */
};

struct dos {
    const struct fs_type *type;
    const struct design *design;
    enum scheme scheme;
    enum dating dating;
    enum kill kill;
    unsigned overlays;       /* SYS0/SYS and so on, which the DOS loads by their slots */
    unsigned reserved_slots; /* of BOOT/SYS, DIR/SYS and the overlays, how many no user file may take */
    unsigned usual_tracks;
    bool usually_double_density;
    bool model4;            /* its BASIC is not Level II, and AUTO is kept on track 0 */
    bool model1_only;       /* it knows only the directory mark that a Model III cannot see */
    uint8_t version;        /* what FORMAT puts in the GAT */
    uint8_t updated_flag;   /* set in an entry's second byte when the file is written */
    uint8_t no_shrink_flag; /* there too: the file keeps its granules */
};

extern const struct fs_type trsdos_types[];
extern const struct dos trsdos_doses[DOS_COUNT];

/* The row of one of this backend's types. */
const struct dos *trsdos_dos_of(const struct fs_type *type) NEVER_NULL;

#endif
