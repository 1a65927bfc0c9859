libflop_a_SOURCES += \
	src/text/charset.c \
	src/text/charset.h \
	src/text/host.c \
	src/text/layout.c \
	src/text/layout.h \
	src/text/memo.c \
	src/text/memo.h \
	src/text/plain.c \
	src/text/records.c \
	src/text/records.h \
	src/text/symbols.c \
	src/text/symbols.h \
	src/text/text.h \
	src/text/utf8.c \
	src/text/utf8.h \
	src/text/basic/applesoft.c \
	src/text/basic/atari.c \
	src/text/basic/atari_number.c \
	src/text/basic/atari_number.h \
	src/text/basic/atari_syntax.c \
	src/text/basic/atari_syntax.h \
	src/text/basic/atari_variables.c \
	src/text/basic/atari_variables.h \
	src/text/basic/grammar.c \
	src/text/basic/grammar.h \
	src/text/basic/integer.c \
	src/text/basic/integer_syntax.c \
	src/text/basic/integer_syntax.h \
	src/text/basic/level2.c \
	src/text/basic/microsoft.c \
	src/text/basic/microsoft.h \
	src/text/basic/program.c \
	src/text/basic/program.h \
	src/text/basic/scanner.c \
	src/text/basic/scanner.h

unit_sources += \
	tests/text/basic/applesoft_test.c \
	tests/text/basic/atari_test.c \
	tests/text/basic/integer_test.c \
	tests/text/basic/level2_test.c \
	tests/text/basic/program_test.c \
	tests/text/expect.c \
	tests/text/expect.h \
	tests/text/host_test.c \
	tests/text/plain_test.c \
	tests/text/properties.h \
	tests/text/properties_test.c
