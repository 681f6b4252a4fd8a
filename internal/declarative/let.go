// The rules for let and let rec.

package declarative

import (
	"maps"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/types"
)

// A value is what a let gives one name, or a recursive group of them.
type value struct {
	needs map[need]bool
	used  bool
}

// define returns a name that stands for a whole typing.
func (s *step) define(name *core.Binder, v *value, t *typ) *meaning {
	j := judgement{v.needs, t}
	return &meaning{rule: "T-Use", binder: name, judgement: j, held: s.held(nil, append(j.context(), t)...), used: &v.used}
}

// part returns a name that has a type, generalised but for the held variables.
func part(name *core.Binder, t *typ, held []*typ) *meaning {
	return &meaning{rule: "T-Part", binder: name, judgement: judgement{typ: t}, held: held, used: new(bool)}
}

// let is T-Let, T-Seq and T-Rec: a premise for each binding, and one for the body.
// The context of a name's value is joined only if no use has brought in an
// instance. A pattern, and a term that is not a value, are treated as T-Match does.
func (s *step) let(t *core.Let) {
	var (
		names  []*meaning
		values []*value
	)
	if t.Rec {
		values = []*value{{needs: map[need]bool{}}}
		names = s.recursive(t.Bindings, values[0])
	} else {
		for _, b := range t.Bindings {
			v := &value{}
			names, values = append(names, s.binding(b, v)...), append(values, v)
		}
	}
	for _, m := range names {
		s.meetsSignature(m)
	}
	s.within(names, func() { s.each(s.typ, t.Body) })
	for _, v := range values {
		if !v.used {
			maps.Copy(s.joined, v.needs)
		}
	}
}

func (s *step) binding(b *core.Binding, v *value) []*meaning {
	p, t := b.Unannotated()
	j := s.aside(t)
	v.needs = j.needs
	name, plain := core.Plain(p)
	switch {
	case plain && name == nil:
		return nil
	case plain && !s.expansive(t):
		return []*meaning{s.define(name, v, j.typ)}
	}
	held := s.held(append(j.context(), s.restricted(t, j)...), j.typ)
	if plain {
		return []*meaning{part(name, j.typ, held)}
	}
	return s.matching(p, b.Binders, j.typ, held)
}

// meetsSignature requires that each member of a local name's signature is an
// instance of its type. The root's conclusion takes the place of a top-level one.
func (s *step) meetsSignature(m *meaning) {
	if m.binder.Kind != core.Local {
		return
	}
	for _, signature := range m.binder.Signatures {
		meanings := types.Substitution{}
		for _, v := range types.FreeVars(signature.Type) {
			meanings[v] = &types.Var{Name: "every " + v.Name}
		}
		for _, v := range signature.Shared {
			if known := s.stated[v.String()]; known != nil {
				meanings[v] = known.value
			}
		}
		for _, member := range s.intern(meanings.Apply(types.Erase(signature.Type))).members() {
			s.require(s.follows(judgement{typ: member}, judgement{typ: m.typ}, m.held) != nil, "%s does not have its signature", m.binder.Name)
		}
	}
}

// recursive is Jim's rule: the names are parameters of the values, and each of
// their uses is an instance of its value's type that leaves the context alone.
//
// A use by T-Self is such an instance too, but is not in the context. That is
// polymorphic recursion, and it is open to a name whose type shares only fixed
// variables with the context that the group is left with.
//
// If a binding is not a value, what the group may have stored counts as context.
func (s *step) recursive(bindings []*core.Binding, group *value) (names []*meaning) {
	parameters, typs := make([]*meaning, len(bindings)), make([]*typ, len(bindings))
	for i, b := range bindings {
		parameters[i] = &meaning{rule: "T-Var", binder: b.Binders[0], recursive: true}
	}
	expansive := false
	s.within(parameters, func() {
		for i, b := range bindings {
			_, t := b.Unannotated()
			j := s.aside(t)
			maps.Copy(group.needs, j.needs)
			typs[i], expansive = j.typ, expansive || s.expansive(t)
		}
	})
	var stored []*typ
	for i := 0; expansive && i < len(typs); i++ {
		stored = append(stored, s.stored(typs[i])...)
	}
	context := func() []*typ { return append(judgement{needs: group.needs}.context(), stored...) }
	inner := context()
	for i, p := range parameters {
		s.recursiveUses(p, discharge(group.needs, p), typs[i], s.held(inner, typs[i]))
	}
	outer := context()
	for i, p := range parameters {
		if p.selfUses != nil {
			fixed := s.held(nil, typs[i])
			s.require(len(s.held(outer, typs[i])) == len(fixed), "%s is polymorphic in a variable of its context", p.binder.Name)
			s.recursiveUses(p, p.selfUses, typs[i], fixed)
		}
		if expansive {
			names = append(names, part(p.binder, typs[i], s.held(outer, typs[i])))
		} else {
			names = append(names, s.define(p.binder, group, typs[i]))
		}
	}
	return names
}

func (s *step) recursiveUses(name *meaning, uses []*typ, t *typ, held []*typ) {
	for _, use := range uses {
		s.require(s.follows(judgement{typ: use}, judgement{typ: t}, held) != nil, "a recursive use of %s is no instance of %s", name.binder.Name, t)
	}
}
