// A hint names a plain slip. It is given only if the types would agree without that slip.

package blame

import (
	"fmt"
	"slices"
	"strings"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// mostSwapped is the most arguments among which a swap is looked for.
const mostSwapped = 8

// hint returns the hint for a term that is given so many arguments, or "".
func (c clash) hint(t core.Term, how change, given int) string {
	switch op, _ := t.(*core.Operation); {
	case how == loosen && op.Op.Name == term.Cons:
		return c.insteadOf(term.Cons)
	case how == loosen:
		return ""
	case given > 0 && isOperator(t) && t.(*core.Var).Binder.Scheme != nil:
		return c.insteadOf(t.(*core.Var).Binder.Name)
	case given > 0:
		return c.misapplied(given)
	}
	return c.unapplied()
}

// insteadOf names the operator that is often mistaken for one, if that would fit.
func (c clash) insteadOf(operator string) string {
	var other string
	var typ types.Type
	element := &types.Var{Name: "a"}
	list := types.List(element)
	switch operator {
	case "+", "-", "*", "/":
		other, typ = operator+".", types.Func(types.Float(), types.Float(), types.Float())
	case "+.", "-.", "*.", "/.":
		other, typ = strings.TrimSuffix(operator, "."), types.Func(types.Int(), types.Int(), types.Int())
	case term.Cons:
		other, typ = "@", types.Func(list, list, list)
	case "@":
		other, typ = term.Cons, types.Func(element, list, list)
	}
	if other == "" || !c.Fits(c.node(typ), c.expected) {
		return ""
	}
	return fmt.Sprintf("did you mean %s for %s?", other, operator)
}

// unapplied explains a function that stands where its result should.
func (c clash) unapplied() string {
	missing := 0
	for t := c.actual; c.Kind(t) == unify.Arrow && c.Kind(c.expected) != unify.Var; {
		t, missing = c.Parts(t)[1], missing+1
		if c.Kind(t) == c.Kind(c.expected) && c.Fits(t, c.expected) {
			return "it may need " + strings.Replace(core.Arguments(missing), " ", " more ", 1)
		}
	}
	return ""
}

// misapplied explains a function whose arguments are there, but not as it takes them.
func (c clash) misapplied(given int) string {
	args, result := c.uncurry(c.expected)
	if len(args) < given {
		return ""
	}
	args, result = args[:given], c.curry(args[given:], result)
	fits := func(args ...unify.Node) bool { return c.Fits(c.actual, c.curry(args, result)) }
	for j := range min(given, mostSwapped) {
		for i := range j {
			swapped := slices.Clone(args)
			swapped[i], swapped[j] = args[j], args[i]
			if fits(swapped...) {
				return fmt.Sprintf("arguments %d and %d may be swapped", i+1, j+1)
			}
		}
	}
	tuple := c.Symbols.Of(types.TupleName)
	if parts := c.Parts(args[0]); c.Alike(args[0], c.Con(tuple, parts...)) && fits(slices.Concat(parts, args[1:])...) {
		return "it takes its arguments one after another, not as a tuple"
	}
	if given > 1 && fits(c.Con(tuple, args...)) {
		return "it takes its arguments as one tuple"
	}
	return ""
}

func (c clash) uncurry(t unify.Node) (params []unify.Node, result unify.Node) {
	for ; c.Kind(t) == unify.Arrow; t = c.Parts(t)[1] {
		params = append(params, c.Parts(t)[0])
	}
	return params, t
}

func (c clash) curry(params []unify.Node, result unify.Node) unify.Node {
	for _, p := range slices.Backward(params) {
		result = c.Arrow(p, result)
	}
	return result
}

// withMissingRec returns err, with a hint if it is about a name that is used in the
// function which defines it.
func (s *search) withMissingRec(err *term.Error) *term.Error {
	at, ok := s.bySource[err.Node]
	if err.Code != term.UnboundName || !ok {
		return err
	}
	for ; at >= 0; at = s.places[at].parent {
		bindings := s.decl.Bindings
		if parent := s.places[at].parent; parent >= 0 {
			bindings = nil
			if let, ok := s.places[parent].term.(*core.Let); ok {
				bindings = let.Bindings
			}
		}
		s.Spend(1 + len(bindings))
		_, function := s.places[at].term.(*core.Lambda)
		inside := slices.ContainsFunc(bindings, func(b *core.Binding) bool { return b.Value == s.places[at].term })
		if i := slices.IndexFunc(bindings, func(b *core.Binding) bool { return defines(b, err.Name) }); function && inside && i >= 0 {
			return with(err, func(err *term.Error) {
				err.Message, err.Suggestion = "the name "+err.Name+" is not defined; to use it in its own definition, write let rec", ""
				err.Related = []term.Related{{Span: bindings[i].Pattern.Location(), Message: "this definition is not recursive"}}
			})
		}
	}
	return err
}

// defines reports whether a binding is of the one name, which a module may qualify.
func defines(b *core.Binding, name string) bool {
	binder, _ := core.Plain(core.Bare(b.Pattern))
	return binder != nil && (binder.Name == name || strings.HasSuffix(binder.Name, "."+name))
}
