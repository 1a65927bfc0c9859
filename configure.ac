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

dnl LOADED_LIBRARY(PREFIX, MODULE, STEM, FUNCTION, WARNING) defines PREFIX_SONAME as the name that a program
dnl linked against the library would ask for. It is loaded by that name at run time.
AC_DEFUN([LOADED_LIBRARY],
[soname=
PKG_CHECK_MODULES([$1], [$2],
                  [saved_LIBS=$LIBS
                   LIBS="$[]$1_LIBS $LIBS"
                   AC_LINK_IFELSE([AC_LANG_CALL([], [$4])],
                                  [soname=$(LC_ALL=C tr -c '[[:graph:]]' '\n' <conftest$EXEEXT |
                                            $EGREP '$3[[.0-9]]*\.(so|dylib)' | sed 1q)])
                   LIBS=$saved_LIBS],
                  [:])
AS_IF([test -n "$soname"],
      [AC_DEFINE_UNQUOTED([$1_SONAME], ["$soname"], [The name to load $3 by.])],
      [AC_MSG_WARN([no shared $3 (Debian: $3-dev), so $5])])])

AC_SEARCH_LIBS([dlopen], [dl])
LOADED_LIBRARY([LIBZIP], [libzip >= 1.0], [libzip], [zip_open], [zip files will not open])
LOADED_LIBRARY([LIBDEFLATE], [libdeflate >= 1.0], [libdeflate], [libdeflate_crc32], [unpacking will be slower])
LOADED_LIBRARY([LIBPNG], [libpng >= 1.6.22], [libpng], [png_image_write_to_memory], [pictures cannot be read])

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
