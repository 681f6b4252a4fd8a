// Every generator of terms walks a plan, and turns each node into a form with
// about as many parts as the node has kids. This file has what they share.

package termtest

import (
	"iter"
	"math/big"
	"slices"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest/internal/plan"
)

// at builds nodes with no position.
var at term.At

// There are few names, so that they often hide each other.
var (
	boundNames = []string{"x", "y", "z", "f", "g", "h", "k", "m"}
	freeNames  = []string{"p", "q", "r"}
)

// A form is one way to build a node.
type form[F any] struct {
	weight int
	needs  Feature
	build  F
}

// candidates yields the forms that the features allow, from the one that n
// chooses and round to the one before it.
func candidates[F any](n *plan.Node, features Feature, forms []form[F]) iter.Seq[F] {
	total := 0
	for _, f := range forms {
		total += f.weight
	}
	first := 0
	for choice := n.Form(total); choice >= forms[first].weight; first++ {
		choice -= forms[first].weight
	}
	if !features.has(forms[first].needs) {
		first = n.Form(min(2, len(forms))) // the first forms are the lambda calculus
	}
	return func(yield func(F) bool) {
		for i := range forms {
			if f := forms[(first+i)%len(forms)]; features.has(f.needs) && !yield(f.build) {
				return
			}
		}
	}
}

// chosen returns the first of the candidates.
func chosen[F any](n *plan.Node, features Feature, forms []form[F]) (build F) {
	for build = range candidates(n, features, forms) {
		break
	}
	return build
}

// binderName returns a name for a binder under depth others. Now and then it
// hides one of them, but it is never one of those taken.
func binderName(n *plan.Node, depth int, taken ...string) string {
	if depth > 0 && n.OneIn(10) {
		depth = n.Pick(depth)
	}
	name := boundNames[depth%len(boundNames)]
	for slices.Contains(taken, name) {
		name += "'"
	}
	return name
}

// nearby returns the items, starting with one that is likely to be near the end
// and going backwards. Counting from the end keeps the choice the same when
// shrinking removes an outer binder.
func nearby[T any](n *plan.Node, items []T) []T {
	order := slices.Clone(items)
	slices.Reverse(order)
	skip := 0
	for skip < len(order)-1 && n.OneIn(2) {
		skip++
	}
	return slices.Concat(order[skip:], order[:skip])
}

// A literal is both a term and a pattern.
type literal interface {
	term.Term
	term.Pattern
}

// literalOf returns a literal of the named base type, or nil for any other type.
func literalOf(n *plan.Node, base string) literal {
	switch base {
	case "int":
		if n.OneIn(40) {
			return &term.Int{Value: new(big.Int).Lsh(big.NewInt(1), 64)}
		}
		return at.Int(plan.Among[int64](n, 0, 1, 2, -1, 3, -7))
	case "bool":
		return at.Bool(n.OneIn(2))
	case "unit":
		return at.Unit()
	case "string":
		return &term.String{Value: plan.Among(n, "", "a", "two\n\"lines\"")}
	}
	return nil
}

// baseName picks one of the base types of a language that has Literals.
func baseName(n *plan.Node, features Feature) string {
	if features.has(Primitives) && n.OneIn(5) {
		return plan.Among(n, "unit", "string")
	}
	return plan.Among(n, "int", "bool", "int")
}

// primitives returns the names in the prelude that take so many arguments, and
// neither read nor print.
func primitives(features Feature, arity int) []string {
	table := []struct {
		arity int
		needs Feature
		names []string
	}{
		{1, 0, []string{"succ", "not", term.Negate, "abs", "pred", "ignore"}},
		{1, Data, []string{"fst", "snd", "List.length", "List.hd", "List.tl"}},
		{1, Recursion, []string{"fix"}},
		{1, Data | arrays, []string{"Array.length"}},
		{2, 0, []string{"+", "=", "-", "<", "*", "min", "max", "<>", "<=", ">", ">=", "/", "mod"}},
		{2, Data | arrays, []string{"Array.make", "Array.get"}},
		{3, Data | arrays, []string{"Array.set"}},
	}
	var names []string
	for _, row := range table {
		if row.arity == arity && features.has(row.needs) {
			names = append(names, row.names...)
		}
	}
	return names
}

func named(name string) *term.VarPattern { return &term.VarPattern{Name: name} }

func consPattern(head, tail term.Pattern) term.Pattern {
	return &term.ConstructPattern{Name: term.Cons, Args: []term.Pattern{head, tail}}
}

func cons(head, tail term.Term) term.Term {
	return &term.Construct{Name: term.Cons, Args: []term.Term{head, tail}}
}

func letIn(p term.Pattern, value, body term.Term) term.Term {
	return &term.Let{Bindings: []*term.Binding{{Pattern: p, Value: value}}, Body: body}
}

func connective(n *plan.Node, left, right term.Term) term.Term {
	return plan.Among[term.Term](n, &term.And{Left: left, Right: right}, &term.Or{Left: left, Right: right})
}

// groupSize picks the number of bindings in a let, which is 2 about once in so many.
func groupSize(n *plan.Node, features Feature, oneIn int) int {
	if n.OneIn(oneIn) && features.has(Groups) {
		return 2
	}
	return 1
}
