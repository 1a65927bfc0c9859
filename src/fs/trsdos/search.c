/* Finding the layout and the DOS of a disk. No field can be trusted to say either, so each layout that the
 * tracks allow is tried, and judged by how well the directory and the GAT then agree. */
#include "fs/trsdos/search.h"

#include "base/bytes.h"
#include "fs/trsdos/chain.h"
#include "fs/trsdos/evidence.h"
#include "fs/trsdos/gat.h"
#include "fs/trsdos/pdrive.h"

enum {
    MIN_LUMP_GRANULES = 2,
    MAX_DIRECTORY_GRANULES = 6, /* of NEWDOS/80 */
    MODEL3_TRACKS = 40,
    MODEL3_PATCHED_TRACKS = 80,
    FIRST_NEWDOS_OVERLAY = 11,
    MAX_SEARCHES = 16,
};

struct search {
    struct disk *disk;
    const struct dos *wanted; /* or NULL */
    enum lead lead;
    unsigned searches;
    bool takes_any; /* only `found` is wanted */
    bool found;
    struct candidate best;
};

static bool has_version_of(const uint8_t *gat, enum dos_id id)
{
    return gat[GAT_VERSION] >> 4 == trsdos_doses[id].version >> 4;
}

static bool is_of_ldos(const uint8_t *gat)
{
    return has_version_of(gat, DOS_LDOS) || has_version_of(gat, DOS_TRSDOS6);
}

/* Whether the GAT has the fields in which LDOS and TRSDOS 6 describe the disk. */
static bool is_self_describing(const struct layout *layout, const uint8_t *gat)
{
    return layout->dos->scheme == SCHEME_CYLINDERS && is_of_ldos(gat);
}

static void size_directory(struct layout *layout)
{
    layout->directory_sectors = MIN_DIRECTORY_SECTORS;
    unsigned stated = trsdos_stated_directory_granules(layout) * layout->granule_sectors;
    unsigned most = MIN(trsdos_cylinder_sectors(layout), MAX_DIRECTORY_SECTORS);

    if (layout->dos->scheme == SCHEME_LUMPS) {
        most = MAX_DIRECTORY_GRANULES * layout->granule_sectors;
        stated = stated
                     ? stated
                     : (unsigned)MIN_DIRECTORY_SECTORS + trsdos_table(layout, HIT_SECTOR)[HIT_EXTRA_SECTORS];
        stated = stated <= most && stated % layout->granule_sectors == 0 ? stated : MIN_DIRECTORY_SECTORS;
    }
    layout->directory_sectors = MAX(MIN(stated ? stated : most, most), MIN_DIRECTORY_SECTORS);
}

/* The two share a layout. Only a system disk shows whose it is: NEWDOS+ has more overlays. */
static enum dos_id which_trsdos2(const struct layout *layout)
{
    if (trsdos_is_overlay(layout, trsdos_overlay_dec(FIRST_NEWDOS_OVERLAY))) {
        return DOS_NEWDOS;
    }
    bool true_hash = trsdos_table(layout, HIT_SECTOR)[DEC_DIRECTORY] ==
                     trsdos_name_hash(trsdos_entry(layout, DEC_DIRECTORY) + FPDE_NAME);
    return trsdos_is_overlay(layout, DEC_SYS0) && !true_hash ? DOS_TRSDOS23 : DOS_TRSDOS23_OR_NEWDOS;
}

/* The DOS of a layout that has been tried with the first row of its scheme, or NULL if another scheme reads
 * the disk in the same way and has the better claim. */
static const struct dos *choose_dos(const struct layout *layout)
{
    const uint8_t *gat = trsdos_table(layout, GAT_SECTOR);
    bool ldos = is_of_ldos(gat);
    bool newdos80 = !ldos && (has_version_of(gat, DOS_NEWDOS80) || trsdos_pdrive_lumps(layout) > 0);
    bool by_cylinder = layout->lump_granules * layout->granule_sectors == trsdos_cylinder_sectors(layout);
    bool like_trsdos2 = trsdos_cylinder_sectors(layout) == SINGLE_DENSITY_SECTORS;
    bool like_newdos80 = layout->disk->geometry.track_sectors == SINGLE_DENSITY_SECTORS;

    switch (layout->dos->scheme) {
    case SCHEME_TRACKS:
        return ldos || newdos80 ? NULL : &trsdos_doses[which_trsdos2(layout)];
    case SCHEME_CYLINDERS:
        if ((newdos80 && like_newdos80) || (!ldos && like_trsdos2)) {
            return NULL;
        }
        return &trsdos_doses[has_version_of(gat, DOS_TRSDOS6) ? DOS_TRSDOS6 : DOS_LDOS];
    case SCHEME_LUMPS:
        return !newdos80 && by_cylinder && layout->first_track == 0 ? NULL : layout->dos;
    default:
        return layout->dos;
    }
}

/* How many lumps the disk says that it has, or 0. */
static unsigned stated_lumps(const struct layout *layout, const uint8_t *gat)
{
    if (layout->dos->scheme == SCHEME_MODEL3) {
        return layout->disk->geometry.tracks < MODEL3_PATCHED_TRACKS ? MODEL3_TRACKS : MODEL3_PATCHED_TRACKS;
    }
    if (layout->dos->scheme == SCHEME_LUMPS) {
        return trsdos_pdrive_lumps(layout);
    }
    /* A zero may also mean that no one filled the field in. */
    return is_self_describing(layout, gat) && gat[GAT_EXTRA_CYLINDERS]
               ? BASE_CYLINDERS + gat[GAT_EXTRA_CYLINDERS]
               : 0;
}

/* Some DOSes and tools leave other things where the lockout table belongs. */
static bool lockout_is_credible(const struct layout *layout, const uint8_t *gat)
{
    return 2 * trsdos_count_odd_lumps(layout, gat + GAT_LOCKOUT) < trsdos_lumps(layout) &&
           !trsdos_is_used(layout, gat + GAT_LOCKOUT, trsdos_directory_granule(layout));
}

/* Sets the most granules that the disk may have: those of the image, or more if that has been cut short. */
static void size_generously(struct layout *layout, const uint8_t *gat, unsigned stated)
{
    unsigned held = (unsigned)pieces(trsdos_capacity(layout), layout->lump_granules);
    bool small = stated ? stated <= GAT_LOCKOUT
                        : held <= GAT_LOCKOUT || layout->dos->scheme == SCHEME_TRACKS ||
                              (held < MAX_LUMPS && !all_bytes(gat + held, MAX_LUMPS - held, 0xFF));
    unsigned most = (small ? GAT_LOCKOUT : MAX_LUMPS) * layout->lump_granules;

    layout->granules = MIN(MAX(trsdos_capacity(layout), stated * layout->lump_granules), most);
    layout->has_lockout = small && layout->directory_lump < GAT_LOCKOUT && lockout_is_credible(layout, gat);
    while (!stated && layout->has_lockout && held < GAT_LOCKOUT &&
           gat[GAT_LOCKOUT + held] == trsdos_empty_lump(layout)) {
        layout->granules = ++held * layout->lump_granules;
    }
}

/* Leaves out the lumps at the end that are in the image, but are no part of the file system. */
static void trim(struct layout *layout, const uint8_t *gat, unsigned stated, const bool *owned)
{
    unsigned least = trsdos_directory_granule(layout) + trsdos_directory_granules(layout);

    for (unsigned lump = trsdos_lumps(layout); lump-- > 0 && lump * layout->lump_granules >= least;) {
        bool absent = gat[lump] == 0xFF && (layout->has_lockout ? gat[GAT_LOCKOUT + lump] == 0xFF : !stated);

        if (!(absent || (stated && lump >= stated)) ||
            memchr(owned + lump * layout->lump_granules, true, layout->lump_granules)) {
            return;
        }
        layout->granules = lump * layout->lump_granules;
    }
}

static void weigh_files(const struct layout *layout, const uint8_t *gat, bool *owned, struct fit *fit)
{
    struct chain chain;

    for (unsigned slot = 0; slot < trsdos_slots(layout); slot++) {
        unsigned dec = trsdos_slot_dec(layout, slot);

        if (!trsdos_is_fpde(trsdos_entry(layout, dec))) {
            continue;
        }
        trsdos_walk(layout, dec, &chain);
        fit->faults += chain.end != CHAIN_SOUND || trsdos_stated_size(layout, trsdos_entry(layout, dec)) >
                                                       trsdos_held_size(layout, &chain);
        for (unsigned i = 0; i < chain.granules.count; i++) {
            unsigned granule = chain.granules.items[i];

            fit->faults += owned[granule] || !trsdos_is_used(layout, gat, granule) ||
                           trsdos_is_locked_out(layout, gat, granule);
            owned[granule] = true;
        }
    }
}

/* Completes the layout, and finds the rest of the evidence for it. */
static void weigh(struct layout *layout, struct fit *fit)
{
    const uint8_t *gat = trsdos_table(layout, GAT_SECTOR);
    unsigned stated = stated_lumps(layout, gat);
    bool owned[MAX_GRANULES] = {false};

    size_generously(layout, gat, stated);
    weigh_files(layout, gat, owned, fit);
    trim(layout, gat, stated, owned);
    for (unsigned granule = 0; granule < layout->granules; granule++) {
        bool locked_out = trsdos_is_locked_out(layout, gat, granule);

        fit->leaks += !owned[granule] && !locked_out && trsdos_is_used(layout, gat, granule);
        fit->oddities += locked_out;
    }
    fit->oddities += trsdos_count_odd_lumps(layout, gat);
    if (is_self_describing(layout, gat)) {
        fit->faults += (layout->sides == 2) != ((gat[GAT_CONFIGURATION] & CONFIGURATION_TWO_SIDES) != 0);
        layout->extended_dates = gat[GAT_CONFIGURATION] & CONFIGURATION_EXTENDED_DATES;
    }
}

bool trsdos_fits_better(const struct fit *a, const struct fit *b)
{
    if (a->matches != b->matches) {
        return a->matches > b->matches;
    }
    if (a->faults != b->faults) {
        return a->faults < b->faults;
    }
    return a->leaks != b->leaks ? a->leaks < b->leaks : a->oddities < b->oddities;
}

/* Only a GAT that says so makes a disk two-sided when the image has one side. */
static bool has_its_sides(const struct layout *layout)
{
    const uint8_t *gat = trsdos_table(layout, GAT_SECTOR);

    return layout->sides <= layout->disk->geometry.sides ||
           (is_self_describing(layout, gat) && gat[GAT_CONFIGURATION] & CONFIGURATION_TWO_SIDES);
}

/* Whether a true directory may well have been reached with the wrong size of lump or length of track. */
static bool is_misplaced(const struct search *search, const struct layout *layout)
{
    const struct geometry *geometry = &layout->disk->geometry;
    const uint8_t *gat = trsdos_table(layout, GAT_SECTOR);
    const uint8_t *fpde = trsdos_entry(layout, DEC_DIRECTORY);
    bool headerless = layout->disk->marks_implied;
    bool ldos = is_of_ldos(gat);

    if (trsdos_gat_contradicts(layout) || (headerless && ldos && layout->dos->scheme == SCHEME_LUMPS)) {
        return true;
    }
    if (search->lead == LEAD_BOOT_SECTOR || trsdos_is_signed(layout)) {
        return false;
    }
    /* Nothing says that it lies here, and DIR/SYS may say that it does not. */
    if (layout->dos->design->has_system_entries && trsdos_is_fpde(fpde) && fpde[ENTRY_FLAGS] & FLAG_SYSTEM) {
        return true;
    }
    return headerless && (geometry->sides * geometry->track_sectors != SINGLE_DENSITY_SECTORS ||
                          layout->directory_lump != USUAL_DIRECTORY_LUMP);
}

static bool holds_its_directory(const struct layout *layout)
{
    return trsdos_directory_granule(layout) + trsdos_directory_granules(layout) <= layout->granules;
}

static void try_directory(struct search *search, struct layout layout, unsigned lump)
{
    struct fit fit = {0};

    layout.directory_lump = lump;
    if (search->best.flawless || lump == 0 || lump >= MAX_LUMPS ||
        trsdos_directory_index(&layout, 0) == NO_SECTOR || !has_its_sides(&layout)) {
        return;
    }
    size_directory(&layout);
    struct tally tally = trsdos_tally(&layout);
    if (!trsdos_has_directory(&layout, tally, search->wanted != NULL)) {
        return;
    }
    layout.misplaced = is_misplaced(search, &layout);
    if (layout.misplaced && !search->wanted) {
        return;
    }
    fit.faults = layout.misplaced;
    fit.matches = tally.matches;
    layout.dos = search->wanted ? search->wanted : choose_dos(&layout);
    if (!layout.dos) {
        return;
    }
    if (search->takes_any) {
        const uint8_t *gat = trsdos_table(&layout, GAT_SECTOR);

        /* Weighing would trim the layout, but never into its directory. */
        size_generously(&layout, gat, stated_lumps(&layout, gat));
        search->found = search->best.flawless = holds_its_directory(&layout);
        return;
    }
    weigh(&layout, &fit);
    if (holds_its_directory(&layout) && (!search->found || trsdos_fits_better(&fit, &search->best.fit))) {
        search->found = true;
        search->best.flawless = layout.dos->scheme == SCHEME_MODEL3 ||
                                (fit.faults + fit.leaks + fit.oddities == 0 && trsdos_is_signed(&layout));
        search->best.layout = layout;
        search->best.fit = fit;
    }
}

/* Tries the usual places, and each lump at which the directory's address marks begin. */
static void try_marked_lumps(struct search *search, const struct layout *layout)
{
    unsigned lumps = MIN(trsdos_capacity(layout) / layout->lump_granules, MAX_LUMPS);

    if (layout->lump_granules * layout->granule_sectors == trsdos_cylinder_sectors(layout)) {
        try_directory(search, *layout, lumps / 2);
    }
    if (layout->dos->scheme != SCHEME_LUMPS || layout->lump_granules == MIN_LUMP_GRANULES) {
        try_directory(search, *layout, USUAL_DIRECTORY_LUMP);
    }
    for (unsigned lump = 1; lump < lumps && search->searches < MAX_SEARCHES && !search->best.flawless;
         lump++) {
        unsigned position = lump * layout->lump_granules * layout->granule_sectors;

        if (!layout->dos->design->inverted_marks &&
            trsdos_has_directory_mark(layout, trsdos_index(layout, position)) &&
            !trsdos_has_directory_mark(layout, trsdos_index(layout, position - 1))) {
            search->searches++;
            try_directory(search, *layout, lump);
        }
    }
}

static void try_shape(struct search *search, struct layout layout)
{
    if (search->best.flawless || !trsdos_shape_granules(&layout)) {
        return;
    }
    if (search->lead == LEAD_MARKS) {
        try_marked_lumps(search, &layout);
        return;
    }
    const uint8_t *boot = disk_salvage(search->disk, trsdos_index(&layout, 0));
    unsigned lump = boot ? boot[layout.dos->design->boot_prefix] : 0;

    try_directory(search, layout, lump & BOOT_LUMP_MASK);
    if (lump > BOOT_LUMP_MASK) {
        try_directory(search, layout, lump);
    }
}

/* Tries every shape of a DOS's scheme, the likeliest first. */
static void try_scheme(struct search *search, enum dos_id id)
{
    const struct geometry *geometry = &search->disk->geometry;
    struct layout layout = {.disk = search->disk, .dos = &trsdos_doses[id], .sides = 1};
    enum scheme scheme = layout.dos->scheme;
    bool two_sided = scheme == SCHEME_CYLINDERS || (scheme == SCHEME_LUMPS && geometry->sides == 2);
    bool may_skip = scheme == SCHEME_LUMPS && geometry->tracks > 1 &&
                    (geometry->double_density || !search->disk->marks_implied);
    unsigned most_granules = scheme == SCHEME_LUMPS ? MAX_LUMP_GRANULES : MIN_LUMP_GRANULES;

    if (search->wanted && search->wanted->scheme != scheme) {
        return;
    }
    for (unsigned other_start = 0; other_start <= may_skip; other_start++) {
        layout.first_track = may_skip && (geometry->mixed_sectors > 0) != other_start;
        for (unsigned other_sides = 0; other_sides <= two_sided; other_sides++) {
            layout.sides = two_sided && (geometry->sides == 2) != other_sides ? 2 : 1;
            for (unsigned granules = MIN_LUMP_GRANULES; granules <= most_granules; granules++) {
                layout.lump_granules = granules;
                try_shape(search, layout);
            }
        }
    }
}

static void finish(struct layout *layout)
{
    struct run boot = trsdos_first_extent(layout, trsdos_entry(layout, DEC_BOOT));

    layout->boot_granules =
        trsdos_is_structural(layout, DEC_BOOT) && boot.first == 0 ? MAX(boot.count, 1) : 1;
    layout->lost_gat = !disk_salvage(layout->disk, trsdos_directory_index(layout, GAT_SECTOR));
    for (unsigned sector = FIRST_ENTRY_SECTOR; sector < layout->directory_sectors; sector++) {
        layout->lost_entries |= !disk_salvage(layout->disk, trsdos_directory_index(layout, sector));
    }
}

static void try_schemes(struct search *search)
{
    if (search->disk->geometry.sector_size != SECTOR_SIZE) {
        return;
    }
    if (search->disk->geometry.first_sector == 1) {
        try_scheme(search, DOS_TRSDOS13);
    }
    try_scheme(search, DOS_TRSDOS23);
    try_scheme(search, DOS_LDOS);
    try_scheme(search, DOS_NEWDOS80);
}

bool trsdos_has_layout(struct disk *disk, enum lead lead)
{
    struct search search = {.disk = disk, .lead = lead, .takes_any = true};

    try_schemes(&search);
    return search.found;
}

bool trsdos_find_layout(struct disk *disk, const struct fs_type *type, enum lead lead, struct candidate *best)
{
    struct search search = {.disk = disk, .wanted = type ? trsdos_dos_of(type) : NULL, .lead = lead};

    try_schemes(&search);
    if (search.found) {
        *best = search.best;
        finish(&best->layout);
    }
    return search.found;
}
