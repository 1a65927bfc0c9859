EXTRA_DIST += bench/main.py bench/many.py bench/rig.py bench/single.py

EXTRA_PROGRAMS = bench/idle
bench_idle_CPPFLAGS = $(AM_CPPFLAGS) $(FUSE_CFLAGS)
bench_idle_LDADD = $(FUSE_LIBS)
CLEANFILES = bench/idle

# `make bench BENCH=single` runs one part.
.PHONY: bench
bench: all bench/idle
	python3 -B $(srcdir)/bench/main.py . $(BENCH)
