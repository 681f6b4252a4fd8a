//go:build !unix

package smtlib

import (
	"os"
	"os/exec"
)

// A group is only the solver, where there are no process groups.
type group struct{}

func enclose(*exec.Cmd) group { return group{} }

func (group) kill(solver *os.Process) {
	if solver != nil {
		_ = solver.Kill()
	}
}
