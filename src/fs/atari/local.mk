libflop_a_SOURCES += \
    src/fs/atari/atari.c src/fs/atari/atari.h \
    src/fs/atari/boot.c src/fs/atari/boot.h \
    src/fs/atari/chain.c src/fs/atari/chain.h \
    src/fs/atari/check.c src/fs/atari/check.h \
    src/fs/atari/describe.c src/fs/atari/describe.h \
    src/fs/atari/directory.c src/fs/atari/directory.h \
    src/fs/atari/dos.c src/fs/atari/dos.h \
    src/fs/atari/entries.c src/fs/atari/entries.h \
    src/fs/atari/evidence.c src/fs/atari/evidence.h \
    src/fs/atari/files.c src/fs/atari/files.h \
    src/fs/atari/format.c src/fs/atari/format.h \
    src/fs/atari/hazard.c src/fs/atari/hazard.h \
    src/fs/atari/layout.c src/fs/atari/layout.h \
    src/fs/atari/probe.c src/fs/atari/probe.h \
    src/fs/atari/rebuild.c src/fs/atari/rebuild.h \
    src/fs/atari/store.c src/fs/atari/store.h \
    src/fs/atari/vtoc.c src/fs/atari/vtoc.h

unit_sources += \
    tests/fs/atari/check_test.c \
    tests/fs/atari/describe_test.c \
    tests/fs/atari/drive.c tests/fs/atari/drive.h \
    tests/fs/atari/entries_test.c \
    tests/fs/atari/files_test.c \
    tests/fs/atari/format_test.c \
    tests/fs/atari/hazard_test.c \
    tests/fs/atari/probe_test.c \
    tests/fs/atari/store_test.c
