package termtest_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest"
	"github.com/meettypes/meet/types"
	"pgregory.net/rapid"
)

type comparison struct {
	a, b  string
	equal bool
}

func (c comparison) check(t *testing.T, a, b any, option cmp.Option) {
	t.Helper()
	if cmp.Equal(a, b, option) != c.equal || cmp.Equal(b, a, option) != c.equal {
		t.Errorf("%s and %s: want equal = %t", c.a, c.b, c.equal)
	}
}

func TestEquateTerms(t *testing.T) {
	for _, c := range []comparison{
		{`fun x -> x`, `  \y . y`, true},
		{`fun x x -> x`, `fun x y -> y`, true},
		{`fun x x -> x`, `fun x y -> x`, false},
		{`fun x -> y`, `fun y -> y`, false},
		{`p`, `q`, false},
		{`1`, `fun x -> x`, false},
		{`let x = x in x`, `let y = x in y`, true},
		{`let x = 1 and y = x in y`, `let a = 1 and b = a in b`, false},
		{`let rec f x = g x and g x = f x in f`, `let rec g y = f y and f z = g z in g`, true},
		{`let rec f x = f in f`, `let f x = f in f`, false},
		{`function (x, y) | (y, x) -> x`, `function (a, b) | (b, a) -> a`, true},
		{`function (x, y) | (y, x) -> x`, `function (a, b) | (a, b) -> a`, false},
		{`function _ :: t as l when t = l -> t | x -> t`, `function _ :: u as m when u = m -> u | y -> t`, true},
		{`fun (x : 'a) (y : 'b) -> x`, `fun (x : 'b) (y : 'a) -> x`, true},
		{`fun (x : 'a) (y : 'b) -> x`, `fun (x : 'a) (y : 'a) -> x`, false},
		{`fun x (y : {v:int | v > x}) -> y`, `fun v (x : {w:int | w > v}) -> x`, true},
		{`fun x (y : {v:int | v > x}) -> y`, `fun v (y : {v:int | v > v}) -> y`, false},
	} {
		c.check(t, parseTerm(t, c.a), parseTerm(t, c.b), termtest.EquateTerms())
	}
}

func TestEquateTypes(t *testing.T) {
	const twoCycles = `('a -> 'b) /\ ('b -> 'a) /\ ('c -> 'd) /\ ('d -> 'e) /\ ('e -> 'c)`
	for _, c := range []comparison{
		{`'a -> 'b`, `'b -> 'a`, true},
		{`'a -> 'b`, `'a -> 'a`, false},
		{`'a`, `''a`, false},
		{`int /\ int`, `int`, true},
		{`int /\ (bool /\ int) -> dyn`, `bool /\ int -> dyn`, true},
		{`('a -> 'b) /\ 'a -> 'b`, `'x /\ ('x -> 'y) -> 'y`, true},
		{`('a -> 'b) /\ 'a -> 'b`, `'y /\ ('x -> 'y) -> 'y`, false},
		{`'a /\ 'b -> int`, `'a -> int`, false},
		{`int * bool`, `bool * int`, false},
		{`((int /\ 'a -> 'a) -> int) list`, `(('b /\ int -> 'b) -> int) list`, true},
		{`x:int -> {v:int | v > x}`, `v:int -> {w:int | w > v}`, true},
		{`x:int -> y:int -> {v > x}`, `y:int -> x:int -> {v > x}`, false},
		{`x:int -> int`, `int -> int`, true},
		{`(x:int -> {v > x}) /\ (y:int -> {v > y})`, `z:int -> {v > z}`, true},
		{`{v > x}`, `{v > y}`, false},
		// In these every variable looks like every other, until one is singled out.
		{twoCycles, `('a -> 'b) /\ ('b -> 'c) /\ ('c -> 'a) /\ ('d -> 'e) /\ ('e -> 'd)`, true},
		{twoCycles, `('a -> 'b) /\ ('b -> 'c) /\ ('c -> 'd) /\ ('d -> 'e) /\ ('e -> 'a)`, false},
	} {
		c.check(t, parseType(t, c.a), parseType(t, c.b), termtest.EquateTypes())
	}
}

func TestOneRenamingServesATyping(t *testing.T) {
	typing := func(text string) types.Typing {
		need, typ, _ := strings.Cut(text, " |- ")
		name, need, _ := strings.Cut(need, " : ")
		return types.Typing{Context: map[string]types.Type{name: parseType(t, need)}, Type: parseType(t, typ)}
	}
	for _, c := range []comparison{
		{`p : 'a /\ 'b |- 'a`, `p : 'a /\ 'b |- 'b`, true},
		{`p : 'a |- 'a`, `p : 'a |- 'b`, false},
		{`p : 'a |- 'a`, `q : 'a |- 'a`, false},
	} {
		c.check(t, []types.Typing{typing(c.a)}, []types.Typing{typing(c.b)}, termtest.EquateTypes())
	}
}

// shuffled reorders and repeats the members of each intersection in typ.
func shuffled(t *rapid.T, typ types.Type) types.Type {
	switch typ := typ.(type) {
	case *types.Arrow:
		return types.Func(shuffled(t, typ.Domain), shuffled(t, typ.Result))
	case *types.Intersection:
		return types.Intersect(rapid.Permutation(slices.Concat(typ.Members, typ.Members[:1])).Draw(t, "members")...)
	}
	return typ
}

func TestEquateTypesOnGeneratedTypes(t *testing.T) {
	var l termtest.Language
	rapid.Check(t, func(t *rapid.T) {
		typ := l.Samples().Draw(t, "sample").Typing.Type
		vars, renaming := types.FreeVars(typ), types.Substitution{}
		for i, v := range rapid.Permutation(vars).Draw(t, "variables") {
			renaming[vars[i]] = &v
		}
		if diff := cmp.Diff(typ, shuffled(t, renaming.Apply(typ)), termtest.EquateTypes()); diff != "" {
			t.Fatal(diff)
		}
		if len(vars) < 2 {
			return
		}
		if merged := (types.Substitution{vars[0]: &vars[1]}).Apply(typ); cmp.Equal(typ, merged, termtest.EquateTypes()) {
			t.Fatalf("%s equals %s", typ, merged)
		}
	})
}

func TestEquateTypesOnWideIntersections(t *testing.T) {
	for _, member := range []string{"('a%d -> 'a%d)", "('a%d -> 'b%d)"} {
		var members []string
		for i := range 100 {
			members = append(members, fmt.Sprintf(member, i, i+1))
		}
		a := parseType(t, strings.Join(members, ` /\ `))
		slices.Reverse(members)
		if b := types.Tidy(parseType(t, strings.Join(members, ` /\ `))); !cmp.Equal(a, b, termtest.EquateTypes()) {
			t.Errorf("reversing 100 members like %s makes a difference", member)
		}
	}
}

func TestDiffsAreInTheLanguage(t *testing.T) {
	want := termtest.Sample{Term: parseTerm(t, `\x . x x`), Typing: types.Typing{Type: parseType(t, `('x -> 'y) /\ 'x -> 'y`)}}
	got := termtest.Sample{Term: parseTerm(t, `\x . x`), Typing: types.Typing{Type: parseType(t, `'t -> 't`)}}
	diff := cmp.Diff(want, got, termtest.EquateTerms(), termtest.EquateTypes())
	for _, text := range []string{`fun x -> x x`, `('a -> 'b) /\ 'a -> 'b`, `'a -> 'a`} {
		if !strings.Contains(diff, text) || strings.Contains(diff, "Span") {
			t.Errorf("want %s and no structs in:\n%s", text, diff)
		}
	}
}

func TestMalformedValuesCompareWithoutPanic(t *testing.T) {
	options := cmp.Options{termtest.EquateTerms(), termtest.EquateTypes()}
	values := []any{
		&term.App{}, &term.Lambda{Body: (*term.Var)(nil)}, &term.Let{Bindings: []*term.Binding{nil}},
		&term.Match{Cases: []*term.Case{nil}}, &term.Annotated{Type: &types.Refined{}}, &term.Int{},
		&types.Arrow{}, &types.Refined{Base: types.Int()}, types.List((*types.Var)(nil)), types.Typing{},
	}
	for i, a := range values {
		for j, b := range values {
			if got := cmp.Diff(a, b, options) == ""; got != (i == j) {
				t.Errorf("values %d and %d: equal = %t", i, j, got)
			}
		}
	}
}
