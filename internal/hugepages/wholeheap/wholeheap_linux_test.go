package wholeheap

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"unsafe"
)

var array []byte

// The package leans on how the runtime lays out its heap, which a new Go may change.
func TestTheKernelHasAdviceForANewArray(t *testing.T) {
	maps, err := os.ReadFile("/proc/self/smaps")
	if _, missing := os.Stat("/sys/kernel/mm/transparent_hugepage"); err != nil || missing != nil || testing.Short() {
		t.Skip("needs transparent huge pages, and no emulator or race detector")
	}
	array = make([]byte, 32<<20)
	middle, inside := uintptr(unsafe.Pointer(&array[len(array)/2])), false
	for line := range strings.Lines(string(maps)) {
		var from, to uintptr
		if _, err := fmt.Sscanf(line, "%x-%x", &from, &to); err == nil {
			inside = from <= middle && middle < to
		} else if inside && strings.HasPrefix(line, "VmFlags:") && strings.Contains(line, " hg") {
			return
		}
	}
	t.Error("the array is not in memory that is advised to use huge pages")
}
