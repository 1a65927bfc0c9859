libflop_a_SOURCES += \
    src/container/address.c \
    src/container/container.h \
    src/container/containers.c \
    src/container/disk.c src/container/disk.h \
    src/container/extension.c

unit_sources += tests/container/address_test.c

include src/container/apple/local.mk
include src/container/atari/local.mk
include src/container/ibm/local.mk
include src/container/trs80/local.mk
