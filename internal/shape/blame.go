// A failed unification leaves its types half merged, and a cycle is noticed
// long after the unification that closed it. So errors are not described when
// they are met. Unifications are numbered, and a definition that fails is run
// again up to a chosen one, which is then described before it is made and
// checked for cycles after. Bisection finds the first that goes wrong. A good
// definition pays nothing for this, and a bad one a logarithmic factor.

package shape

import (
	"fmt"
	"sort"
	"strconv"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A complaint is the format of an error, given the actual and expected types.
type complaint string

const (
	wrongTerm     complaint = "this expression has type %s, but %s is expected"
	wrongPattern  complaint = "this pattern fits values of type %s, but the value has type %s"
	wrongBranch   complaint = "this expression has type %s, but %s is expected, because the if has no else"
	wrongOrSide   complaint = "a name has type %s on the right of this pattern, but %s on the left"
	wrongFunction complaint = "this expression is a function, of type %s, but %s is expected"
)

// expect unifies the type of a term or pattern with what its context wants.
func (c *checker) expect(at term.Node, actual, expected *node, format complaint) {
	if c.unifications++; c.unifications == c.suspect {
		c.examine(at.Location(), actual, expected, format)
	}
	if c.trace != nil && c.suspect == 0 && c.find(actual) != c.find(expected) {
		constraint := fmt.Sprintf("%s = %s", c.show(actual), c.show(expected))
		step := term.Step{Rule: "Unify", Span: at.Location(), Constraint: constraint, Outcome: "fails"}
		if !c.unify(actual, expected) {
			c.trace(step)
			c.disagree(at)
		}
		step.Outcome = "both are " + c.show(actual).String()
		c.trace(step)
	} else if !c.unify(actual, expected) {
		c.disagree(at)
	}
}

// disagree ends an attempt with an error that try will replace by a better one.
func (c *checker) disagree(at term.Node) {
	c.fail(term.TypeError, at.Location(), "the types here do not agree")
}

// examine makes the suspected unification, and ends the attempt.
func (c *checker) examine(at term.Span, actual, expected *node, format complaint) {
	show := c.newDisplay()
	err := term.Errorf(term.TypeError, at, string(format), show(actual), show(expected))
	if !c.unify(actual, expected) {
		budget.Abort(err)
	}
	switch unsettled := c.Try(c.settle); {
	case unsettled == nil:
		c.acquitted = true
	case unsettled.Kind == term.TypeError:
		err.Message += ", so " + cyclic
	default:
		err = unsettled
	}
	budget.Abort(err)
}

// try runs infer, which must leave no trace if it is undone, and returns its
// first error.
func (c *checker) try(infer func()) *term.Error {
	run := func(suspect int) *term.Error {
		before := c.checkpoint()
		c.unifications, c.suspect, c.acquitted = 0, suspect, false
		err := c.Try(func() { infer(); c.settle() })
		if err != nil {
			c.restore(before)
		}
		if c.acquitted {
			return nil
		}
		return err
	}
	err := run(0)
	last := c.unifications
	if err == nil || last == 0 {
		return err
	}
	// Usually all was well until the last unification.
	first := last
	if last > 1 && run(last-1) != nil {
		first = 1 + sort.Search(last-2, func(i int) bool { return run(i+1) != nil })
	}
	if earlier := run(first); earlier != nil {
		return earlier
	}
	return err
}

func (c *checker) fail(kind term.ErrorKind, at term.Span, format string, args ...any) {
	budget.Abort(term.Errorf(kind, at, format, args...))
}

// displaySize is the most nodes of a type that a message shows.
const displaySize = 120

// newDisplay returns a function that turns nodes into types for one message,
// naming their variables consistently. It is safe on cyclic graphs.
func (g *graph) newDisplay() func(*node) types.Type {
	names := map[*node]types.Type{}
	var room int
	var show func(*node) types.Type
	show = func(n *node) types.Type {
		if room--; room < 0 {
			return &types.Con{Name: "..."}
		}
		if n = g.find(n); n.kind != variable {
			return n.rebuild(n.args[:min(len(n.args), displaySize+1)], show)
		}
		if names[n] == nil {
			name := letter(len(names))
			if n.level == weak {
				name = "_" + name
			}
			names[n] = &types.Var{Name: name}
		}
		return names[n]
	}
	return func(n *node) types.Type {
		room = displaySize
		return show(n)
	}
}

// letter returns the i-th of a, b, ..., z, a1, b1, ...
func letter(i int) string {
	name := string(rune('a' + i%26))
	if i >= 26 {
		name += strconv.Itoa(i / 26)
	}
	return name
}

func arguments(n int) string {
	if n == 1 {
		return "1 argument"
	}
	return fmt.Sprintf("%d arguments", n)
}
