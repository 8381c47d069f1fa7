# SPDX-License-Identifier: GPL-2.0
# Builds each module/NAME.c, with lib/*.c, into ../build/selftests/NAME.

ifndef KERNEL_SOURCE
KERNEL_SOURCE := $(shell ../scripts/kernel source)
endif
KSELFTEST := $(KERNEL_SOURCE)/tools/testing/selftests

BUILD ?= ../build
OUTPUT := $(BUILD)/selftests
TEST_GEN_PROGS := $(patsubst module/%.c,%,$(wildcard module/*.c))
LIB_OBJS := $(patsubst %.c,$(OUTPUT)/%.o,$(wildcard lib/*.c))

CFLAGS += -O2 -g -Wall -pthread -MMD -MP -I. -I.. -I$(KSELFTEST)
LDLIBS += -lm -luring

# lib.mk's own rules want the sources in this directory.
OVERRIDE_TARGETS := 1
include $(KSELFTEST)/lib.mk

$(TEST_GEN_PROGS): $(OUTPUT)/%: $(OUTPUT)/module/%.o $(LIB_OBJS)
	$(call msg,LD,,$@)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LDLIBS) -o $@

$(OUTPUT)/module/released-client.o: CFLAGS += -Ireleased/first

$(OUTPUT)/torture: $(patsubst %.c,$(OUTPUT)/%.o,$(wildcard stress/*.c))

$(OUTPUT)/%.o: %.c Makefile
	$(call msg,CC,,$@)
	@mkdir -p $(@D)
	$(Q)$(CC) $(CFLAGS) $(CPPFLAGS) -c $< -o $@

-include $(wildcard $(OUTPUT)/*/*.d)
