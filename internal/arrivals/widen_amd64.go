//go:build !purego

package arrivals

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// widenMost is widen for a multiple of four values, and returns how many it did.
func widenMost[T int64 | float64, S unsigned](into []T, stored []S, least int64) int {
	// A whole number below 2^52, added to the bits of the float 2^52, gives the float that is their sum.
	const twoTo52 = 0x433 << 52
	count, width, toFloat := len(into)&^3, int(unsafe.Sizeof(S(0))), T(1)/2 != 0
	if !cpu.X86.HasAVX2 || count == 0 || width == 8 || toFloat && uint64(least) >= 1<<51 {
		return 0
	}
	if toFloat {
		least += twoTo52
	}
	widenAVX2(unsafe.Pointer(&into[0]), unsafe.Pointer(&stored[0]), count, width, least, toFloat)
	return count
}

//go:noescape
func widenAVX2(into, stored unsafe.Pointer, count, width int, least int64, toFloat bool)
