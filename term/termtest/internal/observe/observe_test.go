package observe_test

import (
	"testing"

	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/term/termtest/internal/observe"
	"github.com/meettypes/meet/types"
)

func parseType(t *testing.T, text string) types.Type {
	t.Helper()
	typ, err := syntax.ParseType(t.Context(), text)
	if err != nil {
		t.Fatal(err)
	}
	return typ
}

// Each true type has a false twin.
func TestRefute(t *testing.T) {
	for _, test := range []struct{ term, right, wrong string }{
		{`fun x -> - x`, `({v >= 0} -> {v <= 0}) /\ ({v <= 0} -> {v >= 0})`, `({v >= 0} -> {v <= 0}) /\ ({v <= 0} -> {v <= 0})`},
		{`fun x y -> x / y`, `int -> {v <> 0} -> int`, `int -> {v >= 0} -> int`},
		{`max`, `x:int -> y:int -> {v >= x && v >= y}`, `x:int -> y:int -> {v > x || v > y}`},
		{`List.hd`, `{v:'a list | len v > 0} -> 'a`, `'a list -> 'a`},
		{`fun a -> a.(0)`, `{v:{v > 0} array | len v > 0} -> {v > 0}`, `{v:int array | len v > 0} -> {v > 0}`},
		{`fun (x, b) -> [x]`, `{v > 0} * bool -> {v > 0} list`, `{v >= 0} * bool -> {v > 0} list`},
		{`fun f -> f (f 1)`, `({v >= 0} -> {v >= 0}) -> {v >= 0}`, `({v >= 0} -> int) -> int`},
		{`(1, succ)`, `int * (x:int -> {v > x})`, `int * (x:int -> {v < x})`},
		{`fun x -> x > 0`, `x:int -> {v:bool | v <=> x > 0}`, `x:int -> {v:bool | v <=> x >= 0}`},
		{`let rec f x = if x > 0 then f x else 1 in f`, `{v > 0} -> {v < 0}`, `int -> {v < 0}`},
		{`1`, `{v > unknown}`, `bool`},
	} {
		parsed, err := syntax.ParseTerm(t.Context(), test.term)
		if err != nil {
			t.Fatal(err)
		}
		if problem := observe.Refute(t.Context(), parsed, parseType(t, test.right)); problem != "" {
			t.Errorf("%s : %s is refuted: %s", test.term, test.right, problem)
		}
		if observe.Refute(t.Context(), parsed, parseType(t, test.wrong)) == "" {
			t.Errorf("%s : %s is not refuted", test.term, test.wrong)
		}
	}
}

func TestGap(t *testing.T) {
	for _, test := range []struct{ inferred, known, want string }{
		{`x:int -> {v = x}`, `({v >= 0} -> {v >= 0}) /\ (int -> int)`, ""},
		{`({v >= 0} -> {v >= 0}) /\ ({v <= 0} -> {v <= 0})`, `{v = 0} -> {v = 0}`, ""},
		{`'a -> 'b -> 'a`, `{v >= 0} -> int -> {v >= 0}`, ""},
		{`'a -> 'a -> 'a`, `{v >= 0} -> int -> {v >= 0}`, "applied to 0 and -1, the inferred type lets it give -1"},
		{`int -> int`, `{v >= 0} -> {v >= 0}`, "applied to 0, the inferred type lets it give -1"},
		{`{v >= 0} -> int`, `int -> int`, "applied to -1, it has no inferred arm"},
	} {
		if got := observe.Gap(parseType(t, test.inferred), parseType(t, test.known)); got != test.want {
			t.Errorf("from %s to %s: got %q, want %q", test.inferred, test.known, got, test.want)
		}
	}
}

func TestAlike(t *testing.T) {
	for _, test := range []struct {
		a, b string
		want bool
	}{
		{`x:int -> y:int -> {v = x + y}`, `y:int -> x:int -> {v - x = y}`, true},
		{`x:int -> y:int -> {v = x - y}`, `y:int -> x:int -> {v = x - y}`, false},
		{`({v >= 0} -> int) /\ ({v < 0} -> int)`, `int -> int`, true},
		{`{v >= 0} -> int`, `{v > 0} -> int`, false},
	} {
		if got := observe.Alike(parseType(t, test.a), parseType(t, test.b)); got != test.want {
			t.Errorf("%s and %s: got %t", test.a, test.b, got)
		}
	}
}
