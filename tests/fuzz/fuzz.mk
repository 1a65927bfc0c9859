# The fuzzers' own build, apart from the usual one since every object needs other flags. See scripts/fuzz.

VPATH = $(root)
CPPFLAGS = -I$(root)/src -I$(root)/tests -D_XOPEN_SOURCE=700 -D_FILE_OFFSET_BITS=64 -MMD -MP
CFLAGS = -std=c11 -g -O1 -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all

# Tracing comparisons costs a third of the time, and helps only where inputs are small.
COVERAGE = -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp,stack-depth
src/image/journal.o: COVERAGE = -fsanitize=fuzzer-no-link

sources = $(filter-out src/cli/% src/mount/%,$(shell cd $(root) && find src -name '*.c'))
library = $(sources:.c=.o) $(addprefix tests/fuzz/,samples.o exercise_container.o exercise_volume.o)
programs = container fs gzip journal text

all: $(addprefix bin/,$(programs)) seeds.made

%.o: %.c
	mkdir -p $(@D)
	$(CC) $(CPPFLAGS) $(CFLAGS) $(COVERAGE) -c $< -o $@

# Tracing these would take most of the time, and show the fuzzer nothing new.
src/image/checksum.o tests/fuzz/mutator.o tests/fuzz/exercise_container.o tests/fuzz/exercise_volume.o: COVERAGE =

library.a: $(library)
	rm -f $@
	$(AR) cr $@ $^

bin/container bin/fs: tests/fuzz/mutator.o

bin/%: tests/fuzz/%.o library.a
	mkdir -p bin
	$(CC) $(CFLAGS) $(if $(filter seeds,$*),$(COVERAGE),-fsanitize=fuzzer) $(filter %.o,$^) library.a -lz -o $@

seeds.made: bin/seeds
	rm -rf seeds
	mkdir -p seeds/text
	cd seeds && ../bin/seeds
	touch $@

.SECONDARY:
-include $(library:.o=.d) $(wildcard tests/*/*.d)
