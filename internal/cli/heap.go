package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync"
)

const (
	firstCollection = 64 << 20
	softHeapLimit   = 2 << 30
	heapPerByte     = 60        // a little more than a byte of source becomes
	largeSource     = 128 << 10 // from here on, page faults cost more than avoiding them
)

var heapTuned sync.Once

// tuneHeap suits the heap to a short process that reads a source of the given
// size, unless the user has tuned it. Nearly all that a run allocates early, the
// tree and its types, stays live, so the first collection is put off. After it
// the heap may double as usual, and is held tighter near the soft limit.
func tuneHeap(sourceSize int) {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(softHeapLimit)
	}
	if os.Getenv("GOGC") != "" {
		return
	}
	// The first collection comes at 4 MiB for each hundred per cent.
	usual := debug.SetGCPercent(100 * (firstCollection / (4 << 20)))
	if sourceSize >= largeSource {
		preferHugePages(min(sourceSize, firstCollection*3/4/heapPerByte) * heapPerByte)
	}
	runtime.AddCleanup(new(*int), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
