################################################################################
#
# GigaDevice SPI NOR extension
#
################################################################################

# SPDX-License-Identifier: GPL-2.0

ifeq ($(BR2_LINUX_KERNEL_EXT_GD_SPI_NOR),y)

GD_SPI_NOR_TOOLS = $(BR2_EXTERNAL_GD_SPI_NOR_PATH)/../kernel
GD_SPI_NOR_LEAVE_OUT = put BR2_LINUX_KERNEL_EXT_GD_SPI_NOR=n in the defconfig
GD_SPI_NOR_ENV = \
	SIM=n \
	EXTRAS=$(if $(filter y,$(BR2_LINUX_KERNEL_EXT_GD_SPI_NOR_NO_EXTRAS)),n,y) \
	MTD_PATCHES=$(if $(filter y,$(BR2_LINUX_KERNEL_EXT_GD_SPI_NOR_NO_MTD_PATCHES)),n,y)

# Not in LINUX_EXTENSIONS: those come before the board's patches, which could then fail.
define GD_SPI_NOR_PATCH_KERNEL
	$(GD_SPI_NOR_ENV) $(GD_SPI_NOR_TOOLS)/install.sh install $(LINUX_DIR) || \
		{ echo "To build without the extension, $(GD_SPI_NOR_LEAVE_OUT)" >&2; exit 1; }
endef
LINUX_POST_PATCH_HOOKS += GD_SPI_NOR_PATCH_KERNEL

ifeq ($(LINUX_OVERRIDE_SRCDIR),)
GD_SPI_NOR_NOT_PATCHED = run make linux-dirclean

# An install is recorded as a patch, which is the last of the kernel's series.
define GD_SPI_NOR_SAVE_SOURCE
	$(INSTALL) -D -m 0644 $(LINUX_DIR)/drivers/mtd/spi-nor/.gd-installed \
		$(LINUX_REDIST_SOURCES_DIR)/gd-spi-nor.patch
	echo gd-spi-nor.patch >>$(LINUX_REDIST_SOURCES_DIR)/series
endef
# check-package TypoInPackageVariable
LINUX_POST_LEGAL_INFO_HOOKS += GD_SPI_NOR_SAVE_SOURCE
else
GD_SPI_NOR_NOT_PATCHED = run make install KDIR=$(LINUX_OVERRIDE_SRCDIR) in the extension, \
	then make linux-dirclean
endif

# Also for each image, as a kernel that was built earlier runs no hook of its own.
define GD_SPI_NOR_CHECK_KERNEL
	@$(GD_SPI_NOR_TOOLS)/check-config.sh $(LINUX_DIR)/.config \
		"$(GD_SPI_NOR_NOT_PATCHED)" "$(GD_SPI_NOR_LEAVE_OUT)"
endef
# check-package TypoInPackageVariable
LINUX_PRE_BUILD_HOOKS += GD_SPI_NOR_CHECK_KERNEL
# check-package TypoInPackageVariable
LINUX_TARGET_FINALIZE_HOOKS += GD_SPI_NOR_CHECK_KERNEL

endif
