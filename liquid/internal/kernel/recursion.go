package kernel

// Recursion. A call from outside a group is unfolded, or gets arms of its own by
// the rule Fix: each holds of its member, assuming all of them of the recursive
// calls. That is induction on the depth of those calls.

import (
	"slices"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/term"
)

// A Group is the functions of a let rec. If Fix is not nil, it is the argument of
// fix, and there is one member with only a Node.
type Group struct {
	Frame
	Members []Member
	Fix     refine.Value
	// Typed has the members that the others see only by a type.
	Typed map[int]refine.Value
}

// A Member is a recursive function. Its Node has its shape.
type Member struct {
	Binder *core.Binder
	Node   term.Node
	Fn     core.Term
	// annotations are those on its name, innermost first.
	annotations []*core.AnnotatedPattern
}

func (m Member) arity() int {
	if slices.ContainsFunc(m.annotations, func(a *core.AnnotatedPattern) bool { return refine.HasRefinement(a.Type.Type) }) {
		return 1
	}
	return lambdaArity(m.Fn)
}

// A Recursive is a member of a group with the arguments that it has so far.
// Inside a derivation by Fix, Under is what may be assumed of it.
type Recursive struct {
	refine.Code
	Group    *Group
	Member   int
	Args     []refine.Value
	Under    *Hypothesis
	Instance *refine.Instance

	unfolds bool // it is being shown to have the type that its group assumes
}

// A Hypothesis is the arms of a group for one call from outside it, whose arguments
// are Entry. The functions may write the locations named in Written, and find any
// other as that call did.
type Hypothesis struct {
	Arms    []refine.RecursiveArm
	Written []string
	Entry   []refine.Value

	written []*refine.Location
	outer   *Hypothesis
	depth   int // that of the region of the call from outside
	// escapes is set if a function that is known by a type makes a recursive call,
	// which may then happen when the call from outside has returned.
	escapes bool
}

// open returns the code of a member of f's group, in which the group's names are
// assumed to have the arms of under.
func (r *Rules) open(at Site, f *Recursive, member int, under *Hypothesis) refine.Value {
	g := f.Group
	self := func(i int) refine.Value {
		if g.Typed[i] != nil {
			return g.Typed[i]
		}
		return &Recursive{Group: g, Member: i, Under: under, Instance: f.Instance}
	}
	if g.Fix != nil {
		return r.apply(at, g.Fix, self(0))
	}
	in := g.calledFrom(at)
	in.Instance = f.Instance
	for i, m := range g.Members {
		in.Scope = in.Scope.With(m.Binder, self(i))
	}
	v := r.synthesize(g.Members[member].Fn, in)
	for _, a := range g.Members[member].annotations {
		v = r.annotate(in.At(a), v, a.Type)
	}
	return v
}

// recur applies a member of a group to all its arguments.
func (r *Rules) recur(at Site, f *Recursive) refine.Value {
	unfold := func() refine.Value {
		v := r.open(at, f, f.Member, nil)
		for _, arg := range f.Args {
			v = r.apply(at, v, arg)
		}
		return v
	}
	if f.unfolds {
		return unfold()
	}
	under, inputs, overwrites := f.Under, r.inputs, r.overwrites
	if under != nil {
		under.escapes = under.escapes || r.region.depth > under.depth
	} else {
		here := r.Here
		var done func()
		if under, done = r.guide.Recur(at, f); under == nil {
			defer done()
			return unfold()
		}
		r.fix(at, f, under)
		r.Here = here
		done()
	}
	arm := under.Arms[r.guide.Arm(at, f, under)]
	r.require(arm.Member == f.Member && len(arm.Params) == len(f.Args)+len(under.written), "the arm is of another function")
	for _, l := range under.written {
		r.writable(at, l)
	}
	args := r.withStored(at, f.Args, under.written)
	if slices.Contains(args, never) {
		return never
	}
	for i, param := range arm.Params {
		if static, ok := param.(refine.Static); ok && args[i] != under.Entry[static.Index] {
			r.guide.Object(Objection{Fault: Varies, Duty: at.Duty(Inferred), Function: f, Arguments: i})
		}
	}
	switch {
	case f.Under == nil && r.overwrites == overwrites: // nothing in the loop writes shared state
	case f.Under != nil && f.Under == r.region.under && r.region.depth == under.depth:
		r.forget()
		r.overwrites = overwrites // the call adds nothing to what its own loop does
	default:
		r.forget()
	}
	if r.inputs > inputs || f.Under != nil && r.Program.Builtin("exn") != nil && r.ReadsInput() {
		r.inputMayFail(under.written)
	}
	result := r.call(at, []refine.Arm{arm.Arm}, args, under.written)
	if len(under.written) == 0 || result == never {
		return result
	}
	results := r.saveStored(at, result, under.written)
	r.shaped(len(results) == 1)
	return results[0]
}

// fix derives the arms for the call f from outside its group.
func (r *Rules) fix(at Site, f *Recursive, under *Hypothesis) {
	defer r.rule("Fix", nil, refine.Type{})(nil)
	under.Entry, under.outer, under.depth = f.Args, r.region.under, r.region.depth
	for _, name := range under.Written {
		l := r.named[name]
		r.require(l != nil && !slices.Contains(under.written, l), "there is no such location")
		r.writable(at, l)
		under.written = append(under.written, l)
	}
	inside := *r.region
	inside.born, inside.written, inside.under = len(r.locations), under.written, under
	since, meeting, why := len(r.accesses), r.meeting, at.Duty(Inferred)
	r.meeting = false
	for i := 0; i < len(under.Arms); i++ { // the guide may add to them
		arm := under.Arms[i]
		r.derive(arm.Arm, under, inside, why, func() refine.Value { return r.open(at, f, arm.Member, under) })
	}
	r.meeting = meeting
	// Only which of the older locations were used still matters.
	used := map[access]bool{}
	r.Budget.Spend(len(r.accesses) - since)
	kept := slices.DeleteFunc(r.accesses[since:], func(a access) bool {
		again := used[a]
		used[a] = true
		return again || a.location == shared || a.location.Serial >= inside.born
	})
	r.accesses = r.accesses[:since+len(kept)]
	if !under.escapes {
		return
	}
	for _, a := range kept {
		r.escapes(a.location, why)
	}
	for h := under.outer; h != nil; h = h.outer {
		h.escapes = true
	}
}
