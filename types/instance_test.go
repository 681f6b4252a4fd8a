package types_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/meettypes/meet/types"
)

// weaker reports whether specific differs from general only by more members.
func weaker(specific, general types.Typing) bool {
	within := func(some, all types.Type) bool { return all != nil && types.Equal(types.Intersect(some, all), all) }
	for name, need := range general.Context {
		if !within(need, specific.Context[name]) {
			return false
		}
	}
	var below func(s, g types.Type) bool
	below = func(s, g types.Type) bool {
		a, _ := s.(*types.Arrow)
		b, _ := g.(*types.Arrow)
		return types.Equal(s, g) || a != nil && b != nil && within(b.Domain, a.Domain) && below(a.Result, b.Result)
	}
	return !slices.ContainsFunc(types.Members(specific.Type), func(s types.Type) bool {
		return !slices.ContainsFunc(types.Members(general.Type), func(g types.Type) bool { return below(s, g) })
	})
}

func TestInstance(t *testing.T) {
	for _, c := range []struct {
		specific, general string
		want              bool
	}{
		{`int -> int`, `'a -> 'a`, true},
		{`int -> bool`, `'a -> 'a`, false},
		{`'a -> 'a`, `int -> int`, false},
		{`'b -> 'a`, `'a -> 'b`, true},
		{`'a list -> 'a list`, `'a -> 'a`, true},
		{`('a -> 'a) -> 'a -> 'a`, `('a -> 'b) /\ ('b -> 'c) -> 'a -> 'c`, true},
		{`('a -> 'b) /\ ('b -> 'c) -> 'a -> 'c`, `('a -> 'a) -> 'a -> 'a`, false},
		{`int /\ bool -> int`, `'a -> 'a`, true},
		{`int -> int`, `int /\ bool -> int`, false},
		{`int /\ bool -> unit`, `''a -> unit`, true},
		{`unit -> int /\ bool -> int`, `'a`, true},
		{`z : bool -> int |- int /\ bool -> int`, `z : 'a |- 'a`, true},
		{`z : unit -> int |- int /\ bool -> int`, `z : 'a |- 'a`, false},
		{`int /\ bool -> int`, `unit /\ (bool -> int)`, true},
		{`int`, `int /\ bool`, true},
		{`int /\ bool`, `int`, false},
		{`x : int, y : bool |- int`, `x : 'a |- 'a`, true},
		{`int`, `x : 'a |- int`, false},
		{`x : int /\ bool |- bool`, `x : 'a |- 'a`, true},
		{`dyn -> dyn`, `'a -> 'a`, true},
		{`int`, `dyn`, false},
	} {
		specific, general := parseTyping(t, c.specific), parseTyping(t, c.general)
		witness, got, err := types.Instance(t.Context(), specific, general)
		if got != c.want || err != nil || got && !weaker(specific, witness.ApplyTyping(general)) {
			t.Errorf("Instance(%s, %s) = %v, %v, %v", specific, general, witness, got, err)
		}
	}
}

func TestInstanceRefuses(t *testing.T) {
	plain := parseTyping(t, `int`)
	for _, text := range []string{`(int /\ bool -> int) -> int`, `{v:int | v > 0}`, `(int /\ bool) list`, `x : int /\ bool -> int |- int`} {
		if _, _, err := types.Instance(t.Context(), plain, parseTyping(t, text)); err == nil {
			t.Errorf("%s is compared", text)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := types.Instance(ctx, plain, plain); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancellation the error is %v", err)
	}
}

// graph returns the typing that has a member for each edge, so that an instance
// is a homomorphism between graphs.
func graph(edges [][2]int) types.Typing {
	var members []types.Type
	for _, e := range edges {
		members = append(members, types.Func(&types.Var{Name: fmt.Sprint("v", e[0])}, &types.Var{Name: fmt.Sprint("v", e[1])}))
	}
	return types.Typing{Context: map[string]types.Type{"edge": types.Intersect(members...)}, Type: types.Unit()}
}

func homomorphic(from, to [][2]int, image map[int]int) bool {
	if len(from) == 0 {
		return true
	}
	return slices.ContainsFunc(to, func(target [2]int) bool {
		extended := maps.Clone(image)
		for end, v := range from[0] {
			if old, ok := extended[v]; ok && old != target[end] {
				return false
			}
			extended[v] = target[end]
		}
		return homomorphic(from[1:], to, extended)
	})
}

func TestInstanceAgainstBruteForce(t *testing.T) {
	edge := rapid.Custom(func(t *rapid.T) [2]int {
		from := rapid.IntRange(0, 6).Draw(t, "from")
		return [2]int{from, (from + rapid.IntRange(1, 6).Draw(t, "step")) % 7}
	})
	rapid.Check(t, func(rt *rapid.T) {
		from, to := rapid.SliceOfN(edge, 6, 12).Draw(rt, "general"), rapid.SliceOfN(edge, 6, 14).Draw(rt, "specific")
		witness, got, err := types.Instance(t.Context(), graph(to), graph(from))
		if err != nil || got != homomorphic(from, to, map[int]int{}) || got && !weaker(graph(to), witness.ApplyTyping(graph(from))) {
			rt.Fatalf("got %v, %v, %v", witness, got, err)
		}
	})
}

// A hub has many independent spokes, and a triangle that fits only one of the
// two hubs on offer. Plain backtracking tries every arrangement of the spokes.
func TestInstanceDoesNotThrash(t *testing.T) {
	var general, specific [][2]int
	for spoke := 1; spoke <= 40; spoke++ {
		general = append(general, [2]int{0, spoke})
	}
	general = append(general, [2]int{0, 100}, [2]int{100, 101}, [2]int{101, 0})
	for spoke := 1; spoke <= 5; spoke++ {
		specific = append(specific, [2]int{0, spoke}, [2]int{spoke, spoke + 5})
	}
	for _, want := range []bool{false, true} {
		witness, got, err := types.Instance(t.Context(), graph(specific), graph(general))
		if got != want || err != nil || got && !weaker(graph(specific), witness.ApplyTyping(graph(general))) {
			t.Errorf("got %v, %v, want %v", got, err, want)
		}
		specific = append(specific, [2]int{20, 21}, [2]int{21, 22}, [2]int{22, 20})
	}
}

func BenchmarkEquivalentChains(b *testing.B) {
	for _, n := range []int{1_000, 10_000} {
		members := make([]string, n)
		for i := range members {
			members[i] = fmt.Sprintf("('v%d -> 'v%d)", i, i+1)
		}
		chain := func() types.Typing {
			slices.Reverse(members)
			return parseTyping(b, fmt.Sprintf(`%s -> 'v0 -> 'v%d`, strings.Join(members, ` /\ `), n))
		}
		one, other := chain(), chain()
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				if same, err := types.Equivalent(b.Context(), one, other); !same {
					b.Fatal("not equivalent: ", err)
				}
			}
		})
	}
}
