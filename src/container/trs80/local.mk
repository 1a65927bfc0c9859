libflop_a_SOURCES += \
    src/container/trs80/dmk.c \
    src/container/trs80/dmk_track.c src/container/trs80/dmk_track.h \
    src/container/trs80/jv1.c \
    src/container/trs80/jv3.c \
    src/container/trs80/tracks.c src/container/trs80/tracks.h \
    src/container/trs80/trs80.h
