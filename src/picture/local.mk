libflop_a_SOURCES += \
    src/picture/apple.c src/picture/apple.h \
    src/picture/atari.c src/picture/atari.h \
    src/picture/formats.c src/picture/formats.h \
    src/picture/likeness.c src/picture/likeness.h \
    src/picture/picture.h \
    src/picture/png.c src/picture/png.h

unit_sources += \
    tests/picture/picture_test.c
