// Expressions carry over almost as they stand: the language's / and mod truncate
// as Go's do, and fail where Go panics. Go leaves the order of operands partly
// open, and a proof holds for any order, so operands stay operands.

package main

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"math/big"
	"slices"

	"github.com/meettypes/meet/term"
)

var operators = map[token.Token]string{
	token.ADD: "+", token.SUB: "-", token.MUL: "*", token.QUO: "/", token.REM: "mod",
	token.EQL: "=", token.NEQ: "<>", token.LSS: "<", token.LEQ: "<=", token.GTR: ">", token.GEQ: ">=",
}

// hazard returns a builder for an operation that can panic.
func (f *function) hazard(n ast.Node, what string) term.At {
	f.hazards[f.span(n)] = what
	return f.at(n)
}

func (f *function) index(e *ast.IndexExpr) term.At {
	return f.hazard(e, "an index out of range in "+types.ExprString(e))
}

// value lowers an expression that is assigned to a type, and so may be nil.
func (f *function) value(e ast.Expr, t types.Type) term.Term {
	if f.info.Types[e].IsNil() {
		return f.zero(e, t)
	}
	return f.expr(e)
}

func (f *function) expr(e ast.Expr) term.Term {
	known := f.info.Types[e]
	if known.IsNil() {
		return f.refuse(e, "a comparison with nil")
	}
	t := f.form(e, known.Value)
	if _, several := known.Type.(*types.Tuple); !several && known.Type != nil {
		f.typ(e, known.Type)
	}
	return t
}

func (f *function) form(e ast.Expr, value constant.Value) term.Term {
	at := f.at(e)
	if value != nil {
		if value.Kind() == constant.Bool {
			return at.Bool(constant.BoolVal(value))
		}
		// A constant that is no integer is refused for its type.
		n, _ := new(big.Int).SetString(constant.ToInt(value).ExactString(), 10)
		return &term.Int{Span: f.span(e), Value: n}
	}
	switch e := e.(type) {
	case *ast.ParenExpr:
		return f.expr(e.X)
	case *ast.Ident:
		return at.Var(f.variable(e))
	case *ast.IndexExpr:
		return f.index(e).Call("Array.get", f.expr(e.X), f.expr(e.Index))
	case *ast.UnaryExpr:
		switch e.Op {
		case token.ADD:
			return f.expr(e.X)
		case token.SUB:
			return at.Call(term.Negate, f.expr(e.X))
		case token.NOT:
			return at.Call("not", f.expr(e.X))
		}
		return f.refuse(e, "the operator "+e.Op.String())
	case *ast.BinaryExpr:
		return f.binary(e, e.Op, f.expr(e.X), f.expr(e.Y))
	case *ast.CallExpr:
		return f.call(e)
	case *ast.CompositeLit:
		return f.literal(e)
	}
	return f.refuse(e, describe(e))
}

// variable returns the name of a local variable.
func (f *function) variable(id *ast.Ident) string {
	object := f.info.ObjectOf(id)
	if v, ok := object.(*types.Var); !ok {
		f.refuse(id, "a function as a value")
	} else if v.Kind() == types.PackageVar {
		f.refuse(id, "the package variable "+id.Name)
	}
	return f.nameOf(object)
}

func (f *function) binary(n ast.Node, op token.Token, x, y term.Term) term.Term {
	switch {
	case op == token.LAND:
		return &term.And{Span: f.span(n), Left: x, Right: y}
	case op == token.LOR:
		return &term.Or{Span: f.span(n), Left: x, Right: y}
	case op == token.QUO || op == token.REM:
		return f.hazard(n, "a division by zero").Call(operators[op], x, y)
	case operators[op] == "":
		return f.refuse(n, "the operator "+op.String())
	}
	return f.at(n).Call(operators[op], x, y)
}

func (f *function) call(e *ast.CallExpr) term.Term {
	id, _ := ast.Unparen(e.Fun).(*ast.Ident)
	callee := f.byObject[f.info.Uses[id]]
	switch {
	case f.info.Types[e.Fun].IsType():
		return f.refuse(e, "a conversion")
	case id != nil && f.info.Types[e.Fun].IsBuiltin():
		return f.builtin(id.Name, e)
	case callee == nil:
		return f.refuse(e, "the call of "+types.ExprString(e.Fun))
	}
	f.callees = append(f.callees, callee)
	if callee.signature.Variadic() {
		return f.refuse(e, "a variadic function")
	}
	f.calls[f.span(e)] = id.Name
	params := callee.signature.Params()
	args := f.values(e.Args, func(i int) types.Type { return params.At(i).Type() })
	if len(args) == params.Len() {
		return call(f.at(e), callee.name, args)
	}
	// The one argument is a call with several results.
	parts := f.temporaries(params.Len())
	return bind(parts, args[0], call(f.at(e), callee.name, uses(parts)))
}

func (f *function) values(es []ast.Expr, typeOf func(int) types.Type) []term.Term {
	ts := make([]term.Term, len(es))
	for i, e := range es {
		ts[i] = f.value(e, typeOf(i))
	}
	return ts
}

func (f *function) builtin(name string, e *ast.CallExpr) term.Term {
	at := f.at(e)
	if slices.ContainsFunc(e.Args, func(arg ast.Expr) bool { _, ok := f.info.TypeOf(arg).(*types.Tuple); return ok }) {
		return f.refuse(e, "a call with several results as the arguments of "+name)
	}
	switch name {
	case "len":
		return at.Call("Array.length", f.expr(e.Args[0]))
	case "min", "max":
		result := f.expr(e.Args[0])
		for _, arg := range e.Args[1:] {
			result = at.Call(name, result, f.expr(arg))
		}
		return result
	case "make":
		slice, ok := types.Unalias(f.info.TypeOf(e)).(*types.Slice)
		switch {
		case !ok:
			return f.zero(e, f.info.TypeOf(e))
		case len(e.Args) > 2:
			return f.refuse(e, "make with a capacity")
		}
		return f.hazard(e, "a negative length in "+types.ExprString(e)).Call("Array.make", f.expr(e.Args[1]), f.zero(e, slice.Elem()))
	case "panic":
		var failure term.Term = f.hazard(e, types.ExprString(e)).Call("failwith", &term.String{Value: name})
		if arg := f.info.Types[e.Args[0]]; arg.Value == nil && !arg.IsNil() {
			failure = &term.Seq{First: f.expr(e.Args[0]), Second: failure}
		}
		return failure
	}
	return f.refuse(e, "the built-in function "+name)
}

// literal lowers []T{a, b} to an array that starts full of a, so that the engine
// does not count a zero among its elements.
func (f *function) literal(e *ast.CompositeLit) term.Term {
	slice, ok := types.Unalias(f.info.TypeOf(e)).(*types.Slice)
	if !ok || len(e.Elts) == 0 {
		return f.zero(e, f.info.TypeOf(e))
	}
	array, elems := f.fresh("slice"), f.temporaries(len(e.Elts))
	var body term.Term = nowhere.Var(array)
	for i := len(elems) - 1; i > 0; i-- {
		body = &term.Seq{First: nowhere.Call("Array.set", nowhere.Var(array), nowhere.Int(int64(i)), nowhere.Var(elems[i])), Second: body}
	}
	body = nowhere.Let(array, nowhere.Call("Array.make", nowhere.Int(int64(len(elems))), nowhere.Var(elems[0])), body)
	return bind(elems, tuple(f.values(e.Elts, func(int) types.Type { return slice.Elem() })), body)
}

// describe names a construct that is not lowered.
func describe(n ast.Node) string {
	switch n := n.(type) {
	case *ast.SliceExpr:
		return "a slice expression"
	case *ast.FuncLit:
		return "a function literal"
	case *ast.SelectorExpr:
		return "the selector " + types.ExprString(n)
	case *ast.StarExpr:
		return "a pointer"
	case *ast.KeyValueExpr:
		return "a keyed element"
	case *ast.TypeAssertExpr:
		return "a type assertion"
	case *ast.TypeSwitchStmt:
		return "a type switch"
	case *ast.DeferStmt:
		return "defer"
	case *ast.GoStmt:
		return "a go statement"
	case *ast.SelectStmt:
		return "select"
	case *ast.SendStmt:
		return "a channel send"
	case *ast.BranchStmt:
		return n.Tok.String()
	}
	return fmt.Sprintf("%T", n)
}
