// SPDX-License-Identifier: GPL-2.0

package main

import (
	"log"
	"syscall"
)

// Whole pages of zeros that the runtime does not manage.
func foreignMemory(size int) []byte {
	memory, err := syscall.Mmap(-1, 0, size, syscall.PROT_READ|syscall.PROT_WRITE,
		syscall.MAP_PRIVATE|syscall.MAP_ANON)
	if err != nil {
		log.Fatal(err)
	}
	return memory
}
