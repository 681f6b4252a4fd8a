// The declarations are a linked list, in which each has a number that grows along
// the list. A new one takes a number between its neighbours', and when there is no
// room all are numbered again.

package workspace

import (
	"context"
	"reflect"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// An Engine infers declarations. R is what it reports of a name, and S, a name's
// summary, is all that later declarations need to know of it.
type Engine[R, S any] interface {
	// Infer infers the few declarations of p, under a budget of its own. It finds in
	// summaries those of the earlier top-level names, and adds one for each name that
	// p defines, even if that is ill typed. Later edits change the map. A binder in it
	// may be that of an older definition, whose summary was the Same.
	Infer(ctx context.Context, p *core.Program, summaries map[*core.Binder]S) Outcome[R]
	// Same reports whether what uses a name can do without being inferred again.
	// It is false if either has had weak variables.
	Same(a, b S) bool
	// Restart forgets the weak variables. Then every declaration whose outcome is Weak
	// is inferred, in order, and Settle is called. That fails only if ctx has ended.
	Restart()
	Settle(ctx context.Context) error
}

// An Outcome is what an engine makes of one top-level declaration.
type Outcome[R any] struct {
	// Errs includes those of the core. One that has a Cause says that the context has
	// ended, and the declaration will be inferred again.
	Errs term.ErrorList
	// Weak is set if it has made or used a name that has had weak variables.
	Weak bool
	// Results is called once they are settled. The warnings are the engine's own.
	Results func() (results []R, warnings term.ErrorList)
	// Types gives [term.Info.Types]. It is called only while the outcome stands.
	Types func(context.Context) (map[term.Node]types.Type, error)
}

// New returns an empty workspace, whose declarations are lowered with the options.
func New[R, S any](engine Engine[R, S], options core.Options) term.Workspace[R] {
	w := &workspace[R, S]{engine: engine, options: options, entries: map[term.Decl]*entry[R]{}}
	w.head.next, w.head.previous = &w.head, &w.head
	return w
}

type workspace[R, S any] struct {
	engine  Engine[R, S]
	options core.Options
	entries map[term.Decl]*entry[R]
	head    entry[R] // before the first and after the last
	edits   int
	index[R]

	// session is nil if everything is to start afresh.
	session   *core.Session
	summaries map[*core.Binder]S
	declarers sequence[R] // those with identities that the session has seen
	weak      sequence[R]
	unsettled bool // the weak ones are to be inferred again
	stateful  int  // the number of declarations that have state
	usesState bool // as the session has it
	changed   []*entry[R]
}

// An entry is a place in the program.
type entry[R any] struct {
	decl           term.Decl // nil once it is removed
	number         int64
	previous, next *entry[R]
	index          *index[R]
	stale, changed bool

	piece   *core.Piece // nil if it cannot be lowered
	reads   []*slot[R]
	outcome Outcome[R]
	answer  *term.Answer[R] // nil until it is asked for
	info    *term.Info
	infoAt  int // the number of edits when that was made
}

// spacing is the difference between the numbers of neighbours, when they are new.
const spacing = 1 << 32

func isNode(d term.Decl) bool {
	v := reflect.ValueOf(d)
	return v.Kind() == reflect.Pointer && !v.IsNil()
}

func (w *workspace[R, S]) find(d term.Decl) (*entry[R], error) {
	if !isNode(d) || w.entries[d] == nil {
		return nil, term.Errorf(term.SyntaxError, term.Span{}, "the declaration is not in the workspace")
	}
	return w.entries[d], nil
}

// admit checks a declaration that is about to come in.
func (w *workspace[R, S]) admit(d term.Decl) error {
	if !isNode(d) {
		return term.Errorf(term.SyntaxError, term.Span{}, "a declaration is nil, or is no node of package term")
	}
	if w.entries[d] != nil {
		return term.Errorf(term.SyntaxError, d.Location(), "the declaration is in the workspace already")
	}
	if _, hides := core.HasIdentities(d); hides {
		w.session = nil
	}
	return nil
}

func (w *workspace[R, S]) Add(d term.Decl) error { return w.insert(d, &w.head) }

func (w *workspace[R, S]) Insert(d, next term.Decl) error {
	e, err := w.find(next)
	if err != nil {
		return err
	}
	return w.insert(d, e)
}

func (w *workspace[R, S]) insert(d term.Decl, next *entry[R]) error {
	if err := w.admit(d); err != nil {
		return err
	}
	e := &entry[R]{previous: next.previous, next: next, index: &w.index}
	e.previous.next, next.previous = e, e
	switch gap := next.number - e.previous.number; {
	case next == &w.head:
		e.number = e.previous.number + spacing
	case gap > 1:
		e.number = next.number - gap/2
	default:
		for e := w.head.next; e != &w.head; e = e.next {
			e.number = e.previous.number + spacing
		}
	}
	w.fill(e, d)
	return nil
}

func (w *workspace[R, S]) Replace(old, d term.Decl) error {
	e, err := w.find(old)
	if err == nil {
		err = w.admit(d)
	}
	if err != nil {
		return err
	}
	w.vacate(e)
	w.fill(e, d)
	return nil
}

func (w *workspace[R, S]) Remove(d term.Decl) error {
	e, err := w.find(d)
	if err != nil {
		return err
	}
	w.vacate(e)
	w.queue.remove(e)
	w.read(e, nil)
	w.publish(e, nil)
	e.previous.next, e.next.previous = e.next, e.previous
	return nil
}

func (w *workspace[R, S]) fill(e *entry[R], d term.Decl) {
	e.decl, w.entries[d] = d, e
	w.edits++
	w.invalidate(e)
}

func (w *workspace[R, S]) vacate(e *entry[R]) {
	if _, hides := core.HasIdentities(e.decl); w.declarers.remove(e) || hides {
		w.session = nil
	}
	if w.weak.remove(e) {
		w.unsettled = true
	}
	delete(w.entries, e.decl)
	e.decl = nil
	w.edits++
}

func (w *workspace[R, S]) Program() *term.Program {
	p := &term.Program{Decls: make([]term.Decl, 0, len(w.entries))}
	for e := w.head.next; e != &w.head; e = e.next {
		p.Decls = append(p.Decls, e.decl)
	}
	return p
}
