// When inference is over the graph is copied into immutable types, each node
// once, so Info shares as much as the graph did and readers need no lock.

package shape

import (
	"strconv"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// Info holds the shapes of a program. It is safe for concurrent use, and what
// its methods return must not be modified.
//
// Outside Bindings, type variables are named t1, t2, ..., and each name means
// one variable in the whole program.
type Info struct {
	// Bindings has each top-level name that has a type, in order, shadowed
	// ones too. Externals are not among them.
	Bindings []Binding

	typeOf      map[term.Node]types.Type
	instances   map[*term.Var]map[string]types.Type
	generalized map[term.Node][]string
}

// A Binding is a top-level name, or [term.Anonymous] for a bare expression.
type Binding struct {
	Name string
	Span term.Span
	// Scheme quantifies 'a, 'b, ..., named in order of appearance. Variables
	// that could not be generalised are '_weak1, '_weak2, ... throughout.
	Scheme types.Scheme
	Decl   term.Decl
}

// TypeOf returns the shape of a term or pattern, or nil if it is not part of a
// well-typed definition.
func (i *Info) TypeOf(n term.Node) types.Type { return i.typeOf[n] }

// Instance maps each variable that is quantified in the scheme of a let-bound
// name to its type at the use v. It is nil for a use that is monomorphic, as
// recursive ones are, and for primitives and externals.
func (i *Info) Instance(v *term.Var) map[string]types.Type { return i.instances[v] }

// Generalized returns the variables that are quantified at a [*term.Binding]
// or a [*term.Expression]. In a recursive group they are the whole group's.
func (i *Info) Generalized(n term.Node) []string { return i.generalized[n] }

type exporter struct {
	*graph
	variables, weakCount int
	weakTypes            map[*node]types.Type
}

func (c *program) export() *Info {
	c.begin()
	// A later definition may have filled in a weak variable of an earlier one.
	walk := c.newWalk()
	for _, r := range c.results {
		c.At = r.at.Location()
		c.remeasure(r.typ, walk)
	}
	for _, t := range c.typed {
		c.remeasure(t.typ, walk)
	}
	e := exporter{graph: &c.graph, weakTypes: map[*node]types.Type{}}
	info := &Info{
		Bindings:    make([]Binding, len(c.results)),
		typeOf:      make(map[term.Node]types.Type, len(c.typed)),
		instances:   make(map[*term.Var]map[string]types.Type, len(c.uses)),
		generalized: map[term.Node][]string{},
	}
	for i, r := range c.results {
		info.Bindings[i] = Binding{r.name, r.at.Location(), e.scheme(r.typ), r.decl}
	}
	for _, t := range c.typed {
		info.typeOf[t.at] = e.final(t.typ)
	}
	for _, u := range c.uses {
		instance := make(map[string]types.Type, len(u.chosen))
		for _, r := range u.chosen {
			instance[e.nameOf(r.quantified)] = e.final(r.instance)
		}
		info.instances[u.at] = instance
	}
	for _, g := range c.generalized {
		names := make([]string, len(g.vars))
		for i, v := range g.vars {
			names[i] = e.nameOf(v)
		}
		for _, at := range g.at {
			info.generalized[at] = names
		}
	}
	return info
}

func (e *exporter) nameOf(v *node) string { return e.final(v).(*types.Var).Name }

func (e *exporter) final(n *node) types.Type {
	e.Spend(1)
	switch n = e.find(n); {
	case n.final != nil:
	case n.kind == variable:
		e.variables++
		n.final = &types.Var{Name: "t" + strconv.Itoa(e.variables)}
	default:
		n.final = n.rebuild(n.args, e.final)
	}
	return n.final
}

// scheme exports a top-level name's type, with tidy variables.
func (e *exporter) scheme(root *node) types.Scheme {
	var vars []string
	done := map[*node]types.Type{}
	var tidy func(*node) types.Type
	tidy = func(n *node) types.Type {
		if n = e.find(n); n.level == ground {
			return e.final(n)
		}
		e.Spend(1)
		memo := done
		if n.level == weak {
			memo = e.weakTypes
		}
		switch {
		case memo[n] != nil:
		case n.kind != variable:
			memo[n] = n.rebuild(n.args, tidy)
		case n.level == weak:
			e.weakCount++
			memo[n] = &types.Var{Name: "_weak" + strconv.Itoa(e.weakCount)}
		default:
			vars = append(vars, letter(len(vars)))
			memo[n] = &types.Var{Name: vars[len(vars)-1]}
		}
		return memo[n]
	}
	t := tidy(root)
	return types.Scheme{Vars: vars, Type: t}
}

// rebuild returns the type with n's outermost form and the converted args.
func (n *node) rebuild(args []*node, convert func(*node) types.Type) types.Type {
	if n.kind == arrow {
		return &types.Arrow{Domain: convert(args[0]), Result: convert(args[1])}
	}
	t := &types.Con{Name: n.name}
	for _, a := range args {
		t.Args = append(t.Args, convert(a))
	}
	return t
}
