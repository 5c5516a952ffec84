# SPDX-License-Identifier: GPL-2.0
# The programs that a guest needs: make O=<absolute directory>

HELPERS := tests/churn.c tests/daily.c tests/poke.c bench/measure.c
CFLAGS := -O2 -Wall -Wextra -Werror

all: $(addprefix $(O)/,$(basename $(notdir $(HELPERS)))) $(O)/sequences
	$(MAKE) -C gdnor CFLAGS="$(CFLAGS)"

vpath %.c $(dir $(HELPERS))

$(O)/%: %.c
	@mkdir -p $(O)
	$(CC) $(CFLAGS) -D_GNU_SOURCE $< -static -o $@

$(O)/sequences: $(wildcard tests/sequences/*.[ch])
	@mkdir -p $(O)
	$(CC) $(CFLAGS) -D_GNU_SOURCE $(filter %.c,$^) -static -o $@

.PHONY: all
