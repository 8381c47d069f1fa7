# SPDX-License-Identifier: GPL-2.0
# Builds the programs that the tests of real programs run, into ../../../build/programs.
# Each test has a target of its name. Compiling in the guest would take minutes.

BUILD ?= ../../../build
OUTPUT := $(BUILD)/programs
CFLAGS += -O2 -g -Wall -Werror -pthread
GO := GOCACHE="$$(realpath $(OUTPUT))/go-cache" GO111MODULE=off go

.PHONY: programs-c go rust fortran java node postgresql

programs-c: $(OUTPUT)/static $(OUTPUT)/sanitized
go: $(OUTPUT)/go-pure $(OUTPUT)/go-cgo
rust: $(OUTPUT)/rust
fortran: $(OUTPUT)/fortran
java: $(OUTPUT)/Ledger.class

$(OUTPUT)/static: everywhere.c | $(OUTPUT)
	$(CC) $(CFLAGS) -static $< -o $@

$(OUTPUT)/sanitized: everywhere.c | $(OUTPUT)
	$(CC) $(CFLAGS) -fsanitize=address $< -o $@

$(OUTPUT)/go-pure: churn.go foreign-pure.go | $(OUTPUT)
	CGO_ENABLED=0 $(GO) build -o $@ $^

$(OUTPUT)/go-cgo: churn.go foreign-cgo.go | $(OUTPUT)
	CGO_ENABLED=1 CC=$(CC) $(GO) build -o $@ $^

$(OUTPUT)/rust: index.rs | $(OUTPUT)
	MAKEFLAGS= rustc --edition 2021 -O $< -o $@

$(OUTPUT)/fortran: heat.f90 | $(OUTPUT)
	gfortran -O2 -Wall -fstack-arrays $< -o $@

$(OUTPUT)/Ledger.class: Ledger.java | $(OUTPUT)
	javac -d $(OUTPUT) $<

$(OUTPUT):
	mkdir -p $@
