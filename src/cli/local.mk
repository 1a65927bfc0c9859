bin_PROGRAMS += flop
flop_SOURCES = \
    src/cli/batch.c src/cli/batch.h \
    src/cli/checking.c \
    src/cli/command.c src/cli/command.h \
    src/cli/commands.c src/cli/commands.h \
    src/cli/comparing.c \
    src/cli/console.c src/cli/console.h \
    src/cli/copying.c \
    src/cli/dump.c \
    src/cli/edits.c \
    src/cli/export.c \
    src/cli/hex.c src/cli/hex.h \
    src/cli/hostfs.c src/cli/hostfs.h \
    src/cli/import.c \
    src/cli/inspection.c \
    src/cli/job.c src/cli/job.h \
    src/cli/json.c src/cli/json.h \
    src/cli/listing.c \
    src/cli/main.c \
    src/cli/making.c \
    src/cli/memory.c src/cli/memory.h \
    src/cli/options.c src/cli/options.h \
    src/cli/pattern.c src/cli/pattern.h \
    src/cli/progress.c src/cli/progress.h \
    src/cli/quoting.c src/cli/quoting.h \
    src/cli/show.c \
    src/cli/side.c src/cli/side.h \
    src/cli/sources.c src/cli/sources.h \
    src/cli/tree.c src/cli/tree.h \
    src/cli/usage.c src/cli/usage.h

dist_man_MANS += man/flop.1
dist_man_MANS += man/mkfs.flopfs.8 man/fsck.flopfs.8

# bash-completion loads a file by the name of the command, so flopfs gets a link to flop's.
completiondir = $(datadir)/bash-completion/completions
EXTRA_DIST += data/flop.bash

flop_aliases = mkfs.flopfs fsck.flopfs
completion_aliases = flopfs $(flop_aliases)

# The links are relative where bin and sbin are neighbours, so that a staged tree works too.
install-flop-links:
	$(MKDIR_P) '$(DESTDIR)$(sbindir)'
	target='$(bindir)/flop$(EXEEXT)'; \
	if test "$$(dirname '$(bindir)')" = "$$(dirname '$(sbindir)')"; then \
	    target="../$$(basename '$(bindir)')/flop$(EXEEXT)"; \
	fi; \
	for name in $(flop_aliases); do \
	    rm -f "$(DESTDIR)$(sbindir)/$$name" && $(LN_S) "$$target" "$(DESTDIR)$(sbindir)/$$name" || exit; \
	done

install-flop-completion:
	$(MKDIR_P) '$(DESTDIR)$(completiondir)'
	$(INSTALL_DATA) $(srcdir)/data/flop.bash '$(DESTDIR)$(completiondir)/flop'
	cd '$(DESTDIR)$(completiondir)' && for name in $(completion_aliases); do \
	    rm -f $$name && $(LN_S) flop $$name || exit; \
	done

uninstall-flop:
	for name in $(flop_aliases); do rm -f "$(DESTDIR)$(sbindir)/$$name"; done
	for name in flop $(completion_aliases); do rm -f "$(DESTDIR)$(completiondir)/$$name"; done

install-exec-local: install-flop-links
install-data-local: install-flop-completion
uninstall-local: uninstall-flop
.PHONY: install-flop-links install-flop-completion uninstall-flop
