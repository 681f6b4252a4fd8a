package termtest_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/term/termtest"
	"github.com/meettypes/meet/term/termtest/internal/observe"
	"github.com/meettypes/meet/term/termtest/internal/reference"
	"github.com/meettypes/meet/term/termtest/internal/rewrite"
	"github.com/meettypes/meet/types"
)

const extensionForms = `AddField Array ArrayPattern Char ExceptionPattern Field FieldPattern FieldValue Float For LetOpen
	RangePattern Record RecordPattern RemoveField SchemePattern SetField Try While`

// examples returns samples and arbitrary terms in turn.
func examples(l termtest.Language, count int) (all []term.Term) {
	for i := range count / 2 {
		all = append(all, l.Samples().Example(i).Term, l.Terms().Example(i))
	}
	return all
}

func TestExtensionsAreValidAndAllUsed(t *testing.T) {
	l := termtest.Language{System: termtest.Gradual, With: termtest.Extensions}
	seen := [2]map[string]bool{{}, {}}
	for i, u := range examples(l, 1000**scale) {
		if err := term.ValidateProgram(t.Context(), l.Program(u), l.Env(), term.Limits{}); err != nil {
			t.Fatalf("%s: %v", term.Format(u), err)
		}
		if diff := cmp.Diff(u, parseTerm(t, term.Format(u)), termtest.EquateTerms()); diff != "" {
			t.Fatalf("the term does not read back:\n%s", diff)
		}
		forms(seen[i%2], u)
	}
	for _, seen := range seen {
		if diff := cmp.Diff(slices.Sorted(strings.FieldsSeq(allForms+" "+extensionForms)), slices.Sorted(maps.Keys(seen))); diff != "" {
			t.Errorf("forms (-want +got):\n%s", diff)
		}
	}
}

func TestEachFeatureCanBeLeftOut(t *testing.T) {
	all := termtest.Language{With: termtest.Extensions}
	for feature, text := range map[termtest.Feature]string{
		termtest.Groups:       `\band\b`,
		termtest.Scalars:      `'.'|\d\.\d|\+\.|\^|land|char|float`,
		termtest.Variants:     `None|Some|Ok|Error|option|result`,
		termtest.Records:      `\{[ab]\b|\.[abc]\b|with [-+]?[ab]\b|\{\}`,
		termtest.Declarations: `Leaf|Node|left|right|item|Carry`,
		termtest.References:   `ref|:=|!|contents|item`,
		termtest.Arrays:       `\[\||[aA]rray`,
		termtest.Exceptions:   `raise|try|exception|Not_found|Failure|Carry`,
		termtest.Loops:        `while|for`,
		termtest.Modules:      `origin|M\.|open`,
		termtest.Schemes:      `'s\.`,
	} {
		shows := func(u term.Term) bool { return regexp.MustCompile(text).MatchString(term.Format(u)) }
		without := all
		without.Without = feature
		terms := examples(without, 100**scale)
		if i := slices.IndexFunc(terms, shows); i >= 0 {
			t.Errorf("%s is left out, but a term has it: %s", text, term.Format(terms[i]))
		}
		if !slices.ContainsFunc(examples(all, 60), shows) {
			t.Errorf("no term has %s", text)
		}
	}
}

func TestExtendedSamplesHaveTheirTypings(t *testing.T) {
	for i := range 1000 * *scale {
		l := termtest.Language{System: termtest.System(i % 2), With: termtest.Extensions, Without: termtest.Annotations * termtest.Feature(i/2%2)}
		if i%3 == 0 {
			l.With &= termtest.Feature(i/3) * 37 * termtest.Scalars
		}
		s := l.Samples().Example(i)
		rules := reference.Rules{ML: l.System == termtest.ML, Generous: l.Without == 0, Stateful: l.Env().State == term.Stateful}
		principal, err := rules.Infer(s.Term)
		if errors.Is(err, reference.ErrTooLarge) || len(s.Typing.String()) > 300 {
			continue // comparing two large typings may take very long
		}
		if _, ok, _ := types.Instance(t.Context(), s.Typing, principal); !ok {
			t.Fatalf("%v\nis not an instance of %s: %v", s, principal, err)
		}
	}
}

// stuck returns the error of a program that gets stuck when it is run.
func stuck(ctx context.Context, env *term.Env, p *term.Program) error {
	_, err := eval.Config{Env: env, Limits: term.Limits{Steps: 10_000}}.Run(ctx, p)
	if err != nil && term.Errors(err)[0].Kind == term.TypeError {
		return err
	}
	return nil
}

func TestExtendedSamplesRunAsTheirTypesSay(t *testing.T) {
	closed := termtest.Language{With: termtest.Extensions, Without: termtest.FreeNames}
	signed := termtest.Language{System: termtest.Liquid, With: termtest.Extensions, Size: 8}
	for i := range 200 * *scale {
		s := closed.Samples().Example(i)
		if err := stuck(t.Context(), closed.Env(), closed.Program(s.Term)); err != nil {
			t.Fatalf("%v\nis stuck: %v", s, err)
		}
		s = signed.Samples().Example(i)
		if problem := observe.Refute(t.Context(), s.Term, s.Typing.Type); problem != "" {
			t.Fatalf("%v\n%s", s, problem)
		}
	}
}

func TestSelfApplicationComesFirst(t *testing.T) {
	var illTyped []string
	laws := termtest.Laws{Language: termtest.Language{System: termtest.ML, With: termtest.Extensions}, Cases: 1}
	laws.Infer = func(ctx context.Context, u term.Term) (types.Typing, error) {
		typing, err := engine(byML).in(laws.Language)(ctx, u)
		if err != nil {
			illTyped = append(illTyped, term.Format(u))
		}
		return typing, err
	}
	if err := laws.Sound(t.Context()); err != nil || len(illTyped) == 0 || illTyped[0] != "fun x -> x x" {
		t.Errorf("got %v after the ill-typed terms %q, want fun x -> x x first", err, illTyped)
	}
}

// unrestricted is rank2 with references that it does not know to be mutable, and
// so with no value restriction.
func unrestricted(t *testing.T) inferFunc {
	env := &term.Env{Types: map[string]int{"ref": 1}, Primitives: map[string]types.Type{
		"ref": parseType(t, "'a -> 'a ref"), "!": parseType(t, "'a ref -> 'a"), ":=": parseType(t, "'a ref -> 'a -> unit"),
	}}
	return func(ctx context.Context, u term.Term) (types.Typing, error) {
		typings, err := byRank2(ctx, env, termtest.Language{}.Program(u))
		if err != nil || strings.Contains(term.Format(u), "contents") {
			return types.Typing{}, errors.New("no typing")
		}
		return typings[0], nil
	}
}

func TestBugsInExtensionsAreCaughtAndShrunk(t *testing.T) {
	records, references := termtest.Language{System: termtest.ML, With: termtest.Records}, termtest.Language{With: termtest.References}
	rows := regexp.MustCompile(`(; )?\.\.'\w+`)
	changingRows := func(change func(row string) string) inferFunc {
		return spoiled(engine(byML).in(records), func(typ types.Type) types.Type {
			return parseType(t, rows.ReplaceAllStringFunc(typ.String(), change))
		})
	}
	count := 0
	apart := func(row string) string {
		count++
		return fmt.Sprint(row, "_", count)
	}
	references.Without = termtest.FreeNames
	if err := (termtest.Laws{Language: records, Infer: changingRows(func(row string) string { return row }), Cases: 100}).Check(t.Context()); err != nil {
		t.Fatalf("without a bug: %v", err)
	}
	for _, test := range []struct {
		name     string
		language termtest.Language
		infer    inferFunc
		law      lawFunc
		nodes    int
	}{
		{"no value restriction", references, unrestricted(t), termtest.Laws.Sound, 16},
		{"a result forgets the row of its argument", records, changingRows(apart), termtest.Laws.Sound, 8},
		{"a row is closed", records, changingRows(func(string) string { return "" }), termtest.Laws.Principal, 8},
	} {
		t.Run(test.name, func(t *testing.T) {
			for seed := range 3 * *scale {
				c := counterexample(t, test.law(termtest.Laws{Language: test.language, Infer: test.infer, Seed: seed}, t.Context()))
				t.Log(c)
				if size := rewrite.Size(c.Term); size > test.nodes {
					t.Errorf("seed %d: %s has %d nodes, want at most %d", seed, term.Format(c.Term), size, test.nodes)
				}
			}
		})
	}
}
