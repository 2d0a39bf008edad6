// Package hugepages makes large arrays that are cheap to fill. In a virtual machine the first
// touch of a 4 kB page can take 10 µs, which is longer than the work of filling it.
package hugepages

import "unsafe"

const pageSize = 2 << 20

// Make is make([]T, n), in huge pages where the system has them and the array is large enough.
func Make[T any](n int) []T {
	items := make([]T, n)
	var one T
	if size := n * int(unsafe.Sizeof(one)); size >= pageSize {
		advise(unsafe.Slice((*byte)(unsafe.Pointer(&items[0])), size))
	}
	return items
}
