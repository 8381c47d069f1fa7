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

# A built-in policy or prefetcher defines a symbol named after its file, and policies.o lists them.
pagelab-builtins = $(basename $(notdir $(sort \
	$(shell grep -lE '^PAGELAB_(POLICY|PREFETCHER)' $(src)/module/$(1)/*.c))))
pagelab-symbol = $(addprefix pagelab_builtin_$(1)_,$(subst -,_,$(2)))

$(foreach dir,policy prefetch,$(foreach name,$(call pagelab-builtins,$(dir)),$(eval \
	CFLAGS_module/$(dir)/$(name).o := -DPAGELAB_BUILTIN=$(call pagelab-symbol,$(dir),$(name)))))

# $(call pagelab-list,DIRECTORY,PREFIX) and $(call pagelab-lists,DIRECTORY,KIND)
pagelab-list = $(subst $(space),$(comma),$(addprefix $(2),$(call pagelab-symbol,$(1),$(call pagelab-builtins,$(1)))))
pagelab-lists = -D'PAGELAB_$(2)_DECLARATORS=$(subst *,*const ,$(call pagelab-list,$(1),*))' \
	-D'PAGELAB_$(2)_ADDRESSES=$(call pagelab-list,$(1),&)'
CFLAGS_module/kernel/upper/entry/policies.o := \
	$(call pagelab-lists,policy,POLICY) $(call pagelab-lists,prefetch,PREFETCHER)
