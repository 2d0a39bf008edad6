//go:build !purego

package page

import "golang.org/x/sys/cpu"

// mark sets a bit for each byte of the text, which is some whole blocks, that is in the set.
func mark(text, marks []byte, set *Set) {
	if cpu.X86.HasAVX2 {
		markAVX2(text, marks, set)
	} else {
		markPortable(text, marks, set)
	}
}

//go:noescape
func markAVX2(text, marks []byte, set *Set)
