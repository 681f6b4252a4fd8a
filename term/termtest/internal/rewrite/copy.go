// A copy is made in source order, with a stack of the names in scope and what
// each has become. It has no spans, and shares no node with the original.

package rewrite

import (
	"reflect"
	"slices"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// Changes says how a copy differs. A field that is nil changes nothing.
type Changes struct {
	// Bound gives a new name at each binder, in annotations too. To avoid
	// capture it must never repeat itself, or give a free name.
	Bound func() string
	// TypeVariable gives a new name when a type variable is first met.
	TypeVariable func() string
	// Free gives the new names of some free names.
	Free map[string]string
	// A copy of New stands in place of the node Old.
	Old, New term.Term
}

// Copy returns t with the changes. It leaves a nil part as it is, and so too all
// that is left once it has gone past the default limits.
func (c Changes) Copy(t term.Term) term.Term {
	limits := term.Limits{}.WithDefaults()
	copier := copier{Changes: c, depth: limits.Depth, steps: limits.TypeSize, scope: map[string][]string{}, variables: map[types.Var]string{}}
	return copier.term(t)
}

type copier struct {
	Changes
	depth, steps int                 // what is left
	scope        map[string][]string // what each name has become, innermost last
	bound        []string
	variables    map[types.Var]string
}

// enter reports whether to copy a part. If so, the caller must leave, which ends
// the scope of the names bound since.
func (c *copier) enter(part any) bool {
	v := reflect.ValueOf(part)
	if c.steps--; c.depth == 0 || c.steps < 0 || part == nil || v.Kind() == reflect.Pointer && v.IsNil() {
		return false
	}
	c.depth--
	return true
}

func (c *copier) leave(bound int) {
	for _, name := range c.bound[bound:] {
		c.scope[name] = c.scope[name][:len(c.scope[name])-1]
	}
	c.bound = c.bound[:bound]
	c.depth++
}

func (c *copier) bind(name string) string {
	renamed := name
	if c.Bound != nil {
		renamed = c.Bound()
	}
	c.bound, c.scope[name] = append(c.bound, name), append(c.scope[name], renamed)
	return renamed
}

func (c *copier) use(name string) string {
	if renamed := c.scope[name]; len(renamed) > 0 {
		return renamed[len(renamed)-1]
	}
	if renamed, ok := c.Free[name]; ok {
		return renamed
	}
	return name
}

func each[T any](parts []T, f func(T) T) []T {
	parts = slices.Clone(parts)
	for i, p := range parts {
		parts[i] = f(p)
	}
	return parts
}

func (c *copier) term(t term.Term) term.Term {
	if !c.enter(t) {
		return t
	}
	defer c.leave(len(c.bound))
	if t == c.Old {
		t, c.Old = c.New, nil
	}
	switch t := t.(type) {
	case *term.Var:
		return &term.Var{Name: c.use(t.Name)}
	case *term.Lambda:
		return &term.Lambda{Param: c.pattern(t.Param, map[string]string{}), Body: c.term(t.Body)}
	case *term.Function:
		return &term.Function{Cases: each(t.Cases, c.oneCase)}
	case *term.App:
		return &term.App{Func: c.term(t.Func), Arg: c.term(t.Arg)}
	case *term.Let:
		return c.let(t)
	case *term.If:
		return &term.If{Cond: c.term(t.Cond), Then: c.term(t.Then), Else: c.term(t.Else)}
	case *term.And:
		return &term.And{Left: c.term(t.Left), Right: c.term(t.Right)}
	case *term.Or:
		return &term.Or{Left: c.term(t.Left), Right: c.term(t.Right)}
	case *term.Match:
		return &term.Match{Subject: c.term(t.Subject), Cases: each(t.Cases, c.oneCase)}
	case *term.Tuple:
		return &term.Tuple{Elems: each(t.Elems, c.term)}
	case *term.List:
		return &term.List{Elems: each(t.Elems, c.term)}
	case *term.Construct:
		return &term.Construct{Name: t.Name, Args: each(t.Args, c.term)}
	case *term.Seq:
		return &term.Seq{First: c.term(t.First), Second: c.term(t.Second)}
	case *term.Assert:
		return &term.Assert{Cond: c.term(t.Cond)}
	case *term.Annotated:
		return &term.Annotated{Term: c.term(t.Term), Type: c.typ(t.Type)}
	case *term.Array:
		return &term.Array{Elems: each(t.Elems, c.term)}
	case *term.Record:
		return &term.Record{Base: c.term(t.Base), Fields: each(t.Fields, c.field)}
	case *term.Field:
		return &term.Field{Record: c.term(t.Record), Label: t.Label}
	case *term.SetField:
		return &term.SetField{Record: c.term(t.Record), Label: t.Label, Value: c.term(t.Value)}
	case *term.AddField:
		return &term.AddField{Record: c.term(t.Record), Label: t.Label, Value: c.term(t.Value)}
	case *term.RemoveField:
		return &term.RemoveField{Record: c.term(t.Record), Label: t.Label}
	case *term.Try:
		return &term.Try{Body: c.term(t.Body), Cases: each(t.Cases, c.oneCase)}
	case *term.While:
		return &term.While{Cond: c.term(t.Cond), Body: c.term(t.Body)}
	case *term.For:
		return &term.For{From: c.term(t.From), To: c.term(t.To), Down: t.Down, Index: c.pattern(t.Index, map[string]string{}), Body: c.term(t.Body)}
	case *term.LetOpen:
		return &term.LetOpen{Module: t.Module, Body: c.term(t.Body)}
	}
	return literal(t).(term.Term)
}

func (c *copier) field(f *term.FieldValue) *term.FieldValue {
	if f == nil {
		return nil
	}
	return &term.FieldValue{Label: f.Label, Value: c.term(f.Value)}
}

func literal(n term.Node) term.Node {
	switch n := n.(type) {
	case *term.Int:
		return &term.Int{Value: n.Value}
	case *term.Bool:
		return &term.Bool{Value: n.Value}
	case *term.String:
		return &term.String{Value: n.Value}
	case *term.Char:
		return &term.Char{Value: n.Value}
	case *term.Float:
		return &term.Float{Value: n.Value}
	case *term.RangePattern:
		return &term.RangePattern{Low: n.Low, High: n.High}
	case *term.Unit:
		return &term.Unit{}
	case *term.WildPattern:
		return &term.WildPattern{}
	}
	return n
}

func (c *copier) let(t *term.Let) term.Term {
	bindings := each(t.Bindings, func(b *term.Binding) *term.Binding {
		if b == nil {
			return &term.Binding{}
		}
		return &term.Binding{Pattern: b.Pattern, Value: b.Value}
	})
	patterns := func() {
		for _, b := range bindings {
			b.Pattern = c.pattern(b.Pattern, map[string]string{})
		}
	}
	if t.Rec {
		patterns()
	}
	for _, b := range bindings {
		b.Value = c.term(b.Value)
	}
	if !t.Rec {
		patterns()
	}
	return &term.Let{Rec: t.Rec, Bindings: bindings, Body: c.term(t.Body)}
}

func (c *copier) oneCase(k *term.Case) *term.Case {
	if !c.enter(k) {
		return k
	}
	defer c.leave(len(c.bound))
	return &term.Case{Pattern: c.pattern(k.Pattern, map[string]string{}), Guard: c.term(k.Guard), Body: c.term(k.Body)}
}

// pattern binds the names of p. Those already seen are on the left of a |.
func (c *copier) pattern(p term.Pattern, seen map[string]string) term.Pattern {
	if !c.enter(p) {
		return p
	}
	defer func() { c.depth++ }()
	part := func(p term.Pattern) term.Pattern { return c.pattern(p, seen) }
	bind := func(name string) string {
		if _, ok := seen[name]; !ok {
			seen[name] = c.bind(name)
		}
		return seen[name]
	}
	switch p := p.(type) {
	case *term.VarPattern:
		return &term.VarPattern{Name: bind(p.Name)}
	case *term.TuplePattern:
		return &term.TuplePattern{Elems: each(p.Elems, part)}
	case *term.ListPattern:
		return &term.ListPattern{Elems: each(p.Elems, part)}
	case *term.ConstructPattern:
		return &term.ConstructPattern{Name: p.Name, Args: each(p.Args, part)}
	case *term.ArrayPattern:
		return &term.ArrayPattern{Elems: each(p.Elems, part)}
	case *term.RecordPattern:
		return &term.RecordPattern{Fields: each(p.Fields, func(f *term.FieldPattern) *term.FieldPattern {
			if f == nil {
				return nil
			}
			return &term.FieldPattern{Label: f.Label, Pattern: part(f.Pattern)}
		})}
	case *term.ExceptionPattern:
		return &term.ExceptionPattern{Pattern: part(p.Pattern)}
	case *term.SchemePattern:
		vars := each(p.Scheme.Vars, func(name string) string { return c.variable(types.Var{Name: name}).Name })
		scheme := types.Scheme{Vars: vars, Type: c.typ(p.Scheme.Type)}
		return &term.SchemePattern{Name: part(p.Name).(*term.VarPattern), Scheme: scheme}
	case *term.OrPattern:
		return &term.OrPattern{Left: part(p.Left), Right: part(p.Right)}
	case *term.AliasPattern:
		return &term.AliasPattern{Pattern: part(p.Pattern), Name: bind(p.Name)}
	case *term.AnnotatedPattern:
		stated := c.typ(p.Type) // the pattern's own names are not in its scope
		return &term.AnnotatedPattern{Pattern: part(p.Pattern), Type: stated}
	}
	return literal(p).(term.Pattern)
}

func (c *copier) typ(t types.Type) types.Type {
	if !c.enter(t) {
		return t
	}
	defer c.leave(len(c.bound))
	switch t := t.(type) {
	case *types.Var:
		return c.variable(*t)
	case *types.Raises:
		return &types.Raises{Type: c.typ(t.Type), Exceptions: t.Exceptions}
	case *types.Record:
		record := &types.Record{Fields: each(t.Fields, func(f types.Field) types.Field { return types.Field{Label: f.Label, Type: c.typ(f.Type)} })}
		if t.Row != nil {
			record.Row = c.variable(*t.Row)
		}
		return record
	case *types.Con:
		return &types.Con{Name: t.Name, Args: each(t.Args, c.typ)}
	case *types.Intersection:
		return &types.Intersection{Members: each(t.Members, c.typ)}
	case *types.Arrow:
		arrow := &types.Arrow{Domain: c.typ(t.Domain)}
		if t.Param != "" {
			arrow.Param = c.bind(t.Param)
		}
		arrow.Result = c.typ(t.Result)
		return arrow
	case *types.Refined:
		refined := &types.Refined{Base: c.typ(t.Base), Name: c.bind(t.Name)}
		if t.Predicate != nil {
			refined.Predicate = smt.Substitute(t.Predicate, func(v *smt.Term) *smt.Term { return smt.Var(c.use(v.Name()), v.Sort()) })
		}
		return refined
	}
	return t
}

func (c *copier) variable(v types.Var) *types.Var {
	if c.TypeVariable == nil {
		return &v
	}
	if c.variables[v] == "" {
		c.variables[v] = c.TypeVariable()
	}
	return &types.Var{Name: c.variables[v], Sequence: v.Sequence}
}
