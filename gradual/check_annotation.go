// The checker's rules for written types. The root's context says what each named
// variable stands for, and a _ may stand for anything.

package gradual

import (
	"maps"
	"slices"

	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// annotation returns a written type, with each _ left in it.
func (k *checker) annotation(a *core.Annotation) types.Type {
	t := written.Clean(a.Type, a)
	for _, v := range k.vars(t) {
		if k.stands[v] == nil && !core.Wildcard(v) { // it occurs only in members that are never used
			k.stands[v] = &types.Var{Name: v.String()}
			k.fix(k.stands[v], +1)
		}
	}
	return k.stands.Apply(t)
}

// loosen replaces each _ by dyn.
func loosen(t types.Type) types.Type {
	if v, ok := t.(*types.Var); ok && core.Wildcard(*v) {
		return types.Dyn{}
	}
	return written.MapParts(t, func(_ int, part types.Type) types.Type { return loosen(part) })
}

// isMember reports whether t is a member of an annotation, for some values of its _.
func (k *checker) isMember(t, stated types.Type) bool {
	return slices.ContainsFunc(types.Members(stated), func(m types.Type) bool {
		return k.fact(m) == k.fact(t) || written.HasWildcard(m) && k.instance(t, k.quantify(m, core.Wildcard))
	})
}

// signature is T-Val at the root: T-Ann with the variables of the annotation only
// renamed, but for those that it shares with other annotations.
func (k *checker) signature(d *term.Derivation, t core.Term) {
	signed, ok := t.(*core.Annotated)
	k.require(ok, "the term has no signature")
	k.fact(d.Typing.Type)
	stated, given := written.Clean(signed.Type.Type, signed.Source), types.Typing{Type: d.Typing.Type}
	renames := func(t types.Type) bool {
		return k.follows(types.Typing{Type: t}, given) && k.follows(given, types.Typing{Type: t})
	}
	k.require(renames(stated) || renames(k.stands.Apply(stated)), "%s is not %s", given, stated)
	k.each(k.premises("T-Val", 1)[0], signed.Term, given.Type)
}

// rigidScheme returns an inner signature in the rigid variables that d's context
// gives it. Those must be distinct, and new to Γ.
func (k *checker) rigidScheme(d *term.Derivation, a *core.Annotation) scheme {
	t := written.Clean(a.Type, a)
	s, rigid := types.Substitution{}, map[types.Var]bool{}
	for _, v := range k.vars(t) {
		if slices.Contains(a.Shared, v) {
			s[v] = k.annotation(&core.Annotation{Type: &v})
			continue
		}
		s[v] = d.Typing.Context[v.String()]
		k.fact(s[v])
		own := k.vars(s[v])
		k.require(len(own) == 1 && len(written.Parts(s[v])) == 0 && !rigid[own[0]], "%s does not stand for a variable of its own", &v)
		k.require(k.inContext[own[0]] == k.inAnnotations[own[0]], "%s is in the context", &own[0])
		rigid[own[0]] = true
	}
	for _, v := range a.Shared {
		k.require(!slices.ContainsFunc(k.vars(s[v]), func(v types.Var) bool { return rigid[v] }), "%s stands for a rigid variable", &v)
	}
	return k.quantify(s.Apply(t), func(v types.Var) bool { return rigid[v] })
}

// innerSignature is T-Val anywhere else: the term has the signature, and so any
// instance of a member. A recursive group has checked its signatures already.
func (k *checker) innerSignature(t *written.Signed, typ types.Type) {
	s, known := k.assumed[k.current]
	if !known {
		s = k.rigidScheme(k.current, t.Type)
	}
	k.each(k.premises("T-Val", 1)[0], t.Term, s.typ)
	k.require(slices.ContainsFunc(s.members(), func(m scheme) bool { return k.instance(typ, m) }), "%s is not an instance of %s", typ, s.typ)
	if k.restricted(t) {
		for v := range maps.Keys(stored(k.Budget, k.program, s.typ)) {
			k.require(s.fixed[v], "with state, a term that is no value cannot be polymorphic in %s", &v)
		}
	}
}
