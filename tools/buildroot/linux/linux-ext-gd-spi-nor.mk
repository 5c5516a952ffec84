# SPDX-License-Identifier: GPL-2.0
# Not in LINUX_EXTENSIONS: those come before the board's patches, which could then fail.

ifeq ($(BR2_LINUX_KERNEL_EXT_GD_SPI_NOR),y)
define GD_SPI_NOR_PATCH_KERNEL
	SIM=n $(BR2_EXTERNAL_GD_SPI_NOR_PATH)/../kernel/install.sh install $(LINUX_DIR)
endef
LINUX_POST_PATCH_HOOKS += GD_SPI_NOR_PATCH_KERNEL
endif
