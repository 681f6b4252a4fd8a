// One goroutine reads messages while another answers them in order. The reader
// acts at once on the two things that must not wait their turn: a request that is
// cancelled, and an edit, which makes the analysis under way pointless.

package lsp

import (
	"bufio"
	"context"
	"encoding/json"
	"io"
	"sync"
	"time"
)

// A task is a message that waits its turn, or the failure to read one.
type task struct {
	message
	bad    *failure
	ctx    context.Context // of a request, ends if the client cancels it
	cancel context.CancelFunc
}

type inbox struct {
	tasks chan *task

	mu        sync.Mutex
	requests  map[string]*task   // by ID, until they are answered
	edits     int                // among the tasks
	interrupt context.CancelFunc // ends the last analysis
}

func newInbox() *inbox {
	return &inbox{tasks: make(chan *task, 1024), requests: map[string]*task{}, interrupt: func() {}}
}

// grace is how long the tasks that are left may take once the client has gone.
const grace = 3 * time.Second

// fill reads until the client exits or the input ends, and then calls stop, after a while.
func (b *inbox) fill(ctx context.Context, stop context.CancelFunc, in io.Reader) {
	defer close(b.tasks)
	defer func() { time.AfterFunc(grace, stop) }()
	for r := bufio.NewReaderSize(in, 64<<10); ; {
		m, bad, err := readMessage(r)
		if err != nil {
			return
		}
		select {
		case b.tasks <- b.arrive(ctx, m, bad):
		case <-ctx.Done():
			return
		}
		if bad == nil && m.Method == "exit" {
			return
		}
	}
}

func (t *task) isEdit() bool {
	return t.bad == nil && (t.Method == "textDocument/didChange" || t.Method == "textDocument/didClose")
}

func (b *inbox) arrive(ctx context.Context, m message, bad *failure) *task {
	b.mu.Lock()
	defer b.mu.Unlock()
	t := &task{m, bad, ctx, func() {}}
	if t.isEdit() {
		b.edits++
		b.interrupt()
	}
	if m.ID != nil {
		t.ctx, t.cancel = context.WithCancel(ctx)
		b.requests[string(m.ID)] = t
	}
	var params cancelParams
	if m.Method == "$/cancelRequest" && json.Unmarshal(m.Params, &params) == nil && b.requests[string(params.ID)] != nil {
		b.requests[string(params.ID)].cancel()
	}
	return t
}

// done notes that a task has had its turn.
func (b *inbox) done(t *task) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if t.isEdit() {
		b.edits--
	}
	t.cancel()
	if b.requests[string(t.ID)] == t { // the client has had its reply, and may have used the ID again
		delete(b.requests, string(t.ID))
	}
}

// untilEdit returns a context that ends when an edit arrives, or at the next call.
// It has ended already if an edit is waiting.
func (b *inbox) untilEdit(ctx context.Context) context.Context {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.interrupt()
	ctx, b.interrupt = context.WithCancel(ctx)
	if b.edits > 0 {
		b.interrupt()
	}
	return ctx
}
