################################################################################
#
# gdnor
#
################################################################################

# SPDX-License-Identifier: GPL-2.0

GDNOR_SITE = $(abspath $(BR2_EXTERNAL_GD_SPI_NOR_PATH)/../..)
GDNOR_SITE_METHOD = local
GDNOR_VERSION = $(shell sed -n 's/.*GDNOR_VERSION "\(.*\)"/\1/p' $(GDNOR_SITE)/tools/gdnor/version.h)
GDNOR_OVERRIDE_SRCDIR_RSYNC_EXCLUSIONS = --exclude=/out
GDNOR_LICENSE = GPL-2.0
GDNOR_LICENSE_FILES = COPYING

GDNOR_MAKE = $(TARGET_MAKE_ENV) $(MAKE) $(TARGET_CONFIGURE_OPTS) -C $(@D)/tools/gdnor \
	O=$(@D)/out STATIC=$(if $(BR2_STATIC_LIBS),y,n)

define GDNOR_BUILD_CMDS
	$(GDNOR_MAKE)
endef

define GDNOR_INSTALL_TARGET_CMDS
	$(GDNOR_MAKE) DESTDIR=$(TARGET_DIR) PREFIX=/usr install
endef

$(eval $(generic-package))
