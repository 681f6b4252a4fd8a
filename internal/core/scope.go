// A scope is a stack of layers, each a namespace: those of the modules that are
// open, and between them what has been declared since. Local names lie among the
// layers, each above those that were there when it was bound. A name is looked
// for whole first, since a host's names may have dots, and then as a path.

package core

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/meettypes/meet/term"
)

// A namespace has what a module declares.
type namespace struct {
	values       map[string]*Binder
	types        map[string]*typeName
	constructors map[string]*Op
	labels       map[string]*owner
	modules      map[string]*namespace
	// outside is not empty for a module of the host, the prelude or the library.
	// It is the prefix of that module's names.
	outside string
	// earlier is set for a layer of a [Session], which also has what the earlier
	// declarations offer after so many opens.
	earlier Earlier
	opens   int32
}

// A table picks one of a namespace's maps.
type table[T any] struct {
	space space
	in    func(*namespace) *map[string]*T
}

var (
	values       = table[Binder]{valueSpace, func(n *namespace) *map[string]*Binder { return &n.values }}
	typeNames    = table[typeName]{typeSpace, func(n *namespace) *map[string]*typeName { return &n.types }}
	constructors = table[Op]{constructorSpace, func(n *namespace) *map[string]*Op { return &n.constructors }}
	labels       = table[owner]{labelSpace, func(n *namespace) *map[string]*owner { return &n.labels }}
	modules      = table[namespace]{moduleSpace, func(n *namespace) *map[string]*namespace { return &n.modules }}
)

// get returns what a layer has under a name, or nil.
func get[T any](layer *namespace, of table[T], name string) *T {
	entry := (*of.in(layer))[name]
	if entry == nil && layer.earlier != nil {
		return viewed(layer, of, name)
	}
	return entry
}

type scope struct {
	layers  []*namespace
	exports *namespace // of the module being declared, if any
	prefix  string     // its path, with a final dot
	// foreign is set for the library's own code, which sees nothing of the host.
	foreign bool

	// recent has some names from outside that nothing hides, while there is one layer.
	recent [32]*Binder

	locals []*Binder          // innermost last
	table  map[string]*Binder // the locals after the first few
}

// fewLocals is the number of outermost locals, which are found without a table.
const fewLocals = 8

func (s *scope) bind(binders ...*Binder) {
	for _, b := range binders {
		b.layer = int32(len(s.layers))
		if len(s.locals) >= fewLocals {
			b.hidden = s.table[b.Name]
			put(&s.table, b.Name, b)
		}
		s.locals = append(s.locals, b)
	}
}

// unbind ends the scope that began when there were so many locals.
func (s *scope) unbind(length int) {
	for i := len(s.locals) - 1; i >= max(length, fewLocals); i-- {
		s.table[s.locals[i].Name] = s.locals[i].hidden
	}
	s.locals = s.locals[:length]
}

func (s *scope) local(name string) *Binder {
	if len(s.locals) > fewLocals && s.table[name] != nil {
		return s.table[name]
	}
	for _, b := range slices.Backward(s.locals[:min(len(s.locals), fewLocals)]) {
		if b.Name == name {
			return b
		}
	}
	return nil
}

func declare[T any](s *scope, of table[T], name string, entry *T) {
	put(of.in(s.layers[len(s.layers)-1]), name, entry)
	if of.space == moduleSpace {
		clear(s.recent[:])
	}
	*s.recentSlot(name) = nil
	if s.exports != nil {
		put(of.in(s.exports), name, entry)
	}
}

// cutModule splits A.B.x into A and B.x. The module is empty if there is none.
func cutModule(name string) (module, rest string) {
	if first, _ := utf8.DecodeRuneInString(name); unicode.IsUpper(first) {
		if module, rest, ok := strings.Cut(name, "."); ok {
			return module, rest
		}
	}
	return "", name
}

// unqualified returns the last part of a path.
func unqualified(name string) string {
	for module := name; module != ""; {
		module, name = cutModule(name)
	}
	return name
}

// find returns what the program has declared under a name, in the layers from
// the given one up. If that is nil, outside is the name to look for outside the
// program, or is empty if the name leads into one of the program's modules.
func find[T any](s *scope, name string, of table[T], lowest int) (entry *T, outside string) {
	for _, layer := range slices.Backward(s.layers[lowest:]) {
		if entry := get(layer, of, name); entry != nil {
			return entry, ""
		}
	}
	first, rest := cutModule(name)
	if first == "" {
		return nil, name
	}
	m, _ := find(s, first, modules, lowest)
	if m == nil {
		return nil, name
	}
	for m != nil && m.outside == "" {
		next, after := cutModule(rest)
		if next == "" {
			return (*of.in(m))[rest], ""
		}
		m, rest = m.modules[next], after
	}
	if m == nil {
		return nil, ""
	}
	return nil, m.outside + rest
}

// value returns the binder of a name, or nil if it has none.
func (l *lowerer) value(name string, at term.Node) *Binder {
	s := l.scope
	local, lowest := s.local(name), 0
	if local != nil {
		if lowest = int(local.layer); lowest == len(s.layers) {
			return local
		}
	}
	if len(s.layers) != 1 || s.layers[0].earlier != nil {
		return l.lookUp(name, at, local, lowest)
	}
	slot := s.recentSlot(name)
	if b := *slot; b != nil && b.Name == name {
		return b
	}
	b := l.lookUp(name, at, nil, 0)
	if b != nil && b.Kind > External { // these are used again and again
		*slot = b
	}
	return b
}

func (s *scope) recentSlot(name string) **Binder {
	return &s.recent[(len(name)*31+int(name[len(name)-1]))%len(s.recent)]
}

// lookUp is value, given any local of that name and the layers that it hides.
func (l *lowerer) lookUp(name string, at term.Node, local *Binder, lowest int) *Binder {
	s := l.scope
	l.Spend(len(s.layers))
	for _, layer := range slices.Backward(s.layers[lowest:]) {
		b := get(layer, values, name)
		if layer.outside != "" {
			b = l.outsideValue(layer.outside+name, at)
		}
		if b != nil {
			return b
		}
	}
	if local != nil {
		return local
	}
	outside := name
	if module, _ := cutModule(name); module != "" {
		var b *Binder
		if b, outside = find(s, name, values, 0); outside == "" {
			return b
		}
	}
	return l.outsideValue(outside, at)
}

// moduleNamed returns a module's namespace, or reports it and returns an empty one.
func (l *lowerer) moduleNamed(name string, at term.Node) *namespace {
	l.Spend(len(l.scope.layers))
	m, outside := find(l.scope, name, modules, 0)
	if m != nil {
		return m
	}
	if outside != "" && l.hasModule(outside) {
		return &namespace{outside: outside + "."}
	}
	l.unbound(term.UnboundModule, at, name, "the module %s is not defined", namesIn(l.scope, modules))
	return &namespace{}
}
