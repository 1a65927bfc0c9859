libflop_a_SOURCES += \
    src/container/ibm/cells.c src/container/ibm/cells.h \
    src/container/ibm/hfe.c \
    src/container/ibm/images.h \
    src/container/ibm/imd.c \
    src/container/ibm/record.c src/container/ibm/record.h \
    src/container/ibm/tracks.c src/container/ibm/tracks.h

unit_sources += \
    tests/container/ibm/hfe_test.c \
    tests/container/ibm/imd_test.c \
    tests/container/ibm/record_test.c
