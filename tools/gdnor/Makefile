# SPDX-License-Identifier: GPL-2.0
# make [CROSS_COMPILE=arm-linux-gnueabihf-] [STATIC=n] [O=directory]
#      [install DESTDIR=... PREFIX=...]

ifeq ($(origin CC),default)
CC := $(CROSS_COMPILE)gcc
endif
CFLAGS ?= -Os

# Without STATIC, it is static unless LDFLAGS are given.
ifeq ($(STATIC),)
LDFLAGS ?= -static -s
else ifeq ($(STATIC),y)
LDFLAGS ?= -s
override LDFLAGS += -static
else ifeq ($(STATIC),n)
LDFLAGS ?= -s
else
$(error STATIC is y or n)
endif

PREFIX ?= /usr
O ?= .

SOURCES := main.c parse.c output.c flash.c info.c map.c protect.c otp.c qualify.c scratch.c sha256.c

$(O)/gdnor: $(SOURCES) gdnor.h version.h Makefile
	@mkdir -p $(O)
	$(CC) -std=gnu11 -Wall -Wextra -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 $(CPPFLAGS) $(CFLAGS) \
		$(SOURCES) $(LDFLAGS) -o $@

install: $(O)/gdnor
	install -D -m 755 $< "$(DESTDIR)$(PREFIX)/sbin/gdnor"
	install -D -m 644 gdnor.8 "$(DESTDIR)$(PREFIX)/share/man/man8/gdnor.8"

clean:
	rm -f $(O)/gdnor

.PHONY: install clean
