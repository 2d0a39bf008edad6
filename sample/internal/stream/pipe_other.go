//go:build !linux

package stream

import "os"

// WidenPipe does nothing where a pipe's size cannot be set.
func WidenPipe(*os.File) {}
