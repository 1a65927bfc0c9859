/* Between names as a directory stores them and names as the host sees them. docs/names.md has the rules. */
#ifndef FLOP_VOLUME_TREE_NAMES_H
#define FLOP_VOLUME_TREE_NAMES_H

#include "fs/common/backend.h"

enum {
    HOST_NAME_SIZE = 256
};

struct host_name {
    char text[HOST_NAME_SIZE];
};

/* A typed name, parted from its type suffix. */
struct typed_name {
    char bare[HOST_NAME_SIZE];
    char suffix[SUFFIX_SIZE]; /* empty if it has none */
    char spelt[SUFFIX_SIZE];  /* the suffix as it was typed */
};

/* Only a DOS with `typing` has suffixes. ENAMETOOLONG or EINVAL for what no host name can be. */
int name_split(const char *name, const struct typing *typing, struct typed_name *typed);

/* The type suffix at the end of a name, or NULL. */
const char *name_suffix(const char *name);

#define FORK_ENDING "#r" /* of a fork's bare name; a suffix goes between the two */

/* The length of a bare name without the "#r" that makes it a resource fork's. */
size_t name_without_fork(const struct name_rules *rules, const char *bare);

/* The listed name. Creating it gives the same stored name again. */
struct host_name name_show(const struct name_rules *rules, const struct stored_name *stored);

/* The stored name that a bare name spells, if the directory has room for it. */
bool name_parse(const struct name_rules *rules, const char *name, struct stored_name *stored);

/* The same, if the name is also one that is stored as typed. */
bool name_is_kept(const struct name_rules *rules, const char *name, struct stored_name *stored);

/* Whether two bytes of stored names are the same but for case. */
bool name_same_letter(const struct name_rules *rules, uint8_t a, uint8_t b);

/* Whether the DOS can open a file of this name. */
bool name_is_typable(const struct name_rules *rules, const struct stored_name *stored);

/* A name like `name` that the DOS can open. Attempts after the first (0) end in their number. */
struct stored_name name_derive(const struct name_rules *rules, const char *name, unsigned attempt);

/* Whether it is what sed, rsync, perl or an editor call a file that they are about to rename or delete. */
bool name_is_temporary(const char *name);

/* Whether `name` is what an editor would call a backup of `original`. */
bool name_is_backup(const char *name, const char *original);

/* Whether it says by itself that the file has been set aside: NAME~, NAME.bak, NAME___jb_old___, tmp1234. */
bool name_is_set_aside(const char *name);

/* Whether it ends in ".bas" or in the extension of one dialect, in any case. */
bool name_is_program(const char *name);

/* Whether its ending says that it is to stay text, even if it is a listing. */
bool name_is_text(const char *name);

#endif
