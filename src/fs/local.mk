libflop_a_SOURCES += \
    src/fs/backend.h \
    src/fs/backends.c \
    src/fs/check.c src/fs/check.h \
    src/fs/claims.c \
    src/fs/create.c \
    src/fs/detect.c src/fs/detect.h \
    src/fs/foreign/foreign.c src/fs/foreign/foreign.h \
    src/fs/foreign/structure.c src/fs/foreign/structure.h \
    src/fs/fs.h \
    src/fs/repair.c \
    src/fs/report.c src/fs/report.h

unit_sources += \
    tests/fs/foreign_test.c \
    tests/fs/quarry.c tests/fs/quarry.h \
    tests/fs/strangers_test.c
