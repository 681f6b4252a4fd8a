package refine

import (
	"strings"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/smt"
)

// A Table is a persistent map from numbers. The nil Table is empty. It is a
// digital search tree.
type Table[V any] struct {
	key      uint64
	value    V
	children [2]*Table[V]
}

// Get returns the value for key, or the zero value.
func (t *Table[V]) Get(key uint64) (none V) {
	for path := key; t != nil; t, path = t.children[path&1], path>>1 {
		if t.key == key {
			return t.value
		}
	}
	return none
}

// With returns t with v for key.
func (t *Table[V]) With(key uint64, v V) *Table[V] { return t.with(key, key, v) }

func (t *Table[V]) with(key, path uint64, v V) *Table[V] {
	if t == nil {
		return &Table[V]{key: key, value: v}
	}
	u := *t
	if t.key == key {
		u.value = v
	} else {
		u.children[path&1] = t.children[path&1].with(key, path>>1, v)
	}
	return &u
}

// A Scope is a persistent map from a program's binders to their values. The nil
// Scope is empty. It is keyed by the hashes of their names, so that a message can
// ask what a name means.
type Scope Table[*entry]

type entry struct {
	binder *core.Binder
	value  Value
	hidden *entry
}

// A Global is a top-level value with what its definition established.
type Global struct {
	Code
	Value Value
	Fact  *smt.Term
}

func hash(name string) uint64 {
	h := uint64(14695981039346656037)
	for i := range len(name) {
		h = (h ^ uint64(name[i])) * 1099511628211
	}
	return h ^ h>>32
}

func (s *Scope) entries(name string) *entry { return (*Table[*entry])(s).Get(hash(name)) }

// With returns s with b bound to v.
func (s *Scope) With(b *core.Binder, v Value) *Scope {
	return (*Scope)((*Table[*entry])(s).With(hash(b.Name), &entry{b, v, s.entries(b.Name)}))
}

// Lookup returns the value of b, which may be a [Global], or nil.
func (s *Scope) Lookup(b *core.Binder) Value {
	for e := s.entries(b.Name); e != nil; e = e.hidden {
		if e.binder == b {
			return e.value
		}
	}
	return nil
}

// Value returns the value of b, or nil.
func (s *Scope) Value(b *core.Binder) Value { return local(s.Lookup(b)) }

// Named returns the value of the latest binder of that name, or nil.
func (s *Scope) Named(name string) Value {
	for e := s.entries(name); e != nil; e = e.hidden {
		if e.binder.Name == name {
			return local(e.value)
		}
	}
	return nil
}

func local(v Value) Value {
	if g, ok := v.(*Global); ok {
		return g.Value
	}
	return v
}

// Meaning returns the values of the names in the predicates of a written type.
func (s *Scope) Meaning(a *core.Annotation) Lookup {
	return func(name string) Value {
		if function, applied := strings.CutSuffix(name, calleeMark); applied && a.Names[function] != nil {
			return &Callee{Binder: a.Names[function]}
		}
		if b := a.Names[name]; b != nil {
			return s.Value(b)
		}
		return nil
	}
}
