// The ml engine is the liquid engine's first phase, and builds no derivations of
// its own. One is read off the shapes of the parts: each form of term has one
// rule, whose premises are the terms directly inside it.

package engine

import (
	"context"
	"sync"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// ML gives the Damas-Milner types that OCaml does.
var ML = &Engine{Name: "ml", Summary: "Damas-Milner types, as in OCaml", Infer: inferML}

func inferML(ctx context.Context, o Options, p *term.Program) ([]Binding, error) {
	schemes, err := shape.Trace(ctx, p, nil, o.Limits, o.Trace)
	detailed := sync.OnceValues(func() (*shape.Info, error) { return shape.Infer(ctx, p, nil, o.Limits) })
	bindings := make([]Binding, len(schemes))
	for i := range schemes {
		b := &schemes[i]
		derive := func(ctx context.Context) (_ *term.Derivation, err error) {
			info, err := detailed()
			t := definiens(b)
			if info == nil || info.TypeOf(t) == nil {
				return nil, err
			}
			defer budget.Catch(&err)
			d := &deriver{Budget: budget.New(ctx, o.Limits), info: info}
			root := d.derive(t)
			d.tidy()
			return root, nil
		}
		bindings[i] = single(b.Name, b.Span, Typing{Typing: types.Typing{Type: b.Scheme.Type}, Derivation: derive})
	}
	return bindings, err
}

// definiens returns the term that gives a name its value.
func definiens(b *shape.Binding) term.Term {
	d, ok := b.Decl.(*term.Definition)
	if !ok {
		return b.Decl.(*term.Expression).Term
	}
	for _, binding := range d.Bindings {
		for _, v := range term.BoundNames(binding.Pattern) {
			if v.Name == b.Name {
				return binding.Value
			}
		}
	}
	return nil
}

type deriver struct {
	*budget.Budget
	info  *shape.Info
	nodes []*term.Derivation // the root first
}

// tidy names the variables 'a, 'b, ... throughout, as the root's scheme does.
func (r *deriver) tidy() {
	all := &types.Con{Name: types.TupleName, Args: convert(r.nodes, func(d *term.Derivation) types.Type { return d.Typing.Type })}
	for i, t := range types.Tidy(all).(*types.Con).Args {
		r.nodes[i].Typing.Type = t
	}
}

func (r *deriver) derive(t term.Term) *term.Derivation {
	r.Enter()
	defer r.Leave()
	d := &term.Derivation{Rule: ruleML(t), Term: t, Typing: types.Typing{Type: r.info.TypeOf(t)}}
	r.nodes = append(r.nodes, d)
	term.Inspect(t, func(node term.Node) bool {
		switch part := node.(type) {
		case *term.Binding:
			d.Premises = append(d.Premises, r.derive(part.Value))
		case *term.Case:
			if part.Guard != nil {
				d.Premises = append(d.Premises, r.derive(part.Guard))
			}
			d.Premises = append(d.Premises, r.derive(part.Body))
		case term.Term:
			// A literal is also a pattern, and as a parameter it is no premise.
			if lambda, ok := t.(*term.Lambda); part != t && (!ok || part == lambda.Body) {
				d.Premises = append(d.Premises, r.derive(part))
			}
		}
		return node == t
	})
	return d
}

func ruleML(t term.Term) string {
	switch t := t.(type) {
	case *term.Var:
		return "Var"
	case *term.Lambda, *term.Function:
		return "Abs"
	case *term.App:
		return "App"
	case *term.Let:
		if t.Rec {
			return "LetRec"
		}
		return "Let"
	case *term.If:
		return "If"
	case *term.And:
		return "And"
	case *term.Or:
		return "Or"
	case *term.Match:
		return "Match"
	case *term.Tuple:
		return "Tuple"
	case *term.List:
		return "List"
	case *term.Construct:
		return "Cons"
	case *term.Seq:
		return "Seq"
	case *term.Assert:
		return "Assert"
	case *term.Annotated:
		return "Annot"
	}
	return "Const"
}
