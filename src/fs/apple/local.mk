libflop_a_SOURCES += \
    src/fs/apple/apple.c src/fs/apple/apple.h \
    src/fs/apple/applesingle.c src/fs/apple/applesingle.h \
    src/fs/apple/bare.c src/fs/apple/bare.h \
    src/fs/apple/catalog.c src/fs/apple/catalog.h \
    src/fs/apple/chain.c src/fs/apple/chain.h \
    src/fs/apple/check.c src/fs/apple/check.h \
    src/fs/apple/describe.c src/fs/apple/describe.h \
    src/fs/apple/dos.c src/fs/apple/dos.h \
    src/fs/apple/edit.c src/fs/apple/edit.h \
    src/fs/apple/evidence.c src/fs/apple/evidence.h \
    src/fs/apple/file.c src/fs/apple/file.h \
    src/fs/apple/foreign.c src/fs/apple/foreign.h \
    src/fs/apple/format.c src/fs/apple/format.h \
    src/fs/apple/hazard.c src/fs/apple/hazard.h \
    src/fs/apple/probe.c src/fs/apple/probe.h \
    src/fs/apple/store.c src/fs/apple/store.h \
    src/fs/apple/types.c src/fs/apple/types.h \
    src/fs/apple/vtoc.c src/fs/apple/vtoc.h

unit_sources += \
    tests/fs/apple/applesingle_test.c \
    tests/fs/apple/catalog_test.c \
    tests/fs/apple/check_test.c \
    tests/fs/apple/edit_test.c \
    tests/fs/apple/format_test.c \
    tests/fs/apple/hazard_test.c \
    tests/fs/apple/probe_test.c \
    tests/fs/apple/rig.c \
    tests/fs/apple/rig.h \
    tests/fs/apple/store_test.c \
    tests/fs/apple/types_test.c
