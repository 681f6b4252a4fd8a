package arms

// A declaration that gets no type: its error, and what stands in for its names.

import (
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/prove"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// reject aborts with the error of a declaration, or of its member m that has no arm.
func (d *declaration) reject(m *member, failures []prove.Failure) {
	var err *term.Error
	if len(failures) > 0 {
		err = d.blame(failures[0])
	}
	switch {
	case m == nil && d.Session.Cuts > d.cuts:
		err = d.ranOut("the search for a proof", err)
	case m == nil:
	case m.Partial: // a domain that the skeleton cannot state might be safe
		why := err
		err = term.Errorf(term.LimitError, m.Node.Location(),
			"no arm of %s is found, but its type has too many parameters or parts for all of them to be tried", m.Binder.Name)
		if why != nil {
			err.Related = []term.Related{{Span: why.Span, Message: why.Message}}
		}
	case m.cutShort || d.Session.Cuts > d.cuts:
		err = d.ranOut("the search for an arm of "+m.Binder.Name, err)
		err.Span = m.Node.Location()
	case err == nil || failures[0].Kind == kernel.Inferred:
		err = term.Errorf(term.TypeError, m.Node.Location(), "%s has no arm: the qualifiers can state no type that it has", m.Binder.Name)
	default:
		note := term.Related{Span: m.Node.Location(), Message: m.Binder.Name + " has no arm: no domain that the qualifiers can state makes it safe"}
		err.Related = append(err.Related, note)
	}
	if err.Kind == term.TypeError && err.Code == "" {
		err.Code, err.Node = term.Unproved, m.Node.(core.Pattern).Base().Source
	}
	budget.Abort(err)
}

// ranOut returns the error of a search that ran out of work before it could rule
// out the given error, which may be nil.
func (d *declaration) ranOut(search string, open *term.Error) *term.Error {
	err := term.Errorf(term.LimitError, d.decl.Source.Location(),
		"%s has used up its share of the SolverWork limit of %d", search, d.Session.Budget.Limits.SolverWork)
	if open != nil {
		err.Related = []term.Related{{Span: open.Span, Message: open.Message}}
	}
	return err
}

// blame puts a failure inside an earlier function's code at this declaration's call of it.
func (d *declaration) blame(f prove.Failure) *term.Error {
	err, own := f.Error(term.TypeError), map[term.Node]bool{}
	term.Inspect(d.decl.Source, func(n term.Node) bool { own[n] = true; return true })
	for c := f.Calls; c != nil && !own[f.Node] && f.Kind != kernel.Annotation; c = c.Outer {
		if own[c.Node] {
			err.Related = slices.DeleteFunc(err.Related, func(r term.Related) bool { return r.Span == c.Node.Location() })
			err.Related = append([]term.Related{{Span: err.Span, Message: "it is needed here"}}, err.Related...)
			err.Span, err.Node = c.Node.Location(), c.Node
			break
		}
	}
	return err
}

// standIn moves past a declaration that has the given error. Functions with no
// arm stand for their code, so their callers are typed on their own merits. Other
// names are assumed to have their signatures, or their shapes.
func (d *declaration) standIn(err *term.Error) {
	functions := !slices.ContainsFunc(d.names, func(n kernel.Name) bool { return kernel.Function(n.Code) == nil })
	searched := err.Kind == term.TypeError || functions && len(d.names) > 0 && err.Cause == nil
	if searched && len(d.members) == len(d.names) && d.Within(d.Session.Limit-d.Session.Work, func() {
		if a := d.derive(nil); len(a.Failures) == 0 {
			d.accept(a)
		} else {
			budget.Abort(err)
		}
	}) == nil {
		return
	}
	d.g.Budget, *d.trusted = d.NewBudget(), *d.NewBudget()
	for _, name := range d.names {
		d.postulate(name.Binder)
	}
}

// postulate assumes that a name has its signatures, or failing that its shape. What
// uses a name that has neither is skipped, so any type will do for it.
func (d *declaration) postulate(name *core.Binder) {
	shape := d.Info.TypeOfBinder(name)
	if name.Scheme != nil && name.Scheme.Type != nil {
		shape = types.Erase(name.Scheme.Type)
	}
	var scheme *refine.Scheme
	for _, written := range [][]*core.Annotation{name.Signatures, {{Type: shape}}, {{Type: &types.Var{Name: "a"}}}} {
		if scheme == nil && len(written) > 0 && !slices.ContainsFunc(written, func(a *core.Annotation) bool { return a.Type == nil }) {
			d.g.Budget = d.NewBudget()
			d.g.Budget.Try(func() { scheme = d.g.Annotation(d.g.Top, written...) })
		}
	}
	d.g.Budget = d.NewBudget()
	entry := prove.Entry{Postulate: &prove.Postulate{Name: name, Scheme: scheme}, Steps: d.g.Postulate(name, scheme)}
	entry.Check(d.checker)
	d.Entries = append(d.Entries, entry)
}
