// Package survey says what a verdict is about: which functions are called from
// outside, and what no proof will look at.
//
// A function is reached if code that runs mentions it. A definition that only names
// or packs up functions runs nothing, so it waits until its own name is mentioned.
// That overestimates what runs, and so every warning is true.
package survey

import (
	"cmp"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/monitor"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// Main is the name of the entry when none is given.
const Main = "main"

// A Survey is what [Take] finds.
type Survey struct {
	// Called names the functions that a proof must call with any arguments: the
	// entries, and those that have a refinement and that nothing else calls.
	Called []string
	// Annotated has the latter.
	Annotated []string
	// Entries has those, and the functions that have signatures.
	Entries  []monitor.Entry
	Warnings term.ErrorList
}

type surveyor struct {
	*budget.Budget
	Survey
	program *core.Program
	shapeOf func(*core.Binder) types.Type

	values  map[*core.Binder]core.Term // of the names that are defined alone
	waiting map[*core.Binder]bool
	all     []*core.Binder // that have ever waited
	pending []core.Term
	entered map[*core.Binder]bool
	checks  bool // there is something to prove

	variables int // of formulas, so far
}

// Take surveys a well-typed program that is entered by the named functions, or if
// there are none by main. It aborts if one of them is no top-level function.
func Take(b *budget.Budget, p *core.Program, shapeOf func(*core.Binder) types.Type, entries []string) Survey {
	s := &surveyor{Budget: b, program: p, shapeOf: shapeOf, values: map[*core.Binder]core.Term{}, waiting: map[*core.Binder]bool{}, entered: map[*core.Binder]bool{}}
	var globals []*core.Binding
	for _, d := range p.Decls {
		if d.Library {
			continue
		}
		globals = append(globals, d.Bindings...)
		s.bindings(d.Bindings)
		if d.Binder != nil {
			s.mention(d.Binder.Scheme.Names)
		}
	}
	for _, d := range p.Types {
		s.mention(d.Names)
	}
	for _, name := range entries {
		if !s.enter(name, true) {
			err := term.Errorf(term.SyntaxError, term.Span{}, "the entry %s is not a function that the program defines at its top level", name)
			err.Code, err.Name = term.UnboundName, name
			budget.Abort(err)
		}
	}
	if len(entries) == 0 {
		s.enter(Main, true)
	}
	s.signed(globals)
	s.run()
	// Callers come after their callees, and are taken first.
	for _, g := range slices.Backward(globals) {
		if name := named(g); name != nil && s.waiting[name] && p.Lookup(name.Name) == name && len(header(g)) > 0 {
			s.enter(name.Name, true)
			s.Annotated = append(s.Annotated, name.Name)
			s.run()
		}
	}
	s.warn(globals)
	return s.Survey
}

// Around returns the entries whose definitions hold one of some places, and the first.
func (s Survey) Around(p *core.Program, places []term.Span) []monitor.Entry {
	holds := map[*core.Binder]bool{}
	for _, d := range p.Decls {
		for _, b := range d.Bindings {
			whole := b.Source.Span
			inside := func(at term.Span) bool {
				return at.File == whole.File && whole.Start.Line <= at.Start.Line && at.Start.Line <= whole.End.Line
			}
			if slices.ContainsFunc(places, inside) {
				holds[named(b)] = true
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(s.Entries), func(e monitor.Entry) bool { return !holds[e.Binder] && e.Binder != s.Entries[0].Binder })
}

// signed reaches the names that have signatures, which are checked in any case.
func (s *surveyor) signed(globals []*core.Binding) {
	for _, g := range globals {
		for _, b := range g.Binders {
			if len(b.Signatures) > 0 && s.program.Lookup(b.Name) == b {
				s.enter(b.Name, false)
			}
		}
	}
}

// enter makes an entry of a name, and reports whether it is a top-level function.
func (s *surveyor) enter(name string, called bool) bool {
	b := s.program.Lookup(name)
	if b == nil || b.Kind != core.Global {
		return false
	}
	shape := s.shapeOf(b)
	if len(b.Signatures) > 0 {
		shape = b.Signatures[0].Type
	}
	params := Params(shape)
	if len(params) > 0 && !s.entered[b] {
		s.entered[b], s.checks = true, true
		s.Entries = append(s.Entries, monitor.Entry{Name: name, Binder: b, Params: params})
		s.reach(b)
		if called {
			s.Called = append(s.Called, name)
		}
	}
	return len(params) > 0
}

// Params returns the shapes of the arguments that a type's first arm takes.
func Params(t types.Type) (params []types.Type) {
	for t = types.Erase(t); t != nil; {
		arrow, ok := types.Members(t)[0].(*types.Arrow)
		if !ok {
			break
		}
		params, t = append(params, arrow.Domain), arrow.Result
	}
	return params
}

// named returns the binder of a binding whose pattern is a name, or nil.
func named(b *core.Binding) *core.Binder {
	binder, _ := core.Plain(core.Bare(b.Pattern))
	return binder
}

func (s *surveyor) bindings(bindings []*core.Binding) {
	for _, b := range bindings {
		s.pattern(b.Pattern)
		name, signed := named(b), false
		for _, binder := range b.Binders {
			for _, signature := range binder.Signatures {
				signed = true
				s.mention(signature.Names)
			}
		}
		if name != nil {
			s.values[name] = b.Value
		}
		if name != nil && !signed && s.inert(b.Value) && (s.arity(b.Value) > 0 || len(header(b)) == 0) {
			s.waiting[name], s.all = true, append(s.all, name)
		} else {
			s.pending, s.checks = append(s.pending, b.Value), true
		}
	}
}

// inert reports whether evaluating t calls nothing and cannot fail.
func (s *surveyor) inert(t core.Term) (inert bool) {
	inert = true
	core.Inspect(t, func(t core.Term) bool {
		s.Spend(1)
		switch t := t.(type) {
		case *core.Lambda:
			return false
		case *core.Var, *core.Annotated:
		case *core.App:
			inert = inert && s.arity(t) > 0
		case *core.Operation:
			inert = inert && t.Op.Kind <= core.Record
		default:
			inert = false
		}
		return inert
	})
	return inert
}

// maxLook bounds the nodes that arity looks through.
const maxLook = 256

// arity returns how many more arguments t is sure to wait for.
func (s *surveyor) arity(t core.Term) (n int) {
	inside := false
	for range maxLook {
		s.Spend(1)
		switch u := t.(type) {
		case *core.Annotated:
			t = u.Term
		case *core.Lambda:
			if n++; u.ByCases {
				return n
			}
			t, inside = u.Cases[0].Body, true
		case *core.App:
			if inside {
				return n
			}
			t, n = u.Func, n-1
		case *core.Var:
			if inside {
				return n
			}
			t = s.values[u.Binder]
		default:
			return n
		}
	}
	return n
}

func (s *surveyor) reach(b *core.Binder) {
	if s.waiting[b] {
		s.waiting[b], s.pending = false, append(s.pending, s.values[b])
	}
}

// mention reaches the measures in some predicates. They never run, but they are used.
func (s *surveyor) mention(names map[string]*core.Binder) {
	for _, b := range names {
		s.reach(b)
	}
}

func (s *surveyor) pattern(p core.Pattern) {
	for _, a := range annotations(p) {
		s.mention(a.Names)
	}
}

// run goes through the code that has been reached.
func (s *surveyor) run() {
	for len(s.pending) > 0 {
		s.Spend(1)
		t := s.pending[len(s.pending)-1]
		s.pending = s.pending[:len(s.pending)-1]
		var cases []*core.Case
		switch t := t.(type) {
		case *core.Let:
			s.bindings(t.Bindings)
			s.pending = append(s.pending, t.Body)
			continue
		case *core.Var:
			s.reach(t.Binder)
		case *core.Annotated:
			s.mention(t.Type.Names)
		case *core.Lambda:
			cases = t.Cases
		case *core.Match:
			cases = t.Cases
		case *core.Handle:
			cases = slices.Concat(t.Returns, t.Handlers)
		case *core.App, *core.Operation:
		default:
			budget.Abort(core.Unknown(t))
		}
		for _, c := range cases {
			s.pattern(c.Pattern)
		}
		s.pending = core.AppendParts(s.pending, t)
	}
}

func (s *surveyor) warn(globals []*core.Binding) {
	slices.SortFunc(s.all, func(a, b *core.Binder) int { return cmp.Compare(a.ID, b.ID) })
	for _, b := range s.all {
		if _, alias := s.values[b].(*core.Var); s.waiting[b] && !alias && s.arity(s.values[b]) > 0 {
			advice := ""
			if b.Kind == core.Global && s.program.Lookup(b.Name) == b {
				advice = "; call it, give it a signature, or make it an entry"
			}
			s.warning(term.NotReached, b.At.Location(), b, "no run reaches %s, so nothing is proved of it"+advice)
		}
	}
	for _, g := range globals {
		s.emptyDomains(g)
	}
	slices.SortStableFunc(s.Warnings, func(a, b *term.Error) int {
		return cmp.Or(cmp.Compare(a.Span.Start.Line, b.Span.Start.Line), cmp.Compare(a.Span.Start.Column, b.Span.Start.Column))
	})
	if !s.checks {
		w := term.Errorf(term.Warning, term.Span{}, "there is nothing to check: the program has no function main, no signature and no code that runs")
		w.Code, s.Warnings = term.NothingChecked, append(s.Warnings, w)
	}
}

func (s *surveyor) warning(code term.Code, at term.Span, b *core.Binder, format string) {
	w := term.Errorf(term.Warning, at, format, b.Name)
	w.Code, w.Node, w.Name = code, b.At, b.Name
	s.Warnings = append(s.Warnings, w)
}
