// Types enter a graph through an Importer and leave it through an Exporter,
// which shares equal parts. A Printer writes a bounded part of a type for a
// message, and is safe even on a graph that has a cycle.

package unify

import (
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/typevar"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// An Importer makes nodes for types that share their variables.
type Importer struct {
	Graph *Graph
	// Variable makes the node for a variable, the first time that it is met.
	// If it is nil, every variable becomes a fresh Var.
	Variable func(types.Var) Node
	// Other, unless it is nil, makes the node for a type that is no variable,
	// constructor, arrow or record.
	Other func(types.Type) Node
	// Vars holds the variables met so far.
	Vars map[types.Var]Node
}

// Import returns a node for t, which has no nil part, and unless Other is set, no
// refinement or dyn.
func (im *Importer) Import(t types.Type) (n Node) {
	g := im.Graph
	g.Enter()
	g.Spend(nodeCost)
	switch t := t.(type) {
	case *types.Var:
		n = im.variable(*t, asType)
	case *types.Record:
		n = im.record(t)
	case *types.Con:
		n = g.Con(g.Symbols.Of(t.Name), im.all(t.Args)...)
	case *types.Arrow:
		n = g.Arrow(im.Import(t.Domain), im.Import(t.Result))
	default:
		n = im.other(t)
	}
	g.Leave()
	return n
}

// Forget makes the types that follow share no variable with those before.
func (im *Importer) Forget() {
	const few = 8 // a map that has been large is slow to clear
	if len(im.Vars) > few {
		im.Vars = nil
	}
	clear(im.Vars)
}

func (im *Importer) other(t types.Type) Node {
	if im.Other != nil {
		return im.Other(t)
	}
	intersection, ok := t.(*types.Intersection)
	if !ok {
		return 0
	}
	var members []Node
	for _, m := range im.all(intersection.Members) {
		members = append(members, im.Graph.Members(m)...)
	}
	return im.Graph.Set(members)
}

func (im *Importer) all(ts []types.Type) []Node {
	nodes := im.Graph.Nodes(len(ts))
	for i, t := range ts {
		nodes[i] = im.Import(t)
	}
	return nodes
}

func (im *Importer) record(t *types.Record) Node {
	fields := make([]Field, len(t.Fields))
	for i, f := range t.Fields {
		fields[i] = Field{f.Label, im.Import(f.Type)}
	}
	if t.Row == nil {
		return im.Graph.Record(fields, 0)
	}
	return im.Graph.Record(fields, im.variable(*t.Row, asRow))
}

// A role says what a variable stands for.
type role uint8

const (
	asType role = iota + 1
	asRow
)

// variable returns the node for v, and aborts if v has had the other role.
func (im *Importer) variable(v types.Var, r role) Node {
	n := im.lookup(v)
	c := &im.Graph.cells[n]
	if c.role != 0 && c.role != r {
		budget.Abort(term.Errorf(term.TypeError, im.Graph.At, "'%s stands both for a type and for the other fields of a record", v.Name))
	}
	c.role = r
	return n
}

func (im *Importer) lookup(v types.Var) Node {
	n, ok := im.Vars[v]
	if ok {
		return n
	}
	if im.Variable != nil {
		n = im.Variable(v)
	} else {
		n = im.Graph.Fresh(Var)
	}
	if im.Vars == nil {
		im.Vars = map[types.Var]Node{}
	}
	im.Vars[v] = n
	return n
}

// An Exporter turns nodes into types. Equal simple types become the same value.
type Exporter struct {
	// Name names a variable. If it is nil they are 'a, 'b, ... in order of export.
	Name func(Node) string

	graph *Graph
	done  []types.Type // by class
	named int
	bases []types.Type // by symbol
}

// Begin starts on a new group of types that share their variables. Until it is
// complete, nothing else may be done with the graph.
func (e *Exporter) Begin(g *Graph) {
	g.classes.reset()
	clear(e.done)
	e.graph, e.done, e.named = g, e.done[:0], 0
}

// Empty prepares e for graphs that have other symbols, and keeps the memory.
func (e *Exporter) Empty() {
	clear(e.bases)
	clear(e.done)
}

// Export returns the type that n stands for, and aborts if that is too large.
func (e *Exporter) Export(n Node) types.Type {
	t, size := e.Sized(n)
	e.graph.CheckSize(size)
	return t
}

// Sized returns the type that n stands for, and its size when written out.
func (e *Exporter) Sized(n Node) (types.Type, int) {
	cs := &e.graph.classes
	c := cs.of(n)
	e.done = Room(e.done, len(cs.info)-len(e.done))[:len(cs.info)]
	return e.export(c), int(cs.info[c].size)
}

func (e *Exporter) export(c class) types.Type {
	if e.done[c] != nil {
		return e.done[c]
	}
	g := e.graph
	n, parts := g.classes.info[c].example, g.classes.partsOf(c)
	g.Enter()
	g.Spend(nodeCost + len(parts))
	var t types.Type
	switch cell := &g.cells[n]; {
	case cell.kind == Arrow:
		t = &types.Arrow{Domain: e.export(parts[0]), Result: e.export(parts[1])}
	case cell.kind == Set:
		t = &types.Intersection{Members: e.all(parts)}
	case cell.kind == fieldTree: // what a row variable is once it stands for no field
		t = &types.Record{}
	case cell.kind == Record:
		t = e.record(n)
	case cell.kind == Con && len(parts) == 0:
		t = e.base(cell.name)
	case cell.kind == Con:
		t = &types.Con{Name: g.Symbols.names[cell.name], Args: e.all(parts)}
	case e.Name != nil:
		t = &types.Var{Name: e.Name(n), Sequence: cell.kind == Sequence}
	default:
		t = &types.Var{Name: typevar.Name(e.named), Sequence: cell.kind == Sequence}
		e.named++
	}
	g.Leave()
	e.done[c] = t
	return t
}

func (e *Exporter) all(parts []class) []types.Type {
	ts := make([]types.Type, len(parts))
	for i, part := range parts {
		ts[i] = e.export(part)
	}
	return ts
}

func (e *Exporter) record(n Node) types.Type {
	cs := &e.graph.classes
	fields, row := e.graph.Fields(n)
	t := &types.Record{Fields: make([]types.Field, len(fields))}
	for i, f := range fields {
		t.Fields[i] = types.Field{Label: f.Label, Type: e.export(cs.of(f.Type))}
	}
	if row != 0 {
		t.Row, _ = e.export(cs.of(row)).(*types.Var)
	}
	return t
}

func (e *Exporter) base(name Symbol) types.Type {
	for len(e.bases) <= int(name) {
		e.bases = append(e.bases, nil)
	}
	if e.bases[name] == nil {
		e.bases[name] = &types.Con{Name: e.graph.Symbols.names[name]}
	}
	return e.bases[name]
}

// longestShown is the most nodes that a Printer writes of one type.
const longestShown = 120

// A Printer writes types that share their variables.
type Printer struct {
	Graph *Graph
	// Name names a variable. If it is nil they are 'a, 'b, ... in order of appearance.
	Name func(Node) string

	names map[Node]string
	left  int
}

// Show returns the type that n stands for, with … for what does not fit.
func (p *Printer) Show(n Node) string { return p.Sketch(n).String() }

// Sketch returns the type that Show writes, in which … is a base type.
func (p *Printer) Sketch(n Node) types.Type {
	p.left = longestShown
	return types.Erase(p.sketch(n)) // erasing drops repeated members
}

func (p *Printer) sketch(n Node) types.Type {
	g := p.Graph
	if p.left--; p.left < 0 {
		return &types.Con{Name: "…"}
	}
	n = g.Find(n)
	if g.Kind(n) == Record {
		return p.record(n)
	}
	var parts []types.Type
	for i, part := range g.Parts(n) {
		if i > 1 && p.left < 0 {
			parts = append(parts, p.sketch(part))
			break
		}
		parts = append(parts, p.sketch(part))
	}
	c := &g.cells[n]
	switch c.kind {
	case Arrow:
		return types.Func(parts[0], parts[1])
	case Set:
		return types.Intersect(parts...)
	case Con:
		return &types.Con{Name: g.Symbols.names[c.name], Args: parts}
	}
	return &types.Var{Name: p.name(n), Sequence: c.kind == Sequence}
}

func (p *Printer) record(n Node) types.Type {
	fields, row := p.Graph.Fields(n)
	t := &types.Record{}
	for _, f := range fields {
		if p.left < 0 {
			t.Fields = append(t.Fields, types.Field{Label: "…", Type: p.sketch(f.Type)})
			break
		}
		t.Fields = append(t.Fields, types.Field{Label: f.Label, Type: p.sketch(f.Type)})
	}
	if row != 0 {
		t.Row = &types.Var{Name: p.name(row)}
	}
	return t
}

func (p *Printer) name(v Node) string {
	if p.Name != nil {
		return p.Name(v)
	}
	if p.names[v] == "" {
		if p.names == nil {
			p.names = map[Node]string{}
		}
		p.names[v] = typevar.Name(len(p.names))
	}
	return p.names[v]
}
