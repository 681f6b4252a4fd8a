// The checker's context: what it knows of types, and the rules that use
// names. A type is generalised over the variables that Γ does not have at the
// place where the name is bound.

package gradual

import (
	"encoding/binary"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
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
	f := &fact{static: !written.IsDyn(t), simple: true}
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
	case *types.Record:
		labels := []byte("{")
		for _, f := range written.Fields(t) {
			labels = strconv.AppendQuote(labels, f.Label)
		}
		head = string(labels)
		if t.Row != nil {
			head += t.Row.String()
		}
	case *types.Intersection:
		slices.Sort(numbers)
		head, numbers, f.simple, f.rank2 = "&", slices.Compact(numbers), false, false
		if len(numbers) == 1 {
			k.facts[t] = k.facts[parts[0]]
			return k.facts[t]
		}
	case *types.Refined, *types.Raises:
		k.require(false, "%s has a refinement", parts[0])
	}
	key := binary.AppendUvarint(nil, uint64(len(numbers)))
	for _, number := range numbers {
		key = binary.AppendUvarint(key, uint64(number))
	}
	head = string(key) + head
	if k.byKey[head] == nil {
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

// quantify returns t with the given variables general.
func (k *checker) quantify(t types.Type, general func(types.Var) bool) scheme {
	s := scheme{t, map[types.Var]bool{}}
	for _, v := range k.vars(t) {
		if !general(v) {
			s.fixed[v] = true
		}
	}
	return s
}

func (k *checker) generalise(t types.Type) scheme {
	return k.quantify(t, func(v types.Var) bool { return k.inContext[v] == 0 })
}

func (s scheme) members() (all []scheme) {
	for _, member := range types.Members(s.typ) {
		all = append(all, scheme{member, s.fixed})
	}
	return all
}

// with runs f with more names in Γ.
func (k *checker) with(names map[*core.Binder]*assumption, f func()) {
	count := func(by int) {
		for _, a := range names {
			if a.parts != nil {
				for v := range a.parts.fixed {
					k.inContext[v] += by
				}
			}
		}
	}
	maps.Copy(k.scope, names)
	count(+1)
	f()
	count(-1)
}

// noteGradual adds to G the variables that meet dyn in a ≲ b.
func (k *checker) noteGradual(a, b types.Type) {
	if k.fact(a).static && k.fact(b).static || !k.program.State {
		return
	}
	k.Enter()
	defer k.Leave()
	for _, a := range types.Members(a) {
		for _, b := range types.Members(b) {
			if written.IsDyn(a) || written.IsDyn(b) {
				k.addGradual(types.Tuple(a, b))
			} else if written.SameHead(a, b) {
				others := written.Parts(b)
				for i, part := range written.Parts(a) {
					k.noteGradual(part, others[i])
				}
			}
		}
	}
}

func (k *checker) addGradual(t types.Type) {
	for _, v := range k.vars(t) {
		k.gradual[v] = true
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
	rows := rowVars(k.Budget, s.typ)
	for v := range s.fixed {
		fixed[v.String()] = &v
		if rows[v] {
			fixed[v.String()] = &types.Record{Row: &v}
		}
	}
	return k.follows(types.Typing{Context: fixed, Type: t}, types.Typing{Context: fixed, Type: s.typ})
}

// fitsStatic reports whether t, under some extension of chosen to its general
// variables, is a consistent subtype of want, which is static and simple.
func (k *checker) fitsStatic(t, want types.Type, s scheme, chosen map[types.Var]*fact) bool {
	k.Enter()
	defer k.Leave()
	fit := func(t, want types.Type) bool { return k.fitsStatic(t, want, s, chosen) }
	switch t := t.(type) {
	case types.Dyn:
		k.addGradual(want)
		return true
	case *types.Var:
		if s.fixed[*t] {
			break
		}
		if k.gradual[*t] {
			k.addGradual(want)
		}
		if chosen[*t] == nil {
			chosen[*t] = k.fact(want)
		}
		return chosen[*t] == k.fact(want)
	case *types.Intersection:
		return written.Every(t.Members, func(member types.Type) bool { return fit(member, want) })
	case *types.Record:
		if wanted, ok := want.(*types.Record); ok && t.Row != nil && !s.fixed[*t.Row] {
			pairs, unwanted, rest := written.Pair(t, wanted)
			return len(unwanted.Fields) == 0 && fit(t.Row, rest) &&
				!slices.ContainsFunc(pairs, func(p [2]types.Type) bool { return !fit(p[0], p[1]) })
		}
	}
	return written.SameHead(t, want) && slices.EqualFunc(written.Parts(t), written.Parts(want), fit)
}

func (k *checker) name(v *core.Var, typ types.Type) {
	d, b := k.current, v.Binder
	if stated := d.Typing.Context; d != k.root && len(stated) > 0 {
		k.require(len(stated) == 1 && stated[b.Name] != nil && k.isMember(typ, stated[b.Name]), "its context does not give it its type")
	}
	a := k.scope[b]
	switch {
	case b.Kind == core.Local:
	case d.Rule == "T-Inst":
		k.earlier(k.premises("T-Inst", 1)[0], typ)
		return
	case b.Scheme != nil:
		k.premises("T-Const", 0)
		stated := written.Clean(b.Scheme.Type, v.Source)
		if b.Kind == core.Host && k.program.Env.Eager {
			stated = withDynOf(typ, stated)
		}
		k.require(k.follows(types.Typing{Type: typ}, types.Typing{Type: stated}), "%s is not an instance of %s", typ, stated)
		return
	case b.Kind == core.Free:
		a = k.free[b.Name]
	}
	k.require(a != nil, "%s is not in the context", b.Name)
	switch {
	case a.schemes != nil:
		k.premises("T-Inst", 0)
		k.require(a.members[k.fact(typ)] || slices.ContainsFunc(a.schemes, func(s scheme) bool { return k.instance(typ, s) }),
			"%s is not an instance of a type of the definition", typ)
	case a.members == nil:
		k.premises("T-Part", 0)
		k.requireStatic(typ)
		chosen := map[types.Var]*fact{}
		for _, part := range written.Parts(a.parts.typ) {
			k.require(k.fitsStatic(part, typ, *a.parts, chosen), "no instance of %s is a consistent subtype of %s", part, typ)
		}
	default:
		k.premises("T-Var", 0)
		k.require(a.members[k.fact(typ)], "the context does not give %s the type %s", b.Name, typ)
	}
}

// earlier checks a use of an earlier top-level name.
func (k *checker) earlier(d *term.Derivation, typ types.Type) {
	k.require(d.Rule == "Assumed" && d.Term == k.current.Term && len(d.Premises) == 0, "its premise is not an assumption")
	k.fact(d.Typing.Type)
	have := types.Typing{Context: map[string]types.Type{}, Type: typ}
	given := types.Typing{Context: map[string]types.Type{}, Type: d.Typing.Type}
	for _, name := range d.Typing.Names() {
		k.fact(d.Typing.Context[name])
		if strings.HasPrefix(name, "'") && written.IsDyn(d.Typing.Context[name]) { // a weak variable that has met dyn
			k.addGradual(typ)
			continue
		}
		given.Context[name] = d.Typing.Context[name]
		k.require(k.free[name] != nil, "%s is not in the context", name)
		have.Context[name] = k.root.Typing.Context[name]
	}
	k.require(k.follows(have, given), "%s is not an instance of %s", have, d.Typing)
}
