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
	pending []instanceAt
	made    int
}

// A node is a term that has been met.
type node struct {
	term         *smt.Term
	edges        []edge
	observations []instanceAt
	given        bool // as an instance
}

// An edge leads to a key that is equal where a condition holds.
type edge struct{ to, cond *smt.Term }

// An instanceAt is a term, with the number of unfoldings that led to it.
type instanceAt struct {
	term  *smt.Term
	depth int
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
		if n := in.visit(in.pending[i].term, in.pending[i].depth); !n.given {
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

func (in *Instantiator) emit(instance *smt.Term, depth int) {
	if !logic.IsTrue(instance) && depth <= deepestInstance {
		in.pending = append(in.pending, instanceAt{instance, depth})
	}
}

func (in *Instantiator) visit(t *smt.Term, depth int) *node {
	in.Work++
	if n := in.find(t); n != nil {
		return n
	}
	n, hash := &node{term: t}, t.Hash()
	in.nodes[hash] = append(in.nodes[hash], n)
	in.trail = append(in.trail, func() { in.nodes[hash] = in.nodes[hash][:len(in.nodes[hash])-1] })
	args := t.Args()
	for _, arg := range args {
		in.visit(arg, depth)
	}
	switch subject := in.subject(t); {
	case subject >= 0:
		in.watch(instanceAt{t, depth}, in.find(args[subject]))
	case t.Op() == smt.OpIte && t.Sort() == smt.IntSort:
		in.connect(n, edge{args[1], args[0]}, depth)
		in.connect(n, edge{args[2], logic.Not(args[0])}, depth)
	case (t.Op() == smt.OpEq || t.Op() == smt.OpNe) && args[0].Sort() == smt.IntSort:
		equal := smt.Eq(args[0], args[1])
		if in.ConstructorOf(args[0]) == nil || in.ConstructorOf(args[1]) != nil {
			in.connect(in.find(args[0]), edge{args[1], equal}, depth)
		}
		if in.ConstructorOf(args[1]) == nil {
			in.connect(in.find(args[1]), edge{args[0], equal}, depth)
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

// watch takes up a new observation of the key n.
func (in *Instantiator) watch(o instanceAt, n *node) {
	if refine.IsLength(o.term) {
		in.emit(smt.Ge(o.term, zero), o.depth)
	}
	if m := in.MeasureOf(o.term); m != nil {
		for _, fact := range m.facts {
			in.emit(in.Substitute(fact, m.Params, o.term.Args()), o.depth+1)
		}
	}
	if value := in.Unfold(o.term); value != nil {
		in.emit(logic.Eq(o.term, value), o.depth+1)
	}
	n.observations = append(n.observations, o)
	in.trail = append(in.trail, func() { n.observations = n.observations[:len(n.observations)-1] })
	for _, e := range n.edges {
		in.carry(o, e)
	}
}

// carry says that an observation is the same at the other end of an edge.
func (in *Instantiator) carry(o instanceAt, e edge) {
	args := slices.Clone(o.term.Args())
	args[in.subject(o.term)] = e.to
	there := o.term.WithArgs(args...)
	if value := in.Unfold(there); value != nil || in.ConstructorOf(e.to) != nil {
		there = value
	}
	if there != nil {
		in.emit(logic.Implies(e.cond, logic.Eq(o.term, there)), o.depth+1)
	}
}

// connect gives a key a new edge. A key that is built needs its tag, and needs its
// fields too once it may be equal to a second value that the same constructor built.
func (in *Instantiator) connect(n *node, e edge, depth int) {
	if logic.IsConstant(e.to) || logic.IsConstant(n.term) {
		return
	}
	older := n.edges
	n.edges = append(n.edges, e)
	in.trail = append(in.trail, func() { n.edges = older })
	for _, o := range n.observations {
		in.carry(o, e)
	}
	fields := func(c *Constructor) {
		for _, f := range c.Fields {
			in.visit(smt.Apply(f.name, smt.IntSort, n.term), depth)
		}
	}
	c := in.ConstructorOf(e.to)
	switch {
	case c == nil || n.term.Op() == smt.OpIte:
	case c.Family == in.Nil.Family:
		in.visit(refine.LengthOf(n.term), depth)
	case len(c.Family.Constructors) > 1:
		in.visit(refine.Tag(n.term), depth)
	}
	if n.term.Op() == smt.OpIte {
		return
	}
	if c != nil && in.ConstructorOf(n.term) == c {
		fields(c)
	}
	for _, other := range older {
		in.Work++
		switch d := in.ConstructorOf(other.to); {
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
