libflop_a_SOURCES += \
    src/container/trs80/bare.c src/container/trs80/bare.h \
    src/container/trs80/captures.c \
    src/container/trs80/create.c \
    src/container/trs80/dmk.c \
    src/container/trs80/dmk_track.c src/container/trs80/dmk_track.h \
    src/container/trs80/jv1.c \
    src/container/trs80/jv3.c \
    src/container/trs80/trs80.h

unit_sources += \
    tests/container/trs80/dmk_test.c \
    tests/container/trs80/jv1_test.c \
    tests/container/trs80/jv3_test.c \
    tests/container/trs80/specimen.c tests/container/trs80/specimen.h
