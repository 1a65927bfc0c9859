/* The members of this backend's table, which fs/backend.h describes, by the file that holds them. */
#ifndef FLOP_FS_TRSDOS_MEMBERS_H
#define FLOP_FS_TRSDOS_MEMBERS_H

#include "fs/trsdos/layout.h"

/* strangers.c */
const char *trs_identify(struct disk *disk, bool *sure);

/* gat.c */
enum allocation trs_allocation(struct fs *fs, uint32_t sector);
int trs_set_allocation(struct fs *fs, uint32_t sector, bool used);
void trs_space(struct fs *fs, uint32_t folder, struct space *space);

/* files.c. The first describes the file in a slot, live or deleted, as `list` does. */
void trs_load_entry(struct fs *fs, unsigned dec, struct entry *entry);
void trs_list(struct fs *fs, uint32_t folder, bool deleted, struct entries *out);
int trs_read(struct fs *fs, const struct entry *entry, enum extent extent, struct buf *out,
             struct error *error);
void trs_sectors(struct fs *fs, const struct entry *entry, struct sector_list *out);

/* store.c */
int trs_cost(struct fs *fs, const struct entry *old, const struct attrs *attrs, enum extent extent,
             struct span bytes, struct cost *cost, struct error *error);
int trs_store(struct fs *fs, struct entry *entry, enum extent extent, struct span bytes, struct error *error);
int trs_set_attrs(struct fs *fs, struct entry *entry, const struct attrs *attrs, struct error *error);
int trs_rename(struct fs *fs, struct entry *entry, uint32_t folder, const struct stored_name *name,
               const struct entry *replaced, struct error *error);
int trs_remove(struct fs *fs, const struct entry *entry, struct error *error);
int trs_undelete(struct fs *fs, struct entry *entry, const struct stored_name *name, struct error *error);

/* Stores a system disk's overlay in the same slot of a new disk, from the same granule on if that is free. */
int trs_copy_overlay(struct fs *fs, struct fs *from, unsigned dec, struct error *error);

/* attributes.c. The functions read and write the disk's own attributes, as printable text. */
extern const struct file_attribute trs_file_attributes[];
extern const struct disk_attribute trs_disk_attributes[];
bool trs_get_name(struct fs *fs, struct buf *value);
bool trs_get_date(struct fs *fs, struct buf *value);
int trs_set_auto(struct fs *fs, const char *value, struct error *error);

/* Appends bytes of the disk as text, up to a zero, without the blanks at their end, and with '?' for any that
 * is not printable ASCII. */
void trs_add_printable(struct buf *out, const uint8_t *bytes, size_t size);

/* check.c */
void trs_check(struct fs *fs, unsigned repairs, struct report *report);

/* description.c and catalog.c */
void trs_describe(struct fs *fs, const struct entry *entry, struct facts *facts);
void trs_catalog(struct fs *fs, struct buf *out);

/* format.c */
int trs_plan(const struct format_request *request, struct geometry *geometry, struct error *error);
int trs_format(struct disk *disk, const struct format_request *request, struct error *error);

/* system.c. The first refuses a system disk that could not boot a disk of this DOS and geometry. */
int trs_vet_system(const struct dos *dos, const struct geometry *geometry, struct fs *system,
                   struct error *error);
int trs_install_system(struct fs *fs, const struct format_request *request, struct error *error);

#endif
