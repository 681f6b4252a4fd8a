package types_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/term/termtest"
	"github.com/meettypes/meet/types"
)

func parse(t testing.TB, text string) types.Type {
	t.Helper()
	typ, err := syntax.ParseType(t.Context(), text)
	if err != nil {
		t.Fatal(err)
	}
	return typ
}

// parseTyping reads what [types.Typing.String] writes.
func parseTyping(t testing.TB, text string) types.Typing {
	t.Helper()
	context, typ, open := strings.Cut(text, " |- ")
	if !open {
		return types.Typing{Type: parse(t, text)}
	}
	typing := types.Typing{Context: map[string]types.Type{}, Type: parse(t, typ)}
	for need := range strings.SplitSeq(context, ", ") {
		name, typ, _ := strings.Cut(need, " : ")
		typing.Context[name] = parse(t, typ)
	}
	return typing
}

func TestEqual(t *testing.T) {
	for _, c := range []struct {
		a, b string
		want bool
	}{
		{`int /\ bool`, `bool /\ int /\ bool`, true},
		{`(int /\ int) list`, `int list`, true},
		{`(int /\ bool) /\ unit -> int`, `int /\ (unit /\ bool) -> int`, true},
		{`int /\ bool`, `int`, false},
		{`'a`, `'b`, false},
		{`'a`, `''a`, false},
		{`int * int * int`, `int * (int * int)`, false},
		{`int -> bool`, `bool -> int`, false},
		{`dyn`, `dyn /\ dyn`, true},
		{`{v:int | v > 0}`, `{v:int | v > 0}`, true},
		{`{v:int | v > 0}`, `{v:int | v > 1}`, false},
		{`x:int -> int`, `int -> int`, false},
	} {
		if got := types.Equal(parse(t, c.a), parse(t, c.b)); got != c.want {
			t.Errorf("Equal(%s, %s) = %v", c.a, c.b, got)
		}
	}
}

func TestRank(t *testing.T) {
	for text, want := range map[string]int{
		`int`: 0, `('a -> 'b) -> 'a list`: 0, `int /\ int -> int`: 0,
		`int /\ bool`: 1, `''a`: 1, `int -> int /\ bool`: 1,
		`int /\ bool -> int`: 2, `int -> ''a -> int`: 2,
		`(int /\ bool -> int) -> int`: 3,
	} {
		if got := types.Rank(parse(t, text)); got != want {
			t.Errorf("Rank(%s) = %d, want %d", text, got, want)
		}
	}
}

func TestRewriting(t *testing.T) {
	swap := types.Substitution{{Name: "a"}: parse(t, `'b`), {Name: "b"}: parse(t, `'a list`), {Name: "s", Sequence: true}: parse(t, `int /\ bool`)}
	got := []string{
		swap.Apply(parse(t, `'a -> 'b -> 'c`)).String(),
		swap.Apply(parse(t, `''s /\ unit -> 's`)).String(),
		swap.String(),
		types.Tidy(parse(t, `'z -> ''q -> 'z * 'a`)).String(),
		parseTyping(t, `g : 'x, f : 'y |- 'z -> 'x`).Tidy().String(),
		types.Erase(parse(t, `(x:{v:int | v > 0} -> int) /\ (x:{v:int | v < 0} -> int)`)).String(),
		fmt.Sprint(types.FreeVars(parse(t, `'b -> 'a -> 'b`))),
	}
	want := []string{
		`'b -> 'a list -> 'c`,
		`int /\ bool /\ unit -> 's`,
		`['a := 'b, 'b := 'a list, ''s := int /\ bool]`,
		`'a -> ''b -> 'a * 'c`,
		`f : 'a, g : 'b |- 'c -> 'b`,
		`int -> int`,
		`[{b false} {a false}]`,
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestPrintedTypesParseBack(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		typ := termtest.Language{}.Types(rapid.IntRange(0, 4).Draw(rt, "rank")).Draw(rt, "type")
		if back := parse(t, typ.String()); !types.Equal(typ, back) {
			rt.Fatalf("%s is read as %s", typ, back)
		}
	})
}

func TestSharedDeepAndBrokenTypes(t *testing.T) {
	var shared, deep types.Type = &types.Var{Name: "z"}, &types.Var{Name: "z"}
	for range 200 {
		shared = types.Tuple(shared, shared)
	}
	for range 20_000 {
		deep = types.List(deep)
	}
	for _, typ := range []types.Type{shared, deep} {
		tidy := types.Tidy(typ)
		same, err := types.Equivalent(t.Context(), types.Typing{Type: typ}, types.Typing{Type: tidy})
		if !same || err != nil || types.Equal(typ, tidy) || types.Rank(typ) != 0 {
			t.Errorf("a renamed type is equivalent: %v, %v", same, err)
		}
	}
	cyclic := &types.Arrow{Result: types.Int()}
	cyclic.Domain = cyclic
	for i, typ := range []types.Type{nil, (*types.Con)(nil), &types.Arrow{}, types.List(nil), &types.Intersection{}, cyclic} {
		typing := types.Typing{Type: types.Erase(types.Tidy(typ))}
		if _, ok, err := types.Instance(t.Context(), typing, typing); ok || err == nil {
			t.Errorf("broken type %d: Instance gives %v, %v", i, ok, err)
		}
	}
}
