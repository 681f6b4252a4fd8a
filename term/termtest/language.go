package termtest

import (
	"errors"
	"fmt"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest/internal/plan"
	"github.com/meettypes/meet/types"
	"pgregory.net/rapid"
)

// A System is a set of typing rules.
type System int

// The systems, one for each kind of engine.
const (
	Rank2   System = iota // rank-2 intersection types, as in packages rank2 and setunify
	ML                    // Damas-Milner types, of closed terms
	Gradual               // rank 2 with dyn in annotations
	Liquid                // intersections of refinement types over [Qualifiers], of closed terms
)

// A Feature is a part of the language, or several joined by |. Names, functions
// and application are always there.
type Feature uint

// The features.
const (
	Literals    Feature = 1 << iota // integers and booleans
	Primitives                      // the prelude, (), strings, if, &&, ||, ; and assert; needs Literals
	Data                            // tuples, lists, patterns, match and function; needs Literals
	Annotations                     // on parameters and terms; needs Literals
	Lets                            // let
	Recursion                       // let rec and fix; needs Lets
	FreeNames                       // open terms

	// Everything is all the features. A language without it is the closed terms
	// of the pure lambda calculus.
	Everything = Literals | Primitives | Data | Annotations | Lets | Recursion | FreeNames
)

// What a system adds is a feature too, though not one that can be asked for.
const (
	intersections Feature = FreeNames << (1 + iota)
	dynamic
	refinements
	arrays
)

func (f Feature) has(g Feature) bool { return f&g == g }

// without removes g, and whatever needs it.
func (f Feature) without(g Feature) Feature {
	if g.has(Literals) {
		g |= Primitives | Data | Annotations
	}
	if g.has(Lets) {
		g |= Recursion
	}
	return f &^ g
}

// varied leaves some features out of half of all terms. A fault that needs
// several uses of one form is rare in terms that draw on all of them.
func (f Feature) varied(header *plan.Node) Feature {
	if !header.OneIn(4) {
		f &^= FreeNames
	}
	if header.OneIn(2) {
		for _, g := range []Feature{Literals, Primitives, Data, Lets, Recursion} {
			if header.OneIn(3) && !(g == Literals && f.has(dynamic|Annotations)) {
				f = f.without(g)
			}
		}
	}
	return f
}

// A Language says what to generate. The zero value is all of [Rank2].
//
// If a field is out of range, its generators fail the test that draws from them.
type Language struct {
	System System
	// Without is the features to leave out. Liquid cannot do without Literals
	// or Primitives.
	Without Feature
	// Size is the average number of forms that are chosen for a term, at most
	// 100. The default is 20.
	Size int
}

const (
	defaultSize = 20
	maxSize     = 100
)

var systemFeatures = map[System]Feature{
	Rank2:   Everything | intersections,
	ML:      Everything &^ FreeNames,
	Gradual: Everything | intersections | dynamic,
	Liquid:  Everything&^FreeNames | refinements | arrays,
}

func (l Language) features() Feature { return systemFeatures[l.System].without(l.Without) }

func (l Language) validate() error {
	switch {
	case systemFeatures[l.System] == 0:
		return fmt.Errorf("termtest: there is no System %d", l.System)
	case l.Without&^Everything != 0:
		return fmt.Errorf("termtest: there is no Feature %d", l.Without&^Everything)
	case l.Size < 0 || l.Size > maxSize:
		return fmt.Errorf("termtest: Size is %d, and must be from 0 to %d", l.Size, maxSize)
	case l.System == Liquid && !l.features().has(Primitives):
		return errors.New("termtest: Liquid needs Literals and Primitives")
	}
	return nil
}

func (l Language) tapes() *rapid.Generator[plan.Tape] {
	if l.Size == 0 {
		return plan.Tapes(defaultSize)
	}
	return plan.Tapes(l.Size)
}

// generator builds a value from each of the language's tapes.
func generator[V any](l Language, build func(plan.Tape) V) *rapid.Generator[V] {
	if err := l.validate(); err != nil {
		return failing[V](err)
	}
	return rapid.Map(l.tapes(), build)
}

func failing[V any](err error) *rapid.Generator[V] {
	return rapid.Custom(func(t *rapid.T) (none V) {
		t.Fatal(err)
		return none
	})
}

// A Sample is a term with one of its typings, which need not be the principal one.
type Sample struct {
	Term   term.Term
	Typing types.Typing
}

// String returns the sample as x : T |- term : U.
func (s Sample) String() string {
	judgement := term.Format(s.Term) + " : " + types.Typing{Type: s.Typing.Type}.String()
	if len(s.Typing.Context) == 0 {
		return judgement
	}
	return types.Typing{Context: s.Typing.Context, Type: &types.Con{Name: judgement}}.String()
}

// GoString is String, so that rapid's log of its draws can be read.
func (s Sample) GoString() string { return s.String() }

// Samples generates terms that are well typed by construction: each is read off
// a random derivation in the language's system. Shrinking keeps that so.
//
// When it is run, a term may fail or go on for ever. A [Liquid] sample does
// neither on arguments that one of its arms admits: it is a function of one or
// two integers, with an arm for each choice of signs under which it is safe.
func (l Language) Samples() *rapid.Generator[Sample] { return generator(l, l.sample) }

func (l Language) sample(tape plan.Tape) Sample {
	if l.System == Liquid {
		return signedSample(l.features(), tape)
	}
	return derivedSample(l.features(), tape)
}

// Terms generates terms of the language that pass [term.Validate], with no
// regard for types. Only those of [Liquid] use arrays.
func (l Language) Terms() *rapid.Generator[term.Term] { return generator(l, l.arbitrary) }

func (l Language) arbitrary(tape plan.Tape) term.Term { return arbitraryTerm(l.features(), tape) }

// Terms generates terms that pass [term.Validate] and mix all the systems'
// forms, for testing what reads any term: a printer, or an engine's refusals.
func Terms() *rapid.Generator[term.Term] {
	return generator(Language{}, func(tape plan.Tape) term.Term {
		return arbitraryTerm(Everything|intersections|dynamic|refinements|arrays, tape)
	})
}
