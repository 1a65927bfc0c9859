libflop_a_SOURCES += src/container/container.h src/container/disk.h

include src/container/apple/local.mk
include src/container/atari/local.mk
include src/container/trs80/local.mk
