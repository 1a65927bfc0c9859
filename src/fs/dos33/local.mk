libflop_a_SOURCES += \
    src/fs/dos33/attributes.c src/fs/dos33/attributes.h \
    src/fs/dos33/backend.c src/fs/dos33/backend.h \
    src/fs/dos33/chain.c src/fs/dos33/chain.h \
    src/fs/dos33/check.c src/fs/dos33/check.h \
    src/fs/dos33/describe.c src/fs/dos33/describe.h \
    src/fs/dos33/directory.c src/fs/dos33/directory.h \
    src/fs/dos33/edit.c src/fs/dos33/edit.h \
    src/fs/dos33/evidence.c src/fs/dos33/evidence.h \
    src/fs/dos33/format.c src/fs/dos33/format.h \
    src/fs/dos33/hazard.c src/fs/dos33/hazard.h \
    src/fs/dos33/layout.c src/fs/dos33/layout.h \
    src/fs/dos33/probe.c src/fs/dos33/probe.h \
    src/fs/dos33/read.c src/fs/dos33/read.h \
    src/fs/dos33/store.c src/fs/dos33/store.h \
    src/fs/dos33/volumes.c src/fs/dos33/volumes.h \
    src/fs/dos33/vtoc.c src/fs/dos33/vtoc.h

unit_sources += \
    tests/fs/dos33/attributes_test.c \
    tests/fs/dos33/check_test.c \
    tests/fs/dos33/directory_test.c \
    tests/fs/dos33/edit_test.c \
    tests/fs/dos33/format_test.c \
    tests/fs/dos33/hazard_test.c \
    tests/fs/dos33/probe_test.c \
    tests/fs/dos33/rig.c tests/fs/dos33/rig.h \
    tests/fs/dos33/store_test.c
