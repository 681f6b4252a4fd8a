// Types are interned, so that two are equal, up to the order and repetition of
// members, exactly when they are the same pointer. A sequence variable counts
// as one more type variable.

package declarative

import (
	"cmp"
	"encoding/binary"
	"reflect"
	"slices"
	"strconv"

	"github.com/meettypes/meet/types"
)

type form byte

const (
	variable form = iota
	constructed
	arrow
	intersection
	record // its name has its labels, in order; a part after those is its row variable
)

// A typ is an interned type.
type typ struct {
	number int
	form   form
	name   string
	parts  []*typ
	value  types.Type
	simple bool
	rank1  bool // simple, or an intersection of simple types
	rank2  bool // simple, or an arrow from rank 1 to rank 2
}

func (t *typ) String() string { return t.value.String() }

func (t *typ) members() []*typ {
	if t.form == intersection {
		return t.parts
	}
	return []*typ{t}
}

func (t *typ) has(member *typ) bool {
	_, found := slices.BinarySearchFunc(t.members(), member, byNumber)
	return found
}

func byNumber(a, b *typ) int { return a.number - b.number }

// isNode reports whether v holds a pointer that is not nil.
func isNode(v any) bool {
	value := reflect.ValueOf(v)
	return value.Kind() == reflect.Pointer && !value.IsNil()
}

func (c *checker) intern(t types.Type) *typ {
	c.require(isNode(t), "a type is missing, or is dyn")
	if known := c.interned[t]; known != nil {
		return known
	}
	c.Enter()
	var result *typ
	switch t := t.(type) {
	case *types.Var:
		result = c.make(variable, t.String()[1:])
	case *types.Con:
		c.require(c.program.State || t.Name != types.ArrayName, "a type has an array in it")
		result = c.make(constructed, t.Name, c.internAll(t.Args)...)
	case *types.Arrow:
		result = c.make(arrow, "", c.intern(t.Domain), c.intern(t.Result))
	case *types.Intersection:
		result = c.intersect(c.internAll(t.Members))
	case *types.Record:
		result = c.record(t)
	}
	c.Leave()
	c.require(result != nil, "a type has a refinement")
	c.interned[t] = result
	return result
}

func (c *checker) internAll(ts []types.Type) []*typ {
	all := make([]*typ, len(ts))
	for i, t := range ts {
		c.Spend(1)
		all[i] = c.intern(t)
	}
	return all
}

func (c *checker) record(t *types.Record) *typ {
	fields := slices.Clone(t.Fields)
	slices.SortStableFunc(fields, func(a, b types.Field) int { return cmp.Compare(a.Label, b.Label) })
	var (
		labels []byte
		parts  []*typ
	)
	for i, f := range fields {
		c.Spend(1)
		labels, parts = strconv.AppendQuote(labels, f.Label), append(parts, c.intern(f.Type))
		fields[i].Type = parts[i].value
	}
	value := &types.Record{Fields: fields}
	if t.Row != nil {
		parts = append(parts, c.intern(t.Row))
		value.Row = parts[len(fields)].value.(*types.Var)
	}
	interned := c.make(record, string(labels), parts...)
	if interned.value == nil {
		interned.value, c.interned[value] = value, interned
	}
	return interned
}

func (c *checker) intersect(ts []*typ) *typ {
	var members []*typ
	for _, t := range ts {
		c.Spend(len(t.members()))
		members = append(members, t.members()...)
	}
	c.require(members != nil, "an intersection has no members")
	slices.SortFunc(members, byNumber)
	if members = slices.Compact(members); len(members) == 1 {
		return members[0]
	}
	return c.make(intersection, "", members...)
}

func (c *checker) con(name string, args ...*typ) *typ { return c.make(constructed, name, args...) }

func (c *checker) make(f form, name string, parts ...*typ) *typ {
	key := binary.AppendUvarint([]byte{byte(f)}, uint64(len(parts)))
	for _, p := range parts {
		key = binary.AppendUvarint(key, uint64(p.number))
	}
	key = append(key, name...)
	if known := c.table[string(key)]; known != nil {
		return known
	}
	t := &typ{number: len(c.table), form: f, name: name, parts: parts, rank1: true}
	values := make([]types.Type, len(parts))
	for i, p := range parts {
		values[i], t.rank1 = p.value, t.rank1 && p.simple
	}
	t.simple = t.rank1 && f != intersection
	t.rank2 = t.simple || f == arrow && parts[0].rank1 && parts[1].rank2
	switch f {
	case variable:
		t.value = &types.Var{Name: name}
	case constructed:
		t.value = &types.Con{Name: name, Args: values}
	case arrow:
		t.value = types.Func(values[0], values[1])
	case intersection:
		t.value = types.Intersect(values...)
	}
	c.table[string(key)], c.interned[t.value] = t, t
	return t
}

// variables returns the variables in ts, each once.
func (c *checker) variables(ts ...*typ) (vars []*typ) {
	seen := map[*typ]bool{}
	for pending := slices.Clone(ts); len(pending) > 0; {
		c.Spend(1)
		t := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; seen[t] {
			continue
		}
		seen[t], pending = true, append(pending, t.parts...)
		if t.form == variable {
			vars = append(vars, t)
		}
	}
	return vars
}

// stored returns the variables of t at which a value could be stored: those to the
// left of an arrow, or in an argument that is not covariant.
func (c *checker) stored(t *typ) []*typ {
	var places []*typ
	seen := map[*typ]bool{}
	for pending := []*typ{t}; len(pending) > 0; pending = pending[1:] {
		t := pending[0]
		for i := 0; i < len(t.parts) && !seen[t]; i++ {
			c.Spend(1)
			if t.form == arrow && i == 0 || t.form == constructed && !c.program.Covariant(t.name, i) {
				places = append(places, t.parts[i])
			} else {
				pending = append(pending, t.parts[i])
			}
		}
		seen[t] = true
	}
	return c.variables(places...)
}

// A need is one member of a context.
type need struct {
	name string
	typ  *typ
}

// A judgement is a typing, interned.
type judgement struct {
	needs map[need]bool
	typ   *typ
}

func (c *checker) read(t types.Typing) judgement {
	j := judgement{map[need]bool{}, c.intern(t.Type)}
	c.require(j.typ.rank1 || j.typ.rank2, "the type is not of rank 2")
	for _, name := range t.Names() {
		needed := c.intern(t.Context[name])
		c.require(needed.rank1, "the type of %s in the context is not of rank 1", name)
		for _, member := range needed.members() {
			c.Spend(1)
			j.needs[need{name, member}] = true
		}
	}
	return j
}

// context returns the types in j's context.
func (j judgement) context() (all []*typ) {
	for n := range j.needs {
		all = append(all, n.typ)
	}
	return all
}

// typing returns j, with one more name in its context, whose type is made of the
// held variables. A substitution that maps it to itself leaves them alone.
func (c *checker) typing(j judgement, held []*typ) types.Typing {
	members := map[string][]*typ{"": {c.con("held", held...)}}
	for n := range j.needs {
		members[":"+n.name] = append(members[":"+n.name], n.typ)
	}
	t := types.Typing{Context: map[string]types.Type{}, Type: j.typ.value}
	for name, ms := range members {
		t.Context[name] = c.intersect(ms).value
	}
	return t
}
