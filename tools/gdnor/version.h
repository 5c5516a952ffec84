/* SPDX-License-Identifier: GPL-2.0 */
/* The version of the whole project. The source package and the recipes read it here. */
#define GDNOR_VERSION "2.0"
