libflop_a_SOURCES += \
    src/container/apple/apple.h \
    src/container/apple/blocks.c src/container/apple/blocks.h \
    src/container/apple/diskcopy.c \
    src/container/apple/flux.c src/container/apple/flux.h \
    src/container/apple/gcr.c src/container/apple/gcr.h \
    src/container/apple/halves.c src/container/apple/halves.h \
    src/container/apple/head.h \
    src/container/apple/micro.c src/container/apple/micro.h \
    src/container/apple/nib.c \
    src/container/apple/nibbles.c src/container/apple/nibbles.h \
    src/container/apple/place.c src/container/apple/place.h \
    src/container/apple/plain.c src/container/apple/plain.h \
    src/container/apple/track.c src/container/apple/track.h \
    src/container/apple/twoimg.c \
    src/container/apple/woz.c \
    src/container/apple/zoned.c src/container/apple/zoned.h

unit_sources += \
    tests/container/apple/blocks_test.c \
    tests/container/apple/gcr_test.c \
    tests/container/apple/micro_test.c \
    tests/container/apple/nib_test.c \
    tests/container/apple/plain_test.c \
    tests/container/apple/sample.c \
    tests/container/apple/sample.h \
    tests/container/apple/twoimg_test.c \
    tests/container/apple/woz_test.c
