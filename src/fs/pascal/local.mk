libflop_a_SOURCES += \
    src/fs/pascal/attributes.c src/fs/pascal/attributes.h \
    src/fs/pascal/backend.c src/fs/pascal/backend.h \
    src/fs/pascal/check.c src/fs/pascal/check.h \
    src/fs/pascal/describe.c src/fs/pascal/describe.h \
    src/fs/pascal/directory.c src/fs/pascal/directory.h \
    src/fs/pascal/format.c src/fs/pascal/format.h \
    src/fs/pascal/placement.c src/fs/pascal/placement.h \
    src/fs/pascal/probe.c src/fs/pascal/probe.h \
    src/fs/pascal/read.c src/fs/pascal/read.h \
    src/fs/pascal/store.c src/fs/pascal/store.h

unit_sources += \
    tests/fs/pascal/pascal_test.c
