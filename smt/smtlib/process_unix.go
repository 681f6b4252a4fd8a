//go:build unix

package smtlib

import (
	"os"
	"os/exec"
	"syscall"
)

// isolate puts the command in a process group of its own, so that a solver
// behind a wrapper script can be killed with it.
func isolate(command *exec.Cmd) { command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }

// killAll kills a process that has not been waited for, and its group.
func killAll(p *os.Process) {
	_ = syscall.Kill(-p.Pid, syscall.SIGKILL)
	_ = p.Kill()
}
