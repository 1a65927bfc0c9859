libflop_a_SOURCES += \
    src/base/buf.c src/base/buf.h \
    src/base/bytes.h \
    src/base/error.c src/base/error.h \
    src/base/facts.c src/base/facts.h \
    src/base/library.c src/base/library.h \
    src/base/mem.c src/base/mem.h \
    src/base/spelling.c src/base/spelling.h
