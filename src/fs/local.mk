libflop_a_SOURCES += \
    src/fs/backend.h \
    src/fs/backends.c \
    src/fs/check.c src/fs/check.h \
    src/fs/claims.c \
    src/fs/create.c \
    src/fs/detect.c src/fs/detect.h \
    src/fs/fs.h \
    src/fs/repair.c \
    src/fs/report.c src/fs/report.h
