// How a run ends early, and how its error gets a position and a history.

package eval

import (
	"context"
	"fmt"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
)

// stop ends the run with an error at the current instruction.
func stop(kind term.ErrorKind, format string, args ...any) {
	budget.Abort(term.Errorf(kind, term.Span{}, format, args...))
}

// stuck ends a run that no well-typed program would have come to.
func stuck(format string, args ...any) { stop(term.TypeError, format, args...) }

func mismatch(v Value, expected string) {
	stop(term.TypeError, "%s is needed here, but the value is %s", expected, v.brief())
}

// need returns v, resolved, or gets stuck if it is not of the given kind.
func need(v Value, kind Kind) Value {
	if v = v.resolve(); v.Kind() != kind {
		mismatch(v, kind.String())
	}
	return v
}

func truth(v Value) bool {
	if _, ok := v.ref.(boolean); !ok {
		v = need(v, BoolKind)
	}
	return v.word != 0
}

// cellOf returns the first cell of a list, or nil if it is empty.
func cellOf(v Value) *cell {
	c, ok := v.ref.(*cell)
	if !ok {
		c, _ = need(v, ListKind).ref.(*cell)
	}
	return c
}

func tupleOf(v Value, size int) []Value {
	t, ok := v.resolve().ref.(*tuple)
	if !ok || len(t.elems) != size {
		mismatch(v, fmt.Sprintf("a tuple of %d", size))
	}
	return t.elems
}

// guard runs f on an empty machine with a budget of steps.
func (m *Machine) guard(ctx context.Context, steps int, f func() Value) (result Value, _ error) {
	m.budget = budget.New(ctx, term.Limits{Steps: steps})
	m.stack, m.frames, m.entry = m.stack[:0], m.frames[:0], instruction{}
	m.handlers, m.uncaught = m.handlers[:0], nil
	err := m.budget.Try(func() { m.budget.Poll(); result = f() })
	if err == nil {
		return result, nil
	}
	if at := m.At(); err.Span == (term.Span{}) && at != nil && m.uncaught == nil {
		err.Span = at.Location()
	}
	if err.Kind != term.LimitError {
		var left []*instruction
		if m.uncaught != nil {
			left = m.uncaught.calls
		}
		err.Related = append(err.Related, history(appendCalls(left, m.frames), err.Node)...)
	}
	return Value{}, err
}

// At returns the term or pattern that is being evaluated, or nil if there is
// none. It tells a [Primitive] or a [Proxy] where it is used.
func (m *Machine) At() term.Node {
	if len(m.frames) == 0 {
		return m.entry.at
	}
	f := &m.frames[len(m.frames)-1]
	if at := f.fn.code[max(f.pc-1, 0)].at; at != nil {
		return at
	}
	return f.latest().at
}

// A history shows this many of the innermost calls, and of the outermost.
const innerCalls, outerCalls = 8, 4

// appendCalls appends the sites of the calls that made frames, innermost first.
func appendCalls(sites []*instruction, frames []frame) []*instruction {
	for i := len(frames) - 1; i >= 0; i-- {
		f := &frames[i]
		for _, site := range f.tails {
			if site != nil {
				sites = append(sites, site)
			}
		}
		if !f.borrowed {
			sites = append(sites, f.site)
		}
	}
	return sites
}

// history describes the calls that led to an error at a node. A run of calls
// from one place is one entry. The node is itself the innermost call if the
// library failed, and is then left out.
func history(sites []*instruction, at term.Node) []term.Related {
	type run struct {
		app   *term.App
		times int
	}
	if len(sites) > 0 && sites[0].at == at {
		sites = sites[1:]
	}
	var runs []run
	omitted := 0
	for _, site := range sites {
		switch app, ok := site.at.(*term.App); {
		case !ok:
		case len(runs) > 0 && runs[len(runs)-1].app == app:
			runs[len(runs)-1].times++
		default:
			if len(runs) == innerCalls+outerCalls {
				omitted += runs[innerCalls].times
				runs = append(runs[:innerCalls], runs[innerCalls+1:]...)
			}
			runs = append(runs, run{app, 1})
		}
	}
	var related []term.Related
	for i, r := range runs {
		message := "in this call" + calleeName(r.app)
		if r.times > 1 {
			message += fmt.Sprintf(" (%d times)", r.times)
		}
		if i == innerCalls && omitted > 0 {
			message += fmt.Sprintf(", by way of %d more", omitted)
		}
		related = append(related, term.Related{Span: r.app.Span, Message: message})
	}
	return related
}

func calleeName(app *term.App) string {
	for {
		switch f := app.Func.(type) {
		case *term.App:
			app = f
		case *term.Var:
			return " of " + f.Name
		default:
			return ""
		}
	}
}
