// Types are exported when inference is over, since a later definition may fill in
// a weak variable of an earlier one. They share their equal parts, and readers
// need no lock.

package shape

import (
	"strconv"
	"sync"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/typevar"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// Info holds the shapes of a program. It is safe for concurrent use, and what
// its methods return must not be modified. Unless it is detailed, it has only
// Bindings and [Info.Typed].
//
// Outside Bindings, type variables are named t1, t2, ..., and each name means
// one variable in the whole program.
type Info struct {
	// Bindings has each top-level name that has a type, in order, shadowed
	// ones too. Externals and the library's names are not among them.
	Bindings []Binding

	typed       map[*core.Decl]bool
	nodes       []term.Node  // by ID
	types       []types.Type // by ID
	binders     []types.Type // by ID
	instances   map[*core.Var]map[string]types.Type
	generalized map[*core.Binding][]string
	surface     func() map[term.Node]term.Node // the core node for each surface one
}

// A Binding is a top-level name, or [term.Anonymous] for a bare expression.
type Binding struct {
	Name string
	Span term.Span
	// Scheme quantifies 'a, 'b, ..., named in order of appearance. Variables
	// that could not be generalised are '_weak1, '_weak2, ... throughout.
	Scheme types.Scheme
	Decl   term.Decl
	Binder *core.Binder
	Value  core.Term // that of the binding which has the name
}

// Typed reports whether a declaration has no error, and leans on no name that was
// left without a type. In any other definition, the shapes are those that its parts
// have once each place at fault is cut loose from its context, and some may be missing.
func (i *Info) Typed(d *core.Decl) bool { return i.typed[d] }

// TypeOf returns the shape of a term or pattern, of the core or the surface, or nil.
func (i *Info) TypeOf(n term.Node) types.Type {
	switch n := n.(type) {
	case core.Term:
		return i.types[n.Base().ID]
	case core.Pattern:
		return i.types[n.Base().ID]
	}
	if explanation := i.surface()[n]; explanation != nil {
		return i.TypeOf(explanation)
	}
	return nil
}

// TypeOfBinder returns the shape of a name that a pattern binds, or nil.
func (i *Info) TypeOfBinder(b *core.Binder) types.Type { return i.binders[b.ID] }

// InstanceAt maps each variable that is quantified in the scheme of a let-bound
// name to its type at the use v. It is nil for a use that is monomorphic, and for a
// name that has no definition.
func (i *Info) InstanceAt(v *core.Var) map[string]types.Type { return i.instances[v] }

// GeneralizedAt returns the variables that are quantified at a binding. In a
// recursive group they are the whole group's.
func (i *Info) GeneralizedAt(b *core.Binding) []string { return i.generalized[b] }

// notes are what is recorded on the way, for a detailed Info.
type notes struct {
	typed   []typedNode
	binders []*core.Binder
	uses    []use
	groups  []group
}

type typedNode struct {
	at  term.Node // of the core
	typ node
}

type use struct {
	at                    *core.Var
	quantified, instances []node
}

type group struct {
	bindings []*core.Binding
	vars     []node
}

func (n notes) emptied() notes { return notes{n.typed[:0], n.binders[:0], n.uses[:0], n.groups[:0]} }

func (c *checker) record(at term.Node, typ node) {
	c.Spend(4) // with the few graph nodes that go with it
	if c.recording {
		c.typed = append(c.typed, typedNode{at, typ})
	}
}

func (c *checker) recordGroup(rec bool, bindings []*core.Binding, typs []node) {
	if rec {
		c.groups = append(c.groups, group{bindings, c.Variables(c.Level, typs...)})
		return
	}
	for i := range bindings {
		c.groups = append(c.groups, group{bindings[i : i+1], c.Variables(c.Level, typs[i])})
	}
}

type exporter struct {
	c                *checker
	info             *Info
	kept             notes
	tidy             unify.Exporter            // for schemes
	repaired         map[*core.Decl]*core.Decl // for each definition that failed: a copy with holes, or nil
	names, weakNames map[node]string
}

func newExporter(c *checker) *exporter {
	info := &Info{typed: make(map[*core.Decl]bool, len(c.program.Decls))}
	if c.Detailed {
		info.nodes, info.types = make([]term.Node, c.program.Nodes), make([]types.Type, c.program.Nodes)
		info.binders = make([]types.Type, c.program.Binders)
		info.instances, info.generalized = map[*core.Var]map[string]types.Type{}, map[*core.Binding][]string{}
	}
	info.surface = sync.OnceValue(info.bySurface)
	return &exporter{c: c, info: info, repaired: map[*core.Decl]*core.Decl{}, names: map[node]string{}, weakNames: map[node]string{}}
}

func (i *Info) bySurface() map[term.Node]term.Node {
	table := make(map[term.Node]term.Node, len(i.nodes))
	for _, n := range i.nodes {
		switch n := n.(type) {
		case core.Term:
			table[n.Base().Source] = n
		case core.Pattern:
			table[n.Base().Source] = n
		}
	}
	return table
}

func (e *exporter) setTyped(d *core.Decl, typed bool) {
	if e.c.stream == nil { // or else d does not last
		e.info.typed[d] = typed
	}
}

// keep notes a definition that the last attempt has typed.
func (e *exporter) keep(d *core.Decl) {
	c, k := e.c, &e.kept
	e.setTyped(d, !c.tainted)
	*k = notes{append(k.typed, c.typed...), append(k.binders, c.binders...), append(k.uses, c.uses...), append(k.groups, c.groups...)}
	for _, b := range d.Bindings {
		for _, binder := range b.Binders {
			if !d.Library && !c.entry(binder).broken {
				e.info.Bindings = append(e.info.Bindings, Binding{Name: binder.Name, Span: binder.At.Location(), Decl: d.Source, Binder: binder, Value: b.Value})
			}
		}
	}
}

// keepParts exports what the last attempt has recorded, before that is undone. A
// limit only leaves some types missing.
func (e *exporter) keepParts() { e.c.Try(func() { e.details(e.c.notes) }) }

// finish returns the Info, and the errors of the types that are too large for it.
func (e *exporter) finish() (_ *Info, errs term.ErrorList) {
	c, bindings := e.c, e.info.Bindings[:0]
	for _, b := range e.info.Bindings {
		c.At = b.Span
		err := c.Try(func() {
			if b.Scheme.Type == nil {
				b.Scheme = e.scheme(&e.tidy, c.entry(b.Binder).typ)
			}
		})
		if err == nil {
			bindings = append(bindings, b)
		} else if errs = append(errs, err); c.Detailed || c.exhausted(err) {
			return nil, errs
		}
	}
	e.info.Bindings = bindings
	if err := c.Try(func() { e.details(e.kept) }); err != nil {
		return nil, append(errs, err)
	}
	return e.info, errs
}

// scheme exports a top-level name's type, with tidy variables.
func (e *exporter) scheme(out *unify.Exporter, typ node) (s types.Scheme) {
	out.Name = func(v node) string {
		if e.c.LevelOf(v) == weak {
			return numbered(e.weakNames, v, weakPrefix)
		}
		s.Vars = append(s.Vars, typevar.Name(len(s.Vars)))
		return s.Vars[len(s.Vars)-1]
	}
	out.Begin(e.c.Graph)
	s.Type = out.Export(typ)
	return s
}

const weakPrefix = "_weak"

func numbered(names map[node]string, v node, prefix string) string {
	if names[v] == "" {
		names[v] = prefix + strconv.Itoa(len(names)+1)
	}
	return names[v]
}

func (e *exporter) details(n notes) {
	c, info := e.c, e.info
	name := func(v node) string { return numbered(e.names, c.Find(v), "t") }
	out := unify.Exporter{Name: name}
	out.Begin(c.Graph)
	for _, t := range n.typed {
		c.At = t.at.Location()
		var id int32
		switch at := t.at.(type) {
		case core.Term:
			id = at.Base().ID
		case core.Pattern:
			id = at.Base().ID
		}
		info.nodes[id], info.types[id] = t.at, out.Export(t.typ)
	}
	for _, b := range n.binders {
		info.binders[b.ID] = out.Export(c.entry(b).typ)
	}
	for _, u := range n.uses {
		instance := make(map[string]types.Type, len(u.quantified))
		for i, v := range u.quantified {
			instance[name(v)] = out.Export(u.instances[i])
		}
		info.instances[u.at] = instance
	}
	for _, g := range n.groups {
		var names []string
		for _, v := range g.vars {
			names = append(names, name(v))
		}
		for _, b := range g.bindings {
			info.generalized[b] = names
		}
	}
}
