# SPDX-License-Identifier: GPL-2.0
# make [CROSS_COMPILE=arm-linux-gnueabihf-] [O=directory] [install DESTDIR=...]

ifeq ($(origin CC),default)
CC := $(CROSS_COMPILE)gcc
endif
CFLAGS ?= -Os
LDFLAGS ?= -static -s
PREFIX ?= /usr
O ?= .

SOURCES := main.c output.c flash.c info.c protect.c otp.c qualify.c scratch.c sha256.c

$(O)/gdnor: $(SOURCES) gdnor.h Makefile
	@mkdir -p $(O)
	$(CC) -std=gnu11 -Wall -Wextra -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 $(CPPFLAGS) $(CFLAGS) \
		$(SOURCES) $(LDFLAGS) -o $@

install: $(O)/gdnor
	install -D -m 755 $< $(DESTDIR)$(PREFIX)/sbin/gdnor
	install -D -m 644 gdnor.8 $(DESTDIR)$(PREFIX)/share/man/man8/gdnor.8

clean:
	rm -f $(O)/gdnor

.PHONY: install clean
