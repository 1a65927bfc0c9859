# One non-recursive build. Each part lists its own files in a local.mk.

AM_CPPFLAGS = -I$(srcdir)/src -D_XOPEN_SOURCE=700 -D_FILE_OFFSET_BITS=64 $(ZLIB_CFLAGS) $(LIBZIP_CFLAGS) \
    $(LIBDEFLATE_CFLAGS) $(LIBPNG_CFLAGS)
AM_CFLAGS = -std=c11 -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes $(WERROR)
ARFLAGS = cr
LDADD = libflop.a $(ZLIB_LIBS)

noinst_LIBRARIES = libflop.a
libflop_a_SOURCES =
bin_PROGRAMS =
dist_man_MANS =
EXTRA_DIST = .ci .clang-format .clang-tidy .flake8 debian docs images scripts tests/fuzz tests/system

# The Check tests, in one program.
unit_sources = tests/support/test.c tests/support/test.h

include data/local.mk
include src/base/local.mk
include src/image/local.mk
include src/container/local.mk
include src/text/local.mk
include src/picture/local.mk
include src/fs/local.mk
include src/fs/dos33/local.mk
include src/fs/pascal/local.mk
include src/fs/prodos/local.mk
include src/fs/ataridos/local.mk
include src/fs/sparta/local.mk
include src/fs/trsdos/local.mk
include src/map/local.mk
include src/volume/local.mk
include src/cli/local.mk
include src/mount/local.mk
include bench/local.mk

if HAVE_CHECK
check_PROGRAMS = tests/unit
TESTS = tests/unit
endif
tests_unit_SOURCES = $(unit_sources)
tests_unit_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir)/tests $(CHECK_CFLAGS)
tests_unit_LDADD = $(LDADD) $(CHECK_LIBS)

samplesdir = $(pkgdatadir)/images
samples_DATA = images/apple.dsk images/atari.atr images/trs80.jv1
dist_doc_DATA = README.md

# The manual keeps its folders, so that its links hold.
list_pages = cd $(srcdir) && find docs -name '*.md'

install-manual:
	for page in $$($(list_pages)); do \
	    $(MKDIR_P) "$(DESTDIR)$(docdir)/$$(dirname $$page)" && \
	    $(INSTALL_DATA) $(srcdir)/$$page "$(DESTDIR)$(docdir)/$$page" || exit; \
	done

uninstall-manual:
	for page in $$($(list_pages)); do rm -f "$(DESTDIR)$(docdir)/$$page"; done

install-data-local: install-manual
uninstall-local: uninstall-manual
.PHONY: install-manual uninstall-manual

# Whole folders are distributed, but not what tools have left in them.
dist-hook:
	find '$(distdir)' \( -name __pycache__ -o -name '*~' \) -prune -exec rm -rf {} +
	cd '$(distdir)/debian' && rm -rf .debhelper autoreconf.* debhelper-build-stamp files flopfs *.log *.substvars
