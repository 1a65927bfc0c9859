EXTRA_DIST += bench/disks.py bench/main.py bench/many.py bench/rig.py bench/samples.py bench/single.py

EXTRA_PROGRAMS = bench/idle
bench_idle_CPPFLAGS = $(AM_CPPFLAGS) $(FUSE_CFLAGS)
bench_idle_LDADD = $(FUSE_LIBS)
CLEANFILES = bench/idle

# `make bench BENCH='first --images FOLDER'` passes those words on; BENCH=--help lists them.
.PHONY: bench
bench: all bench/idle
	python3 -B $(srcdir)/bench/main.py . $(BENCH)
