# What ties flopfs into mount(8) and the desktop.

desktopdir = $(datadir)/applications
mimedir = $(datadir)/mime
mimepackagesdir = $(mimedir)/packages

if WITH_FUSE
dist_bin_SCRIPTS = data/flopfs-open
dist_sbin_SCRIPTS = data/mount.flopfs
dist_desktop_DATA = data/flopfs.desktop
dist_mimepackages_DATA = data/flopfs.xml
dist_man_MANS += man/flopfs.1 man/flopfs-open.1 man/mount.flopfs.8

# A package leaves the desktop's caches to its triggers. Elsewhere they are refreshed, if the tools are there.
install-data-hook uninstall-hook:
	if test -z '$(DESTDIR)'; then \
	    update-mime-database '$(mimedir)'; \
	    update-desktop-database '$(desktopdir)'; \
	fi >/dev/null 2>&1 || true
endif

# Those caches are shared with other programs, so they stay after an uninstall.
distuninstallcheck_listfiles = find . -type f -print -o -type l -print | \
    sed -e '/flopfs/b' -e '\|/share/mime/|d' -e '/mimeinfo\.cache$$/d'
