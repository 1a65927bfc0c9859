libflop_a_SOURCES += \
    src/container/atari/atari.h \
    src/container/atari/atr.c \
    src/container/atari/atx.c \
    src/container/atari/captures.c \
    src/container/atari/dcm.c \
    src/container/atari/flat.c src/container/atari/flat.h \
    src/container/atari/geometry.c \
    src/container/atari/xfd.c

unit_sources += \
    tests/container/atari/atx_test.c \
    tests/container/atari/dcm_test.c \
    tests/container/atari/flat_test.c \
    tests/container/atari/medium.c tests/container/atari/medium.h
