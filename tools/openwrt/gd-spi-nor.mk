# SPDX-License-Identifier: GPL-2.0
# Included by kernel-build.mk: stops a build whose kernel would lack the GigaDevice
# SPI NOR extension, unless one of the configuration files turns that off.

ifeq ($(DUMP)$(IB),)

GD_SPI_NOR_OFF := \# CONFIG_MTD_SPI_NOR_GD is not set
GD_SPI_NOR_CONFIG = $(lastword $(filter-out $(TOPDIR)/env/%,$(LINUX_KCONFIG_LIST)))

# OpenWrt stops at a symbol that has no value. Its version hash is taken by now, so
# ours stay out of it. Official kmod packages still fit: no shared structure changes.
gd_spi_nor_default = grep -qw $(1) $(LINUX_DIR)/.config || echo '$(2)' >>$(LINUX_DIR)/.config

# A quiet build shows only what goes to descriptor 9.
define gd_spi_nor_check
	message=$$($(SCRIPT_DIR)/gd-spi-nor-check.sh $(LINUX_DIR)/.config \
		"run the extension's tools/openwrt/add.sh for this target" \
		"add the line '$(GD_SPI_NOR_OFF)' to $(GD_SPI_NOR_CONFIG)" 2>&1); \
	status=$$?; \
	[ -z "$$message" ] || $(call ERROR_MESSAGE,$$message); \
	exit $$status
endef

$(LINUX_DIR)/.modules $(LINUX_DIR)/.image $(KERNEL_BUILD_DIR)/symtab.h: gd-spi-nor-check

.PHONY: gd-spi-nor-check
gd-spi-nor-check: $(STAMP_CONFIGURED)
	$(call gd_spi_nor_default,CONFIG_MTD_SPI_NOR_GD,CONFIG_MTD_SPI_NOR_GD=y)
	$(call gd_spi_nor_default,CONFIG_MTD_SPI_NOR_GD_EXTRAS,CONFIG_MTD_SPI_NOR_GD_EXTRAS=y)
	$(call gd_spi_nor_default,CONFIG_MTD_SPI_NOR_GD_ERASE_SUSPEND,CONFIG_MTD_SPI_NOR_GD_ERASE_SUSPEND=n)
	$(call gd_spi_nor_default,CONFIG_MTD_SPI_NOR_GD_VERIFY,CONFIG_MTD_SPI_NOR_GD_VERIFY=n)
	+$(KERNEL_MAKE) syncconfig
	@grep -qxF '$(GD_SPI_NOR_OFF)' $(LINUX_DIR)/.config.set || { $(gd_spi_nor_check); }

endif
