// An error about two types is put into words, and into data, in one place.

package blame

import (
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Complaint is the format of a message, given the actual and expected types.
type Complaint string

// The complaints.
const (
	WrongTerm     Complaint = "this expression has type %s, but %s is expected"
	WrongPattern  Complaint = "this pattern fits values of type %s, but the value has type %s"
	WrongBranch   Complaint = "this expression has type %s, but %s is expected, because the if has no else"
	WrongOrSide   Complaint = "a name has type %s on the right of this pattern, but %s on the left"
	WrongFunction Complaint = "this expression is a function, of type %s, but %s is expected"
	wrongBuilder  Complaint = "as a function of its parts, this expression has type %s, but %s is expected"
	wrongCallee   Complaint = "the function of this call has type %s, but %s is expected"
	wrongOperator Complaint = "the operator of this expression has type %s, but %s is expected"
)

// Clash returns the error for a surface node whose type cannot be made the
// expected one, or nil if it can. The printer's graph is left as it was.
func Clash(p *unify.Printer, at term.Node, actual, expected unify.Node, complaint Complaint) *term.Error {
	g := p.Graph
	has, wants := p.Sketch(actual), p.Sketch(expected)
	err := term.Errorf(term.TypeError, at.Location(), string(complaint), has, wants)
	err.Code, err.Node, err.Actual, err.Expected = term.Mismatch, at, has, wants

	mark, exact := g.Mark(), g.Exact
	defer func() {
		g.Undo(mark)
		g.Exact = exact
	}()
	g.Exact = true
	var turned unify.Node // a variable of the expected type, which Unify puts on the left to bind it
	if g.Unify(actual, expected, func(rule string, _, right unify.Node) {
		if rule == "EQ-VarR" {
			turned = right
		}
	}) {
		return nil
	}
	left, right := g.Clash[0], g.Clash[1]
	if left == turned {
		left, right = right, left
	}
	err.ActualPart, err.ExpectedPart = p.Sketch(left), p.Sketch(right)
	missing, lacks := g.Lacks(left, right)
	if !lacks {
		missing, lacks = g.Lacks(right, left)
	}
	switch {
	case lacks:
		err.Code, err.Name = term.MissingField, missing
		err.Message += "; only one of them has the field " + missing
	case g.Kind(left) == unify.Var || g.Kind(right) == unify.Var || g.Kind(left) == unify.Record && g.Kind(right) == unify.Record:
		err.Code = term.CyclicType
		err.Message += ", so a type would contain itself"
	}
	return err
}

// Overapplied returns the error for a surface node that is given more arguments
// than its type has arrows.
func Overapplied(at term.Node, actual types.Type, given int) *term.Error {
	err := term.Errorf(term.TypeError, at.Location(), "this expression has type %s; it is not a function, so it cannot be applied", actual)
	if params, _ := uncurry(actual); params != nil {
		err = term.Errorf(term.TypeError, at.Location(), "this function has type %s; it takes %s, but is given %d", actual, core.Arguments(len(params)), given)
	}
	err.Code, err.Node, err.Actual = term.NotAFunction, at, actual
	return err
}

func uncurry(t types.Type) (params []types.Type, result types.Type) {
	for arrow, ok := t.(*types.Arrow); ok; arrow, ok = t.(*types.Arrow) {
		params, t = append(params, arrow.Domain), arrow.Result
	}
	return params, t
}
