package termtest

import (
	"errors"
	"fmt"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest/internal/plan"
	"github.com/meettypes/meet/term/termtest/internal/signature"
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

	// Everything is all the features above. A language without it is the closed terms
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

// Groups is let … and …. Like the features above, it is there unless left out. It needs Lets.
const Groups Feature = arrays << 1

// The extensions, which are there only if [Language.With] has them. All need Literals.
const (
	Scalars      Feature = Groups << (1 + iota) // characters and floats, and operators on them, on strings and on bits
	Variants                                    // option and result
	Records                                     // structural records, with fields added and removed
	Declarations                                // a variant, records and an exception that [Language.Program] declares
	References                                  // ref, ! and :=, and with Declarations a mutable field
	Arrays                                      // array literals and patterns, and the prelude's functions on arrays
	Exceptions                                  // raise, try, and match with exception; needs Data
	Loops                                       // while and for
	Modules                                     // qualified names and let open, of a module that [Language.Program] declares
	Schemes                                     // let rec f : 'a. T; needs Recursion and Annotations

	// Extensions is all the extensions.
	Extensions = Scalars | Variants | Records | Declarations | References | Arrays | Exceptions | Loops | Modules | Schemes
)

// unrestricted derives terms as if there were no value restriction, so some are ill typed.
const unrestricted = Schemes << 1

func (f Feature) stateful() bool { return f&(References|Arrays) != 0 }

func (f Feature) has(g Feature) bool { return f&g == g }

// without removes g, and whatever needs it.
func (f Feature) without(g Feature) Feature {
	if g.has(Literals) {
		g |= Primitives | Data | Annotations | Extensions
	}
	if g.has(Lets) {
		g |= Recursion | Groups
	}
	if g.has(Data) {
		g |= Exceptions
	}
	if g&(Recursion|Annotations) != 0 {
		g |= Schemes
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
			if header.OneIn(3) && !(g == Literals && (f.has(dynamic|Annotations) || f&Extensions != 0)) {
				f = f.without(g)
			}
		}
	}
	// State stays, since a typing found without it may not hold with it.
	if f&Extensions != 0 && header.OneIn(2) {
		for g := Scalars; g <= Schemes; g <<= 1 {
			if header.OneIn(2) && !g.stateful() {
				f &^= g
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
	// Without is the features to leave out, even if With has them. Liquid cannot
	// do without Literals or Primitives.
	Without Feature
	// Size is the average number of forms that are chosen for a term, at most
	// 100. The default is 20.
	Size int
	// With is the extensions to add. Terms that have them are to be typed in
	// [Language.Env], and as the last part of [Language.Program]. References and
	// Arrays bring the value restriction with them.
	With Feature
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

func (l Language) features() Feature {
	return (systemFeatures[l.System] | Groups | l.With).without(l.Without)
}

// Env returns an environment for the language's terms. If there are extensions it
// has the library's operators, and if they have state, the switch for it is on.
func (l Language) Env() *term.Env {
	env := &term.Env{}
	if l.features()&Extensions != 0 {
		env.Library = signature.Library
	}
	if l.features().stateful() {
		env.State = term.Stateful
	}
	return env
}

// Program returns t as a bare expression, after the declarations that the
// language's terms may use. Only [Declarations] and [Modules] need any.
func (l Language) Program(t term.Term) *term.Program {
	var declarations [][]term.Decl
	features := l.features()
	if features.has(Declarations) {
		declarations = append(declarations, signature.Data)
	}
	if features.has(Declarations | References) {
		declarations = append(declarations, signature.State)
	}
	if features.has(Modules) {
		declarations = append(declarations, signature.Modules)
	}
	return signature.Program(t, declarations...)
}

func (l Language) validate() error {
	const features = Everything | Groups | Extensions
	switch {
	case systemFeatures[l.System] == 0:
		return fmt.Errorf("termtest: there is no System %d", l.System)
	case (l.Without|l.With)&^features != 0:
		return fmt.Errorf("termtest: there is no Feature %d", (l.Without|l.With)&^features)
	case l.With&^Extensions != 0:
		return fmt.Errorf("termtest: With has the Feature %d, which is no extension", l.With&^Extensions)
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

// Terms generates terms of the language with no regard for types. In
// [Language.Program] they pass [term.ValidateProgram].
func (l Language) Terms() *rapid.Generator[term.Term] { return generator(l, l.arbitrary) }

func (l Language) arbitrary(tape plan.Tape) term.Term { return arbitraryTerm(l.features(), tape) }

// Terms generates terms that pass [term.Validate] and mix all the systems'
// forms, for testing what reads any term: a printer, or an engine's refusals.
// They have no extensions.
func Terms() *rapid.Generator[term.Term] {
	return generator(Language{}, func(tape plan.Tape) term.Term {
		return arbitraryTerm(Everything|Groups|intersections|dynamic|refinements|arrays, tape)
	})
}
