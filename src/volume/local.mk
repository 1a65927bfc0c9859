libflop_a_SOURCES += \
    src/volume/change/attributes.c src/volume/change/attributes.h \
    src/volume/change/caller.c src/volume/change/caller.h \
    src/volume/change/draft.c src/volume/change/draft.h \
    src/volume/change/folders.c src/volume/change/folders.h \
    src/volume/change/guards.c src/volume/change/guards.h \
    src/volume/change/handle.c src/volume/change/handle.h \
    src/volume/change/inherit.c src/volume/change/inherit.h \
    src/volume/change/intent.c src/volume/change/intent.h \
    src/volume/change/legacy.c src/volume/change/legacy.h \
    src/volume/change/load.c src/volume/change/load.h \
    src/volume/change/put.c src/volume/change/put.h \
    src/volume/change/reload.c src/volume/change/reload.h \
    src/volume/change/rename.c src/volume/change/rename.h \
    src/volume/change/restore.c src/volume/change/restore.h \
    src/volume/change/room.c src/volume/change/room.h \
    src/volume/change/store.c src/volume/change/store.h \
    src/volume/change/transaction.c src/volume/change/transaction.h \
    src/volume/media.c src/volume/media.h \
    src/volume/nodes/describe.c src/volume/nodes/describe.h \
    src/volume/nodes/identity.c src/volume/nodes/identity.h \
    src/volume/nodes/lookup.c src/volume/nodes/lookup.h \
    src/volume/nodes/status.c src/volume/nodes/status.h \
    src/volume/survey/survey.c src/volume/survey/survey.h \
    src/volume/tree/access.c src/volume/tree/access.h \
    src/volume/tree/aliases.c src/volume/tree/aliases.h \
    src/volume/tree/content.c src/volume/tree/content.h \
    src/volume/tree/dates.c src/volume/tree/dates.h \
    src/volume/tree/file.c src/volume/tree/file.h \
    src/volume/tree/forks.c src/volume/tree/forks.h \
    src/volume/tree/find.c src/volume/tree/find.h \
    src/volume/tree/logbook.c src/volume/tree/logbook.h \
    src/volume/tree/memo.c src/volume/tree/memo.h \
    src/volume/tree/memory.c src/volume/tree/memory.h \
    src/volume/tree/names.c src/volume/tree/names.h \
    src/volume/tree/node.c src/volume/tree/node.h \
    src/volume/tree/options.h \
    src/volume/tree/recall.c src/volume/tree/recall.h \
    src/volume/tree/records.c src/volume/tree/records.h \
    src/volume/tree/sync.c src/volume/tree/sync.h \
    src/volume/views/conversion.c src/volume/views/conversion.h \
    src/volume/views/deleted.c \
    src/volume/views/disk.c \
    src/volume/views/files.c \
    src/volume/views/pictures.c \
    src/volume/views/raw.c \
    src/volume/views/text.c \
    src/volume/views/vetting.c src/volume/views/vetting.h \
    src/volume/views/view.h \
    src/volume/views/views.c src/volume/views/views.h \
    src/volume/volume.c src/volume/volume.h

unit_sources += \
    tests/volume/change/handle_test.c \
    tests/volume/change/rename_test.c \
    tests/volume/fixture.c tests/volume/fixture.h \
    tests/volume/tree/file_test.c \
    tests/volume/tree/memory_test.c \
    tests/volume/tree/names_test.c \
    tests/volume/tree/records_test.c \
    tests/volume/views/text_test.c
