package smtlib

// The child process. A question is written while its reply is read, since a
// solver may fill one pipe before it has drained the other. Whatever ends an
// exchange early kills the process and closes the pipes, which frees both sides.

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"time"
)

type process struct {
	command   *exec.Cmd
	group     group
	input     io.WriteCloser
	output    io.ReadCloser
	replies   reader
	complaint head
	killed    sync.Once
	stopped   bool
}

// A head keeps the start of what is written to it.
type head struct{ text []byte }

func (h *head) Write(p []byte) (int, error) {
	h.text = append(h.text, p[:min(len(p), max(0, 2*maxQuoted-len(h.text)))]...)
	return len(p), nil
}

// exitDelay is how long a process that is ending may take over it.
const exitDelay = 50 * time.Millisecond

func startProcess(command []string) (p *process, err error) {
	p = &process{command: exec.Command(command[0], command[1:]...)}
	p.command.Stderr, p.command.WaitDelay = &p.complaint, exitDelay
	p.group = enclose(p.command)
	if p.input, err = p.command.StdinPipe(); err == nil {
		p.output, err = p.command.StdoutPipe()
	}
	if err == nil {
		err = p.command.Start()
	}
	if err != nil {
		p.group.kill(nil)
		return nil, fmt.Errorf("the solver cannot be started: %w", err)
	}
	p.replies.Reader = bufio.NewReader(p.output)
	return p, nil
}

func (p *process) kill() {
	p.killed.Do(func() {
		p.group.kill(p.command.Process)
		p.input.Close()
		p.output.Close()
	})
}

// stop kills the process and waits for it. How it ended is in its ProcessState.
func (p *process) stop() {
	if p.kill(); !p.stopped {
		p.stopped = true
		_ = p.command.Wait()
	}
}

// exchange sends commands and reads one reply. After an error the process is gone.
func (p *process) exchange(ctx context.Context, commands []byte, timeout time.Duration) (reply, error) {
	limited, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	disarm := context.AfterFunc(limited, p.kill)
	written := make(chan error, 1)
	go func() {
		_, err := p.input.Write(commands)
		written <- err
	}()
	p.replies.left = spareReplyBytes + 16*len(commands)
	answer, err := p.replies.answer()
	if err == nil {
		err = p.replies.surplus()
	}
	if err != nil {
		p.kill()
	}
	if unread := <-written; err == nil && unread != nil {
		err = answer.unexpected("no reply yet")
	}
	if !disarm() {
		err = fmt.Errorf("no reply within %v", timeout)
	}
	if err == nil {
		return answer, nil
	}
	if p.stop(); errors.Is(err, io.EOF) || errors.Is(err, os.ErrClosed) {
		err = p.death(err)
	}
	return reply{}, err
}

func (p *process) death(cause error) error {
	message := fmt.Sprintf("it ended without an answer (%v)", p.command.ProcessState)
	if unfinished, ok := strings.CutSuffix(cause.Error(), ": EOF"); ok {
		message += " " + unfinished
	}
	if complaint := strings.TrimSpace(string(p.complaint.text)); complaint != "" {
		message += ": " + quote(complaint)
	}
	return errors.New(message)
}
