//go:build !z3 || !cgo

package z3_test

import (
	"strings"
	"testing"

	"github.com/meettypes/meet/smt/z3"
)

func TestErrorSaysHowToBuild(t *testing.T) {
	if _, err := z3.Start(t.Context()); err == nil || !strings.Contains(err.Error(), "-tags z3") {
		t.Errorf("got %v", err)
	}
}
