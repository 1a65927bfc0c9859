libflop_a_SOURCES += \
    src/map/chart.c src/map/chart.h \
    src/map/legend.c src/map/legend.h \
    src/map/map.c src/map/map.h \
    src/map/svg.c
