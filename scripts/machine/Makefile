# SPDX-License-Identifier: GPL-2.0
# The guest's init is static: it runs before the host's libraries are in reach.

BUILD ?= ../../build

$(BUILD)/guest-init: init.c relay.c guest.h
	$(CC) -static -s -O2 -Wall -Wextra -D_GNU_SOURCE $(filter %.c,$^) -o $@.new
	mv $@.new $@
