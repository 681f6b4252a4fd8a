package cli

import (
	"os"
	"runtime"
	"runtime/debug"
)

// tuneCollector suits the garbage collector to a short process, unless the user
// has set it. Nearly all that a run allocates early, the tree and its types,
// stays live, so the first collection waits for a heap of 64 MiB. After that
// the heap may double as usual, and is held tighter as it nears 2 GiB.
func tuneCollector() {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(2 << 30)
	}
	if os.Getenv("GOGC") == "" {
		// The first collection comes at 4 MiB for each hundred per cent.
		usual := debug.SetGCPercent(1600)
		runtime.AddCleanup(new(*int), func(percent int) { debug.SetGCPercent(percent) }, usual)
	}
}
