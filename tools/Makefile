# SPDX-License-Identifier: GPL-2.0
# The programs that a guest needs: make O=<absolute directory>

HELPERS := tests/churn.c tests/poke.c bench/measure.c
CFLAGS := -O2 -Wall -Wextra -Werror

all: $(addprefix $(O)/,$(basename $(notdir $(HELPERS)))) $(O)/sequences $(O)/compare \
	$(O)/xstate.so
	$(MAKE) -C gdnor CFLAGS="$(CFLAGS)"

vpath %.c $(dir $(HELPERS))

$(O)/%: %.c
	@mkdir -p $(O)
	$(CC) $(CFLAGS) -D_GNU_SOURCE $< -static -o $@

$(O)/sequences: $(wildcard tests/sequences/*.[ch])
$(O)/compare: $(wildcard tests/compare/*.[ch] tests/compare/parts.def)
$(O)/sequences $(O)/compare: $(wildcard tests/search/*.[ch])
	@mkdir -p $(O)
	$(CC) $(CFLAGS) -D_GNU_SOURCE $(filter %.c,$^) -static -o $@

$(O)/xstate.so: guest/xstate.c
	@mkdir -p $(O)
	$(CC) $(CFLAGS) -D_GNU_SOURCE $< -shared -fPIC -ldl -o $@

.PHONY: all
