package cli

import (
	"runtime"
	"syscall"
)

// preferHugePages asks for the next size bytes of the heap to be mapped in huge
// pages, since a quarter of a large run otherwise goes to page faults. Go has no
// call for that, so a block is advised untouched, and freed for the heap to reuse.
func preferHugePages(size int) {
	syscall.Madvise(make([]byte, size), syscall.MADV_HUGEPAGE)
	runtime.GC()
}
