// Package wholeheap, when imported, puts the first 128 MB of the heap in huge pages on Linux.
// That saves a third of start-up in a virtual machine. It imports so little that Go initialises
// it before the libraries, whose tables are most of the start-up's memory.
package wholeheap
