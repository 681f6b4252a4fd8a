package arms

// One declaration after another: find arms, derive them, and have the kernel agree.

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/fresh"
	"github.com/meettypes/meet/liquid/internal/generate"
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
	// Unfolds is set once the code of a function has been tried where its type said too little.
	Unfolds bool
	// Matrices is set once the rows of a top-level array have been given a length, or
	// refused one for what comes later. Jagged refuses them all.
	Matrices, Jagged bool

	own      bool // there are no given qualifiers
	release  func()
	g        *generate.Generator
	checker  *kernel.Checker
	trusted  *budget.Budget
	globals  fresh.Globals
	values   []string            // the top-level names that qualifiers can mention, oldest first
	holders  map[string][]string // the first few of those whose value has a variable
	callees  []*core.Binder      // the program's measures among them
	measures []*smt.Term
	shown    types.Substitution // names for the variables that are not generalised
	weak     int                // how many of those are shown as weak
}

// A Typed is a name with its type.
type Typed struct {
	kernel.Name
	Type     types.Type
	CutShort bool
	// Opaque is set for a function of which callers use only the type, unless
	// [Inferrer.Unfolds] comes to be set.
	Opaque bool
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
	abstracts  bool      // a walk has used the type of a function that has code
	state      bool      // what arrays and references hold has slots
	rows       *smt.Term // the length of each row of the matrix that it defines, as it is shown
	measured   bool      // its proof may need the ladder for measures
	plainest   bool      // no arm is wanted only for a result
	unfold     func(use *generate.Context) bool
	options    generate.Options
}

// The sizes up to which a function's code is used in place of its type.
const (
	inlineAny         = 60
	inlinePolymorphic = 200
)

// The shares of the SolverWork limit, as divisors, that the search for arms has.
const (
	givenShare    = 16
	ownShare      = 100
	summaryShare  = 25
	measuredShare = 4
	fitShare      = 1000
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
	d.options = in.options()
	if in.own {
		in.globals.Hidden = d.names
	}
	return d
}

func (in *Inferrer) options() generate.Options {
	options := generate.Options{Qualifiers: in.Qualifiers, Paper: in.Paper}
	if !in.Paper {
		options.InlinePolymorphic = inlinePolymorphic
	}
	if in.own {
		options.Inline = inlineAny
	}
	return options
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
	for i := range typed {
		f, _ := in.g.Top.Value(typed[i].Binder).(*kernel.Generic)
		in.g.Options = in.options()
		typed[i].Opaque = f != nil && !in.g.Inlines(typed[i].Binder) && !slices.Contains(slices.Collect(maps.Values(f.Compared)), true)
	}
	return typed, err
}

// Skip moves past a declaration that has no shape, or whose refinements are ill formed.
func (in *Inferrer) Skip(decl *core.Decl) {
	d := in.begin(decl)
	for name := range decl.Names() {
		d.postulate(name)
	}
}

// end lets the types of later declarations mention the values that d has defined.
func (d *declaration) end() {
	d.globals.Hidden = nil
	for _, name := range d.names {
		d.noteMeasure(name.Binder)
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

// maxMeasures is how many of the program's measures inferred types may apply.
const maxMeasures = 6

// noteMeasure lets later types apply a function, if it is a measure
// that some predicate of the program applies.
func (d *declaration) noteMeasure(name *core.Binder) {
	if i := slices.IndexFunc(d.callees, func(f *core.Binder) bool { return f.Name == name.Name }); i >= 0 { // it is hidden
		d.callees = slices.Delete(d.callees, i, i+1)
	}
	f, ok := d.Info.TypeOfBinder(name).(*types.Arrow)
	if !ok || d.Theory.Idle || len(d.callees) == maxMeasures {
		return
	}
	if function := d.Theory.Function(d.g.Budget, name); !function.Mentioned || !function.Scalar || !d.decl.Rec {
		return
	}
	for rest, ok := f, true; ok; rest, ok = rest.Result.(*types.Arrow) {
		if _, specialised := rest.Domain.(*types.Arrow); specialised { // a formula does not show to what
			return
		}
	}
	d.callees = append(d.callees, name)
	if measure := measureOf(name.Name, f); measure != nil {
		d.measures = append(d.measures, measure)
	}
}

// declare walks the declaration with the given types for its names.
func (d *declaration) declare(schemes, assumed []*refine.Scheme, banned map[*generate.Context]bool) []*generate.Constraints {
	d.g.Options, d.g.Budget = d.options, d.WalkBudget(d.size)
	plan := generate.Plan{Final: true, Schemes: schemes, Assumed: assumed, Quantified: d.quantified, Banned: banned, Unfold: d.unfold}
	if d.rows != nil {
		plan.Rows = d.globals.Meaning(d.rows)
	}
	var c *generate.Constraints
	if d.decl != nil {
		c = d.g.Declare(d.decl, plan)
	} else {
		c = d.g.Enter(d.entry, plan)
	}
	d.abstracts = d.abstracts || c.Abstracts
	d.Session.Charge(d.g.Budget.Spent())
	d.g.Budget = d.NewBudget()
	return []*generate.Constraints{c}
}

func (in *Inferrer) exporter() *refine.Exporter { return &refine.Exporter{Datatype: in.g.Datatype} }

// trace reports an arm that was tried.
func (d *declaration) trace(m *member, a arm, holds bool) {
	if d.Trace != nil {
		step := term.Step{Rule: "Fresh", Span: m.Node.Location(), Outcome: "dropped"}
		if step.Constraint = m.Binder.Name + " : " + d.exporter().Type(m.typeOf([]arm{a})).String(); holds {
			step.Outcome = "holds"
		}
		d.Trace(step)
	}
}

func (d *declaration) accept(a *prove.Attempt) {
	d.Report(a)
	entry := prove.Entry{Decl: d.decl, Called: d.entry, Steps: a.Steps(d.Session, 0)}
	entry.Check(d.checker)
	d.release() // the search for facts about measures asks the same solver
	if d.decl != nil {
		d.g.Accept(a.Parts[0], a.Solution)
	}
	d.Entries = append(d.Entries, entry)
}

func (d *declaration) types() []Typed {
	typed := make([]Typed, len(d.names))
	for i, name := range d.names {
		if typed[i].Name = name; len(name.Signatures()) > 0 {
			typed[i].Type = refine.Readable(refine.Written(name.Signatures()))
		}
	}
	for _, m := range d.members {
		typed[m.index].Type, typed[m.index].CutShort = d.shown.Apply(d.exporter().Type(m.typeOf(m.arms))), m.cutShort
	}
	return typed
}
