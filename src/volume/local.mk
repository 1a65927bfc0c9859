libflop_a_SOURCES += src/volume/volume.h

libflop_a_SOURCES += src/volume/chart.c src/volume/chart.h src/volume/legend.c src/volume/legend.h src/volume/picture.c
