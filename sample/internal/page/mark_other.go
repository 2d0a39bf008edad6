//go:build purego || !(amd64 || arm64)

package page

func mark(text, marks []byte, set *Set) { markPortable(text, marks, set) }
