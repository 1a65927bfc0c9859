libflop_a_SOURCES += \
    src/fs/sparta/attributes.c src/fs/sparta/attributes.h \
    src/fs/sparta/backend.c src/fs/sparta/backend.h \
    src/fs/sparta/bitmap.c src/fs/sparta/bitmap.h \
    src/fs/sparta/chain.c src/fs/sparta/chain.h \
    src/fs/sparta/check.c src/fs/sparta/check.h \
    src/fs/sparta/deleted.c src/fs/sparta/deleted.h \
    src/fs/sparta/describe.c src/fs/sparta/describe.h \
    src/fs/sparta/directory.c src/fs/sparta/directory.h \
    src/fs/sparta/edit.c src/fs/sparta/edit.h \
    src/fs/sparta/fields.c src/fs/sparta/fields.h \
    src/fs/sparta/format.c src/fs/sparta/format.h \
    src/fs/sparta/layout.c src/fs/sparta/layout.h \
    src/fs/sparta/probe.c src/fs/sparta/probe.h \
    src/fs/sparta/read.c src/fs/sparta/read.h \
    src/fs/sparta/store.c src/fs/sparta/store.h
