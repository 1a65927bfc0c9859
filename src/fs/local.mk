libflop_a_SOURCES += src/fs/fs.h
