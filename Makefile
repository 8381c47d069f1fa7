# SPDX-License-Identifier: GPL-2.0
# The entry points. scripts/ does the work; docs/vm.md describes it.

RELEASE := $(shell uname -r)
RUNNING_KDIR := /lib/modules/$(RELEASE)/build
KDIR ?= $(RUNNING_KDIR)

MAKEFLAGS += --no-print-directory

.PHONY: all module headers tools sanitize fuzz demo bench test test-all torture lint install uninstall deb clean

all: module tools

# Each KDIR has a build directory of its own.
module: BUILD = native-$(firstword $(shell realpath -m -- "$(KDIR)" | cksum))
module: headers
	@scripts/setup module
	@scripts/build-module $(BUILD) "$(KDIR)"
	@cp build/$(BUILD)/pagelab.ko build/$(BUILD)/Module.symvers .

headers:
ifeq ($(KDIR),$(RUNNING_KDIR))
	@scripts/setup headers || { \
		echo "Found no headers for Linux $(RELEASE). Name them with 'make KDIR=DIR'," \
		     "or do without: 'make tools' and scripts/vm need none." >&2; exit 1; }
endif

# make splits paths at spaces, so a checkout with one goes by a relative path.
tools sanitize:
	@scripts/setup tools
	@scripts/setup views || echo "Going on: only pagelab top and report need those." >&2
	@mkdir -p build
	@flock build/$@.lock $(MAKE) -C tools $(if $(word 2,$(CURDIR)),TOP=..) $(filter sanitize,$@)

fuzz:
	@scripts/setup tools fuzz
	@$(MAKE) -C tools $(if $(word 2,$(CURDIR)),TOP=..) fuzz

demo:
	@scripts/demo

bench:
	@scripts/bench $(if $(TRACES),--traces "$(TRACES)") $(BENCH)

# These read PREFIX and DESTDIR from the environment, where make puts them.
install: tools
	@scripts/install

uninstall:
	@scripts/install --remove

deb:
	@scripts/deb

test:
	@scripts/test

test-all: lint
	@scripts/test --all

torture:
	@scripts/torture

lint:
	@scripts/lint

clean:
	rm -rf build pagelab.ko Module.symvers
