//go:build !z3 || !cgo

package z3

import (
	"context"
	"errors"

	"github.com/meettypes/meet/smt"
)

func start(context.Context) (smt.Solver, error) {
	return nil, errors.New("z3: this program was built without Z3; install libz3-dev and build with cgo and -tags z3")
}
