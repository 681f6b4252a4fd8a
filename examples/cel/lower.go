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
	"cel.dev/cel-go/parser"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

type lowerer struct {
	declared map[string]types.Type // the primitives, with the variables
	// With open set, an undeclared variable has one type at all its uses. With records
	// set too, what is selected from it is a field, and not the key of a map.
	open, records bool
	terms         map[int64]term.Term // if not nil, it gets the term of each expression

	locals      []local
	accumulator accumulator
	recordUses  int // the number of uses so far of variables that may hold records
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
		var elems column
		for _, e := range e.AsList().Elements() {
			l.join(&elems, e)
		}
		if elems.term == nil {
			return at.List()
		}
		return at.Call(listOf, elems.term)
	case ast.MapKind:
		var keys, values column
		for _, entry := range e.AsMap().Entries() {
			l.join(&keys, entry.AsMapEntry().Key())
			l.join(&values, entry.AsMapEntry().Value())
		}
		if keys.term == nil {
			return at.Var("@{}")
		}
		return at.Call(entryOf, keys.term, values.term)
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

// A column is the elements of a list, or the keys or the values of a map.
type column struct {
	term term.Term // of the type that they have together, or nil if there are none
	last ast.Expr
}

func (l *lowerer) join(c *column, e ast.Expr) {
	switch {
	case c.term == nil:
		c.term = l.lower(e)
	case e.Kind() == ast.LiteralKind && c.last.Kind() == ast.LiteralKind && e.AsLiteral().Type() == c.last.AsLiteral().Type():
		// It would be the same term again.
	default:
		c.term = place(e).Call(join, c.term, l.lower(e))
	}
	c.last = e
}

// localName keeps a comprehension's variable apart from the global that .x still names.
func localName(name string) string { return "$" + name }

func (l *lowerer) variable(name string, at term.At) term.Term {
	if name == parser.HiddenAccumulatorName {
		if l.accumulator.step != nil {
			return l.accumulator.step
		}
		return l.byKind(l.accumulator.start, at)
	}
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
	outer := l.accumulator
	l.locals = append(l.locals, local{c.IterVar(), hasRecord})
	l.accumulator = accumulator{start: c.AccuInit()}
	step := l.lower(c.LoopStep())
	l.accumulator = accumulator{step: step}
	result := l.lower(c.Result())
	l.locals, l.accumulator = l.locals[:len(l.locals)-1], outer
	return at.Let(localName(c.IterVar()), place(c.IterRange()).Call(each, over), result)
}

// An accumulator stands for its first value in a loop's step, and for that step in the
// loop's result, which names it once.
type accumulator struct {
	start ast.Expr
	step  term.Term
}
