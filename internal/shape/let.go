// A let infers its values one level deeper than itself. What is still that deep
// afterwards is known to nothing outside, and is generalised: the name's type is
// frozen, and each use takes a copy.

package shape

import (
	"slices"

	"github.com/meettypes/meet/internal/blame"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// let infers a group of bindings, and gives their names schemes.
func (c *checker) let(rec bool, bindings []*core.Binding) {
	outer, implied := c.Level, len(c.implied)
	c.Level++
	typs := c.Nodes(len(bindings))
	var claims []claim
	for i, b := range bindings {
		typs[i] = c.fresh()
		c.pattern(b.Pattern, b.Binders, typs[i])
		for _, binder := range b.Binders {
			for j, signature := range c.signatures(binder) {
				claims = append(claims, c.claim(binder, signature, rec && j == 0))
			}
		}
	}
	for i, b := range bindings {
		c.check(b.Value, typs[i])
	}
	c.meet(claims)
	c.settle(implied)
	c.Level = outer
	for i, b := range bindings {
		c.restrict(b.Value, typs[i], outer)
	}
	c.honour(claims)
	for _, b := range bindings {
		c.At = b.Source.Span
		c.generalize(b.Binders)
	}
	if c.Detailed {
		c.recordGroup(rec, bindings, typs)
	}
}

// restrict applies the value restriction to the type of t.
func (c *checker) restrict(t core.Term, typ node, level int32) {
	if !t.Base().Value && !c.Pure {
		c.Restrict(typ, level, c.program.Covariant)
	}
}

// generalize quantifies the variables of some names that are deeper than the current level.
func (c *checker) generalize(binders []*core.Binder) {
	for _, b := range binders {
		e := c.entry(b)
		*e = entry{typ: e.typ}
		if c.LevelOf(e.typ) <= c.Level {
			continue
		}
		if c.Detailed {
			e.quantified = c.Variables(c.Level, e.typ)
		}
		e.scheme = c.Freeze(c.Level, []node{e.typ}, e.quantified...)
		e.generic = e.scheme.Nodes() > 0
	}
}

// A claim is a signature of a name that is being defined. Its variables are rigid,
// so in the end they must still be distinct, and be generalised. They are checked
// then, not kept from being bound, since the signatures of one recursive group may
// have to share them.
type claim struct {
	binder             *core.Binder
	signature          *core.Annotation
	shape              node
	quantified, shared []node
	actual, stated     types.Type // as they were before they met
}

// signatures returns those of a name that have not been reported as faulty.
func (c *checker) signatures(b *core.Binder) (usable []*core.Annotation) {
	for _, signature := range b.Signatures {
		if !c.refused[signature] {
			usable = append(usable, signature)
		}
	}
	return usable
}

// claim erases a signature, which may be the scheme of its name's recursive uses.
func (c *checker) claim(b *core.Binder, signature *core.Annotation, recursive bool) claim {
	k, level := claim{binder: b, signature: signature}, c.Level
	k.shape = c.eraser(signature.Span, func(v types.Var) node {
		c.Spend(len(signature.Shared))
		if !slices.Contains(signature.Shared, v) {
			k.quantified = append(k.quantified, c.freshAt(level+1))
			return k.quantified[len(k.quantified)-1]
		}
		n := c.shared(v)
		if n == 0 {
			n = c.fresh()
		}
		k.shared = append(k.shared, n)
		return n
	}).Import(signature.Type)
	k.stated = c.printer().Sketch(k.shape)
	c.signedRec = c.signedRec || recursive && k.quantified != nil
	if e := c.entry(b); recursive && c.polymorphic && k.quantified != nil {
		if c.Detailed {
			e.quantified = k.quantified
		}
		e.scheme, e.generic = c.Freeze(level, []node{k.shape}, e.quantified...), true
	}
	c.Lower(k.shape, level)
	return k
}

// meet narrows each name to the shape of its signature.
func (c *checker) meet(claims []claim) {
	for i := range claims {
		k := &claims[i]
		typ, mark := c.entry(k.binder).typ, c.Mark()
		k.actual = c.printer().Sketch(typ)
		if !c.Unify(typ, k.shape, nil) {
			c.Undo(mark)
			k.refute(blame.Clash(c.printer(), k.binder.At, typ, k.shape, blame.WrongTerm), "")
		}
	}
}

// honour requires that each name is as polymorphic as its signature says.
func (c *checker) honour(claims []claim) {
	for _, k := range claims {
		taken := map[node]bool{}
		for _, v := range c.Variables(c.Level, k.shared...) {
			taken[v] = true
		}
		for _, v := range k.quantified {
			why := ""
			switch v = c.Find(v); {
			case c.Kind(v) != unify.Var || taken[v]:
				why = ", which asks for more"
			case c.LevelOf(v) == weak:
				why = ", and the value restriction keeps it from being polymorphic"
			case c.LevelOf(v) <= c.Level:
				why = ", and it is not polymorphic here"
			}
			if why != "" {
				k.refute(&term.Error{
					Kind: term.TypeError, Code: term.Mismatch, Span: k.binder.At.Location(), Node: k.binder.At,
					Actual: k.actual, Expected: k.stated, ActualPart: k.actual, ExpectedPart: k.stated,
				}, why)
			}
			taken[v] = true
		}
	}
}

func (k claim) refute(err *term.Error, why string) {
	err.Message = k.binder.Name + " has the shape " + k.actual.String() + ", but its signature has the shape " + k.stated.String() + why
	err.Related = []term.Related{{Span: k.signature.Span, Message: "the signature is here"}}
	budget.Abort(err)
}
