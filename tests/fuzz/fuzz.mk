# The fuzzers' own builds, apart from the usual one since every object needs other flags. See scripts/fuzz.

VPATH = $(root)
CPPFLAGS = -I$(root)/src -I$(root)/tests -D_XOPEN_SOURCE=700 -D_FILE_OFFSET_BITS=64 -MMD -MP \
	-DLIBDEFLATE_SONAME=\"libdeflate.so.0\"
CFLAGS = -std=c11 $($(flavour)_flags)
sanitizers = -gline-tables-only -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all

# Quick to run. The checks that it leaves out guard every use of a pointer, as ASan does too.
fast_flags = -O2 $(sanitizers) -fno-sanitize=null,alignment,object-size,pointer-overflow
# Quicker still, without ASan.
long_flags = -O2 -gline-tables-only -D_FORTIFY_SOURCE=2 -fstack-protector-strong -fsanitize=undefined \
	-fno-sanitize-recover=all -fno-sanitize=null,alignment,object-size,pointer-overflow
# Quick to build.
brief_flags = -O0 $(sanitizers)
# Counts the lines that saved inputs reach.
coverage_flags = -O0 -fprofile-instr-generate -fcoverage-mapping

# What guides the fuzzer. Tracing comparisons costs a third of the time, and helps only where inputs are bytes.
TRACING = -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp,stack-depth,indirect-calls
src/image/journal.o src/volume/tree/records.o: TRACING = -fsanitize=fuzzer-no-link
src/image/checksum.o: TRACING =
tests/fuzz/%.o: TRACING =

programs = container fs gzip journal memory picture source text
sources = $(filter-out src/cli/% src/mount/% $(programs:%=tests/fuzz/%.c) tests/fuzz/seeds.c, \
	$(shell cd $(root) && find src tests/fuzz -name '*.c'))
library = $(sources:.c=.o)

all: $(addprefix bin/,$(programs)) seeds.made

%.o: %.c
	mkdir -p $(@D)
	$(CC) $(CPPFLAGS) $(CFLAGS) $(if $(filter coverage,$(flavour)),,$(TRACING)) -c $< -o $@

library.a: $(library)
	rm -f $@
	$(AR) cr $@ $^

bin/container bin/fs: tests/fuzz/mutator.o

# tests/fuzz/bench.c stands between the library and these two functions.
bin/%: tests/fuzz/%.o library.a
	mkdir -p bin
	$(CC) $(CFLAGS) -fsanitize=fuzzer$(if $(filter seeds,$*),-no-link) -Wl,--wrap=disk_open,--wrap=image_close \
	    $(filter %.o,$^) library.a -lz -ldl -o $@

seeds.made: bin/seeds
	rm -rf seeds
	mkdir -p seeds/text
	cd seeds && ../bin/seeds
	touch $@

.SECONDARY:
-include $(library:.o=.d) $(wildcard tests/*/*.d)
