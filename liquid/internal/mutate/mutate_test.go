package mutate

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestMutants(t *testing.T) {
	const src = "(* 1 < 2 (* true **) 3 *)\nf \"(* 4\" x && 0"
	var got []string
	for m := range Mutants(src, 1) {
		got = append(got, m.String())
	}
	slices.Sort(got)
	want := []string{"line 2: && becomes ||", "line 2: 0 becomes (-1)", "line 2: 0 becomes 1", "line 2: x becomes f"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestOrderDependsOnlyOnTheSeed(t *testing.T) {
	const src = "let f a b = if a < b then a + 1 else b - 2"
	order := func(seed uint64) []Mutant { return slices.Collect(Mutants(src, seed)) }
	first := order(1)
	if !slices.Equal(first, order(1)) || slices.Equal(first, order(2)) {
		t.Error("the order does not follow the seed")
	}
	if !slices.Contains(first, Mutant{"let f a b = if a  <=  b then a + 1 else b - 2", 1, "<", "<="}) {
		t.Error("< does not become <=")
	}
}
