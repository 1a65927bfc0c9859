/* Recognising boot code, and keeping its pointer to DOS.SYS true. */
#include "fs/ataridos/boot.h"

enum {
    BOOT_SECTOR = 1,

    /* What the ROM reads. */
    BOOT_COUNT = 1,
    BOOT_ADDRESS = 2,
    BOOT_INIT = 4,
    BOOT_ENTRY = 6,
    DOS_ADDRESS = 0x0700,
    RAM_START = 0x0400, /* below are the ROM's own variables */
    RAM_END = 0xC000,

    DOS1_PRESENT = 14,
    DOS1_LINK = 16,
    DOS1_IS_PRESENT = 0xFF,
    DOS1_LOADER = 0x0712,

    /* DOS 2, and the many that copied it. */
    DFSFLG = 14, /* 0: no DOS; else the sector size in units of 128 bytes */
    DFLINK = 15,
    BLDISP = 17, /* where a sector's trailer starts */
    DOS2_LOADER = 0x0714,

    /* MyDOS patches an AND instruction of its loader, to strip file numbers from links or not to. */
    MYDOS_MARK = 0,
    MYDOS_AND = 0x33,
    MYDOS_LINK_MASK = 0x34,

    OPCODE_AND = 0x29,
    OPCODE_SEC = 0x38,
    OPCODE_JMP = 0x4C,
    OPCODE_RTS = 0x60,
    OPCODE_LDX = 0xAE,
};

const struct stored_name ataridos_dos_sys = {"DOS     SYS"};
const struct stored_name ataridos_dup_sys = {"DUP     SYS"};

bool ataridos_is_system_file(struct fs *fs, const struct entry *entry)
{
    (void)fs;
    return entry->folder == ROOT_ID && !entry->is_folder &&
           (memcmp(&entry->name, &ataridos_dos_sys, sizeof entry->name) == 0 ||
            memcmp(&entry->name, &ataridos_dup_sys, sizeof entry->name) == 0);
}

static bool has_header(const uint8_t *boot, unsigned count, unsigned loader)
{
    return boot[BOOT_COUNT] == count && get_le16(boot + BOOT_ADDRESS) == DOS_ADDRESS &&
           boot[BOOT_ENTRY] == OPCODE_JMP && get_le16(boot + BOOT_ENTRY + 1) == loader;
}

enum boot_code ataridos_boot_code(const struct dos *dos)
{
    const uint8_t *boot = ataridos_sector(dos, BOOT_SECTOR);
    if (!boot) {
        return BOOT_NONE;
    }
    if (has_header(boot, ATARI_BOOT_SECTORS, DOS2_LOADER)) {
        return boot[MYDOS_MARK] == 'M' && boot[MYDOS_AND] == OPCODE_AND ? BOOT_MYDOS : BOOT_DOS2;
    }
    if (has_header(boot, 1, DOS1_LOADER)) {
        return BOOT_DOS1;
    }
    const size_t idle_size = BOOT_ENTRY + 2;
    return all_bytes(boot + idle_size, ATARI_SINGLE_SIZE - idle_size, 0) ? BOOT_NONE : BOOT_FOREIGN;
}

uint32_t ataridos_boot_length(const struct dos *dos)
{
    if (ataridos_boot_code(dos) != BOOT_FOREIGN) {
        return 0;
    }
    const uint8_t *boot = ataridos_sector(dos, BOOT_SECTOR);
    unsigned address = get_le16(boot + BOOT_ADDRESS);
    bool fits = address >= RAM_START && address + boot[BOOT_COUNT] * (unsigned)ATARI_SINGLE_SIZE <= RAM_END;
    return fits && !all_bytes(boot, ATARI_SINGLE_SIZE, boot[0]) ? boot[BOOT_COUNT] : 0;
}

/* A loader that heeds the density hands DFSFLG to its sector routine in the X register. */
bool ataridos_boots_any_density(const struct dos *dos)
{
    const uint8_t *boot = ataridos_sector(dos, BOOT_SECTOR);
    for (size_t at = DOS2_LOADER - DOS_ADDRESS; boot && at + 3 <= ATARI_SINGLE_SIZE; at++) {
        if (boot[at] == OPCODE_LDX && get_le16(boot + at + 1) == DOS_ADDRESS + DFSFLG) {
            return true;
        }
    }
    return false;
}

/* Returning with the carry set tells the ROM that the boot has failed. */
void ataridos_write_idle_boot(struct dos *dos)
{
    uint8_t *boot = ataridos_edit(dos, BOOT_SECTOR);
    boot[BOOT_COUNT] = 1;
    put_le16(boot + BOOT_ADDRESS, DOS_ADDRESS);
    put_le16(boot + BOOT_INIT, DOS_ADDRESS + BOOT_ENTRY + 1);
    boot[BOOT_ENTRY] = OPCODE_SEC;
    boot[BOOT_ENTRY + 1] = OPCODE_RTS;
}

uint32_t ataridos_boot_pointer(const struct dos *dos)
{
    const uint8_t *boot = ataridos_sector(dos, BOOT_SECTOR);
    switch (ataridos_boot_code(dos)) {
    case BOOT_DOS1:
        return boot[DOS1_PRESENT] ? get_le16(boot + DOS1_LINK) : 0;
    case BOOT_DOS2:
    case BOOT_MYDOS:
        return boot[DFSFLG] ? get_le16(boot + DFLINK) : 0;
    default:
        return 0;
    }
}

bool ataridos_find_file(const struct dos *dos, const struct stored_name *name, struct slot *slot)
{
    for (struct slots slots = ataridos_slots(dos->disk, ROOT_SECTOR); ataridos_next_slot(&slots);) {
        if (ataridos_is_listed(slots.slot.flags) && !(slots.slot.flags & FLAG_FOLDER) &&
            memcmp(slots.raw + ENTRY_NAME, name->bytes, NAME_SIZE) == 0) {
            *slot = slots.slot;
            return true;
        }
    }
    return false;
}

static void point_at(const struct dos *dos, enum boot_code code, uint8_t *boot, const struct slot *file)
{
    if (code == BOOT_DOS1) {
        boot[DOS1_PRESENT] = DOS1_IS_PRESENT;
        put_le16(boot + DOS1_LINK, file->start);
        return;
    }
    boot[DFSFLG] = (uint8_t)(dos->layout.sector_size / ATARI_SINGLE_SIZE);
    put_le16(boot + DFLINK, file->start);
    boot[BLDISP] = (uint8_t)dos->layout.data_size;
    if (code == BOOT_MYDOS) {
        boot[MYDOS_LINK_MASK] = file->flags & FLAG_LONG_LINKS ? UINT8_MAX : SHORT_LINK_MAX >> 8;
    }
}

void ataridos_follow_dos_sys(struct dos *dos, uint32_t folder, const struct stored_name *name)
{
    if (folder != ROOT_ID || memcmp(name->bytes, ataridos_dos_sys.bytes, NAME_SIZE) != 0) {
        return;
    }
    enum boot_code code = ataridos_boot_code(dos);
    if (code == BOOT_NONE || code == BOOT_FOREIGN) {
        return;
    }
    uint8_t *boot = ataridos_edit(dos, BOOT_SECTOR);
    struct slot file;
    if (ataridos_find_file(dos, &ataridos_dos_sys, &file)) {
        point_at(dos, code, boot, &file);
    } else {
        boot[code == BOOT_DOS1 ? DOS1_PRESENT : DFSFLG] = 0;
    }
}
