package unify

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
	"pgregory.net/rapid"
)

func newGraph(t *testing.T) *Graph { return New(budget.New(t.Context(), term.Limits{}), &Symbols{}) }

// record reads "a:int b:'x ..r".
func record(text string) types.Type {
	r := &types.Record{}
	for _, word := range strings.Fields(text) {
		label, t, _ := strings.Cut(word, ":")
		switch {
		case t == "":
			r.Row = &types.Var{Name: label[2:]}
		case t[0] == '\'':
			r.Fields = append(r.Fields, types.Field{Label: label, Type: &types.Var{Name: t[1:]}})
		default:
			r.Fields = append(r.Fields, types.Field{Label: label, Type: &types.Con{Name: t}})
		}
	}
	return r
}

// written is the inverse of record.
func written(t types.Type) string {
	var words []string
	for _, f := range t.(*types.Record).Fields {
		words = append(words, f.Label+":"+f.Type.String())
	}
	if row := t.(*types.Record).Row; row != nil {
		words = append(words, ".."+row.Name)
	}
	return strings.Join(words, " ")
}

func export(g *Graph, n Node) string {
	var e Exporter
	e.Begin(g)
	return written(e.Export(n))
}

func TestUnifyRecords(t *testing.T) {
	for _, c := range []struct{ a, b, want string }{
		{"", "", ""},
		{"..r", "b:int a:bool", "a:bool b:int"},
		{"a:int b:'x", "b:bool a:'y", "a:int b:bool"},
		{"a:int ..r", "b:'x ..s", "a:int b:'a ..b"},
		{"a:'x ..r", "a:int a:bool", "a:int a:bool"},
		{"a:int a:bool", "a:bool a:int", "clash"},
		{"a:int ..r", "b:int", "lacks a"},
		{"a:int a:int ..r", "a:int", "lacks a"},
		{"a:int ..r", "b:int ..r", "lacks a"},
	} {
		g := newGraph(t)
		im := Importer{Graph: g}
		a, b := im.Import(record(c.a)), im.Import(record(c.b))
		got := "clash"
		if g.Unify(a, b, nil) {
			got = export(g, a)
		} else if label, ok := g.Lacks(g.Clash[1], g.Clash[0]); ok {
			got = "lacks " + label
		}
		if got != c.want {
			t.Errorf("{%s} and {%s}: got %q, want %q", c.a, c.b, got, c.want)
		}
	}
}

func TestRowCannotHoldItself(t *testing.T) {
	g := newGraph(t)
	row := g.Fresh(Var)
	open := g.Record(nil, row)
	if g.Unify(open, g.Record([]Field{{"a", open}}, g.Fresh(Var)), nil) {
		t.Error("a record has itself as a field")
	}
}

func TestVariableHasOneRole(t *testing.T) {
	g := newGraph(t)
	im := Importer{Graph: g}
	if err := g.Try(func() { im.Import(record("a:'r ..r")) }); err == nil {
		t.Error("'r is both a type and a row")
	}
}

// Open records unify to the one that has each label as often as any of them does.
func TestOpenRecordsJoin(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		g, most := newGraph(t), map[string]int{}
		all, integer := g.Record(nil, g.Fresh(Var)), g.Con(g.Symbols.Of("int"))
		for _, numbers := range rapid.SliceOf(rapid.SliceOf(rapid.IntRange(0, 40))).Draw(r, "records") {
			var fields []Field
			count := map[string]int{}
			for _, n := range numbers {
				label := fmt.Sprint("f", n)
				count[label]++
				fields, most[label] = append(fields, Field{label, integer}), max(most[label], count[label])
			}
			if !g.Unify(all, g.Record(fields, g.Fresh(Var)), nil) {
				r.Fatal("open records clash")
			}
		}
		var want string
		for _, label := range slices.Sorted(maps.Keys(most)) {
			want += strings.Repeat(label+":int ", most[label])
		}
		g.Scheme(all)
		copied := g.Instantiate(g.Frozen())[0]
		scheme := g.Frozen()
		if got := export(g, copied); got != want+"..a" {
			r.Fatalf("got %s, want %s..a", got, want)
		}
		g.Scheme(g.Instantiate(scheme)...)
		if got := export(g, g.Instantiate(g.Frozen())[0]); got != want+"..a" {
			r.Fatalf("the scheme of an instance is %s, want %s..a", got, want)
		}
		im := Importer{Graph: g}
		closed, other := im.Import(record(want)), g.Instantiate(scheme)[0]
		if !g.Unify(other, closed, nil) || !g.Unify(all, g.Instantiate(scheme)[0], nil) || !g.Unify(all, closed, nil) || !g.Same(all, im.Import(record(want))) {
			r.Fatalf("%s differs from itself", want)
		}
	})
}

func TestSimplifyRecords(t *testing.T) {
	for _, c := range []struct {
		members []string
		left    int
	}{
		{[]string{"a:'x ..r", "a:'y ..s"}, 1},
		{[]string{"a:'x ..r", "a:int b:'y ..s"}, 1},
		{[]string{"a:int b:int", "b:int ..r"}, 1},
		{[]string{"a:int ..r", "b:int ..s"}, 2},
		{[]string{"a:int ..r", "a:int b:int ..r"}, 2},
		{[]string{"a:'x", "a:int b:int"}, 2},
	} {
		g := newGraph(t)
		im := Importer{Graph: g}
		var needs []Need
		for _, m := range c.members {
			needs = append(needs, Need{Type: im.Import(record(m))})
		}
		if got := len(g.Simplify(Ground, needs, nil)); got != c.left {
			t.Errorf("%q: %d members are left, want %d", c.members, got, c.left)
		}
	}
}

func TestUseOfASchemePaysOnlyForItsFields(t *testing.T) {
	steps := func(n int) int {
		g := newGraph(t)
		fields := make([]Field, n)
		for i := range fields {
			fields[i] = Field{fmt.Sprint("f", i), g.Con(g.Symbols.Of(fmt.Sprint("t", i)))}
		}
		g.Scheme(g.Record(append(fields, Field{"any", g.Fresh(Var)}), 0))
		scheme, before := g.Frozen(), g.Spent()
		for i, f := range fields {
			g.Reset()
			field := g.Fresh(Var)
			ok := g.Unify(g.Instantiate(scheme)[0], g.Record([]Field{{f.Label, field}}, g.Fresh(Var)), nil)
			if !ok || !g.Same(field, g.Con(g.Symbols.Of(fmt.Sprint("t", i)))) {
				t.Fatal("the wrong type for", f.Label)
			}
		}
		spent := g.Spent() - before
		if a, b := g.Instantiate(scheme)[0], g.Instantiate(scheme)[0]; g.Same(a, b) || !g.Unify(a, b, nil) {
			t.Error("two instances share a variable, or clash")
		}
		return spent
	}
	if small, large := steps(1000), steps(10_000); large > 15*small {
		t.Errorf("%d steps for 1,000 fields, and %d for 10,000", small, large)
	}
}

// Selecting and updating every field takes about n log n steps, whether the
// record is known or is learnt from its uses.
func TestWideRecordsAreNearLinear(t *testing.T) {
	steps := func(n int, known bool) int {
		g := newGraph(t)
		fields := make([]Field, n)
		for i := range fields {
			fields[i] = Field{fmt.Sprint("f", i), g.Fresh(Var)}
		}
		r := g.Fresh(Var)
		if known {
			r = g.Record(fields, 0)
		}
		for _, f := range fields {
			rest := g.Fresh(Var)
			if !g.Unify(r, g.Record([]Field{{f.Label, g.Fresh(Var)}}, rest), nil) {
				t.Fatal("no field", f.Label)
			}
			r = g.Record([]Field{{f.Label, g.Fresh(Var)}}, rest)
		}
		if got, _ := g.Fields(r); len(got) != n || g.Cyclic() {
			t.Fatalf("%d fields of %d", len(got), n)
		}
		return g.Spent()
	}
	for _, known := range []bool{true, false} {
		if small, large := steps(1000, known), steps(10_000, known); large > 15*small {
			t.Errorf("known %v: %d steps for 1,000 fields, and %d for 10,000", known, small, large)
		}
	}
}
