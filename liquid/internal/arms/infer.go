package arms

// One declaration after another: find arms, derive them, and have the kernel agree.

import (
	"context"
	"slices"
	"strconv"
	"time"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/typevar"
	"github.com/meettypes/meet/liquid/internal/fresh"
	"github.com/meettypes/meet/liquid/internal/generate"
	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/prove"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// An Inferrer types the declarations of a program, in order.
type Inferrer struct {
	*prove.Prover
	// Paper asks for Figure 6's own arms.
	Paper bool
	// Entries is the derivation so far, all of which the kernel has accepted.
	Entries []prove.Entry

	own         bool // there are no given qualifiers
	summarising bool // the types are only steps in a proof
	release     func()
	g           *generate.Generator
	checker     *kernel.Checker
	trusted     *budget.Budget
	globals     fresh.Globals
	values      []string            // the top-level names that qualifiers can mention, oldest first
	holders     map[string][]string // the first few of those whose value has a variable
	measures    []*smt.Term
	shown       types.Substitution // names for the variables that are not generalised
	weak        int                // how many of those are shown as weak
}

// A Typed is a name with its type.
type Typed struct {
	kernel.Name
	Type     types.Type
	CutShort bool
}

// New returns an inferrer at the start of the program. If own is set, it chooses
// its own qualifiers.
func New(p *prove.Prover, paper, own bool) *Inferrer {
	in := &Inferrer{Prover: p, Paper: paper, own: own && !paper, trusted: p.NewBudget(), shown: types.Substitution{}}
	in.holders, in.measures = map[string][]string{}, measuresOf(p.Env)
	in.g = p.NewGenerator(p.NewBudget(), generate.Options{})
	in.checker, in.release = prove.NewChecker(in.trusted, p.Program, p.Theory, p.Trusted)
	in.globals.Values = in.g.Lookup
	return in
}

// A declaration is the one being typed.
type declaration struct {
	*Inferrer
	decl       *core.Decl
	entry      kernel.Entry // the function to be called from outside, if there is no decl
	cuts       int          // how many searches had been cut short before it
	size       int          // in nodes
	names      []kernel.Name
	members    []*member
	quantified []string
	recursive  bool
	unsearched bool
	options    generate.Options
}

// The sizes up to which a function's code is used in place of its type.
const (
	inlineAny         = 60
	inlinePolymorphic = 200
)

// The shares of the SolverWork limit, as divisors, that the search for arms has.
const (
	givenShare   = 16
	ownShare     = 100
	summaryShare = 25
	fitShare     = 1000
)

// workPerNode is what a large declaration is given beyond its share.
const workPerNode = 200

// share returns the work that is the given share of the limit, for a declaration of this size.
func (d *declaration) share(divisor int) int {
	return d.Session.Budget.Limits.SolverWork/divisor + workPerNode*d.size
}

// begin starts on the next declaration, with fresh budgets.
func (in *Inferrer) begin(decl *core.Decl) *declaration {
	in.Session.Budget.At = decl.Source.Location()
	in.g.Budget, *in.trusted = in.NewBudget(), *in.NewBudget()
	d := &declaration{Inferrer: in, decl: decl, size: prove.Size(decl), names: kernel.Names(decl.Bindings), cuts: in.Session.Cuts}
	if decl.Library { // it stands for its code
		d.names = nil
	}
	d.options = generate.Options{Qualifiers: in.Qualifiers, Paper: in.Paper}
	if !in.Paper {
		d.options.InlinePolymorphic = inlinePolymorphic
	}
	if in.own {
		d.options.Inline = inlineAny
	}
	return d
}

// Declare types the next declaration. With an error, its names get stand-ins, so
// that later declarations can be typed. If more follow, it leaves them a quarter of
// the time that the context has.
func (in *Inferrer) Declare(decl *core.Decl, more bool) (typed []Typed, err *term.Error) {
	whole := in.Session.Budget
	limit := whole.Limits.SolverWork
	if deadline, ok := whole.Context().Deadline(); ok && more {
		ctx, cancel := context.WithTimeout(whole.Context(), time.Until(deadline)/4*3)
		defer cancel()
		in.Session.Budget = budget.New(ctx, whole.Limits)
	}
	in.Session.Limit = in.Session.Work + limit
	d := in.begin(decl)
	err = in.Session.Budget.Try(func() { typed = d.infer() })
	in.Session.Budget, whole.At = whole, decl.Source.Location()
	if err != nil {
		if err.Kind == term.SolverError {
			budget.Abort(err)
		}
		whole.Poll()
		in.Session.Limit = in.Session.Work + limit
		in.g.Budget, *in.trusted = in.NewBudget(), *in.NewBudget()
		d.standIn(err)
	}
	d.end()
	return typed, err
}

// end lets the types of later declarations mention the values that d has defined.
func (d *declaration) end() {
	for _, name := range d.names {
		if name.Name == term.Anonymous || d.globals.Lookup(name.Name) == nil {
			continue
		}
		d.values = append(d.values, name.Name)
		if leaf := refine.Leaf(d.g.Lookup(name.Name)); leaf.Depth() < maxMinedSize {
			for _, v := range smt.Vars(leaf) {
				if names := d.holders[v.Name()]; len(names) < maxOuter {
					d.holders[v.Name()] = append(names, name.Name)
				}
			}
		}
	}
}

// declare walks the declaration with the given types for its names.
func (d *declaration) declare(schemes, assumed []*refine.Scheme, banned map[*generate.Context]bool) []*generate.Constraints {
	d.g.Options, d.g.Budget = d.options, d.WalkBudget(d.size)
	plan := generate.Plan{Final: true, Schemes: schemes, Assumed: assumed, Quantified: d.quantified, Banned: banned}
	var c *generate.Constraints
	if d.decl != nil {
		c = d.g.Declare(d.decl, plan)
	} else {
		c = d.g.Enter(d.entry, plan)
	}
	d.Session.Charge(d.g.Budget.Spent())
	d.g.Budget = d.NewBudget()
	return []*generate.Constraints{c}
}

func (d *declaration) infer() []Typed {
	if len(d.decl.Bindings) == 0 || d.decl.Library {
		d.accept(&prove.Attempt{Parts: d.declare(nil, nil, nil)})
		return nil
	}
	d.prepare()
	// What must hold whatever the types are is checked first, and has the plainest message.
	if len(d.members) > 0 && !d.functions() || len(d.members) < len(d.names) && !d.recursive {
		if a := d.derive(nil); len(a.Failures) > 0 {
			d.reject(nil, a.Failures)
		}
	}
	work := d.share(givenShare)
	if d.own {
		work = d.share(ownShare)
	}
	if d.Paper && d.functions() {
		if m, failures := d.paperArms(); m != nil {
			d.reject(m, failures)
		}
	} else {
		d.searchArms(work)
	}
	a := d.derive(d.current())
	if len(a.Failures) > 0 && d.unsearched {
		d.reject(d.members[0], nil)
	}
	if len(a.Failures) > 0 && len(d.members) > 0 { // the unknowns inside came out weaker than in the trials
		for _, m := range d.members {
			m.arms, m.cutShort = []arm{{domain: m.arms[0].domain}}, true
		}
		a = d.derive(d.current())
	}
	if len(a.Failures) > 0 {
		d.reject(nil, a.Failures)
	}
	typed := d.types()
	d.accept(a)
	return typed
}

// functions reports whether all the members are functions.
func (d *declaration) functions() bool {
	return !slices.ContainsFunc(d.members, func(m *member) bool {
		_, ok := m.open.Type.Value.(*refine.Fun)
		return !ok
	})
}

// conditional reports whether some member lacks an arm with no precondition.
func (d *declaration) conditional() bool {
	return slices.ContainsFunc(d.members, func(m *member) bool { return len(m.arms) == 0 || m.arms[0].domain != "" })
}

// searchArms gives each member its arms, or rejects the declaration. The types of
// the functions that it calls are short, and may say too little. So if it has no
// arm, or none without a precondition, their code is tried too.
func (d *declaration) searchArms(work int) {
	failed := d.findArms(work)
	switch {
	case !d.own:
	case failed != nil && d.unfolding(work, func() bool { return d.findArms(work/2) == nil && !d.unsearched }):
		return
	case failed == nil && d.conditional() && !d.recursive && len(d.members) == 1:
		d.unfolding(work/2, d.findTotalArm)
	}
	if failed != nil {
		d.reject(failed.member, failed.failures(""))
	}
}

// unfolding runs a search with the code of the functions that the declaration
// calls, and keeps to that code if the search succeeds.
func (d *declaration) unfolding(work int, search func() bool) (found bool) {
	plain := d.options
	d.options.Transparent = true
	d.Within(work, func() { found = search() })
	if !found {
		d.options = plain
	}
	return found
}

// findTotalArm gives the one member an arm with no precondition, if it has one.
func (d *declaration) findTotalArm() bool {
	t := &trial{declaration: d, member: d.members[0]}
	v := t.try("", false, t.goals)
	if v.safe {
		arms := []arm{{results: v.proved}}
		t.simplify(&arms)
		t.arms = arms
	}
	return v.safe
}

// prepare makes a member of each name that has no signature.
func (d *declaration) prepare() {
	rigid := types.Substitution{}
	for i, name := range d.names {
		if d.decl.Rec && name.Code != nil {
			core.Inspect(name.Code, func(t core.Term) bool {
				v, ok := t.(*core.Var)
				d.recursive = d.recursive || ok && slices.ContainsFunc(d.names, func(n kernel.Name) bool { return n.Binder == v.Binder })
				return !d.recursive
			})
		}
		if len(name.Signatures()) > 0 {
			continue
		}
		m := &member{Name: name, index: i, slotOf: map[string]int{}, implied: map[[2]set]set{}}
		shape := d.Info.TypeOf(name.Node)
		for _, v := range types.FreeVars(shape) {
			if opaque := d.g.Weak()[v]; opaque != nil {
				d.showWeak(*opaque.(*types.Var), len(rigid))
				rigid[v] = opaque
				continue
			}
			if rigid[v] == nil {
				rigid[v], d.quantified = &types.Var{Name: d.g.Name(typevar.Name(len(rigid)))}, append(d.quantified, v.Name)
			}
			m.vars = append(m.vars, rigid[v].(*types.Var).Name)
		}
		m.Globals, m.Skeleton = d.globals, fresh.New(d.g.Reader, rigid.Apply(shape), name.Code, d.globals.Lookup)
		m.cutShort = m.Partial
		filling := make([]*smt.Term, len(m.Slots))
		for j, slot := range m.Slots {
			var params []*smt.Term
			for _, k := range append(slices.Clip(slot.Sees), j) {
				params = append(params, refine.Leaf(m.Slots[k].Value))
			}
			d.g.Budget.Spend(len(params))
			var u *horn.Unknown
			u, filling[j] = d.g.Unknown(params)
			m.unknowns, m.slotOf[u.Name] = append(m.unknowns, u), j
		}
		m.open = &refine.Scheme{Vars: m.vars, Type: m.meant(m.Intersect([][]*smt.Term{filling}))}
		m.inSlot, d.members = make([]set, len(m.Slots)), append(d.members, m)
	}
}

// showWeak names a variable that is not generalised, the n-th of its declaration.
// Nothing can use a bare expression, so there it looks like any other.
func (d *declaration) showWeak(v types.Var, n int) {
	_, bare := d.decl.Source.(*term.Expression)
	switch {
	case d.shown[v] != nil:
	case bare && !d.Program.UsesState:
		d.shown[v] = &types.Var{Name: typevar.Name(n)}
	default:
		d.weak++
		d.shown[v] = &types.Var{Name: "_weak" + strconv.Itoa(d.weak)}
	}
}

// finalOptions are tried in turn on the derivation that is to be checked.
var finalOptions = []horn.Options{innerOptions, {Split: horn.SplitAll, Carry: 1, Delay: 4, Congruences: true}}

// derive solves the declaration with the given types for its names.
func (d *declaration) derive(schemes []*refine.Scheme) (a *prove.Attempt) {
	walk := func(banned map[*generate.Context]bool) []*generate.Constraints {
		return d.declare(schemes, nil, banned)
	}
	if d.Paper {
		return d.Settle(paperOptions, walk)
	}
	a = d.Settle(finalOptions[0], walk)
	try := func(options horn.Options) {
		d.Within(d.Session.Budget.Limits.SolverWork/givenShare, func() {
			if better := d.Settle(options, walk); len(better.Failures) == 0 {
				a = better
			}
		})
	}
	if len(a.Failures) > 0 && len(a.Solution) > 0 {
		try(finalOptions[1])
	}
	if plain := d.options; len(a.Failures) > 0 && d.own && !plain.Transparent {
		d.options.Transparent = true
		if try(finalOptions[0]); len(a.Failures) > 0 {
			d.options = plain
		}
	}
	return a
}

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
			err.Span = c.Node.Location()
			break
		}
	}
	return err
}

// trace reports an arm that was tried.
func (d *declaration) trace(m *member, a arm, holds bool) {
	if d.Trace != nil {
		step := term.Step{Rule: "Fresh", Span: m.Node.Location(), Outcome: "dropped"}
		if step.Constraint = m.Binder.Name + " : " + new(refine.Exporter).Type(m.typeOf([]arm{a})).String(); holds {
			step.Outcome = "holds"
		}
		d.Trace(step)
	}
}

func (d *declaration) accept(a *prove.Attempt) {
	d.Report(a)
	entry := prove.Entry{Decl: d.decl, Called: d.entry, Steps: a.Steps(d.Session, 0)}
	entry.Check(d.checker)
	if d.decl != nil {
		d.g.Accept(a.Parts[0], a.Solution)
	}
	d.Entries = append(d.Entries, entry)
}

func (d *declaration) types() []Typed {
	typed := make([]Typed, len(d.names))
	for i, name := range d.names {
		if typed[i].Name = name; len(name.Signatures()) > 0 {
			typed[i].Type = refine.Written(name.Signatures())
		}
	}
	for _, m := range d.members {
		typed[m.index].Type, typed[m.index].CutShort = d.shown.Apply(new(refine.Exporter).Type(m.typeOf(m.arms))), m.cutShort
	}
	return typed
}

// standIn moves past a declaration that has the given error. Functions with no
// arm stand for their code, so their callers are typed on their own merits. Other
// names are assumed to have their signatures, or their shapes.
func (d *declaration) standIn(err *term.Error) {
	if err.Kind == term.TypeError && len(d.members) == len(d.names) && d.Within(d.Session.Limit-d.Session.Work, func() {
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
		written, at := name.Signatures(), name.Node.Location()
		if len(written) == 0 {
			written = []*core.Annotation{{Span: at, Type: d.Info.TypeOf(name.Node)}}
		}
		var scheme *refine.Scheme
		if d.g.Budget.Try(func() { scheme = d.g.Annotation(d.g.Top, written...) }) != nil {
			scheme = d.g.Scheme(&types.Var{Name: "a"}, at, d.g.Lookup)
		}
		entry := prove.Entry{Postulate: &prove.Postulate{Name: name.Binder, Scheme: scheme}, Steps: d.g.Postulate(name.Binder, scheme)}
		entry.Check(d.checker)
		d.Entries = append(d.Entries, entry)
	}
}
