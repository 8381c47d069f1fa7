// SPDX-License-Identifier: GPL-2.0

package main

// #include <stdlib.h>
// #include <string.h>
import "C"

import (
	"log"
	"os"
	"unsafe"
)

// Whole pages of zeros from the C library. With cgo, the runtime's heap comes from its mmap too.
func foreignMemory(size int) []byte {
	memory := C.aligned_alloc(C.size_t(os.Getpagesize()), C.size_t(size))
	if memory == nil {
		log.Fatal("out of memory")
	}
	C.memset(memory, 0, C.size_t(size))
	return unsafe.Slice((*byte)(memory), size)
}
