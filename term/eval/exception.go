// Exceptions. Raising one panics, so that it leaves a primitive from any depth.
// Machine.run recovers, and cuts the stacks back to the innermost handler. Any
// other error passes every handler by.

package eval

import (
	"fmt"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
)

// A handler is a try in progress, with the heights of the stacks at its start.
type handler struct {
	frames, stack int
	pc            int32
}

// A raising is an exception on its way, with what to say if nothing catches it.
// A handler whose cases do not fit sends the same raising on.
type raising struct {
	exception Value
	format    string
	args      []any
	at        term.Node      // nil until it first meets a handler
	calls     []*instruction // of the frames that it has left
}

// raiseCost is the steps charged for a panic.
const raiseCost = 40

// raise raises an exception. Among args, a [Value] is printed briefly.
func raise(exception Value, format string, args ...any) {
	panic(&raising{exception: exception, format: format, args: args})
}

func invalidArgument(text string) Value { return exception("Invalid_argument", String(text)) }

// raiseHere raises Assert_failure or Match_failure, which carry a place.
func (m *Machine) raiseHere(name, format string, args ...any) {
	var at term.Span
	if node := m.At(); node != nil {
		at = node.Location()
	}
	place := Tuple(String(at.File), Int(int64(at.Start.Line)), Int(int64(max(at.Start.Column-1, 0))))
	raise(exception(name, place), format, args...)
}

// catching runs f, and returns the exception that it raised, if any.
func catching(f func()) (r *raising) {
	defer func() {
		recovered := recover()
		if r, _ = recovered.(*raising); r == nil && recovered != nil {
			panic(recovered)
		}
	}()
	f()
	return nil
}

// unwind passes r to the innermost handler, or else ends the run.
func (m *Machine) unwind(r *raising) {
	if r.at == nil {
		r.at = m.At()
		if m.inLibrary() {
			r.format, r.args = "this call raises %s", []any{r.exception}
		}
	}
	if len(m.handlers) == 0 {
		m.uncaught = r
		budget.Abort(r.failure())
	}
	h := m.handlers[len(m.handlers)-1]
	m.budget.Spend(raiseCost + len(m.frames) - h.frames)
	r.calls = appendCalls(r.calls, m.frames[h.frames:])
	m.handlers, m.frames = m.handlers[:len(m.handlers)-1], m.frames[:h.frames]
	m.stack = append(m.stack[:h.stack], r.exception, Value{ref: r})
	m.frames[h.frames-1].pc = h.pc
}

func (m *Machine) inLibrary() bool {
	return len(m.frames) > 0 && m.frames[len(m.frames)-1].fn.library
}

func (r *raising) failure() *term.Error {
	for i, arg := range r.args {
		if v, ok := arg.(Value); ok {
			r.args[i] = v.brief()
		}
	}
	k := r.exception.Constructor()
	err := &term.Error{Kind: term.FailureError, Message: fmt.Sprintf(r.format, r.args...), Name: qualify(k.Module, k.Name)}
	if r.at != nil {
		err.Span, err.Node = r.at.Location(), r.at
	}
	return err
}
