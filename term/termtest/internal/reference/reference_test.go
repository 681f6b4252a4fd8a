package reference_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/term/termtest/internal/reference"
	"github.com/meettypes/meet/types"
)

func TestBothReadings(t *testing.T) {
	const none, same = "", "="
	for _, test := range []struct {
		ml                     bool
		term, strict, generous string
	}{
		{false, `\x . x x`, `('a -> 'b) /\ 'a -> 'b`, same},
		{false, `(\x . x x) (\y . y)`, `'a -> 'a`, same},
		{false, `(\i . i) (\f . \x . f (f x))`, `('a -> 'a) -> 'a -> 'a`, same},
		{false, `(\x . \y . y y) 1`, `('a -> 'b) /\ 'a -> 'b`, same},
		{false, `(\i . i) (\x . x x)`, none, same},
		{false, `(\x . 1) (1 + true)`, none, same},
		{false, `fun g -> let h = g in (h 1, h true)`, `(int -> 'a) /\ (bool -> 'b) -> 'a * 'b`, same},
		{false, `fun g -> let h = g 1 in true`, `(int -> 'a) -> bool`, same},
		{false, `let twice f x = f (f x) in twice (fun x -> [x]) 1`, `int list list`, same},
		{false, `let rec f x = if true then 0 else f 1 + f true in f`, none, `'a -> int`},
		{false, `let f (x : 'a) = x in (f 1, f true)`, none, same},
		{false, `match (fun x -> x) with f -> (f 1, f true)`, none, `int * bool`},
		{false, `(\x : dyn . x x) (\x : dyn . x x)`, none, `dyn`},
		{false, `(\x : dyn -> int . x 1 2)`, none, same},
		{true, `\x . x x`, none, same},
		{true, `p`, none, same},
		{true, `let f x = x in (f 1, f true)`, `int * bool`, same},
		{true, `let f = (fun x -> x) (fun x -> x) in (f 1, f true)`, none, `int * bool`},
		{true, `fun g -> let h = g in (h 1, h true)`, none, same},
		{true, `let rec f x = if true then 0 else f 1 + f true in f`, none, same},
	} {
		if test.generous == same {
			test.generous = test.strict
		}
		for i, text := range []string{test.strict, test.generous} {
			rules := reference.Rules{ML: test.ml, Generous: i == 1}
			got, err := infer(t, rules, test.term)
			if text == none {
				if !errors.Is(err, reference.ErrIllTyped) {
					t.Errorf("%+v: %s: got %s and %v, want no type", rules, test.term, got, err)
				}
				continue
			}
			want, _ := syntax.ParseType(t.Context(), text)
			if ok, _ := types.Equivalent(t.Context(), got, types.Typing{Type: want}); !ok {
				t.Errorf("%+v: %s: got %s and %v, want %s", rules, test.term, got, err, text)
			}
		}
	}
}

func TestAnExponentialTypingIsAbandoned(t *testing.T) {
	var lets strings.Builder
	for i := range 40 {
		fmt.Fprintf(&lets, "let f%d x = f%d (f%[2]d x) in ", i+1, i)
	}
	for _, f0 := range []string{"fun x -> (x, x)", "p"} {
		if _, err := infer(t, reference.Rules{}, "let f0 = "+f0+" in "+lets.String()+"f40"); !errors.Is(err, reference.ErrTooLarge) {
			t.Errorf("from %s: got %v, want %v", f0, err, reference.ErrTooLarge)
		}
	}
}

func infer(t *testing.T, rules reference.Rules, text string) (types.Typing, error) {
	t.Helper()
	parsed, err := syntax.ParseTerm(t.Context(), text)
	if err != nil {
		t.Fatal(err)
	}
	return rules.Infer(parsed)
}
