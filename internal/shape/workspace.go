// In a workspace each declaration has a checker of its own, which borrows the
// earlier names as finished types. One that turns out to make or meet a weak
// variable is inferred again by a checker that all such declarations share, since
// any of them may settle that variable, and their types are exported together.

package shape

import (
	"context"
	"maps"
	"strings"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/internal/workspace"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// Workspace returns an empty workspace, whose results are those of [Schemes].
func Workspace(env *term.Env, limits term.Limits) term.Workspace[Binding] {
	return workspace.New(&editor{config: Config{Limits: limits}, refused: map[*core.Annotation]bool{}}, options(env, limits))
}

// A summary is what later declarations know of a name.
type summary struct {
	scheme       types.Scheme // with no Type if the name has every type
	broken, weak bool
}

type editor struct {
	config  Config
	refused map[*core.Annotation]bool
	// shared infers the declarations that have weak variables, which are unsettled.
	shared    *checker
	unsettled []*piece
}

// A piece is a declaration of the workspace, with those of a module inside it.
type piece struct {
	program  *core.Program
	own      map[*core.Binder]*summary
	bindings []Binding
	repaired map[*core.Decl]*core.Decl
}

type borrower struct {
	entries   map[*core.Binder]*entry
	summaries map[*core.Binder]*summary
	weakVars  map[types.Var]node
	weak      bool // it has borrowed a name that has had weak variables
}

// borrow returns the entry of a name, which for an earlier one comes from its summary.
func (c *checker) borrow(b *core.Binder) *entry {
	from := c.borrower
	e, s := from.entries[b], from.summaries[b]
	from.weak = from.weak || s != nil && s.weak
	if e != nil {
		return e
	}
	e = &entry{broken: s != nil && s.broken}
	if s != nil && s.scheme.Type != nil {
		shape := c.eraser(c.At, func(v types.Var) node {
			if !strings.HasPrefix(v.Name, weakPrefix) {
				return c.freshAt(definition)
			}
			if from.weakVars[v] == 0 {
				from.weakVars[v] = c.freshAt(weak)
			}
			return from.weakVars[v]
		}).Import(s.scheme.Type)
		c.schemes++
		e.scheme, e.generic = c.Freeze(weak, []node{shape}), true
	}
	from.entries[b] = e
	return e
}

func (w *editor) newChecker(ctx context.Context, p *core.Program, summaries map[*core.Binder]*summary) *checker {
	c := newChecker(ctx, w.config, p)
	c.refused = w.refused
	c.borrower = &borrower{entries: map[*core.Binder]*entry{}, summaries: summaries, weakVars: map[types.Var]node{}}
	return c
}

func (w *editor) Infer(ctx context.Context, p *core.Program, summaries map[*core.Binder]*summary) workspace.Outcome[Binding] {
	c := w.newChecker(ctx, p, summaries)
	one, errs := c.inferPiece()
	isWeak := c.borrower.weak
	for _, s := range one.own {
		isWeak = isWeak || s.weak
	}
	if isWeak {
		if w.shared == nil {
			w.shared = w.newChecker(ctx, p, summaries)
		}
		c = w.shared
		*c.Budget, c.program, c.borrower.summaries = *budget.New(ctx, w.config.Limits), p, summaries
		one, errs = c.inferPiece()
		w.unsettled = append(w.unsettled, one)
	}
	maps.Copy(summaries, one.own)
	return workspace.Outcome[Binding]{
		Errs: errs, Weak: isWeak,
		Results: func() ([]Binding, term.ErrorList) { return one.results(), nil },
		Types: func(ctx context.Context) (map[term.Node]types.Type, error) {
			return w.newChecker(ctx, p, summaries).partsOf(one)
		},
	}
}

func (c *checker) inferPiece() (*piece, term.ErrorList) {
	e := newExporter(c)
	errs, complete := c.declareAll(e)
	one := &piece{program: c.program, own: map[*core.Binder]*summary{}, bindings: e.info.Bindings, repaired: e.repaired}
	for _, d := range c.program.Decls {
		for b := range d.Names() {
			s := &summary{broken: true}
			one.own[b] = s
			if !complete {
				continue
			}
			if err := e.summarize(b, s); err != nil {
				errs = append(errs, err)
			}
		}
	}
	return one, errs
}

// summarize exports the type that a name has now.
func (e *exporter) summarize(b *core.Binder, s *summary) *term.Error {
	c := e.c
	c.At, c.Level, s.broken = b.At.Location(), definition, true
	return c.Try(func() {
		known := c.entry(b)
		if known.typ != 0 || !known.broken {
			typ := c.instance(b, b.At)[0]
			s.scheme = e.scheme(&unify.Exporter{}, typ)
			s.weak = s.weak || len(c.Variables(unify.Ground, typ)) > len(s.scheme.Vars)
		}
		s.broken = known.broken
	})
}

func (one *piece) results() (bindings []Binding) {
	for _, b := range one.bindings {
		if s := one.own[b.Binder]; !s.broken {
			b.Scheme = s.scheme
			bindings = append(bindings, b)
		}
	}
	return bindings
}

func (*editor) Same(a, b *summary) bool {
	x, y := a.scheme.Type, b.scheme.Type
	return !a.weak && !b.weak && a.broken == b.broken && (x == y || x != nil && y != nil && types.Equal(x, y))
}

func (w *editor) Restart() { w.shared, w.unsettled = nil, nil }

func (w *editor) Settle(ctx context.Context) error {
	if w.shared == nil {
		return nil
	}
	e := newExporter(w.shared)
	for _, one := range w.unsettled {
		*w.shared.Budget = *budget.New(ctx, w.config.Limits)
		for _, b := range one.bindings {
			if err := e.summarize(b.Binder, one.own[b.Binder]); err != nil && err.Cause != nil {
				return err
			}
		}
	}
	return nil
}

// partsOf infers a piece again, and returns the types of its surface nodes.
func (c *checker) partsOf(one *piece) (map[term.Node]types.Type, error) {
	all := map[term.Node]types.Type{}
	c.recording = true
	for _, d := range one.program.Decls {
		typable, failed := one.repaired[d]
		if !failed {
			typable = d
		}
		var err *term.Error
		if typable != nil && typable.Bindings != nil {
			err = c.infer(typable, false)
			if err == nil {
				err = c.Try(func() { c.exportParts(all) })
			}
		}
		if err != nil && err.Cause != nil {
			return nil, err
		}
		for b := range d.Names() {
			if failed || err != nil {
				c.assume(b)
			} else if s := one.own[b]; s.weak && !s.broken {
				all[b.At] = s.scheme.Type
			}
		}
	}
	return all, nil
}

// exportParts adds to all the types that the last attempt has noted, within the limits.
func (c *checker) exportParts(all map[term.Node]types.Type) {
	out := unify.Exporter{Name: c.printer().Name}
	out.Begin(c.Graph)
	for _, n := range c.typed {
		var source term.Node
		switch at := n.at.(type) {
		case core.Pattern:
			source = at.Base().Source
		case core.Term:
			if at.Base().Implicit {
				continue
			}
			source = at.Base().Source
		}
		if t, size := out.Sized(n.typ); size <= c.Budget.Limits.TypeSize {
			all[source] = t
		}
	}
}
