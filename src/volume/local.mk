libflop_a_SOURCES += \
    src/volume/aliases.c src/volume/aliases.h \
    src/volume/attributes.c \
    src/volume/chart.c src/volume/chart.h \
    src/volume/content.c \
    src/volume/dates.c \
    src/volume/diskview.c \
    src/volume/draft.c \
    src/volume/file.c \
    src/volume/folders.c \
    src/volume/handle.c src/volume/handle.h \
    src/volume/internal.h \
    src/volume/legend.c src/volume/legend.h \
    src/volume/lookup.c \
    src/volume/media.c src/volume/media.h \
    src/volume/names.c src/volume/names.h \
    src/volume/naming.c \
    src/volume/node.c src/volume/node.h \
    src/volume/picture.c \
    src/volume/put.c \
    src/volume/rename.c \
    src/volume/survey.c src/volume/survey.h \
    src/volume/textview.c \
    src/volume/transaction.c \
    src/volume/tree.c \
    src/volume/volume.c src/volume/volume.h

unit_sources += \
    tests/volume/fixture.c tests/volume/fixture.h \
    tests/volume/handle_test.c \
    tests/volume/names_test.c \
    tests/volume/rename_test.c \
    tests/volume/textview_test.c
