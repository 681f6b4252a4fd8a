package smttext_test

import (
	"context"
	"errors"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/internal/smttext"
	"github.com/meettypes/meet/smt"
)

var x, y = smt.Var("x", smt.IntSort), smt.Var("y", smt.IntSort)

func graph(t *testing.T, term *smt.Term) *smttext.Graph {
	g, err := smttext.NewGraph(t.Context(), term)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestAppend(t *testing.T) {
	sum, negation := smt.Add(x, y), smt.Neg(x)
	square := smt.Mul(sum, sum)
	for want, term := range map[string]*smt.Term{
		"(distinct x!i (- 3))":  smt.Ne(x, smt.Int(-3)),
		"(p%27!ibb x!i true)":   smt.Apply("p'", smt.BoolSort, x, smt.Bool(true)),
		"(let ((n!0 x!i)) n!0)": smt.Mod(x, smt.Int(0)),
		"(let ((n!0 x!i)) (ite (>= n!0 0) (div n!0 2) (- (div (- n!0) 2))))":                   smt.Div(x, smt.Int(2)),
		"(let ((t!0 (+ x!i y!i))(t!1 (- x!i))) (let ((t!2 (* t!0 t!0))) (+ t!2 t!2 t!1 t!1)))": smt.Add(square, square, negation, negation),
	} {
		if got, err := graph(t, term).Append(t.Context(), nil); string(got) != want || err != nil {
			t.Errorf("got %s, %v; want %s", got, err, want)
		}
	}
}

func TestNamesAreDistinctSimpleSymbols(t *testing.T) {
	simple, seen := regexp.MustCompile(`^([A-Za-z_%][A-Za-z0-9_%]*)?![ib]+$`), map[string]bool{}
	names := []string{"", "%00", "x!i"}
	for b := range 256 {
		names = append(names, string([]byte{byte(b)}), string([]byte{'x', byte(b)}))
	}
	for _, name := range names {
		for _, symbol := range []*smt.Term{smt.Var(name, smt.IntSort), smt.Var(name, smt.BoolSort), smt.Apply(name, smt.IntSort, x)} {
			text := smttext.Name(symbol)
			if !simple.MatchString(text) || seen[text] {
				t.Errorf("%q is written %q", name, text)
			}
			seen[text] = true
		}
	}
}

func TestSharingAndCancellation(t *testing.T) {
	term := x
	for range 5000 {
		term = smt.Div(term, term)
	}
	g := graph(t, term)
	if text, err := g.Append(t.Context(), nil); len(text) > 5000*200 || err != nil {
		t.Errorf("got %d bytes, %v", len(text), err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, walking := smttext.NewGraph(ctx, term)
	if _, writing := g.Append(ctx, nil); !errors.Is(walking, context.Canceled) || !errors.Is(writing, context.Canceled) {
		t.Errorf("got %v and %v", walking, writing)
	}
	if _, err := smttext.NewGraph(t.Context(), smt.Not(x)); err == nil {
		t.Error("an ill-sorted term is accepted")
	}
}

// From -9, halving reaches 0 if division truncates, and otherwise stops at -1.
func TestZ3ReadsHornClauses(t *testing.T) {
	reached := func(n *smt.Term) *smt.Term { return smt.Apply("reached|", smt.BoolSort, n) }
	for avoided, want := range map[int64]string{1: "sat\n", 0: "unsat\n"} {
		text := smttext.AppendDeclaration([]byte("(set-logic HORN)\n"), reached(x))
		half, before := smt.Var("half", smt.IntSort), []*smt.Term{reached(x)}
		for _, clause := range []smttext.Clause{
			{Constraint: smt.Eq(x, smt.Int(-9)), Head: reached(x)},
			{Body: before, Constraint: smt.Eq(half, smt.Div(x, smt.Int(2))), Head: reached(half)},
			{Body: before, Constraint: smt.Eq(x, smt.Int(avoided))},
		} {
			var err error
			if text, err = clause.Append(t.Context(), text); err != nil {
				t.Fatal(err)
			}
		}
		z3 := exec.Command(testenv.Tool(t, "z3"), "-in", "-T:20")
		z3.Stdin = strings.NewReader(string(text) + "(check-sat)\n")
		if got, err := z3.Output(); string(got) != want {
			t.Errorf("got %q, %v; want %q for\n%s", got, err, want, text)
		}
	}
}
