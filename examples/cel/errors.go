// Errors in CEL's words and at CEL's positions, made from the data of meet's.

package main

import (
	"fmt"
	"strings"

	"cel.dev/cel-go/common"
	"cel.dev/cel-go/common/ast"
	"github.com/meettypes/meet/term"
)

// A typeError is worded only when it is shown.
type typeError struct {
	in    expression
	cause *term.Error
}

func (e *typeError) Unwrap() error { return e.cause }

func (e *typeError) Error() string {
	id, message := e.explain()
	return "ERROR: " + e.in.point(id, message)
}

// explain returns the expression at fault, and what is wrong with it.
func (e *typeError) explain() (id int64, message string) {
	cause := e.cause
	id = idOf(cause.Span)
	at := e.in.find(id)
	switch cause.Code {
	case term.UnboundName, term.UnboundModule:
		return id, undeclared(at, cause.Suggestion)
	case term.MissingField:
		return id, fmt.Sprintf("undefined field '%s'", cause.Name)
	case term.Mismatch:
		return id, fmt.Sprintf("expected type '%s' but found '%s'", checked.Format(cause.Expected), checked.Format(cause.Actual))
	case term.NoMember:
		args, _ := signature(cause.Expected)
		switch cause.Name {
		case lookUp:
			return id, fmt.Sprintf("type '%s' does not support field selection", checked.Format(args[0]))
		case each:
			return id, fmt.Sprintf("expression of type '%s' cannot be range of a comprehension (must be list, map, or dynamic)",
				checked.Format(args[0]))
		}
		call := at.AsCall()
		return id, fmt.Sprintf("found no matching overload for '%s' applied to '%s'",
			call.FunctionName(), application(checked, "", call.IsMemberFunction(), args))
	}
	return id, cause.Message // a limit, which CEL has no words for
}

func undeclared(at ast.Expr, suggestion string) string {
	name := at.AsIdent()
	switch at.Kind() {
	case ast.CallKind:
		name = at.AsCall().FunctionName()
	case ast.StructKind:
		name = at.AsStruct().TypeName()
	}
	message := fmt.Sprintf("undeclared reference to '%s'", name)
	meant, isFunction := calleeOf(strings.TrimPrefix(suggestion, "$"))
	if meant.name == "" || meant.name == name || isFunction != (at.Kind() == ast.CallKind) || strings.ContainsAny(meant.name[:1], "@_!-") {
		return message
	}
	return fmt.Sprintf("%s (did you mean '%s'?)", message, meant.name)
}

// calleeOf is the inverse of [callee.primitive]. For a variable it returns false.
func calleeOf(primitive string) (c callee, isFunction bool) {
	c.name, isFunction = strings.CutSuffix(primitive, "()")
	c.name, c.isMethod = strings.CutPrefix(c.name, "_.")
	return c, isFunction
}

// parts returns x and all the expressions in it.
func (x expression) parts() (all []ast.Expr) {
	ast.PreOrderVisit(x.Expr(), ast.NewExprVisitor(func(e ast.Expr) { all = append(all, e) }))
	return all
}

// find returns the part of x with the given number, or else the whole.
func (x expression) find(id int64) ast.Expr {
	found := x.Expr()
	if found.ID() != id {
		ast.PreOrderVisit(x.Expr(), ast.NewExprVisitor(func(e ast.Expr) {
			if e.ID() == id {
				found = e
			}
		}))
	}
	return found
}

// point returns a message with the position of a part of x, and its line of the source.
func (x expression) point(id int64, message string) string {
	shown := common.NewError(id, message, x.SourceInfo().GetStartLocation(id)).ToDisplayString(x.source)
	return strings.TrimPrefix(shown, "ERROR: ")
}
