package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync"
)

const (
	// The first collection comes between these sizes, by the size of the source.
	earliestCollection, latestCollection = 64 << 20, 640 << 20

	softHeapLimit = 2 << 30
	heapPerByte   = 60        // a little more than a byte of source becomes
	largeSource   = 128 << 10 // from here on, page faults cost more than avoiding them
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
	expected := min(sourceSize, latestCollection*3/4/heapPerByte) * heapPerByte
	// The first collection comes at 4 MiB for each hundred per cent.
	usual := debug.SetGCPercent(100 * (max(expected/3*4, earliestCollection) / (4 << 20)))
	if sourceSize >= largeSource {
		preferHugePages(expected)
	}
	runtime.AddCleanup(new(*int), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
