//go:build !purego

package page

// mark sets a bit for each byte of the text, which is some whole blocks, that is in the set.
//
//go:noescape
func mark(text, marks []byte, set *Set)
