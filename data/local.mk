# What ties flopfs into mount(8) and the desktop.

desktopdir = $(datadir)/applications
mimedir = $(datadir)/mime
mimepackagesdir = $(mimedir)/packages

if WITH_FUSE
dist_bin_SCRIPTS = data/flopfs-open
dist_sbin_SCRIPTS = data/mount.flopfs data/fsck.fuse.flopfs
dist_desktop_DATA = data/flopfs.desktop
dist_mimepackages_DATA = data/flopfs.xml
dist_man_MANS += man/flopfs.1 man/flopfs-open.1 man/mount.flopfs.8

# mount(8) and fsck(8) look for their helpers by the type as fstab spells it.
install-fuse-links:
	$(MKDIR_P) '$(DESTDIR)$(sbindir)' '$(DESTDIR)$(man8dir)'
	cd '$(DESTDIR)$(sbindir)' && rm -f mount.fuse.flopfs && $(LN_S) mount.flopfs mount.fuse.flopfs
	cd '$(DESTDIR)$(man8dir)' && for tool in mount fsck; do \
	    rm -f $$tool.fuse.flopfs.8 && $(LN_S) $$tool.flopfs.8 $$tool.fuse.flopfs.8 || exit; \
	done

uninstall-fuse-links:
	rm -f '$(DESTDIR)$(sbindir)/mount.fuse.flopfs'
	rm -f '$(DESTDIR)$(man8dir)/mount.fuse.flopfs.8' '$(DESTDIR)$(man8dir)/fsck.fuse.flopfs.8'

# A package leaves the desktop's caches to its triggers. Elsewhere they are refreshed, if the tools are there.
install-data-hook uninstall-hook:
	if test -z '$(DESTDIR)'; then \
	    update-mime-database '$(mimedir)'; \
	    update-desktop-database '$(desktopdir)'; \
	fi >/dev/null 2>&1 || true
else
install-fuse-links uninstall-fuse-links:
endif

# Other parts add to these two as well, which automake allows only outside a condition.
install-exec-local: install-fuse-links
uninstall-local: uninstall-fuse-links
.PHONY: install-fuse-links uninstall-fuse-links

# Those caches are shared with other programs, so they stay after an uninstall.
distuninstallcheck_listfiles = find . -type f -print -o -type l -print | \
    sed -e '/flopfs/b' -e '\|/share/mime/|d' -e '/mimeinfo\.cache$$/d'
