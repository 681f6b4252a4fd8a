// The terms that an expansion adds. Each has a made-up source, at the place of
// the term that it serves.

package expand

import (
	"fmt"
	"strings"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/typevar"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// memberPrefix begins the labels of a bundle. No program can write one, so ML's
// types keep bundles apart from its own data.
const memberPrefix = "copy#"

func label(member int) string { return fmt.Sprintf("%s%06d", memberPrefix, member) }

func bundleType(members []types.Type) *types.Record {
	t := &types.Record{}
	for i, m := range members {
		t.Fields = append(t.Fields, types.Field{Label: label(i), Type: m})
	}
	return t
}

func isBundle(t *types.Record) bool {
	return len(t.Fields) > 0 && strings.HasPrefix(t.Fields[0].Label, memberPrefix)
}

func (s *source) bundleOp(width int) *core.Op {
	if s.ops[width] == nil {
		op, vars := &core.Op{Kind: core.Record, Rule: "T-Record", Value: true}, make([]types.Type, width)
		for i := range vars {
			vars[i] = &types.Var{Name: typevar.Name(i)}
			op.Labels, op.Operands = append(op.Labels, label(i)), append(op.Operands, core.Operand{Type: vars[i], Role: core.FieldValue})
		}
		op.Result, s.ops[width] = bundleType(vars), op
	}
	return s.ops[width]
}

func (x *expander) id() int32 {
	x.out.Nodes++
	return int32(x.out.Nodes - 1)
}

// another returns a new binder that is like b.
func (x *expander) another(b *core.Binder) *core.Binder {
	other := *b
	other.ID = int32(x.out.Binders)
	x.out.Binders++
	return &other
}

func (x *expander) temporary(at term.Node) *core.Binder {
	return x.another(&core.Binder{Name: "it", At: &term.VarPattern{Span: at.Location(), Name: "it"}, Uses: 1})
}

func (x *expander) node(source term.Term, value bool) core.Node {
	x.Spend(nodeCost)
	return core.Node{Source: source, ID: x.id(), Value: value, Implicit: true}
}

func (x *expander) variable(b *core.Binder) core.Term {
	return &core.Var{Node: x.node(&term.Var{Span: b.At.Location(), Name: b.Name}, true), Binder: b}
}

// hole returns a term that has any type. Only the search ever sees one.
func (x *expander) hole(at core.Term) core.Term {
	return &core.Operation{Node: x.node(at.Base().Source, true), Op: x.holeOp}
}

func (x *expander) application(f, arg core.Term) core.Term {
	source := &term.App{Span: f.Location(), Func: f.Base().Source, Arg: arg.Base().Source}
	return &core.App{Node: x.node(source, false), Func: f, Arg: arg}
}

// bundle returns that of some copies. One alone is its own bundle.
func (x *expander) bundle(copies []core.Term) core.Term {
	if len(copies) == 1 {
		return copies[0]
	}
	source := &term.Tuple{Span: copies[0].Location()}
	for _, t := range copies {
		source.Elems = append(source.Elems, t.Base().Source)
	}
	return &core.Operation{Node: x.node(source, copies[0].Base().Value), Op: x.bundleOp(len(copies)), Args: copies}
}

// unbundle returns the pattern that names the members of a bundle.
func (x *expander) unbundle(source term.Pattern, members []*core.Binder) core.Pattern {
	if len(members) == 1 {
		return &core.NamePattern{PatternNode: core.PatternNode{Source: source, ID: x.id()}, Binder: members[0]}
	}
	parts := make([]core.Pattern, len(members))
	for i, b := range members {
		parts[i] = x.unbundle(&term.VarPattern{Span: source.Location(), Name: b.Name}, members[i:i+1])
	}
	return &core.OpPattern{PatternNode: core.PatternNode{Source: source, ID: x.id()}, Op: x.bundleOp(len(members)), Args: parts}
}

func (x *expander) function(members []*core.Binder, body core.Term) core.Term {
	param := &term.VarPattern{Span: body.Location(), Name: members[0].Name}
	source := &term.Lambda{Span: body.Location(), Param: param, Body: body.Base().Source}
	return &core.Lambda{Node: x.node(source, true), Cases: []*core.Case{{Pattern: x.unbundle(param, members), Binders: members, Body: body}}}
}

// naming returns a let that runs t once, for a body that may use its value.
func (x *expander) naming(t core.Term, body func(use func() core.Term) core.Term) core.Term {
	b := x.temporary(t)
	return x.letIn(b, t, body(func() core.Term { return x.variable(b) }))
}

func (x *expander) letIn(b *core.Binder, value, body core.Term) core.Term {
	name, binders := &term.VarPattern{Span: value.Location(), Name: b.Name}, []*core.Binder{b}
	source := &term.Binding{Span: name.Span, Pattern: name, Value: value.Base().Source}
	return x.groupIn(false, []*core.Binding{{Source: source, Pattern: x.unbundle(name, binders), Value: value, Binders: binders}}, body)
}

func (x *expander) groupIn(rec bool, bindings []*core.Binding, body core.Term) core.Term {
	source, value := &term.Let{Span: body.Location(), Rec: rec, Body: body.Base().Source}, body.Base().Value
	for _, b := range bindings {
		source.Bindings, value = append(source.Bindings, b.Source), value && b.Value.Base().Value
	}
	return &core.Let{Node: x.node(source, value), Rec: rec, Bindings: bindings, Body: body}
}
