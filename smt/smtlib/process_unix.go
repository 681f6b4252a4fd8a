//go:build unix

package smtlib

// A solver runs in a process group of its own, so that one behind a wrapper
// script can be killed with it. No signal that ends this process reaches that
// group, so its leader is a shell that waits on a pipe which only we hold, and
// kills the group when the pipe closes. That needs no help from us, and so
// works after SIGKILL too.

import (
	"os"
	"os/exec"
	"syscall"
)

// A group is a solver and the processes that it starts.
type group struct {
	leader *exec.Cmd // nil on a system without a shell
}

// enclose makes the command, which has not started, the solver of a new group.
func enclose(command *exec.Cmd) group {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	leader := exec.Command("/bin/sh", "-c", "read -r line; kill -s KILL 0")
	leader.SysProcAttr, leader.Env = &syscall.SysProcAttr{Setpgid: true}, []string{}
	// The leader keeps our end of the pipe open until it has been waited for.
	if _, err := leader.StdinPipe(); err != nil || leader.Start() != nil {
		return group{}
	}
	command.SysProcAttr.Pgid = leader.Process.Pid
	return group{leader}
}

// kill ends the group. The solver is nil if it never started, and otherwise has
// not been waited for.
func (g group) kill(solver *os.Process) {
	if solver != nil {
		_ = syscall.Kill(-solver.Pid, syscall.SIGKILL) // it may lead a group itself
		_ = solver.Kill()
	}
	if g.leader != nil {
		_ = syscall.Kill(-g.leader.Process.Pid, syscall.SIGKILL)
		_ = g.leader.Wait()
	}
}
