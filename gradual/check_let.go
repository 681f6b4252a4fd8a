// The checker's rules for let and recursion.

package gradual

import (
	"maps"

	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// let takes the premises in order: for each plain binding at least one derivation
// of its value, then at least one T-Rec for a recursive group, and last the body.
func (k *checker) let(t *core.Let, typ types.Type) {
	rest := k.premises(written.Rule(t), max(len(k.current.Premises), 1))
	rest, body := rest[:len(rest)-1], rest[len(rest)-1]
	plain, group := written.Split(t.Rec, t.Bindings, k.program.State)
	names, recursive := map[*core.Binder]*assumption{}, map[*core.Binder]*assumption{}
	for _, b := range plain {
		name, value, isName := written.Named(b)
		if signature := written.OwnSignature(b); signature != nil {
			value = written.Sign(value, signature, signature.Type, true)
		}
		k.require(len(rest) > 0 && isAbout(rest[0], value), "a binding has no premise")
		switch {
		case !isName:
			maps.Copy(names, k.patterns(b.Pattern, k.scrutinise(rest[0], value)))
			rest = rest[1:]
		case k.restricted(value):
			maps.Copy(names, k.patterns(core.Bare(b.Pattern), k.scrutinise(rest[0], value)))
			rest = rest[1:]
		default:
			for ; len(rest) > 0 && isAbout(rest[0], value); rest = rest[1:] {
				k.define(names, name, k.check(rest[0], value))
			}
		}
	}
	k.require((len(rest) == 0) == (group == nil), "it has the wrong number of premises")
	k.with(names, func() {
		for _, d := range rest {
			for i, typ := range k.group(d, group) {
				k.define(recursive, group[i].Binders[0], typ)
			}
		}
		k.with(recursive, func() { k.same(k.check(body, t.Body), typ) })
	})
}

// define gives a let-bound name one more type.
func (k *checker) define(names map[*core.Binder]*assumption, name *core.Binder, t types.Type) {
	if names[name] == nil {
		names[name] = &assumption{members: map[*fact]bool{}}
	}
	names[name].schemes, names[name].members[k.fact(t)] = append(names[name].schemes, k.generalise(t)), true
}

// group is Jim's rule. The context of d gives the types of the recursive uses. Those
// of a name whose premise is a T-Val are instances of that signature instead.
func (k *checker) group(d *term.Derivation, bindings []*core.Binding) (all []types.Type) {
	k.require(d.Rule == "T-Rec" && len(d.Premises) == len(bindings), "a recursive group needs T-Rec, with a premise for each binding")
	values, uses := make([]core.Term, len(bindings)), make([]types.Type, len(bindings))
	names := map[*core.Binder]*assumption{}
	for i, b := range bindings {
		_, values[i], _ = written.Named(b)
		if signature := k.signatureOf(b, d.Premises[i]); signature != nil {
			values[i] = written.Sign(values[i], signature, signature.Type, true)
			s := k.rigidScheme(d.Premises[i], signature)
			k.assumed[d.Premises[i]], names[b.Binders[0]] = s, &assumption{schemes: s.members()}
		}
	}
	defer k.about(d, values[0])()
	for i, b := range bindings {
		name := b.Binders[0]
		if names[name] != nil {
			continue
		}
		names[name], uses[i] = &assumption{members: map[*fact]bool{}}, d.Typing.Context[name.Name]
		if uses[i] != nil {
			names[name] = k.assume(uses[i])
			k.require(k.fact(uses[i]).static, "%s is not static", uses[i])
			k.fix(uses[i], +1)
		}
	}
	k.with(names, func() {
		for i, value := range values {
			all = append(all, k.check(d.Premises[i], value))
			delete(k.assumed, d.Premises[i])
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

// signatureOf returns the signature that a recursive binding has, or else the one
// that its premise states. Any is sound, since the value is checked against it.
func (k *checker) signatureOf(b *core.Binding, premise *term.Derivation) *core.Annotation {
	k.require(premise != nil, "a premise is missing")
	stated, _ := premise.Term.(*term.Annotated)
	if own := written.OwnSignature(b); own != nil || premise.Rule != "T-Val" || stated == nil {
		return own
	}
	return &core.Annotation{Span: stated.Span, Type: admit(k.Budget, stated.Type)}
}
