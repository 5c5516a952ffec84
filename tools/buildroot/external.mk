# SPDX-License-Identifier: GPL-2.0
include $(BR2_EXTERNAL_GD_SPI_NOR_PATH)/package/gdnor/gdnor.mk
