// Lowering turns cel-go's syntax tree, with its macros expanded, into a term of the
// same type. It does no typing, and keeps of a literal only its kind.

package main

import (
	"math/big"
	"slices"
	"strings"

	"cel.dev/cel-go/common/ast"
	"cel.dev/cel-go/common/operators"
	celtypes "cel.dev/cel-go/common/types"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

type lowerer struct {
	declared map[string]types.Type // the primitives, with the variables
	// With open set, an undeclared variable has one type at all its uses. With records
	// set too, what is selected from it is a field, and not the key of a map.
	open, records bool
	terms         map[int64]term.Term // if not nil, it gets the term of each expression

	locals     []local
	recordUses int // the number of uses so far of variables that may hold records
}

type local struct {
	name      string
	hasRecord bool
}

// cel-go knows an expression by a number, and finds its position only for an error.
// So a span holds that number.
func place(e ast.Expr) term.At { return term.At{Start: term.Pos{Line: int32(e.ID())}} }
func idOf(n term.Node) int64   { return int64(n.Location().Start.Line) }

func (l *lowerer) lower(e ast.Expr) term.Term {
	t := l.byKind(e, place(e))
	if l.terms != nil {
		l.terms[e.ID()] = t
	}
	return t
}

func (l *lowerer) byKind(e ast.Expr, at term.At) term.Term {
	switch e.Kind() {
	case ast.LiteralKind:
		return literal(e, at)
	case ast.IdentKind:
		return l.variable(e.AsIdent(), at)
	case ast.SelectKind:
		return l.selection(e, at)
	case ast.CallKind:
		return l.call(e.AsCall(), at)
	case ast.ComprehensionKind:
		return l.comprehension(e.AsComprehension(), at)
	case ast.ListKind:
		var elem term.Term
		for _, e := range e.AsList().Elements() {
			elem = l.join(elem, e)
		}
		if elem == nil {
			return at.List()
		}
		return at.Call(listOf, elem)
	case ast.MapKind:
		var key, value term.Term
		for _, entry := range e.AsMap().Entries() {
			key, value = l.join(key, entry.AsMapEntry().Key()), l.join(value, entry.AsMapEntry().Value())
		}
		if key == nil {
			return at.Var("@{}")
		}
		return at.Call(entryOf, key, value)
	}
	return at.Var(e.AsStruct().TypeName() + "{}") // no message is ever declared
}

var zero = new(big.Int)

func literal(e ast.Expr, at term.At) term.Term {
	switch e.AsLiteral().(type) {
	case celtypes.Bool:
		return at.Bool(false)
	case celtypes.Int:
		return &term.Int{Span: term.Span(at), Value: zero}
	case celtypes.Double:
		return at.Var("@double")
	case celtypes.String:
		return at.String("")
	case celtypes.Uint:
		return at.Var("@uint")
	case celtypes.Bytes:
		return at.Var("@bytes")
	}
	return at.Var("@null")
}

// join adds an element to those before it in a literal, which are nil if there are none.
func (l *lowerer) join(before term.Term, e ast.Expr) term.Term {
	if before == nil {
		return l.lower(e)
	}
	return place(e).Call(join, before, l.lower(e))
}

// localName keeps a comprehension's variable apart from the global that .x still names.
func localName(name string) string { return "$" + name }

func (l *lowerer) variable(name string, at term.At) term.Term {
	for _, v := range slices.Backward(l.locals) {
		if v.name == name {
			l.use(v.hasRecord)
			return at.Var(localName(name))
		}
	}
	name = strings.TrimPrefix(name, ".")
	t, isDeclared := l.declared[name]
	if isDeclared || !l.open {
		l.use(contains[*types.Record](t))
		return at.Var(name)
	}
	// Left alone, each use would have its own type. A type variable is the same throughout.
	l.use(l.records)
	return &term.Annotated{Span: term.Span(at), Term: at.Var(name), Type: &types.Var{Name: "of_" + name}}
}

func (l *lowerer) use(hasRecord bool) {
	if hasRecord {
		l.recordUses++
	}
}

// operand lowers e, and reports whether it may hold a record.
func (l *lowerer) operand(e ast.Expr) (t term.Term, hasRecord bool) {
	before := l.recordUses
	t = l.lower(e)
	return t, l.recordUses > before
}

func (l *lowerer) selection(e ast.Expr, at term.At) term.Term {
	if name := l.qualifiedName(e); l.declared[name] != nil {
		return l.variable(name, at)
	}
	s := e.AsSelect()
	t, hasRecord := l.operand(s.Operand())
	if hasRecord && s.Operand().Kind() != ast.MapKind {
		t = at.Field(t, s.FieldName())
	} else {
		t = at.Call(lookUp, t)
	}
	if s.IsTestOnly() {
		return at.Call(present, t)
	}
	return t
}

// qualifiedName returns a.b.c if e is just that and a is no local, and otherwise "".
func (l *lowerer) qualifiedName(e ast.Expr) string {
	switch {
	case e.Kind() == ast.IdentKind && !slices.ContainsFunc(l.locals, func(v local) bool { return v.name == e.AsIdent() }):
		return strings.TrimPrefix(e.AsIdent(), ".")
	case e.Kind() == ast.SelectKind && !e.AsSelect().IsTestOnly():
		if prefix := l.qualifiedName(e.AsSelect().Operand()); prefix != "" {
			return prefix + "." + e.AsSelect().FieldName()
		}
	}
	return ""
}

func (l *lowerer) call(c ast.CallExpr, at term.At) term.Term {
	args := c.Args()
	switch c.FunctionName() {
	case operators.LogicalAnd:
		return &term.And{Span: term.Span(at), Left: l.lower(args[0]), Right: l.lower(args[1])}
	case operators.LogicalOr:
		return &term.Or{Span: term.Span(at), Left: l.lower(args[0]), Right: l.lower(args[1])}
	}
	f := callee{strings.TrimPrefix(c.FunctionName(), "."), c.IsMemberFunction()}
	name, isStandard := standard.callees[f]
	if !isStandard {
		name = f.primitive()
		l.use(l.records || contains[*types.Record](l.declared[name]))
	}
	var t term.Term = at.Var(name)
	switch {
	case f.isMethod:
		t = at.Apply(t, l.lower(c.Target()))
	case len(args) == 0 && isStandard:
		return at.Call(nothing, at.Unit())
	case len(args) == 0:
		return at.Apply(t, at.Unit())
	}
	for _, arg := range args {
		t = at.Apply(t, l.lower(arg))
	}
	return t
}

// comprehension takes one step of the loop, which gives the accumulator its type.
// The loop's condition is a macro's own, and always well typed.
func (l *lowerer) comprehension(c ast.ComprehensionExpr, at term.At) term.Term {
	over, hasRecord := l.operand(c.IterRange())
	start := l.lower(c.AccuInit())
	l.locals = append(l.locals, local{c.AccuVar(), false}, local{c.IterVar(), hasRecord})
	step, result := l.lower(c.LoopStep()), l.lower(c.Result())
	l.locals = l.locals[:len(l.locals)-2]
	accumulator := localName(c.AccuVar())
	return at.Let(localName(c.IterVar()), place(c.IterRange()).Call(each, over),
		at.Let(accumulator, start, at.Let(accumulator, step, result)))
}
