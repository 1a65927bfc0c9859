libflop_a_SOURCES += \
    src/fs/prodos/attributes.c src/fs/prodos/attributes.h \
    src/fs/prodos/backend.c src/fs/prodos/backend.h \
    src/fs/prodos/bitmap.c src/fs/prodos/bitmap.h \
    src/fs/prodos/chain.c src/fs/prodos/chain.h \
    src/fs/prodos/check.c src/fs/prodos/check.h \
    src/fs/prodos/deleted.c src/fs/prodos/deleted.h \
    src/fs/prodos/describe.c src/fs/prodos/describe.h \
    src/fs/prodos/directory.c src/fs/prodos/directory.h \
    src/fs/prodos/edit.c src/fs/prodos/edit.h \
    src/fs/prodos/evidence.c src/fs/prodos/evidence.h \
    src/fs/prodos/format.c src/fs/prodos/format.h \
    src/fs/prodos/hazard.c src/fs/prodos/hazard.h \
    src/fs/prodos/layout.c src/fs/prodos/layout.h \
    src/fs/prodos/placement.c src/fs/prodos/placement.h \
    src/fs/prodos/probe.c src/fs/prodos/probe.h \
    src/fs/prodos/read.c src/fs/prodos/read.h \
    src/fs/prodos/shape.c src/fs/prodos/shape.h \
    src/fs/prodos/store.c src/fs/prodos/store.h

unit_sources += \
    tests/fs/prodos/volume_test.c
