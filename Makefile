# SPDX-License-Identifier: GPL-2.0

# Exported unexpanded, so that a "$" or a quote in a path stays text.
VARIABLES := KDIR HEADERS OUT PART SIM ONLY FLASH BOOT FILES SEED STEPS RUNS PROCESSES SPEED CASE \
	EXTRAS MTD_PATCHES
OUT ?= out
$(foreach name,$(VARIABLES),$(eval override export $(name) := $$(value $(name))))

.PHONY: help demo shell board test test-all sequences compare bench install uninstall \
	patches modules tool install-tool docs dist clean

help:
	@echo 'demo       boot a simulated board and put it through its paces [PART=]'
	@echo 'shell      a prompt on that board [PART=]'
	@echo 'board      QEMU, U-Boot and a real controller driver [PART=] [FLASH=] [BOOT=] [FILES=]'
	@echo 'test       linters, KUnit and end-to-end tests [KDIR=] [ONLY=pattern]'
	@echo 'test-all   those, and the ones that need QEMU or cross compilers'
	@echo 'sequences  random locks, unlocks and resets against the rules [PART=] [SEED=] [STEPS=]'
	@echo 'compare    random boards and workloads, on stock and on ours [SEED=] [RUNS=] [PROCESSES=]'
	@echo '           [SPEED=n] [CASE=]'
	@echo 'bench      a stock kernel beside ours, on the simulator [PART=]'
	@echo 'install    add the extension to a kernel source tree: KDIR= [SIM=y]'
	@echo 'uninstall  take it out again: KDIR='
	@echo 'patches    the extension as a patch series in OUT/patches [KDIR=]'
	@echo 'modules    spi-nor.ko and gd-sim.ko in OUT/modules [HEADERS=] [KDIR=]'
	@echo 'tool       gdnor in OUT [CROSS_COMPILE=] [STATIC=n] [CC=] [CFLAGS=] [LDFLAGS=]'
	@echo 'install-tool  that gdnor and its man page [DESTDIR=] [PREFIX=]'
	@echo 'docs       the manual in OUT/html'
	@echo 'dist       a source package in OUT'
	@echo 'clean      remove ./out, the default for OUT'
	@echo
	@echo 'EXTRAS=n leaves out the extras: demo, shell, sequences, compare, install, patches, modules'
	@echo 'MTD_PATCHES=n leaves mtdchar.c and mtdblock.c as they are: install, patches'

demo shell:
	@tools/guest/run.sh $@

board:
	@tools/board/run.sh "$$OUT/board"

test test-all:
	@tools/tests/run.sh $@

sequences:
	@tools/tests/sequences/run.sh

compare:
	@tools/tests/compare/run.sh

bench:
	@tools/bench/run.sh

install uninstall:
	@tools/kernel/install.sh $@ "$$KDIR"

patches:
	@tools/kernel/patches.sh "$$OUT/patches"

modules:
	@tools/kernel/modules.sh "$${HEADERS:-/lib/modules/$$(uname -r)/build}" "$$OUT/modules"

# Always, since CROSS_COMPILE may have changed.
tool:
	@$(MAKE) --no-print-directory --always-make -C tools/gdnor O="$$(realpath -m "$$OUT")"

install-tool:
	@$(MAKE) --no-print-directory -C tools/gdnor O="$$(realpath -m "$$OUT")" install

docs:
	@tools/docs.sh "$$OUT/html"

dist:
	@tools/dist.sh "$$OUT"

clean:
	rm -rf out
