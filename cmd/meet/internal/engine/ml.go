// The ml engine is the liquid engine's first phase, and builds no derivations of
// its own. One is read off the shapes of the parts: each form of term has one
// rule, whose premises are the terms directly inside it.

package engine

import (
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// ML gives the Damas-Milner types that OCaml does.
var ML = &Engine{Name: "ml", Summary: "Damas-Milner types, as in OCaml", Infer: inferML}

func inferML(ctx context.Context, o Options, p *term.Program) ([]Binding, error) {
	lowered, schemes, err := shape.Config{Limits: o.Limits, Trace: o.Trace}.Stream(ctx, p, ClosedEnv())
	detailed := sync.OnceValues(func() (*shape.Info, error) {
		whole, err := shape.Lower(ctx, p, ClosedEnv(), o.Limits)
		if err != nil {
			return nil, err
		}
		return shape.Config{Limits: o.Limits, Detailed: true}.Check(ctx, whole)
	})
	return convert(schemes, func(b shape.Binding) Binding {
		id := b.Binder.ID
		derive := func(ctx context.Context) (_ *term.Derivation, err error) {
			info, err := detailed()
			if info == nil {
				return nil, err
			}
			i := slices.IndexFunc(info.Bindings, func(other shape.Binding) bool { return other.Binder.ID == id })
			if i < 0 {
				return nil, err
			}
			defer budget.Catch(&err)
			d := &deriver{Budget: budget.New(ctx, o.Limits), info: info}
			root := d.derive(info.Bindings[i].Value)
			d.tidy()
			return root, nil
		}
		return single(b.Name, b.Span, Typing{Typing: types.Typing{Type: lowered.Display(b.Scheme.Type)}, Derivation: derive})
	}), err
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

func (r *deriver) derive(t core.Term) *term.Derivation {
	r.Enter()
	defer r.Leave()
	d := &term.Derivation{Rule: ruleML(t), Term: t.Base().Source, Typing: types.Typing{Type: r.info.TypeOf(t)}}
	r.nodes = append(r.nodes, d)
	d.Premises = convert(core.AppendParts(nil, t), r.derive)
	return d
}

// ruleML returns the core's name for a term's rule, unless ML has one of its own.
func ruleML(t core.Term) string {
	switch t := t.(type) {
	case *core.Var:
		return "Var"
	case *core.Lambda:
		return "Abs"
	case *core.Annotated:
		return "Annot"
	case *core.Let:
		if t.Rec {
			return "LetRec"
		}
	case *core.Operation:
		switch op := t.Op; {
		case op.Kind == core.Literal:
			return "Const"
		case op.Kind == core.Tuple:
			return "Tuple"
		case op.Kind == core.List:
			return "List"
		case op.Kind == core.Construct:
			return "Cons"
		case op.Run == core.IfNot:
			return "Or"
		case op.Run == core.IfThen && op.Operands[1].Role == core.Condition:
			return "And"
		}
	}
	return strings.TrimPrefix(core.Rule(t), "T-")
}
