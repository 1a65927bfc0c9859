AC_PREREQ([2.69])
AC_INIT([flopfs], [0.1.0])
AC_CONFIG_SRCDIR([src/fs/fs.h])
AC_CONFIG_AUX_DIR([build-aux])
AM_INIT_AUTOMAKE([foreign subdir-objects -Wall -Wno-override])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
AC_PROG_LN_S
AC_PROG_EGREP
PKG_PROG_PKG_CONFIG

PKG_CHECK_MODULES([ZLIB], [zlib])
AC_SEARCH_LIBS([pthread_create], [pthread])

# libzip is loaded at run time, by the name that a program linked against it would ask for.
AC_SEARCH_LIBS([dlopen], [dl])
PKG_CHECK_MODULES([LIBZIP], [libzip >= 1.0],
                  [saved_LIBS=$LIBS
                   LIBS="$LIBZIP_LIBS $LIBS"
                   AC_LINK_IFELSE([AC_LANG_CALL([], [zip_open])],
                                  [libzip_soname=$(LC_ALL=C tr -c '[[:graph:]]' '\n' <conftest$EXEEXT |
                                                   $EGREP 'libzip[[.0-9]]*\.(so|dylib)' | sed 1q)])
                   LIBS=$saved_LIBS],
                  [libzip_soname=])
AS_IF([test -n "$libzip_soname"],
      [AC_DEFINE_UNQUOTED([LIBZIP_SONAME], ["$libzip_soname"], [The name to load libzip by.])],
      [AC_MSG_WARN([no shared libzip (Debian: libzip-dev), so zip files will not open])])

AC_ARG_WITH([fuse], [AS_HELP_STRING([--without-fuse], [build flop alone])], [], [with_fuse=yes])
AS_IF([test "$with_fuse" != no],
      [PKG_CHECK_MODULES([FUSE], [fuse3 >= 3.12], [],
                         [AC_MSG_ERROR([libfuse 3.12 or later is needed (Debian: libfuse3-dev); --without-fuse builds flop alone])])])
AM_CONDITIONAL([WITH_FUSE], [test "$with_fuse" != no])

PKG_CHECK_MODULES([CHECK], [check], [have_check=yes], [have_check=no])
AM_CONDITIONAL([HAVE_CHECK], [test "$have_check" = yes])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [make every warning an error])])
AS_IF([test "$enable_werror" = yes], [AC_SUBST([WERROR], [-Werror])])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
