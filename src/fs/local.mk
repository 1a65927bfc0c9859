libflop_a_SOURCES += \
    src/fs/backends.c \
    src/fs/check.c src/fs/check.h \
    src/fs/create.c \
    src/fs/detect.c src/fs/detect.h \
    src/fs/fs.h \
    src/fs/hybrid.c src/fs/hybrid.h \
    src/fs/load.c src/fs/load.h \
    src/fs/repair.c \
    src/fs/common/apple.c src/fs/common/apple.h \
    src/fs/common/applesingle.c src/fs/common/applesingle.h \
    src/fs/common/assemblers.c src/fs/common/assemblers.h \
    src/fs/common/atari.c src/fs/common/atari.h \
    src/fs/common/backend.h \
    src/fs/common/basics.c src/fs/common/basics.h \
    src/fs/common/blocks.c src/fs/common/blocks.h \
    src/fs/common/claims.c src/fs/common/claims.h \
    src/fs/common/fields.c src/fs/common/fields.h \
    src/fs/common/neighbour.c src/fs/common/neighbour.h \
    src/fs/common/pictures.c src/fs/common/pictures.h \
    src/fs/common/loading.c src/fs/common/loading.h \
    src/fs/common/report.c src/fs/common/report.h \
    src/fs/common/trs80.c src/fs/common/trs80.h \
    src/fs/foreign/apple.c src/fs/foreign/apple.h \
    src/fs/foreign/atari.c src/fs/foreign/atari.h \
    src/fs/foreign/foreign.c src/fs/foreign/foreign.h \
    src/fs/foreign/structure.c src/fs/foreign/structure.h \
    src/fs/foreign/trs80.c src/fs/foreign/trs80.h

unit_sources += \
    tests/fs/quarry.c tests/fs/quarry.h \
    tests/fs/evident_test.c \
    tests/fs/strangers_test.c \
    tests/fs/common/applesingle_test.c \
    tests/fs/foreign/foreign_test.c
