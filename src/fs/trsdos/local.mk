libflop_a_SOURCES += \
    src/fs/trsdos/attributes.c \
    src/fs/trsdos/attrs.c src/fs/trsdos/attrs.h \
    src/fs/trsdos/backend.c src/fs/trsdos/members.h \
    src/fs/trsdos/catalog.c \
    src/fs/trsdos/chain.c src/fs/trsdos/chain.h \
    src/fs/trsdos/check.c \
    src/fs/trsdos/description.c \
    src/fs/trsdos/detection.c src/fs/trsdos/detection.h \
    src/fs/trsdos/directory.c src/fs/trsdos/directory.h \
    src/fs/trsdos/dos.c src/fs/trsdos/dos.h \
    src/fs/trsdos/dump.c src/fs/trsdos/dump.h \
    src/fs/trsdos/evidence.c src/fs/trsdos/evidence.h \
    src/fs/trsdos/files.c \
    src/fs/trsdos/format.c \
    src/fs/trsdos/gat.c src/fs/trsdos/gat.h \
    src/fs/trsdos/layout.c src/fs/trsdos/layout.h \
    src/fs/trsdos/pdrive.c src/fs/trsdos/pdrive.h \
    src/fs/trsdos/placement.c src/fs/trsdos/placement.h \
    src/fs/trsdos/store.c \
    src/fs/trsdos/strangers.c \
    src/fs/trsdos/system.c \
    src/fs/trsdos/trsdos.h

unit_sources += \
    tests/fs/trsdos/attributes_test.c \
    tests/fs/trsdos/check_test.c \
    tests/fs/trsdos/description_test.c \
    tests/fs/trsdos/detection_test.c \
    tests/fs/trsdos/dump_test.c \
    tests/fs/trsdos/evidence_test.c \
    tests/fs/trsdos/format_test.c \
    tests/fs/trsdos/tandy.c tests/fs/trsdos/tandy.h \
    tests/fs/trsdos/store_test.c \
    tests/fs/trsdos/system_test.c
