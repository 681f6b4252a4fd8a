package written

import (
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// madeUp returns the node of a term that is made up here, which has no ID.
func madeUp(source term.Term, value bool) core.Node {
	return core.Node{Source: source, ID: -1, Value: value, Implicit: true}
}

// Named reads let x : T = e as let x = (e : T). The binder is nil for _. If the
// binding takes its value apart, ok is false and the value is as it stands.
func Named(b *core.Binding) (binder *core.Binder, value core.Term, ok bool) {
	p, value := b.Unannotated()
	binder, ok = core.Plain(p)
	return binder, value, ok
}

// Nameless returns the term that stands for a binding that has no name: the value
// of let _ = value, or else let pattern = value in ().
func Nameless(b *core.Binding) core.Term {
	if _, value, ok := Named(b); ok {
		return value
	}
	body := &core.Operation{Node: madeUp(&term.Unit{Span: b.Pattern.Location()}, true), Op: unit}
	source := &term.Let{Span: b.Source.Span, Bindings: []*term.Binding{b.Source}, Body: body.Source}
	return &core.Let{Node: madeUp(source, b.Value.Base().Value), Bindings: []*core.Binding{b}, Body: body}
}

// A Signed is a term under a signature, which it must have for all values of the
// variables.
type Signed struct {
	core.Annotated
	// Inner is set unless it is a whole top-level definition. Its type is then any
	// instance of the signature.
	Inner bool
}

// Sign puts a term under a signature, whose type its source shows as given.
func Sign(t core.Term, signature *core.Annotation, shown types.Type, inner bool) *Signed {
	source := &term.Annotated{Span: signature.Span, Term: t.Base().Source, Type: shown}
	return &Signed{core.Annotated{Node: madeUp(source, t.Base().Value), Term: t, Type: signature}, inner}
}

// OwnSignature returns the signature that let f : 'a. T gives, or nil. There is none
// once the search for an error's place has put a hole around the name.
func OwnSignature(b *core.Binding) *core.Annotation {
	_, signed := b.Source.Pattern.(*term.SchemePattern)
	if _, named := core.Plain(b.Pattern); !signed || !named {
		return nil
	}
	return LastSignature(b.Binders[0])
}

// LastSignature returns the one that gives a name its type, or nil.
func LastSignature(b *core.Binder) *core.Annotation {
	if len(b.Signatures) == 0 {
		return nil
	}
	return b.Signatures[len(b.Signatures)-1]
}

// Split divides the bindings of a let into those that are plain and a recursive
// group. With state, what is not a value is plain even in a let rec, where it
// cannot use the group.
func Split(rec bool, bindings []*core.Binding, state bool) (plain, group []*core.Binding) {
	runs := func(b *core.Binding) bool { return !b.Value.Base().Value }
	switch {
	case !rec:
		return bindings, nil
	case !state || !slices.ContainsFunc(bindings, runs):
		return nil, bindings
	}
	for _, b := range bindings {
		if runs(b) {
			plain = append(plain, b)
		} else {
			group = append(group, b)
		}
	}
	return plain, group
}

var unit = &core.Op{Kind: core.Literal, Rule: "T-Con", Result: types.Unit(), Value: true}

// Parameterised returns the parts of fun name -> … or fun (name : T) -> …. The
// binder is nil for _, and the annotation if there is none. For any other function
// ok is false.
func Parameterised(t *core.Lambda) (binder *core.Binder, annotation *core.AnnotatedPattern, ok bool) {
	p := t.Cases[0].Pattern
	annotation, isAnnotated := p.(*core.AnnotatedPattern)
	if isAnnotated {
		p = annotation.Pattern
	}
	binder, ok = core.Plain(p)
	return binder, annotation, ok && !t.ByCases
}

// Result returns the clean type of what an operation makes. That of a constructor
// must be static.
func Result(op *core.Op, at term.Node) types.Type {
	t := Operand(op.Result, at)
	if op.Kind == core.Construct && (op.Data == nil || op.Data.Host) && op.Name != term.Cons && !Static(t) {
		budget.Abort(term.Errorf(term.UnsupportedError, at.Location(), "the constructor %s has dyn in its result", op.Name))
	}
	return t
}

// Field returns the clean type of the i-th part of a pattern. It aborts if the
// pattern looks inside a part that is declared with dyn, since no cast of the whole
// value could check that.
func Field(p *core.OpPattern, i int) types.Type {
	t := Operand(p.Op.Operand(i).Type, p.Source)
	if _, isName := core.Plain(p.Args[i]); !isName && !Static(t) {
		budget.Abort(term.Errorf(term.UnsupportedError, p.Args[i].Location(),
			"a field of type %s can only be named here; match on the name to look inside it", t))
	}
	return t
}

// Rule returns the name that docs/gradual.md gives to the rule for a term that is no name.
func Rule(t core.Term) string {
	if f, ok := t.(*core.Lambda); ok {
		switch _, annotation, ok := Parameterised(f); {
		case !ok:
			return "T-Function"
		case annotation != nil:
			return "T-Abs:"
		}
		return "T-Abs"
	}
	switch name := core.Rule(t); name {
	case "T-Con":
		return "T-Const"
	case "T-Data":
		return "T-Con"
	case "T-Logic", "T-Assert":
		return "T-Test"
	case "T-Rec": // which is here a premise of the let
		return "T-Let"
	default:
		return name
	}
}
