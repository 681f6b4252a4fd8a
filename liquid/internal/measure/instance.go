// Instances. Each is true by itself, so which ones are made affects only what can
// be proved. An observation of a key is its tag, its length, a field or a measure.
// It is carried along the equations and conditionals that the key takes part in,
// until it meets a constructor, where it is unfolded.

package measure

import (
	"slices"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
)

// An Instantiator makes the instances that a stack of formulas calls for.
type Instantiator struct {
	*Theory
	// Work counts the nodes that it has visited.
	Work int

	nodes   map[uint64][]*node
	trail   []func()
	pending []instance
	made    int
}

// A node is a term that has been met.
type node struct {
	term         *smt.Term
	depth        int // the number of unfoldings that led to it
	edges        []edge
	observations []*node
	// mutual is set for a field that ties two accounts of one value together. What
	// is observed of either must then reach the other.
	mutual bool
	given  bool // it has been returned as an instance
}

// An edge leads to a key that is equal where a condition holds.
type edge struct{ to, cond *smt.Term }

// An instance is a formula, or if of is set, says that this observation has a value
// where the formula holds.
type instance struct {
	formula, value *smt.Term
	of             *node
	depth          int
}

// These end the unfolding of a measure that makes ever new arguments.
const (
	deepestInstance = 100
	mostInstances   = 3000
)

// NewInstantiator returns one with an empty stack.
func (t *Theory) NewInstantiator() *Instantiator {
	return &Instantiator{Theory: t, nodes: map[uint64][]*node{}}
}

// Mark returns a point to which Undo can go back.
func (in *Instantiator) Mark() int { return len(in.trail) }

// Undo forgets the formulas that were added since a mark.
func (in *Instantiator) Undo(mark int) {
	for _, undo := range slices.Backward(in.trail[mark:]) {
		undo()
	}
	in.trail = in.trail[:mark]
}

// Add returns the further instances that a formula calls for.
func (in *Instantiator) Add(formula *smt.Term) (instances []*smt.Term) {
	made := in.made
	in.trail = append(in.trail, func() { in.made = made })
	in.visit(formula, 0)
	for i := 0; i < len(in.pending) && in.made < mostInstances; i++ {
		next := in.pending[i]
		if next.depth > deepestInstance {
			continue
		}
		if n := in.visit(in.state(next), next.depth); !n.given && !logic.IsTrue(n.term) {
			instances, in.made, n.given = append(instances, n.term), in.made+1, true
			in.trail = append(in.trail, func() { n.given = false })
		}
	}
	in.pending = in.pending[:0]
	return instances
}

func (in *Instantiator) find(t *smt.Term) *node {
	for _, n := range in.nodes[t.Hash()] {
		if smt.Equal(n.term, t) {
			return n
		}
	}
	return nil
}

// state returns the formula of an instance. Its equation leads only from the
// observation to the value, or whatever is observed would flood every branch.
func (in *Instantiator) state(i instance) *smt.Term {
	if i.of == nil {
		return i.formula
	}
	if i.value.Sort() == smt.BoolSort || i.of.mutual {
		return logic.Implies(i.formula, logic.Eq(i.of.term, i.value))
	}
	equation := smt.Eq(i.of.term, i.value)
	if in.find(equation) == nil {
		in.visit(i.value, i.depth)
		in.enter(equation, i.depth)
		in.connect(i.of, edge{i.value, equation})
	}
	return logic.Implies(i.formula, equation)
}

func (in *Instantiator) enter(t *smt.Term, depth int) *node {
	n, hash := &node{term: t, depth: depth}, t.Hash()
	in.nodes[hash] = append(in.nodes[hash], n)
	in.trail = append(in.trail, func() { in.nodes[hash] = in.nodes[hash][:len(in.nodes[hash])-1] })
	return n
}

func (in *Instantiator) visit(t *smt.Term, depth int) *node {
	in.Work++
	if n := in.find(t); n != nil {
		return n
	}
	n, args := in.enter(t, depth), t.Args()
	for _, arg := range args {
		in.visit(arg, depth)
	}
	switch subject := in.subject(t); {
	case subject >= 0:
		in.watch(n, in.find(args[subject]))
	case t.Op() == smt.OpIte && t.Sort() == smt.IntSort:
		in.connect(n, edge{args[1], args[0]})
		in.connect(n, edge{args[2], logic.Not(args[0])})
	case (t.Op() == smt.OpEq || t.Op() == smt.OpNe) && args[0].Sort() == smt.IntSort:
		equal := smt.Eq(args[0], args[1])
		for i, side := range args {
			if other := args[1-i]; in.ConstructorOf(side) == nil || in.ConstructorOf(other) != nil {
				in.identify(in.find(side), other)
				in.connect(in.find(side), edge{other, equal})
			}
		}
	}
	return n
}

// subject returns the argument that t observes, or -1 if it is no observation.
func (t *Theory) subject(app *smt.Term) int {
	if m := t.MeasureOf(app); m != nil {
		return m.Subject
	}
	if c, _ := t.SelectorOf(app); c != nil || refine.IsTag(app) || refine.IsLength(app) {
		return 0
	}
	return -1
}

// Unfold returns the value of an observation whose subject is built, or else nil.
func (t *Theory) Unfold(app *smt.Term) *smt.Term {
	if m := t.MeasureOf(app); m != nil && t.ConstructorOf(app.Args()[m.Subject]) != nil {
		return t.Substitute(m.Body, m.Params, app.Args())
	}
	return t.observe(app)
}

// watch takes up a new observation of a key.
func (in *Instantiator) watch(o, key *node) {
	if refine.IsLength(o.term) {
		in.pending = append(in.pending, instance{formula: smt.Ge(o.term, zero), depth: o.depth})
	}
	if c, i := in.SelectorOf(o.term); c != nil {
		in.pending = append(in.pending, instance{formula: c.Fields[i].invariant(o.term), depth: o.depth})
	}
	if m := in.MeasureOf(o.term); m != nil {
		for _, fact := range m.facts {
			in.pending = append(in.pending, instance{formula: in.Substitute(fact, m.Params, o.term.Args()), depth: o.depth + 1})
		}
	}
	if value := in.Unfold(o.term); value != nil {
		in.pending = append(in.pending, instance{smt.Bool(true), value, o, o.depth + 1})
	}
	key.observations = append(key.observations, o)
	in.trail = append(in.trail, func() { key.observations = key.observations[:len(key.observations)-1] })
	for _, e := range key.edges {
		in.carry(o, e)
	}
}

// carry says that an observation is the same at the other end of an edge.
func (in *Instantiator) carry(o *node, e edge) {
	args := slices.Clone(o.term.Args())
	args[in.subject(o.term)] = e.to
	there := o.term.WithArgs(args...)
	if value := in.Unfold(there); value != nil || in.ConstructorOf(e.to) != nil {
		there = value
	}
	if in.Work += unfoldWork; there != nil {
		in.pending = append(in.pending, instance{e.cond, there, o, o.depth + 1})
	}
}

// unfoldWork is about the number of nodes in an instance.
const unfoldWork = 10

// connect gives a key a new edge.
func (in *Instantiator) connect(key *node, e edge) {
	if logic.IsConstant(e.to) || logic.IsConstant(key.term) {
		return
	}
	older := key.edges
	key.edges = append(key.edges, e)
	in.trail = append(in.trail, func() { key.edges = older })
	for _, o := range key.observations {
		in.carry(o, e)
	}
}

// identify observes what an equation between a key and another calls for. A key that
// is built needs its tag, and needs its fields too once it may be equal to a second
// value that the same constructor built.
func (in *Instantiator) identify(key *node, other *smt.Term) {
	fields := func(c *Constructor) {
		for _, f := range c.Fields {
			in.visit(smt.Apply(f.name, smt.IntSort, key.term), key.depth).mutual = true
		}
	}
	c := in.ConstructorOf(other)
	switch {
	case c == nil:
	case in.ConstructorOf(key.term) == c:
		fields(c)
	case c.Family == in.Nil.Family:
		in.visit(refine.LengthOf(key.term), key.depth)
	case len(c.Family.Constructors) > 1:
		in.visit(refine.Tag(key.term), key.depth)
	}
	for _, e := range key.edges {
		in.Work++
		switch d := in.ConstructorOf(e.to); {
		case c != nil && (d == nil || d == c):
			fields(c)
		case c == nil && d != nil:
			fields(d)
		}
	}
}

// A solver gives another the instances for whatever is asserted.
type solver struct {
	smt.Solver
	instances *Instantiator
	marks     []int
}

// Solver returns a solver for the theory, which passes its work to s.
func (t *Theory) Solver(s smt.Solver) smt.Solver {
	return &solver{Solver: s, instances: t.NewInstantiator()}
}

func (s *solver) Push() {
	s.marks = append(s.marks, s.instances.Mark())
	s.Solver.Push()
}

func (s *solver) Pop() {
	if last := len(s.marks) - 1; last >= 0 {
		s.instances.Undo(s.marks[last])
		s.marks = s.marks[:last]
	}
	s.Solver.Pop()
}

func (s *solver) Assert(formula *smt.Term) {
	s.Solver.Assert(formula)
	if !s.instances.Idle && smt.ValidateFormula(formula) == nil {
		for _, instance := range s.instances.Add(formula) {
			s.Solver.Assert(instance)
		}
	}
}

// Work returns the work so far, in the units of the built-in solver.
func (s *solver) Work() int {
	const perNode = 3
	work := perNode * s.instances.Work
	if counting, ok := s.Solver.(interface{ Work() int }); ok {
		work += counting.Work()
	}
	return work
}
