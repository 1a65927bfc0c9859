libflop_a_SOURCES += \
    src/fs/trsdos/attributes.c src/fs/trsdos/attributes.h \
    src/fs/trsdos/backend.c src/fs/trsdos/backend.h \
    src/fs/trsdos/catalog.c src/fs/trsdos/catalog.h \
    src/fs/trsdos/chain.c src/fs/trsdos/chain.h \
    src/fs/trsdos/check.c src/fs/trsdos/check.h \
    src/fs/trsdos/describe.c src/fs/trsdos/describe.h \
    src/fs/trsdos/directory.c src/fs/trsdos/directory.h \
    src/fs/trsdos/dump.c src/fs/trsdos/dump.h \
    src/fs/trsdos/edit.c src/fs/trsdos/edit.h \
    src/fs/trsdos/evidence.c src/fs/trsdos/evidence.h \
    src/fs/trsdos/format.c src/fs/trsdos/format.h \
    src/fs/trsdos/fpde.c src/fs/trsdos/fpde.h \
    src/fs/trsdos/gat.c src/fs/trsdos/gat.h \
    src/fs/trsdos/hazard.c src/fs/trsdos/hazard.h \
    src/fs/trsdos/layout.c src/fs/trsdos/layout.h \
    src/fs/trsdos/pdrive.c src/fs/trsdos/pdrive.h \
    src/fs/trsdos/placement.c src/fs/trsdos/placement.h \
    src/fs/trsdos/probe.c src/fs/trsdos/probe.h \
    src/fs/trsdos/read.c src/fs/trsdos/read.h \
    src/fs/trsdos/search.c src/fs/trsdos/search.h \
    src/fs/trsdos/store.c src/fs/trsdos/store.h \
    src/fs/trsdos/system.c src/fs/trsdos/system.h \
    src/fs/trsdos/variants.c src/fs/trsdos/variants.h

unit_sources += \
    tests/fs/trsdos/attributes_test.c \
    tests/fs/trsdos/check_test.c \
    tests/fs/trsdos/describe_test.c \
    tests/fs/trsdos/dump_test.c \
    tests/fs/trsdos/evidence_test.c \
    tests/fs/trsdos/format_test.c \
    tests/fs/trsdos/probe_test.c \
    tests/fs/trsdos/store_test.c \
    tests/fs/trsdos/system_test.c \
    tests/fs/trsdos/tandy.c tests/fs/trsdos/tandy.h
