libflop_a_SOURCES += \
    src/fs/ataridos/backend.c src/fs/ataridos/backend.h \
    src/fs/ataridos/boot.c src/fs/ataridos/boot.h \
    src/fs/ataridos/chain.c src/fs/ataridos/chain.h \
    src/fs/ataridos/check.c src/fs/ataridos/check.h \
    src/fs/ataridos/describe.c src/fs/ataridos/describe.h \
    src/fs/ataridos/directory.c src/fs/ataridos/directory.h \
    src/fs/ataridos/edit.c src/fs/ataridos/edit.h \
    src/fs/ataridos/evidence.c src/fs/ataridos/evidence.h \
    src/fs/ataridos/format.c src/fs/ataridos/format.h \
    src/fs/ataridos/hazard.c src/fs/ataridos/hazard.h \
    src/fs/ataridos/layout.c src/fs/ataridos/layout.h \
    src/fs/ataridos/probe.c src/fs/ataridos/probe.h \
    src/fs/ataridos/read.c src/fs/ataridos/read.h \
    src/fs/ataridos/rebuild.c src/fs/ataridos/rebuild.h \
    src/fs/ataridos/state.c src/fs/ataridos/state.h \
    src/fs/ataridos/store.c src/fs/ataridos/store.h \
    src/fs/ataridos/vtoc.c src/fs/ataridos/vtoc.h

unit_sources += \
    tests/fs/ataridos/check_test.c \
    tests/fs/ataridos/describe_test.c \
    tests/fs/ataridos/drive.c tests/fs/ataridos/drive.h \
    tests/fs/ataridos/edit_test.c \
    tests/fs/ataridos/format_test.c \
    tests/fs/ataridos/hazard_test.c \
    tests/fs/ataridos/probe_test.c \
    tests/fs/ataridos/read_test.c \
    tests/fs/ataridos/store_test.c
