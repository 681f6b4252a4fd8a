// The checker's context: what it knows of types, and the rules that bind and use
// names. A type is generalised over the variables that Γ does not have at the
// place where the name is bound.

package gradual

import (
	"encoding/binary"
	"slices"

	"github.com/meettypes/meet/gradual/internal/form"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A fact is shared by all equal types.
type fact struct {
	number                       int
	static, simple, rank1, rank2 bool
}

func (k *checker) fact(t types.Type) *fact {
	parts := partsOf(t, k.At)
	if f := k.facts[t]; f != nil {
		return f
	}
	k.Enter()
	f := &fact{static: !isDyn(t), simple: true}
	numbers := make([]int, len(parts))
	for i, part := range parts {
		inner := k.fact(part)
		numbers[i], f.static, f.simple = inner.number, f.static && inner.static, f.simple && inner.simple
	}
	k.Leave()
	f.rank1, f.rank2 = f.simple, f.simple
	head := "dyn"
	switch t := t.(type) {
	case *types.Var:
		head = t.String()
	case *types.Con:
		head = "#" + t.Name
	case *types.Arrow:
		head, f.rank2 = "->", k.facts[t.Domain].rank1 && k.facts[t.Result].rank2
	case *types.Intersection:
		slices.Sort(numbers)
		if head, numbers, f.simple, f.rank2 = "&", slices.Compact(numbers), false, false; len(numbers) == 1 {
			k.facts[t] = k.facts[parts[0]]
			return k.facts[t]
		}
	case *types.Refined:
		k.require(false, "%s has a refinement", t.Base)
	}
	key := binary.AppendUvarint(nil, uint64(len(numbers)))
	for _, number := range numbers {
		key = binary.AppendUvarint(key, uint64(number))
	}
	if head = string(key) + head; k.byKey[head] == nil {
		f.number, k.byKey[head] = len(k.byKey), f
	}
	k.facts[t] = k.byKey[head]
	return k.facts[t]
}

func (k *checker) vars(t types.Type) []types.Var {
	vars := types.FreeVars(t)
	k.Spend(16 * (1 + len(vars)))
	return vars
}

// fix counts the variables of t into Γ, or out of it.
func (k *checker) fix(t types.Type, by int) {
	for _, v := range k.vars(t) {
		k.inContext[v] += by
	}
}

// An assumption is what Γ says of a name.
type assumption struct {
	members map[*fact]bool // T-Var: the name has any one of these
	schemes []scheme       // T-Inst: it has an instance of any one of these
	parts   *scheme        // T-Part: a tuple, with an instance whose elements all fit its type
}

// A scheme is a type in which every variable but the fixed ones is general.
type scheme struct {
	typ   types.Type
	fixed map[types.Var]bool
}

func (k *checker) assume(t types.Type) *assumption {
	k.require(k.fact(t).rank1, "%s is not an intersection of simple types", t)
	a := &assumption{members: map[*fact]bool{}}
	for _, member := range types.Members(t) {
		a.members[k.fact(member)] = true
	}
	return a
}

func (k *checker) generalise(t types.Type) scheme {
	s := scheme{t, map[types.Var]bool{}}
	for _, v := range k.vars(t) {
		if k.inContext[v] > 0 {
			s.fixed[v] = true
		}
	}
	return s
}

func (k *checker) with(names map[string]*assumption, f func()) {
	for name, a := range names {
		k.scope[name] = append(k.scope[name], a)
	}
	f()
	for name := range names {
		k.scope[name] = k.scope[name][:len(k.scope[name])-1]
	}
}

func (k *checker) follows(specific, general types.Typing) bool {
	k.Spend(256)
	_, ok, _ := types.Instance(k.Context(), specific, general) // a typing that it refuses does not follow
	if err := k.Context().Err(); err != nil {
		budget.Abort(budget.Cancelled(k.At, err))
	}
	return ok
}

func (k *checker) instance(t types.Type, s scheme) bool {
	if k.fact(t) == k.fact(s.typ) {
		return true
	}
	fixed := map[string]types.Type{}
	for v := range s.fixed {
		fixed[v.String()] = &v
	}
	return k.follows(types.Typing{Context: fixed, Type: t}, types.Typing{Context: fixed, Type: s.typ})
}

// fitsStatic reports whether t, under some extension of chosen to its general
// variables, is a consistent subtype of want, which is static and simple.
func (k *checker) fitsStatic(t, want types.Type, s scheme, chosen map[types.Var]*fact) bool {
	k.Enter()
	defer k.Leave()
	if v, ok := t.(*types.Var); ok && !s.fixed[*v] {
		if chosen[*v] == nil {
			chosen[*v] = k.fact(want)
		}
		return chosen[*v] == k.fact(want)
	}
	_, isMeet := t.(*types.Intersection)
	ok := isMeet || isDyn(t) || sameHead(t, want)
	for i, part := range form.Parts(t) {
		ok = ok && (isMeet && k.fitsStatic(part, want, s, chosen) || !isMeet && k.fitsStatic(part, form.Parts(want)[i], s, chosen))
	}
	return ok
}

func (k *checker) name(v *term.Var, typ types.Type) {
	d, primitive := k.current, k.env.Primitive(v.Name)
	if stated := d.Typing.Context; d != k.root && len(stated) > 0 {
		k.require(len(stated) == 1 && stated[v.Name] != nil && k.among(typ, stated[v.Name]), "its context does not give it its type")
	}
	var a *assumption
	switch bound := k.scope[v.Name]; {
	case len(bound) > 0:
		a = bound[len(bound)-1]
	case d.Rule == "T-Inst":
		k.assumed(k.premises("T-Inst", 1)[0], typ)
		return
	case primitive != nil:
		k.premises("T-Const", 0)
		k.require(k.follows(types.Typing{Type: typ}, types.Typing{Type: form.Clean(primitive, v)}), "%s is not an instance of %s", typ, primitive)
		return
	default:
		a = k.free[v.Name]
		k.require(a != nil, "%s is not in the context", v.Name)
	}
	switch {
	case a.schemes != nil:
		k.premises("T-Inst", 0)
		k.require(a.members[k.fact(typ)] || slices.ContainsFunc(a.schemes, func(s scheme) bool { return k.instance(typ, s) }),
			"%s is not an instance of a type of the definition", typ)
	case a.members == nil:
		k.premises("T-Part", 0)
		k.require(k.fact(typ).static && k.fact(typ).simple, "%s is not static and simple", typ)
		chosen := map[types.Var]*fact{}
		for _, part := range form.Parts(a.parts.typ) {
			k.require(k.fitsStatic(part, typ, *a.parts, chosen), "no instance of %s is a consistent subtype of %s", part, typ)
		}
	default:
		k.premises("T-Var", 0)
		k.require(a.members[k.fact(typ)], "the context does not give %s the type %s", v.Name, typ)
	}
}

// assumed checks a use of an earlier top-level name.
func (k *checker) assumed(d *term.Derivation, typ types.Type) {
	k.require(d.Rule == "Assumed" && d.Term == k.current.Term && len(d.Premises) == 0, "its premise is not an assumption")
	k.fact(d.Typing.Type)
	have := types.Typing{Context: map[string]types.Type{}, Type: typ}
	for _, name := range d.Typing.Names() {
		k.fact(d.Typing.Context[name])
		k.require(k.free[name] != nil, "%s is not in the context", name)
		have.Context[name] = k.root.Typing.Context[name]
	}
	k.require(k.follows(have, d.Typing), "%s is not an instance of %s", have, d.Typing)
}

// let takes the premises in order: for each binding at least one derivation of
// its value, or at least one T-Rec for them all, and last the body.
func (k *checker) let(t *term.Let, typ types.Type) {
	rest := k.premises("T-Let", max(len(k.current.Premises), 2))
	body := rest[len(rest)-1]
	rest = rest[:len(rest)-1]
	names := map[string]*assumption{}
	define := func(name string, t types.Type) {
		if names[name] == nil {
			names[name] = &assumption{members: map[*fact]bool{}}
		}
		names[name].schemes, names[name].members[k.fact(t)] = append(names[name].schemes, k.generalise(t)), true
	}
	for ; t.Rec && len(rest) > 0; rest = rest[1:] {
		for i, typ := range k.group(rest[0], t.Bindings) {
			name, _, _ := form.Named(t.Bindings[i])
			define(name, typ)
		}
	}
	for i := 0; !t.Rec && i < len(t.Bindings); i++ {
		b := t.Bindings[i]
		k.require(len(rest) > 0 && isValue(rest[0].Term, b), "a binding has no premise")
		if name, _, ok := form.Named(b); ok {
			for ; len(rest) > 0 && isValue(rest[0].Term, b); rest = rest[1:] {
				define(name, k.check(rest[0], rest[0].Term))
			}
			continue
		}
		for name, a := range k.patterns(b.Pattern, k.check(rest[0], b.Value)) {
			names[name] = a
		}
		rest = rest[1:]
	}
	k.require(len(rest) == 0, "it has too many premises")
	k.with(names, func() { k.same(k.check(body, t.Body), typ) })
}

// isValue reports whether t is the term that b gives its names.
func isValue(t term.Term, b *term.Binding) bool {
	_, value, _ := form.Named(b)
	for value != b.Value {
		got, ok := t.(*term.Annotated)
		want := value.(*term.Annotated)
		if !ok || got == nil || got.Type != want.Type {
			return false
		}
		t, value = got.Term, want.Term
	}
	return t == value
}

// group is Jim's rule. The context of d gives the types of the recursive uses.
func (k *checker) group(d *term.Derivation, bindings []*term.Binding) (all []types.Type) {
	k.require(isValue(d.Term, bindings[0]), "a premise is about another term")
	defer k.about(d, d.Term)()
	values, uses, names := k.premises("T-Rec", len(bindings)), make([]types.Type, len(bindings)), map[string]*assumption{}
	for i, b := range bindings {
		name, _, _ := form.Named(b)
		if names[name], uses[i] = (&assumption{members: map[*fact]bool{}}), d.Typing.Context[name]; uses[i] != nil {
			names[name] = k.assume(uses[i])
			k.require(k.fact(uses[i]).static, "%s is not static", uses[i])
			k.fix(uses[i], +1)
		}
	}
	k.with(names, func() {
		for i, value := range values {
			k.require(isValue(value.Term, bindings[i]), "a premise is about another term")
			all = append(all, k.check(value, value.Term))
		}
	})
	k.same(d.Typing.Type, all[0])
	for i, t := range all {
		s := k.generalise(t)
		for j := 0; uses[i] != nil && j < len(types.Members(uses[i])); j++ {
			use := types.Members(uses[i])[j]
			k.require(k.fitsStatic(t, use, s, map[types.Var]*fact{}), "no instance of %s is a consistent subtype of %s", t, use)
		}
	}
	for _, use := range uses {
		k.fix(use, -1)
	}
	return all
}
