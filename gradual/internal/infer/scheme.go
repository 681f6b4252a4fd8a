// Boundaries and schemes. A scheme is all the typings of a term, as a product of
// factors. The first factor has one solution: the type, with a hole wherever it
// depends on a choice. Each other factor fills some of the holes and some of
// the intersections. No two factors share a variable, so different solutions
// always make different typings.

package infer

import (
	"slices"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
)

type scheme struct {
	ground  *node // its type, once it is known to be its only typing and to have no variables
	purpose purpose
	// binders has an element for each intersection: the name of the context that
	// it belongs to, or nil if it is a domain.
	binders []*binder
	factors []*factor
	holes   int
	rigid   []*head // the variables of a signature, which each copy replaces

	// These are kept only for derivations.
	proof  *proof
	silent []*factor // the choices that no part of the typing depends on
}

type factor struct {
	firstHole, holes int
	demands          []int // the indices of its intersections
	solutions        []solution
	complete         bool
	plan             *plan // dropped once it is complete, unless a derivation needs it
}

type solution struct {
	*snapshot
	path [][]int // the alternative taken at each choice
}

// A boundary is where the engine stood when a term's inference began.
type boundary struct {
	log, goals, rigid int
	outer             *proof
	lasting           bool // its schemes outlive the top-level definition
}

func (e *engine) begin() boundary {
	return boundary{len(e.log), len(e.goals), len(e.rigid), e.proof, false}
}

// beginApart begins a term whose record belongs to its scheme.
func (e *engine) beginApart() boundary {
	start := e.begin()
	if e.proof != nil {
		e.proof = new(proof)
	}
	return start
}

func (e *engine) schemeOf(t core.Term, why purpose) *scheme {
	start := e.beginApart()
	return e.end(start, why, t.Base().Source, e.infer(t))[0]
}

// end takes the context and the goals that have arisen since start, and returns
// a scheme for each of the types.
func (e *engine) end(start boundary, why purpose, at term.Node, roots ...*node) []*scheme {
	e.At = at.Location()
	context, goals := e.context(start.log), e.goals[start.goals:]
	schemes := make([]*scheme, len(roots))
	for i, root := range roots {
		schemes[i] = e.scheme(start, root, slices.Clip(context), slices.Clip(goals), why, at)
	}
	e.forget(start.log)
	clear(goals)
	e.goals, e.proof = e.goals[:start.goals], start.outer
	return schemes
}

// domains returns the intersections along the results of t.
func (e *engine) domains(t *node) (domains []*node) {
	for t = e.find(t); !t.simple; t = t.args[1] {
		e.Spend(1)
		if t.args[0].kind == meetKind {
			domains = append(domains, t.args[0])
		}
	}
	return domains
}

// schemeParts is the memory of a scheme that has one factor, as most do.
type schemeParts struct {
	scheme
	base      factor
	factors   [1]*factor
	solutions [1]solution
	snapshot  snapshot
}

func (e *engine) scheme(start boundary, root *node, demands []demand, goals []*goal, why purpose, at term.Node) *scheme {
	parts := &e.schemes.takeUnless(start.lasting, 1)[0]
	s, base, outline := &parts.scheme, &parts.base, &e.outline
	if len(goals) > 0 || e.proof != nil {
		outline = new(plan)
	}
	*outline = plan{purpose: why, roots: append(e.lists.take(1)[:0], root), domains: e.domains(root), named: len(demands)}
	demands = append(e.demands.take(len(demands) + len(outline.domains))[:0], demands...)
	for _, domain := range outline.domains {
		demands = append(demands, demand{meet: *domain.meet})
	}
	s.purpose, s.proof, s.binders, s.factors = why, e.proof, make([]*binder, len(demands)), append(parts.factors[:0], base)
	for i, d := range demands {
		s.binders[i] = d.binder
	}
	base.plan, base.complete = outline, true
	if len(goals) == 0 {
		base.demands, outline.demands = make([]int, len(demands)), demands
		for i := range demands {
			base.demands[i] = i
		}
	} else {
		e.factorise(s, demands, goals, at)
	}
	base.solutions = append(parts.solutions[:0], solution{snapshot: e.freeze(outline.outcome(), why).keep(&parts.snapshot, start.lasting)})
	if e.proof == nil {
		base.plan = nil
	}
	return s
}

// factorise plans the goals, and finds the first solutions of each plan.
func (e *engine) factorise(s *scheme, demands []demand, goals []*goal, at term.Node) {
	base := s.factors[0]
	for _, f := range e.plans(base, demands, goals, at) {
		f.plan.keep = e.proof != nil
		if !e.has(f, 0) {
			e.explain(f.plan)
		}
		if f.holes == 0 && len(f.demands) == 0 {
			if e.proof != nil {
				s.silent = append(s.silent, f)
			}
			continue
		}
		s.factors = append(s.factors, f)
	}
	s.holes = len(base.plan.holes)
}

// nextTyping counts through the typings of s, the last factor fastest. A typing
// is the index of a solution for each factor.
func (e *engine) nextTyping(s *scheme, after []int) []int {
	e.Spend(len(s.factors))
	if after != nil && len(s.factors) == 1 {
		return nil
	}
	digits := make([]int, len(s.factors))
	if after == nil {
		return digits
	}
	for i := len(after) - 1; i > 0; i-- {
		if e.has(s.factors[i], after[i]+1) {
			copy(digits, after[:i])
			digits[i] = after[i] + 1
			return digits
		}
	}
	return nil
}

// An instance is a copy of a scheme.
type instance struct {
	*scheme
	typ    *node
	holes  []*node
	meets  []meet
	rigid  []*node
	thawed []thawed // by factor; a search leaves those of its latest path
}

// instantiate copies the given typing of s. If that is nil, it leaves a goal for
// each factor that has several solutions.
func (e *engine) instantiate(s *scheme, digits []int, at term.Node) *instance {
	e.Spend(2*nodeCost + len(s.factors) + len(s.binders))
	in := e.instances.new()
	in.scheme, in.holes, in.meets, in.thawed = s, e.lists.take(s.holes), e.meets.take(len(s.binders)), e.copies.take(len(s.factors))
	for _, h := range s.rigid {
		in.rigid = append(in.rigid, e.fresh())
		if h.row {
			in.rigid[len(in.rigid)-1].head = e.rowVariable
		}
	}
	var selections []*selection
	for i, f := range slices.Backward(s.factors) { // the first needs the others' holes
		if digits == nil && (len(f.solutions) > 1 || !f.complete) {
			selections = append(selections, e.leaveOpen(in, i))
			continue
		}
		solution := 0
		if digits != nil {
			solution = digits[i]
		}
		t := e.thaw(in, i, solution)
		for j, index := range f.demands {
			in.meets[index].fixed = t.members(j)
		}
		for j := range f.holes {
			in.holes[f.firstHole+j] = t.node(t.roots[j])
		}
	}
	in.typ = in.thawed[0].node(in.thawed[0].roots[0])
	for _, g := range slices.Backward(selections) {
		e.site = site{reason: choice, got: in.typ, at: at}
		e.postpone(g)
	}
	return in
}

func (e *engine) leaveOpen(in *instance, index int) *selection {
	f := in.factors[index]
	g := &selection{in: in, factor: index, slots: make([]*node, len(f.demands))}
	for j := range f.holes {
		in.holes[f.firstHole+j] = e.slot()
	}
	for j, demand := range f.demands {
		e.Spend(len(f.solutions))
		switch m, b := &in.meets[demand], in.binders[demand]; {
		case b != nil:
			m.bag = e.needSome(b)
		case f.complete && !slices.ContainsFunc(f.solutions, func(s solution) bool { return len(s.meets[j]) != 1 }):
			g.slots[j] = e.slot()
			m.fixed = []member{{typ: g.slots[j]}}
		default:
			m.bag = new(bag)
		}
	}
	return g
}

// copyOf returns the type of a copy of s, and adds its context to the current one.
func (e *engine) copyOf(s *scheme, at term.Node) *node {
	if s.ground != nil && e.proof == nil {
		return s.ground
	}
	in := e.instantiate(s, nil, at)
	if in.typ.ground && len(s.factors) == 1 && !slices.ContainsFunc(s.binders, func(b *binder) bool { return b != nil }) {
		s.ground = e.lastingCopy(in.typ)
	}
	for i, b := range s.binders {
		for j := 0; b != nil && j < len(in.meets[i].fixed); j++ {
			if m := in.meets[i].fixed[j]; b.kind == weakVariable {
				e.useWeak(b, m.typ, at)
			} else {
				e.need(b, m)
			}
		}
	}
	if e.proof != nil {
		e.proof.copies = append(e.proof.copies, in)
	}
	return in.typ
}
