libflop_a_SOURCES += \
	src/image/archive.c \
	src/image/archive.h \
	src/image/checksum.c \
	src/image/checksum.h \
	src/image/commit.c \
	src/image/commit.h \
	src/image/company.c \
	src/image/company.h \
	src/image/content.c \
	src/image/content.h \
	src/image/creation.c \
	src/image/deflate.c \
	src/image/deflate.h \
	src/image/gzip.c \
	src/image/gzip.h \
	src/image/habits.c \
	src/image/habits.h \
	src/image/host.c \
	src/image/host.h \
	src/image/image.c \
	src/image/image.h \
	src/image/journal.c \
	src/image/journal.h \
	src/image/litter.c \
	src/image/litter.h \
	src/image/lock.c \
	src/image/lock.h \
	src/image/members.c \
	src/image/members.h \
	src/image/mirror.c \
	src/image/mirror.h \
	src/image/sidecar.c \
	src/image/sidecar.h \
	src/image/store.c \
	src/image/store.h \
	src/image/unzip.c \
	src/image/unzip.h \
	src/image/xattr.c \
	src/image/xattr.h \
	src/image/zipsource.c \
	src/image/zipsource.h

unit_sources += \
	tests/image/archive_test.c \
	tests/image/commit_test.c \
	tests/image/family_test.c \
	tests/image/files.c \
	tests/image/files.h \
	tests/image/findings_test.c \
	tests/image/gzip_test.c \
	tests/image/image_test.c \
	tests/image/ordeal.c \
	tests/image/ordeal.h \
	tests/image/recovery_test.c \
	tests/image/sharing_test.c \
	tests/image/tape.c \
	tests/image/tape.h
