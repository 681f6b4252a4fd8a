// The forms that [Language.With] adds. Most are operations, which are listed here
// as source with () for each part. Package signature finds those parts and their
// types, so one row serves both arbitrary terms and samples.

package termtest

import (
	"iter"
	"slices"
	"sync"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest/internal/plan"
	"github.com/meettypes/meet/term/termtest/internal/rewrite"
	"github.com/meettypes/meet/term/termtest/internal/signature"
)

type template struct {
	needs  Feature
	parsed func() term.Term
}

func templates(needs Feature, sources ...string) (all []template) {
	for _, source := range sources {
		all = append(all, template{needs, sync.OnceValue(func() term.Term { return signature.Parse(source) })})
	}
	return all
}

// Within a type, the operations that build its simplest values come first.
var operations = slices.Concat(
	templates(Scalars, "'a'", `'\n'`, "1.5", "-0.25"),
	templates(Variants, "None", "Some ()", "Ok ()", "Error ()"),
	templates(Records, "{}", "{a = ()}", "{b = (); a = ()}", "{b = (); c = ()}", "().a", "().b", "().a", "().c", "{() with a = ()}",
		"{() with b = (); c = ()}", "{() with +a = ()}", "{() with +b = ()}", "{() with -a}", "{() with -b}"),
	templates(Declarations, "Leaf", "Node ((), ())", "{left = (); right = ()}", "().left", "().right", "{() with right = ()}"),
	templates(References, "{contents = ()}", "().contents"),
	templates(References|Declarations, "{item = ()}", "().item", "().item <- ()"),
	templates(Arrays, "[||]", "[|()|]", "[|(); ()|]"),
	templates(Exceptions, "Not_found", "Failure ()"),
	templates(Exceptions|Declarations, "Carry ()"),
	templates(Loops, "while () do () done"),
)

// Each of these is a function whose one case has the pattern.
var patternOperations = slices.Concat(
	templates(Scalars, "function 'a' -> ()", "function '0' .. '9' -> ()", "function 1.5 -> ()"),
	templates(Variants, "function None -> ()", "function Some _ -> ()", "function Ok _ -> ()", "function Error _ -> ()"),
	templates(Records, "function {a = _} -> ()", "function {b = _; a = _} -> ()"),
	templates(Declarations, "function Leaf -> ()", "function Node (_, _) -> ()", "function {right = _} -> ()"),
	templates(References|Declarations, "function {item = _} -> ()"),
	templates(Arrays, "function [|_|] -> ()"),
	templates(Exceptions, "function Not_found -> ()", "function Failure _ -> ()"),
	templates(Exceptions|Declarations, "function Carry _ -> ()"),
)

// instances yields a new copy of each template that the features allow, from
// one that n picks and round to the one before it.
func instances(n *plan.Node, features Feature, all []template) iter.Seq[term.Term] {
	allowed := slices.DeleteFunc(slices.Clone(all), func(t template) bool { return !features.has(t.needs) })
	first := n.Pick(max(len(allowed), 1))
	return func(yield func(term.Term) bool) {
		for i := range allowed {
			if !yield(rewrite.Changes{}.Copy(allowed[(first+i)%len(allowed)].parsed())) {
				return
			}
		}
	}
}

func patternOf(t term.Term) term.Pattern { return t.(*term.Function).Cases[0].Pattern }

// suits reports whether an operation with so many parts makes good use of n's kids.
func suits(n *plan.Node, parts int) bool { return min(parts, 2) == len(n.Kids) }

// operators returns the names outside the prelude that take so many arguments.
func operators(features Feature, arity int) (names []string) {
	for _, row := range []struct {
		arity int
		needs Feature
		names []string
	}{
		{0, Modules, []string{signature.Origin, "M.origin", "M.N.same"}},
		{1, Modules, []string{"M.N.same"}},
		{1, References, []string{"ref", "!", "ref"}},
		{1, Exceptions, []string{"raise"}},
		{1, Arrays, []string{"Array.length"}},
		{2, Arrays, []string{"Array.make", "Array.get"}},
		{2, References, []string{":=", ":="}},
		{2, Scalars, []string{"+.", "^", "land", "String.get"}},
		{3, Arrays, []string{"Array.set"}},
	} {
		if min(row.arity, 2) == arity && features.has(row.needs) {
			names = append(names, row.names...)
		}
	}
	return names
}

// extended returns forms, and after them those of more that the features allow. A
// language without extensions thus makes the same choices whatever more has.
func extended[F any](features Feature, forms []form[F], more ...form[F]) []form[F] {
	for _, f := range more {
		if features&Extensions != 0 && features.has(f.needs) {
			forms = append(forms, f)
		}
	}
	return forms
}
