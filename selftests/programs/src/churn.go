// SPDX-License-Identifier: GPL-2.0

// Fills the heap and the goroutines' stacks, has the runtime give memory back, and starts again.
package main

import (
	"fmt"
	"hash/crc32"
	"log"
	"runtime"
	"runtime/debug"
	"sync"
	"syscall"
)

const (
	workers   = 4
	rounds    = 4
	blocks    = 64
	blockSize = 64 << 10
	depth     = 2000
)

func expectZeros(block []byte) {
	for i, value := range block {
		if value != 0 {
			log.Fatalf("byte %d of fresh memory is %d", i, value)
		}
	}
}

func fill(block []byte, seed int) []byte {
	expectZeros(block)
	for i := 0; i < len(block); i += 61 {
		block[i] = byte(seed+i) | 1
	}
	return block
}

// The runtime copies a stack as it grows.
func descend(levels int, sum uint32) uint32 {
	var frame [32]uint32

	if levels == 0 {
		return sum
	}
	frame[levels%len(frame)] = sum
	return descend(levels-1, sum*31+1) ^ frame[levels%len(frame)]
}

func work(seed int, sum uint32) uint32 {
	var held [blocks][]byte

	for i := range held {
		held[i] = fill(make([]byte, blockSize), seed+i)
	}
	for _, block := range held {
		sum = crc32.Update(sum, crc32.IEEETable, block)
	}
	return descend(depth, sum)
}

// Only newer runtimes trust madvise to have cleared their pages, so this does too.
func discard(block []byte) {
	if err := syscall.Madvise(block, syscall.MADV_DONTNEED); err != nil {
		log.Fatal(err)
	}
}

func main() {
	var sums [workers]uint32
	var before, after runtime.MemStats

	foreign := foreignMemory(blocks * blockSize)
	for round := 0; round < rounds; round++ {
		var group sync.WaitGroup

		fill(foreign, round)
		large := fill(make([]byte, workers*blocks*blockSize), round)
		for worker := range sums {
			group.Add(1)
			go func(worker int) {
				defer group.Done()
				sums[worker] = work(round*workers+worker, sums[worker])
			}(worker)
		}
		group.Wait()
		runtime.ReadMemStats(&before)
		fmt.Println(sums, crc32.ChecksumIEEE(foreign), crc32.ChecksumIEEE(large))

		discard(foreign)
		debug.FreeOSMemory()
		runtime.ReadMemStats(&after)
		if after.HeapReleased <= before.HeapReleased {
			log.Fatal("the runtime gave no memory back")
		}
	}
}
