// Several inputs are answered by a pool of workers. Each answers into buffers,
// which are written out in the order of the command line as soon as all before
// them have been. On a terminal, one line below the answers shows the progress.

package cli

import (
	"bufio"
	"bytes"
	"fmt"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/meettypes/meet/cmd/meet/internal/render"
)

// A pending is an answer that waits for its turn.
type pending struct {
	done     bool
	exit     exitCode
	out, err bytes.Buffer
}

// into returns a stream that looks like s, and writes to a buffer.
func (s stream) into(buffer *bytes.Buffer) stream {
	s.Writer = bufio.NewWriter(buffer)
	return s
}

// answerAll answers each input within a timeout of its own. After Ctrl-C, those
// not yet answered are reported as cancelled.
func (a *app) answerAll(inputs []input, fill func(*report, input)) {
	ctx, stop := interruptible()
	defer stop()
	answers := make([]pending, len(inputs))
	finished := make(chan int, len(inputs))
	out, err := a.out, a.err
	go func() {
		var workers errgroup.Group
		workers.SetLimit(runtime.GOMAXPROCS(0))
		for i, in := range inputs {
			workers.Go(func() error {
				p := &answers[i]
				p.exit = a.answer(ctx, console{out.into(&p.out), err.into(&p.err)}, func(r *report) { fill(r, in) })
				finished <- i
				return nil
			})
		}
	}()
	for done, next := 0, 0; next < len(inputs); done++ {
		a.progress(fmt.Sprintf("[%d/%d] %s", done, len(inputs), render.Plain(inputs[next].name)))
		answers[<-finished].done = true
		a.progress("")
		for ; next < len(inputs) && answers[next].done; next++ {
			p := &answers[next]
			p.out.WriteTo(a.out)
			p.err.WriteTo(a.err)
			a.flush()
			a.exit, *p = a.exit.worse(p.exit), pending{}
		}
	}
}

// progress replaces the terminal's last line, which is kept too short to wrap.
func (c console) progress(line string) {
	if c.err.smart {
		c.err.WriteString("\r\x1b[K" + render.Shorten(line, 60))
		c.err.Flush()
	}
}
