package liquid

// The checker's tree, in the user's syntax.

import (
	"cmp"
	"context"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// Derivation returns the tree of the rules that the checker applied to the
// result's declaration. See [Proof.Derivation].
func (r *Result) Derivation(ctx context.Context) (*term.Derivation, error) {
	proof := r.Proof()
	if proof == nil || r.entry < 0 {
		return proof.Derivation(ctx)
	}
	d, err := proof.derivation(ctx, r.entry, &term.Derivation{Rule: "Let", Term: &term.Var{Span: r.Span, Name: r.Name}, Typing: r.Typing})
	if e, ok := proof.source(r.entry).(*term.Expression); ok && err == nil {
		d.Term = e.Term
	}
	return d, err
}

// Derivation returns the tree of the rules that the checker applied to the whole
// program. An operand is named by the formula for its value, as in {v:int | v = x + 1}.
// A lambda is shown with its shape, and its body is derived where it is used:
// under App for one call, and under Fun for an arm.
func (p *Proof) Derivation(ctx context.Context) (*term.Derivation, error) {
	return p.derivation(ctx, 0, &term.Derivation{Rule: "Program", Term: &term.Unit{}, Typing: types.Typing{Type: types.Unit()}})
}

func (p *Proof) derivation(ctx context.Context, from int, root *term.Derivation) (*term.Derivation, error) {
	var c Config
	if p != nil {
		c = p.config
	}
	if err := c.trees(ctx, p, from, func(session *horn.Session, trees []*kernel.Node) {
		d := &describer{Proof: p, Budget: session.Budget}
		d.exporter = &refine.Exporter{Static: func(refine.Static) types.Type { return &types.Var{Name: "_static"} }}
		for _, tree := range trees {
			root.Premises = append(root.Premises, d.premises(tree, root.Term)...)
		}
	}); err != nil {
		return nil, err
	}
	return root, nil
}

type describer struct {
	*Proof
	*budget.Budget
	exporter *refine.Exporter
}

// premises describes those of n. One that is about a type, not a term, is shown
// with the subject of the rule that needs it.
func (d *describer) premises(n *kernel.Node, subject term.Term) []*term.Derivation {
	d.Budget.Enter()
	defer d.Budget.Leave()
	var all []*term.Derivation
	for _, premise := range n.Premises {
		described := &term.Derivation{Rule: premise.Rule, Term: premise.Term}
		if premise.Term == nil {
			described.Term = subject
		}
		if premise.Rule == "Sub" && n.Rule == "Fun" && len(all) > 0 { // of the body's value
			described.Term = all[len(all)-1].Term
		}
		switch {
		case premise.Rule == "":
			described.Rule, described.Typing.Type = ruleOf(premise), d.singleton(premise)
		case premise.Type.Value != nil:
			described.Typing.Type = d.exporter.Type(premise.Type)
		default:
			described.Typing.Type = d.shapeOf(described.Term)
		}
		described.Typing.Type = d.shown(described.Typing.Type)
		inner := *d
		if premise.Rule == "Fun" { // its parameters go out of scope with it
			inner.exporter = d.exporter.Fork()
		}
		described.Premises = inner.premises(premise, described.Term)
		all = append(all, described)
	}
	return all
}

func ruleOf(n *kernel.Node) string {
	switch t := n.Core.(type) {
	case *core.Var:
		if t.Binder.Kind > core.External {
			return "Const"
		} else if refine.Leaf(n.Value) != nil {
			return "Var-B"
		}
		return "Var"
	case *core.Lambda:
		return "Closure"
	case *core.App:
		return "App"
	case *core.Let:
		return "Let"
	case *core.Match:
		return "Match"
	case *core.Handle:
		return "Handle"
	case *core.Annotated:
		return "Annotate"
	case *core.Operation:
		return cmp.Or(operationRules[t.Op.Kind], "Construct")
	}
	budget.Abort(core.Unknown(n.Term))
	return ""
}

var operationRules = map[core.Kind]string{
	core.Literal: "Const", core.Choose: "If", core.Assert: "Assert", core.Pass: "Annotate", core.Select: "Select", core.Assign: "Assign",
}

func (d *describer) shapeOf(t term.Term) types.Type {
	for a, ok := t.(*term.Annotated); ok; a, ok = t.(*term.Annotated) {
		t = a.Term
	}
	if shape := d.info.TypeOf(t); shape != nil {
		return shape
	}
	if v, ok := t.(*term.Var); ok { // a name that the checker speaks of
		for _, b := range slices.Backward(d.info.Bindings) {
			if b.Name == v.Name {
				return b.Scheme.Type
			}
		}
	}
	return types.Unit()
}

// maxShown is the deepest formula that a singleton type shows.
const maxShown = 6

// singleton returns the type that says what a term's value is.
func (d *describer) singleton(n *kernel.Node) types.Type {
	if t, ok := kernel.TypeOf(n.Value); ok {
		return d.exporter.Type(t)
	}
	shape, leaf := d.shapeOf(n.Term), refine.Leaf(n.Value)
	b, isBase := n.Value.(*refine.Base)
	scalar := isBase && (b.Is(refine.IntName) || b.Is(refine.BoolName))
	if scalar {
		shape = refine.Shape(b)
	}
	if !scalar && !refine.HasLength(n.Value) || leaf.Depth() > maxShown {
		return shape
	}
	v := smt.Var(term.ValueVar, leaf.Sort())
	if !scalar {
		v = smt.Apply(types.Len, smt.IntSort, v)
	}
	predicate := smt.Eq(v, d.exporter.Formula(leaf))
	if leaf.Sort() == smt.BoolSort && !logic.IsConstant(leaf) {
		predicate = smt.Iff(v, d.exporter.Formula(leaf))
	}
	return &types.Refined{Name: term.ValueVar, Base: shape, Predicate: predicate}
}
