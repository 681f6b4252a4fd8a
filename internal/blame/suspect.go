// A suspect is put into words from the type of its probe, which is a function from
// what the place has to what its context wants.

package blame

import (
	"strings"
	"unicode"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A suspect is a place that could be at fault.
type suspect struct {
	edit
	shown  int // the place that the error points to: that of the edit, or the call that it heads
	others int // the errors that are left without it
	err    *term.Error
	hint   string
	score  int
}

// A clash is the two types of a suspect, in a graph of their own.
type clash struct {
	*unify.Graph
	actual, expected unify.Node
}

// node returns a type whose variables are its own.
func (c clash) node(t types.Type) unify.Node {
	im := unify.Importer{Graph: c.Graph, Other: func(types.Type) unify.Node { return c.Fresh(unify.Var) }}
	return im.Import(types.Erase(t))
}

// describe returns a suspect with its error, if its types do clash. The function of a
// call is a suspect both alone and with its arguments, and an operator only with them.
func (s *search) describe(one suspect, probe types.Type) []*suspect {
	c := clash{Graph: unify.New(s.Budget, &unify.Symbols{})}
	c.Exact = true
	t, complaint := s.places[one.at].term, WrongTerm
	call, given := s.callOf(one.at)
	op, _ := t.(*core.Operation)
	sides, result := c.uncurry(c.node(probe))
	switch {
	case len(sides) == 0:
		return nil
	case one.change == cut:
		c.actual, c.expected = sides[0], c.curry(sides[1:], result)
		if parent := s.places[one.at].parent; lacksElse(t) || parent >= 0 && lacksElse(s.places[parent].term) && one.at > parent+1 {
			complaint = WrongBranch
		}
	case lacksElse(op) && len(sides) > 1:
		c.actual, c.expected, complaint = c.node(op.Op.Result), c.curry(sides[2:], result), WrongBranch
		if !c.Unify(sides[1], c.expected, nil) || !c.Fits(sides[0], c.node(types.Bool())) {
			return nil // an else would not mend it
		}
	default:
		c.actual, c.expected, complaint = c.node(asFunction(op)), c.curry(sides, result), wrongBuilder
	}
	if isOperator(t) && given > 0 {
		complaint, one.shown = wrongOperator, call
	}
	one.hint = c.hint(t, one.change, given)
	all := []*suspect{&one}
	if one.err = s.errorOf(&one, c, given, complaint); one.err == nil {
		return nil
	}
	if given > 0 && one.shown != call {
		whole := one
		whole.shown = call
		whole.err = s.errorOf(&whole, c, given, wrongCallee)
		all = append(all, &whole)
	}
	return all
}

func (s *search) errorOf(one *suspect, c clash, given int, complaint Complaint) *term.Error {
	source := s.places[one.at].source()
	err := Clash(&unify.Printer{Graph: c.Graph}, source, c.actual, c.expected, complaint)
	if err == nil {
		return nil
	}
	if params, result := c.uncurry(c.actual); len(params) < given && c.Kind(result) != unify.Var {
		err = Overapplied(source, err.Actual, given)
	}
	if one.hint != "" {
		err.Message += "; " + one.hint
	}
	err.Span = s.places[one.shown].source().Location()
	return err
}

// callOf returns the whole call that a place is the function of, and its number of arguments.
func (s *search) callOf(at int) (call, given int) {
	for call = at; s.places[call].parent >= 0; given++ {
		parent := s.places[call].parent
		if app, ok := s.places[parent].term.(*core.App); !ok || app.Func != s.places[call].term {
			break
		}
		call = parent
	}
	return call, given
}

// asFunction returns the scheme of an operation as a function of its operands.
func asFunction(op *core.Operation) types.Type {
	t := op.Op.Result
	for i := len(op.Args) - 1; i >= 0; i-- {
		t = types.Func(op.Op.Operand(i).Type, t)
	}
	return t
}

func lacksElse(t core.Term) bool {
	op, ok := t.(*core.Operation)
	return ok && !op.Implicit && len(op.Args) == 2 && op.Op.Operand(1).Role == core.LoneBranch
}

func isApp(t core.Term) bool {
	_, ok := t.(*core.App)
	return ok
}

func isOperator(t core.Term) bool {
	v, ok := t.(*core.Var)
	if !ok {
		return false
	}
	wordy := func(r rune) bool { return r == '_' || unicode.IsLetter(r) }
	return v.Binder.Name == "mod" || !strings.ContainsFunc(v.Binder.Name, wordy)
}
