// A model of an expression is an ML term that computes what it does, with the functions
// of semantics.ml. Integers, booleans, strings, lists and records keep their values. A
// value of any other type is (), and an operation that is not modelled may give anything.

package main

import (
	"math/big"
	"strconv"

	"cel.dev/cel-go/common/ast"
	"cel.dev/cel-go/common/operators"
	celtypes "cel.dev/cel-go/common/types"
	"cel.dev/cel-go/parser"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A modeller has the type of each part of a well-typed expression, and its lowered term.
type modeller struct {
	types map[int64]types.Type
	terms map[int64]term.Term
}

var at term.At // a Fault carries its own position

func thunk(body term.Term) term.Term { return &term.Lambda{Param: at.Unit(), Body: body} }

func (m modeller) model(e ast.Expr) term.Term {
	switch e.Kind() {
	case ast.LiteralKind:
		return constant(e)
	case ast.IdentKind, ast.SelectKind:
		return m.reference(e)
	case ast.CallKind:
		return m.call(e)
	case ast.ComprehensionKind:
		return m.comprehension(e.AsComprehension())
	case ast.ListKind:
		return m.inOrder(e.AsList().Elements(), func(elems []term.Term) term.Term { return at.List(elems...) })
	}
	var parts []ast.Expr
	for _, entry := range e.AsMap().Entries() {
		parts = append(parts, entry.AsMapEntry().Key(), entry.AsMapEntry().Value())
	}
	return m.unmodelled(e, parts...)
}

func constant(e ast.Expr) term.Term {
	switch v := e.AsLiteral().(type) {
	case celtypes.Bool:
		return at.Bool(bool(v))
	case celtypes.Int:
		return at.Int(int64(v))
	case celtypes.Uint:
		return &term.Int{Value: new(big.Int).SetUint64(uint64(v))}
	case celtypes.String:
		return at.String(string(v))
	}
	return at.Unit()
}

// modelName keeps CEL's variables apart from the names of semantics.ml.
func modelName(name string) string { return "@" + name }

// reference follows lowering in what a name or a selection refers to.
func (m modeller) reference(e ast.Expr) term.Term {
	if e.AsIdent() == parser.HiddenAccumulatorName {
		return at.Var("so_far")
	}
	switch t := m.terms[e.ID()].(type) {
	case *term.Var:
		if head(m.types[e.ID()]) == "type" {
			return at.Unit()
		}
		return at.Var(modelName(t.Name))
	case *term.Field:
		return at.Field(m.model(e.AsSelect().Operand()), t.Label)
	}
	return m.unmodelled(e, e.AsSelect().Operand())
}

// inOrder evaluates operands from left to right, which ML does not promise to.
func (m modeller) inOrder(operands []ast.Expr, use func([]term.Term) term.Term) term.Term {
	values := make([]term.Term, len(operands))
	for i := range operands {
		values[i] = at.Var("x" + strconv.Itoa(i))
	}
	t := use(values)
	for i := len(operands) - 1; i >= 0; i-- {
		t = at.Let("x"+strconv.Itoa(i), m.model(operands[i]), t)
	}
	return t
}

func (m modeller) unmodelled(e ast.Expr, operands ...ast.Expr) term.Term {
	return m.inOrder(operands, func([]term.Term) term.Term { return outcome(m.types[e.ID()]) })
}

// outcome returns a term that may fail, or give any value of a type.
func outcome(t types.Type) term.Term { return at.Seq(at.Call("may_fail", at.Unit()), anything(t)) }

func anything(t types.Type) term.Term {
	if r, ok := t.(*types.Record); ok {
		record := at.Record()
		for _, f := range r.Fields {
			record.Fields = append(record.Fields, at.FieldValue(f.Label, anything(f.Type)))
		}
		return record
	}
	switch kind := head(t); kind {
	case "int", "uint":
		return at.Call(kind, at.Call("any_int", at.Unit()))
	case "bool", "string":
		return at.Call("any_"+kind, at.Unit())
	case "list":
		return at.Call("any_list", thunk(anything(t.(*types.Con).Args[0])))
	}
	return at.Unit()
}

func operands(c ast.CallExpr) []ast.Expr {
	if c.IsMemberFunction() {
		return append([]ast.Expr{c.Target()}, c.Args()...)
	}
	return c.Args()
}

func (m modeller) call(e ast.Expr) term.Term {
	name, args := e.AsCall().FunctionName(), operands(e.AsCall())
	switch name {
	case operators.LogicalAnd, operators.LogicalOr:
		return at.Call("logical", at.Bool(name == operators.LogicalOr), thunk(m.model(args[0])), thunk(m.model(args[1])))
	case operators.Conditional:
		return at.If(m.model(args[0]), m.model(args[1]), m.model(args[2]))
	}
	return m.inOrder(args, func(values []term.Term) term.Term {
		if len(args) > 0 {
			if t := m.operation(e, head(m.types[args[0].ID()]), values); t != nil {
				return t
			}
		}
		return outcome(m.types[e.ID()])
	})
}

var (
	arithmetic = map[string]string{operators.Add: "+", operators.Subtract: "-", operators.Multiply: "*", operators.Negate: term.Negate}
	equalities = map[string]string{operators.Equals: "=", operators.NotEquals: "<>"}
	orderings  = map[string]string{operators.Less: "<", operators.LessEquals: "<=", operators.Greater: ">", operators.GreaterEquals: ">="}
)

// operation returns a call whose first operand is of the given kind, or nil if it has no model.
func (m modeller) operation(e ast.Expr, kind string, values []term.Term) term.Term {
	name, isInteger := e.AsCall().FunctionName(), kind == "int" || kind == "uint"
	isPlain := isInteger || kind == "bool" || kind == "string"
	partial := func(function string) term.Term { return at.Call(function, at.Int(e.ID()), values[0], values[1]) }
	switch {
	case isInteger && arithmetic[name] != "":
		return at.Call(kind, at.Call(arithmetic[name], values...))
	case isInteger && orderings[name] != "":
		return at.Call(orderings[name], values...)
	case isInteger && name == operators.Divide:
		return partial("divide")
	case isInteger && name == operators.Modulo:
		return partial("modulo")
	case isInteger && (name == "int" || name == "uint"):
		return at.Call(name, values...)
	case isPlain && equalities[name] != "":
		return at.Call(equalities[name], values...)
	case isPlain && name == operators.In && head(m.types[e.AsCall().Args()[1].ID()]) == "list":
		return at.Call("List.mem", values...)
	case name == operators.LogicalNot:
		return at.Call("not", values...)
	case kind == "list" && name == operators.Index:
		return partial("index")
	case kind == "list" && name == operators.Add:
		return at.Call("@", values...)
	case kind == "list" && name == "size":
		return at.Call("List.length", values...)
	case name == "size":
		return at.Call("any_size", at.Unit())
	case kind == "string" && name == operators.Add:
		return at.Call("^", values...)
	case name == "startsWith":
		return at.Call("starts_with", values...)
	case name == "endsWith":
		return at.Call("ends_with", values...)
	}
	return nil
}

func (m modeller) comprehension(c ast.ComprehensionExpr) term.Term {
	over := m.model(c.IterRange())
	if t := m.types[c.IterRange().ID()]; head(t) == "map" {
		over = at.Seq(over, anything(types.List(t.(*types.Con).Args[0])))
	}
	element, step := modelName(localName(c.IterVar())), c.LoopStep().AsCall()
	if name := step.FunctionName(); name == operators.LogicalAnd || name == operators.LogicalOr {
		return at.Call("quantify", at.Bool(name == operators.LogicalOr), at.Lambda(element, m.model(step.Args()[1])), over)
	}
	loop := at.Call("fold", at.Lambda("so_far", at.Lambda(element, m.model(c.LoopStep()))), m.model(c.AccuInit()), over)
	return at.Let("so_far", loop, m.model(c.Result()))
}
