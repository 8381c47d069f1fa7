# SPDX-License-Identifier: GPL-2.0
# pagelab.ko is every C file under module/: a new file needs no entry.

pagelab-sources := $(sort $(wildcard $(addprefix $(src)/module/,*/*.c */*/*.c */*/*/*.c)))

# But of those that touch the hardware's bits, it has only this architecture's.
pagelab-bits-$(CONFIG_X86_64) := walk reference own protect x86
pagelab-bits-$(CONFIG_ARM64) := walk reference own protect arm64
pagelab-unused := $(filter-out $(or $(pagelab-bits-y),no-reference),\
	walk reference own protect no-reference x86 arm64)
pagelab-sources := $(filter-out $(pagelab-unused:%=$(src)/module/kernel/lower/mmu/%.c),$(pagelab-sources))

obj-m := pagelab.o
pagelab-y := $(pagelab-sources:$(src)/%.c=%.o)

ccflags-y := -I$(src)/module/include -I$(src)/module -I$(src)

# A built-in policy defines a symbol named after its file, and policies.o lists them all.
pagelab-policies := $(basename $(notdir $(sort \
	$(shell grep -l '^PAGELAB_POLICY' $(src)/module/policy/*.c))))
pagelab-symbol = $(addprefix pagelab_builtin_,$(subst -,_,$(1)))

$(foreach policy,$(pagelab-policies),$(eval \
	CFLAGS_module/policy/$(policy).o := -DPAGELAB_BUILTIN=$(call pagelab-symbol,$(policy))))

pagelab-list = $(subst $(space),$(comma),$(addprefix $(1),$(call pagelab-symbol,$(pagelab-policies))))
CFLAGS_module/kernel/upper/entry/policies.o := \
	-D'PAGELAB_BUILTIN_DECLARATORS=$(subst *,*const ,$(call pagelab-list,*))' \
	-D'PAGELAB_BUILTIN_ADDRESSES=$(call pagelab-list,&)'
