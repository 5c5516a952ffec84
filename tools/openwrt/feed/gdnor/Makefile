# SPDX-License-Identifier: GPL-2.0

include $(TOPDIR)/rules.mk

GDNOR_SOURCE:=$(realpath $(CURDIR)/../../../gdnor)

PKG_NAME:=gdnor
PKG_VERSION:=$(shell sed -n 's/.*GDNOR_VERSION "\(.*\)"/\1/p' $(GDNOR_SOURCE)/version.h)
PKG_RELEASE:=1
PKG_LICENSE:=GPL-2.0-only
PKG_FILE_DEPENDS:=$(GDNOR_SOURCE)

include $(INCLUDE_DIR)/package.mk

define Package/gdnor
  SECTION:=utils
  CATEGORY:=Utilities
  TITLE:=Tool for GigaDevice SPI NOR flashes
endef

define Package/gdnor/description
  Shows, protects and provisions GigaDevice SPI NOR flashes.
  It needs a kernel with the GigaDevice SPI NOR extension.
endef

define Build/Prepare
	$(CP) $(GDNOR_SOURCE)/Makefile $(GDNOR_SOURCE)/*.[ch] $(PKG_BUILD_DIR)/
endef

MAKE_FLAGS += STATIC=n O=.

define Package/gdnor/install
	$(INSTALL_DIR) $(1)/usr/sbin
	$(INSTALL_BIN) $(PKG_BUILD_DIR)/gdnor $(1)/usr/sbin/
endef

$(eval $(call BuildPackage,gdnor))
