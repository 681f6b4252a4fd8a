// Package z3 runs Z3 in this process, through its C API.
//
// It needs cgo, Z3's headers and library (Debian's libz3-dev), and the build tag
// z3. Without them the package still builds, and [Start] returns an error.
//
// Each solver has a Z3 context of its own, so several may run at once. Each Check
// is limited by Z3's own count of resources, which unlike time is the same in
// every run, and by five seconds where Z3 does not count. Close a solver: the
// garbage collector does not see Z3's memory.
package z3

import (
	"context"

	"github.com/meettypes/meet/smt"
)

// Start returns a solver with no assertions. It is an [smt.Factory].
func Start(ctx context.Context) (smt.Solver, error) { return start(ctx) }
