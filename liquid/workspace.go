package liquid

// A workspace infers a declaration as the last of a small program, which has what it
// needs and no more. A function of which callers use only the type is there as an
// external, and a constant as its number, so the program does not grow with the depth
// of the calls. If the search then wants the code behind a type, it is made again with
// all that code.
//
// Three things tie a declaration to those that it does not need: a weak type variable, the
// length of a matrix's rows, and a qualifier with a placeholder or a name, which may stand for any value. Such a
// declaration takes its answer from one inference of the whole program.

import (
	"context"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/workspace"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
)

// Workspace returns an empty workspace. An edit to a function that is small enough
// for callers to use its code reaches those callers, even if its type stays the same.
func (c Config) Workspace() term.Workspace[*Result] {
	e := &editor{config: c, answers: map[term.Decl]*answer{}}
	e.Workspace = workspace.New[*Result, *answer](engine{e}, c.lowering())
	e.graph = workspace.GraphOf(e.Workspace)
	return e
}

type editor struct {
	term.Workspace[*Result]
	config     Config
	graph      workspace.Graph
	answers    map[term.Decl]*answer
	qualifiers []term.Decl           // in order
	whole      map[term.Decl]*answer // nil since the last edit
}

func (e *editor) Add(d term.Decl) error { return e.edited(e.Workspace.Add(d), nil, d) }

func (e *editor) Insert(d, next term.Decl) error {
	return e.edited(e.Workspace.Insert(d, next), nil, d)
}

func (e *editor) Replace(old, d term.Decl) error {
	return e.edited(e.Workspace.Replace(old, d), old, d)
}

func (e *editor) Remove(d term.Decl) error { return e.edited(e.Workspace.Remove(d), d, nil) }

// edited takes note of an edit, unless it failed.
func (e *editor) edited(err error, gone, come term.Decl) error {
	if err != nil {
		return err
	}
	delete(e.answers, gone)
	e.whole = nil
	if len(qualifiersIn(gone, come)) > 0 { // they hold for the whole program
		e.qualifiers = qualifiersIn(e.Program().Decls...)
		e.graph.Reset()
	}
	return nil
}

func qualifiersIn(decls ...term.Decl) (found []term.Decl) {
	seen := map[*term.Module]bool{} // they are not yet known to be a tree
	for ; len(decls) > 0; decls = decls[1:] {
		switch d := decls[0].(type) {
		case *term.Qualifiers:
			if d != nil {
				found = append(found, d)
			}
		case *term.Module:
			if d != nil && !seen[d] {
				seen[d], decls = true, append(slices.Clip(decls), d.Decls...)
			}
		}
	}
	return found
}

// An engine is the editor as package workspace sees it.
type engine struct{ *editor }

func (e engine) Infer(ctx context.Context, p *core.Program, summaries map[*core.Binder]*answer) workspace.Outcome[*Result] {
	d := e.graph.Active()
	a := &answer{proof: new(Proof), decl: d}
	if _, waits := d.(*term.Signature); waits { // its definition checks it
		a.errs = p.Decls[len(p.Decls)-1].Errs
	} else {
		a = e.answer(ctx, d)
	}
	e.answers[d] = a
	errs := slices.Clone(a.errs)
	for _, decl := range p.Decls {
		for name := range decl.Names() {
			summaries[name] = a
		}
		for _, err := range decl.Errs { // whose suggestions come from the whole program
			if i := slices.IndexFunc(errs, func(e *term.Error) bool { return e.Code == err.Code && e.Node == err.Node && e.Span == err.Span }); i >= 0 {
				errs[i] = err
			}
		}
	}
	return workspace.Outcome[*Result]{
		Errs: errs, Weak: a.weak, Types: a.types,
		Results: func() ([]*Result, term.ErrorList) { return a.results, nil },
	}
}

func (engine) Same(a, b *answer) bool {
	return a.standIns != nil && b.standIns != nil && !a.unfolded && slices.EqualFunc(a.results, b.results, func(a, b *Result) bool {
		return a.Name == b.Name && a.opaque == b.opaque && a.Typing.String() == b.Typing.String()
	})
}

func (engine) Restart() {}

func (engine) Settle(context.Context) error { return nil }

// answer infers the active declaration.
func (e *editor) answer(ctx context.Context, d term.Decl) *answer {
	if _, ok := d.(*term.Qualifiers); ok {
		return e.config.infer(ctx, &term.Program{Decls: []term.Decl{d}}, false).answers(d)[d]
	}
	if !e.qualifiersName() && !slices.ContainsFunc(e.graph.Needs(d), func(d term.Decl) bool { return e.answers[d].weak }) {
		p, abridged := e.slice(d, true)
		in := e.config.infer(ctx, p, false)
		if abridged && (in.unfolds || len(in.blamed) > 0) { // a predicate may apply the function, as a measure
			p, _ = e.slice(d, false)
			in = e.config.infer(ctx, p, false)
		}
		if a := in.answers(d)[d]; !a.weak && !in.matrices {
			return a
		}
	}
	whole := e.whole
	if whole == nil {
		p := e.program(ctx)
		whole = e.config.infer(ctx, p, false).answers(p.Decls...)
	}
	if ctx.Err() == nil {
		e.whole = whole
	}
	if whole[d] == nil {
		return &answer{proof: new(Proof), decl: d, errs: term.ErrorList{budget.Cancelled(d.Location(), ctx.Err())}}
	}
	whole[d].weak, whole[d].standIns = true, nil
	return whole[d]
}

// program returns the whole program, without the declarations that are malformed and
// the signatures that still wait for a definition.
func (e *editor) program(ctx context.Context) *term.Program {
	p, defined := new(term.Program), map[string]bool{}
	for _, d := range slices.Backward(e.Program().Decls) {
		checked := d
		if s, ok := d.(*term.Signature); ok && defined[s.Name] {
			checked = &term.External{Name: s.Name, Type: s.Type}
		}
		if term.ValidateStructure(ctx, &term.Program{Decls: []term.Decl{checked}}, e.config.Limits) != nil {
			continue
		}
		p.Decls = append(p.Decls, d)
		if d, ok := d.(*term.Definition); ok {
			for _, b := range d.Bindings {
				for _, name := range term.BoundNames(b.Pattern) {
					defined[name.Name] = true
				}
			}
		}
	}
	slices.Reverse(p.Decls)
	return p
}

// qualifiersName reports whether a qualifier has a placeholder or a name.
func (e *editor) qualifiersName() bool {
	all := e.config.Qualifiers
	for _, d := range e.qualifiers {
		all = append(slices.Clip(all), d.(*term.Qualifiers).Predicates...)
	}
	return slices.ContainsFunc(smt.Vars(all...), func(v *smt.Term) bool { return v.Name() != term.ValueVar })
}

// slice returns the program for d, and whether it has a stand-in for some function.
func (e *editor) slice(d term.Decl, abridge bool) (_ *term.Program, abridged bool) {
	var needed []term.Decl
	seen := map[term.Decl]bool{}
	for todo := append(e.graph.Declarers(), d); len(todo) > 0; todo = todo[1:] {
		if next := todo[0]; !seen[next] {
			seen[next], needed = true, append(needed, next)
			if next == d || !abridge || e.answers[next].standIns == nil {
				todo = append(todo, e.graph.Needs(next)...)
			}
		}
	}
	e.graph.Sort(needed)
	p := &term.Program{Decls: slices.Clone(e.qualifiers)}
	for _, next := range needed {
		switch a := e.answers[next]; {
		case next == d:
		case !abridge:
			a.unfolded = true
		case a.standIns != nil:
			p.Decls, abridged = append(p.Decls, a.standIns...), abridged || a.results[0].opaque
			continue
		}
		p.Decls = append(p.Decls, next)
	}
	return p, abridged
}
