EXTRA_DIST += bench/main.py bench/many.py bench/rig.py bench/single.py

# `make bench BENCH=single` runs one part.
.PHONY: bench
bench: all
	python3 -B $(srcdir)/bench/main.py . $(BENCH)
