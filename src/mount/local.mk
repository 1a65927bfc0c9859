if WITH_FUSE
bin_PROGRAMS += flopfs
endif

flopfs_SOURCES = \
    src/mount/attributes.c \
    src/mount/cache.c src/mount/cache.h \
    src/mount/cores.c src/mount/cores.h \
    src/mount/deadline.h \
    src/mount/files.c \
    src/mount/holder.c src/mount/holder.h \
    src/mount/paths.c src/mount/paths.h \
    src/mount/index.c src/mount/index.h \
    src/mount/inode.c src/mount/inode.h \
    src/mount/lifetime.c src/mount/lifetime.h \
    src/mount/linger.c src/mount/linger.h \
    src/mount/listing.c src/mount/listing.h \
    src/mount/litter.c src/mount/litter.h \
    src/mount/log.c src/mount/log.h \
    src/mount/main.c \
    src/mount/mount.h \
    src/mount/names.c \
    src/mount/numbers.c src/mount/numbers.h \
    src/mount/operations.h \
    src/mount/options.c src/mount/options.h \
    src/mount/place.c src/mount/place.h \
    src/mount/prefetch.c src/mount/prefetch.h \
    src/mount/reading.c src/mount/reading.h \
    src/mount/renaming.c \
    src/mount/reply.c src/mount/reply.h \
    src/mount/rounds.c src/mount/rounds.h \
    src/mount/scouts.c src/mount/scouts.h \
    src/mount/search.c src/mount/search.h \
    src/mount/session.c src/mount/session.h \
    src/mount/shelf.c src/mount/shelf.h \
    src/mount/sorting.c src/mount/sorting.h \
    src/mount/spoken.c src/mount/spoken.h \
    src/mount/status.c src/mount/status.h \
    src/mount/watch.c src/mount/watch.h
flopfs_CPPFLAGS = $(AM_CPPFLAGS) -D_GNU_SOURCE $(FUSE_CFLAGS)
flopfs_LDADD = $(LDADD) $(FUSE_LIBS)
