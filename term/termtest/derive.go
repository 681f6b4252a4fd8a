// A well-typed term is derived from the root down. Each node has a goal, a
// simple type whose unknowns are settled only as the rules demand, and takes the
// first form that can meet it. Some form always can, since no goal has a rigid
// variable. A nil goal marks a place where a type of rank 2 may stand.
//
// Goals never hold dyn. A gradual term meets its goal by having a type that is
// less precise, and two types that are less precise than one are consistent.
//
// This file has the rules of the lambda calculus.

package termtest

import (
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest/internal/deduce"
	"github.com/meettypes/meet/term/termtest/internal/plan"
)

// maxTypingText bounds a sample's typing, in bytes. Few are larger, but those
// can be so by any factor, and comparing two takes exponential time at worst.
const maxTypingText = 1500

func derivedSample(features Feature, tape plan.Tape) (s Sample) {
	for !deduce.Try(func() { s = derive(features, tape) }) || len(s.Typing.String()) > maxTypingText {
		tape = tape[:len(tape)-1-len(tape)/8]
	}
	return s
}

func derive(features Feature, tape plan.Tape) Sample {
	header, root := tape.Tree()
	d := &deriver{features: features.varied(header), calls: map[*deduce.Name]*deduce.Name{}}
	for range plan.Among(header, 0, 1, 1, 2) {
		// Parameters give the leaves something to be besides constants.
		root = header.Over(root)
		d.params++
	}
	t := d.term(root, nil)
	return Sample{t.Term, d.Typing(t.typ)}
}

type deriver struct {
	deduce.State
	features Feature
	params   int                           // how many of the next nodes must be functions
	calls    map[*deduce.Name]*deduce.Name // the one argument that a recursive name may be given
}

// A typed is a term with its type. The zero value says that a rule does not apply.
type typed struct {
	term.Term
	typ *deduce.Type
}

type rule func(d *deriver, n *plan.Node, goal *deduce.Type) typed

// rules returns the forms for a node with so many kids.
func rules(kids int) []form[rule] {
	type d = *deriver
	switch kids {
	case 0:
		return []form[rule]{{9, 0, d.call}, {2, Literals, simply(d.constant)}, {1, Primitives, simply(d.primitive)}}
	case 1:
		return []form[rule]{{4, 0, d.lambda}, {5, 0, d.call}, {2, Annotations, d.annotatedLambda}, {2, Annotations | dynamic, d.annotatedLambda},
			{1, Annotations, d.annotated}, {2, Primitives, simply(d.primitive)}, {1, Data, simply(d.list)},
			{1, Data, simply(d.function)}, {1, Primitives, simply(d.assert)}, {1, 0, d.apply}}
	}
	return []form[rule]{{2, 0, d.call}, {2, 0, d.redex}, {3, Lets, d.let}, {3, Data, simply(d.tuple)}, {3, 0, d.apply},
		{2, Recursion, d.letRec}, {2, Data, simply(d.match)}, {2, Primitives, simply(d.primitive)}, {2, Primitives, simply(d.conditional)},
		{1, Primitives, simply(d.sequence)}, {1, Primitives, simply(d.connective)}, {1, Data, simply(d.list)},
		{1, Data, simply(d.function)}, {1, Data | Lets, simply(d.destructure)}, {3, Data | Lets, simply(d.reuse)}}
}

// simply makes a rule from one that builds a term of exactly its simple goal, or nil.
func simply(build func(*deriver, *plan.Node, *deduce.Type) term.Term) rule {
	return func(d *deriver, n *plan.Node, goal *deduce.Type) typed {
		goal = simple(goal)
		return typed{build(d, n, goal), goal}
	}
}

func simple(goal *deduce.Type) *deduce.Type {
	if goal == nil {
		return deduce.Unknown()
	}
	return goal
}

func (d *deriver) term(n *plan.Node, goal *deduce.Type) typed {
	if !d.features.has(intersections) {
		goal = simple(goal)
	}
	if d.params > 0 {
		if d.params--; d.features.has(Annotations|dynamic) && !n.OneIn(3) {
			return d.annotatedLambda(n, goal)
		}
		return d.lambda(n, goal)
	}
	mark := d.Mark()
	for build := range candidates(n, d.features, d.forms(len(n.Kids))) {
		if t := build(d, n, goal); t.Term != nil {
			return t
		}
		d.Undo(mark)
	}
	return simply((*deriver).constant)(d, n, goal)
}

// check returns a term that meets a simple goal.
func (d *deriver) check(n *plan.Node, goal *deduce.Type) term.Term { return d.term(n, goal).Term }

func (d *deriver) meets(t, goal *deduce.Type) bool { return goal == nil || d.Unify(t.Static(), goal) }

// split returns the arguments of t, if it can have the named constructor.
func (d *deriver) split(t *deduce.Type, name string, arity int) ([]*deduce.Type, bool) {
	args := make([]*deduce.Type, arity)
	for i := range args {
		args[i] = deduce.Unknown()
	}
	return args, d.Unify(t, deduce.Con(name, args...))
}

func (d *deriver) bind(n *plan.Node, name deduce.Name) *deduce.Name {
	name.Text = binderName(n, len(d.Scope))
	return d.Bind(&name)
}

func (d *deriver) visible(name *deduce.Name) bool { return d.Lookup(name.Text) == name }

// Var and App: a name, at one member of its type, applied to the node's kids.
func (d *deriver) call(n *plan.Node, goal *deduce.Type) typed {
	var names []*deduce.Name
	for _, name := range d.Scope {
		if arg := d.calls[name]; d.visible(name) && (arg == nil || d.visible(arg)) {
			names = append(names, name)
		}
	}
	if d.features.has(FreeNames) && (names == nil || n.OneIn(4)) {
		names = append(names, d.Free(plan.Among(n, freeNames...)))
	}
	mark := d.Mark()
	for _, name := range nearby(n, names) {
		f := d.use(n, name)
		if domains, result := d.peel(f.typ, len(n.Kids)); result != nil && d.meets(result, goal) {
			return typed{d.supply(f.Term, n.Kids, domains), result}
		}
		d.Undo(mark)
	}
	return typed{}
}

// supply applies f to an argument for each domain, or returns nil.
func (d *deriver) supply(f term.Term, args []*plan.Node, domains []*deduce.Type) term.Term {
	for i, domain := range domains {
		arg := d.argument(args[i], domain)
		if arg == nil {
			return nil
		}
		f = at.Apply(f, arg)
	}
	return f
}

func (d *deriver) use(n *plan.Node, name *deduce.Name) typed {
	members := d.Use(name).Members()
	x := typed{at.Var(name.Text), plan.Among(n, members...)}
	switch arg := d.calls[name]; {
	case arg != nil:
		return typed{at.Apply(x.Term, at.Var(arg.Text)), x.typ.Args[1]}
	case len(members) > 1 && !d.features.has(dynamic):
		// Were the member left open, the term could have no principal typing.
		x.Term = &term.Annotated{Term: x.Term, Type: deduce.Names{}.Export(x.typ)}
	}
	return x
}

// peel returns the first domains of t and what is left, which is nil if t does
// not take so many arguments. As a function, dyn is dyn -> dyn.
func (d *deriver) peel(t *deduce.Type, count int) (domains []*deduce.Type, result *deduce.Type) {
	for range count {
		switch t = t.Head(); t.Name {
		case deduce.DynName:
			domains = append(domains, t)
		case deduce.ArrowName:
			domains, t = append(domains, t.Args[0]), t.Args[1]
		case "":
			sides, _ := d.split(t, deduce.ArrowName, 2)
			domains, t = append(domains, sides[0]), sides[1]
		default:
			return nil, nil
		}
	}
	return domains, t
}

// argument returns one term that has every member of a domain, or nil. Where
// there are several it tries the node, and then a few leaves.
func (d *deriver) argument(n *plan.Node, domain *deduce.Type) term.Term {
	members := domain.Static().Members()
	if len(members) == 1 {
		return d.check(n, members[0])
	}
	const attempts = 5
	mark := d.Mark()
	for range attempts {
		goal := outline(members)
		arg := d.check(n, goal)
		instance, fits := func() *deduce.Type { return goal }, true
		if d.copies(arg) {
			scheme := d.Generalize(mark, goal)[0]
			instance = func() *deduce.Type { return d.Instantiate(scheme) }
		}
		for _, m := range members {
			fits = fits && d.Unify(instance(), m)
		}
		if fits {
			return arg
		}
		d.Undo(mark)
		n = n.Leaf()
	}
	return nil
}

// outline returns the constructors that ts have in common, over new unknowns.
func outline(ts []*deduce.Type) *deduce.Type {
	first := ts[0].Head()
	columns := make([][]*deduce.Type, len(first.Args))
	for _, t := range ts {
		if t = t.Head(); t.Name != first.Name || len(t.Args) != len(columns) {
			return deduce.Unknown()
		}
		for i, arg := range t.Args {
			columns[i] = append(columns[i], arg)
		}
	}
	common := deduce.Con(first.Name)
	for _, column := range columns {
		common.Args = append(common.Args, outline(column))
	}
	return common
}

// Abs: at rank 2 the domain is the intersection of the parameter's uses.
func (d *deriver) lambda(n *plan.Node, goal *deduce.Type) typed {
	sides, ok := d.sides(goal)
	if !ok {
		return typed{}
	}
	mark := d.Mark()
	param, domain := d.bind(n, deduce.Name{Type: sides[0]}), sides[0]
	body := d.term(n.Parts(1)[0], sides[1])
	if goal == nil {
		domain = deduce.Meet(d.Uses(param, mark)...)
	}
	d.Leave(mark)
	return typed{at.Lambda(param.Text, body.Term), deduce.Arrow(domain, body.typ)}
}

// sides returns the goals for the parameter and body of a function.
func (d *deriver) sides(goal *deduce.Type) ([]*deduce.Type, bool) {
	if goal == nil {
		return []*deduce.Type{nil, nil}, true
	}
	return d.split(goal, deduce.ArrowName, 2)
}

// App, with a simple domain or, at rank 2, with whatever the function has.
func (d *deriver) apply(n *plan.Node, goal *deduce.Type) typed {
	parts := n.Parts(2)
	var want *deduce.Type
	if goal != nil || !n.OneIn(2) {
		want = deduce.Arrow(deduce.Unknown(), simple(goal))
	}
	f := d.term(parts[0], want)
	domains, result := d.peel(f.typ, 1)
	if result == nil {
		return typed{}
	}
	if want != nil {
		domains[0] = want.Args[0]
	}
	return typed{d.supply(f.Term, parts[1:], domains), result}
}

// Abs and App at rank 2: the argument comes first, and each use of the parameter
// takes an instance of its simple type. ML has one instance for all.
func (d *deriver) redex(n *plan.Node, goal *deduce.Type) typed {
	mark, domain := d.Mark(), deduce.Unknown()
	arg, param := d.check(n.Kids[1], domain), deduce.Name{Type: domain}
	if d.features.has(intersections) && d.copies(arg) {
		param = deduce.Name{Scheme: d.Generalize(mark, domain)[0]}
	}
	name, body := d.under(n, param, n.Kids[0], goal)
	return typed{at.Apply(at.Lambda(name, body.Term), arg), body.typ}
}

// under derives a body with one more name in scope.
func (d *deriver) under(n *plan.Node, name deduce.Name, body *plan.Node, goal *deduce.Type) (string, typed) {
	defer d.Leave(d.Mark())
	return d.bind(n, name).Text, d.term(body, goal)
}
