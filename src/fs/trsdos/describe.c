/* What `flop info` says of a disk and of a file's entry. */
#include "fs/trsdos/describe.h"

#include "base/bytes.h"
#include "fs/common/trs80.h"
#include "fs/trsdos/chain.h"
#include "fs/trsdos/fpde.h"
#include "fs/trsdos/gat.h"
#include "fs/trsdos/read.h"

static void describe_chain(const struct layout *layout, const struct chain *chain, struct facts *facts)
{
    struct buf text = {0};

    for (unsigned i = 0; i < chain->entries; i++) {
        buf_printf(&text, "%s$%02X", i ? " " : "", chain->decs[i]);
    }
    facts_text(facts, "directory_entries", "%s", buf_text(&text));
    buf_resize(&text, 0);
    for (unsigned done = 0; done < chain->granules.count;) {
        struct run run = trsdos_next_run(layout, &chain->granules, done);

        buf_printf(&text, "%s%u from %s %u granule %u", done ? ", " : "", run.count, trsdos_lump_word(layout),
                   run.first / layout->lump_granules, run.first % layout->lump_granules);
        done += run.count;
    }
    facts_number(facts, "extents", chain->extents);
    facts_text(facts, "granule_runs", "%s", text.size ? buf_text(&text) : "none");
    buf_free(&text);
}

void trsdos_describe(struct fs *fs, const struct entry *entry, struct facts *facts)
{
    static const char *const levels[] = {"full",   "kill", "rename",  "write",
                                         "update", "read", "execute", "none"};
    const struct layout *layout = fs->state;
    const uint8_t *fpde = trsdos_entry(layout, trsdos_dec_of(entry));
    struct buf content = {0};
    struct chain chain;

    facts_text(facts, "access", "%s", levels[fpde[ENTRY_FLAGS] & FLAG_PROTECTION]);
    facts_number(facts, "ending_record", get_le16(fpde + FPDE_ERN));
    facts_number(facts, "eof_byte", fpde[FPDE_EOF]);
    trsdos_walk(layout, trsdos_dec_of(entry), &chain);
    describe_chain(layout, &chain, facts);
    if (!entry->structural) {
        trsdos_read(fs, entry, CONTENT, &content, NULL);
        trs80_describe_module(buf_span(&content),
                              memcmp(fpde + FPDE_NAME + STEM_SIZE, "CMD", EXTENSION_SIZE) == 0, facts);
    }
    buf_free(&content);
}

void trsdos_describe_disk(struct fs *fs, struct facts *facts)
{
    const struct layout *layout = fs->state;
    const uint8_t *gat = trsdos_table(layout, GAT_SECTOR);
    bool has_overlays = layout->dos->design->has_system_entries
                            ? trsdos_is_overlay(layout, DEC_SYS0)
                            : trsdos_table(layout, HIT_SECTOR)[HIT_OVERLAYS + 1] < trsdos_lumps(layout) &&
                                  trsdos_table(layout, HIT_SECTOR)[HIT_OVERLAYS] != 0;
    long locked_out = 0;

    for (unsigned granule = 0; granule < layout->granules; granule++) {
        locked_out += trsdos_is_locked_out(layout, gat, granule);
    }
    facts_flag(facts, "system_disk", has_overlays);
    facts_number(facts, "sides_used", layout->sides);
    facts_number(facts, "first_track", layout->first_track);
    facts_number(facts, "lumps", trsdos_lumps(layout));
    facts_number(facts, "granules_per_lump", layout->lump_granules);
    facts_number(facts, "sectors_per_granule", layout->granule_sectors);
    facts_number(facts, "locked_out_granules", locked_out);
    facts_number(facts, "directory_lump", layout->directory_lump);
    facts_number(facts, "directory_sectors", layout->directory_sectors);
    if (layout->dos->dating == DATING_DAY) {
        facts_text(facts, "dos_version", "%X.%X", gat[GAT_VERSION] >> 4, gat[GAT_VERSION] & 0x0F);
        facts_flag(facts, "extended_dates", layout->extended_dates);
    }
}
