libflop_a_SOURCES += src/volume/volume.h
