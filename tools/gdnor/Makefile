# SPDX-License-Identifier: GPL-2.0
# Builds and installs gdnor:
#
# make [CROSS_COMPILE=arm-linux-gnueabihf-] [STATIC=n] [O=directory]
#      [install DESTDIR=... PREFIX=...]

O ?= .

# The settings that a build was given are recorded in a file beside the binary, so that
# a change of settings causes a rebuild. "make install" takes from that file any setting
# that it is not given itself. Otherwise a plain "make install" after a build with
# CROSS_COMPILE would rebuild gdnor for the host.
SETTINGS := CROSS_COMPILE CC CPPFLAGS CFLAGS LDFLAGS STATIC
RECORD := $(O)/gdnor.settings
is_given = $(filter-out undefined default,$(origin $(1)))

ifeq ($(MAKECMDGOALS),install)
$(foreach name,$(shell cut -s -d = -f 1 $(RECORD) 2>/dev/null),$(if $(call is_given,$(name)),, \
	$(eval $(name) := $$(shell sed -n 's/^$(name)=//p' $(RECORD)))))
endif

GIVEN := $(foreach name,$(SETTINGS),$(if $(call is_given,$(name)), \
	'$(name)=$(subst ','\'',$($(name)))'))

ifeq ($(origin CC),default)
CC := $(CROSS_COMPILE)gcc
endif
# C has no exceptions, so the tables for unwinding would only take space. So would a stub for
# each function of the C library.
CFLAGS ?= -Os -fno-asynchronous-unwind-tables -fno-plt

# If STATIC is not set, gdnor is linked statically unless LDFLAGS is given.
ifeq ($(STATIC),)
LDFLAGS ?= -static -s
else ifeq ($(STATIC),y)
LDFLAGS ?= -s
override LDFLAGS += -static
else ifeq ($(STATIC),n)
# Without noseparate-code, the x86 linker pads both ends of the code to whole pages.
LDFLAGS ?= -s -Wl,-z,noseparate-code
else
$(error STATIC is y or n)
endif

PREFIX ?= /usr

# Each file calls only those before it.
SOURCES := output.c range.c parse.c hex.c options.c files.c sysfs.c flash.c regions.c lock.c \
	protection.c users.c map.c info.c wp.c protect.c updater.c update.c otp.c
SOURCES += check.c access.c report.c wrap.c proof.c scratch-range.c scratch-locks.c \
	scratch.c qualify.c main.c

$(O)/gdnor: $(SOURCES) gdnor.h qualify.h version.h Makefile $(RECORD)
	$(CC) -std=gnu11 -Wall -Wextra -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 $(CPPFLAGS) $(CFLAGS) \
		$(SOURCES) $(LDFLAGS) -o $@

$(RECORD): FORCE
	@mkdir -p $(O)
	@printf '%s\n' $(GIVEN) | cmp -s - $@ || printf '%s\n' $(GIVEN) >$@

install: $(O)/gdnor
	install -D -m 755 $< "$(DESTDIR)$(PREFIX)/sbin/gdnor"
	install -D -m 644 gdnor.8 "$(DESTDIR)$(PREFIX)/share/man/man8/gdnor.8"

clean:
	rm -f $(O)/gdnor $(RECORD)

.PHONY: install clean FORCE
