package wholeheap

import (
	"syscall"
	"unsafe"
)

const (
	pageSize = 2 << 20
	// reserve is a frame that just fits a stack of 128 MB.
	reserve  = 127 << 20
	collapse = 25 // MADV_COLLAPSE, for the pages already in use
)

var first *int

// Advice lasts only on memory that the runtime has already mapped, so the heap must grow first.
// A stack comes from the heap and, unlike an array, returns to it without a garbage collection.
func init() {
	first = new(int)
	start := uintptr(unsafe.Pointer(first)) &^ (pageSize - 1)
	top := make(chan uintptr)
	go func() { top <- topOfLargeStack(nil) }()
	if size := <-top - start; size < 2*reserve {
		// Both are hints, so a refusal does no harm.
		_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, start, size, syscall.MADV_HUGEPAGE)
		_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, start, pageSize, collapse)
	}
}

// topOfLargeStack has room in its frame for an argument that it never passes, and so never touches.
//
//go:noinline
func topOfLargeStack(never *[reserve]byte) uintptr {
	var local byte
	if never != nil {
		take(*never)
	}
	return uintptr(unsafe.Pointer(&local))
}

//go:noinline
func take([reserve]byte) {}
