package types_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/meettypes/meet/types"
)

// record builds a record from fields written label:type, with a row if one is named.
func record(row string, fields ...string) *types.Record {
	r := &types.Record{}
	if row != "" {
		r.Row = &types.Var{Name: row}
	}
	for _, f := range fields {
		label, name, _ := strings.Cut(f, ":")
		var t types.Type = &types.Con{Name: name}
		if v, ok := strings.CutPrefix(name, "'"); ok {
			t = &types.Var{Name: v}
		}
		r.Fields = append(r.Fields, types.Field{Label: label, Type: t})
	}
	return r
}

func raises(t types.Type, names ...string) types.Type {
	return &types.Raises{Type: t, Exceptions: names}
}

func TestRecordsAndRaisesPrint(t *testing.T) {
	f := types.Func(types.Int(), raises(types.Int(), "E", "F"))
	spliced := types.Substitution{{Name: "r"}: record("s", "a:bool")}.Apply(record("r", "a:int"))
	for want, typ := range map[string]types.Type{
		"{}":                                     record(""),
		"{..'r}":                                 record("r"),
		"{host : string; port : int; ..'r}":      record("r", "host:string", "port:int"),
		"{x : 'a; ..'b}":                         types.Tidy(record("r", "x:'t")),
		"{a : int; a : bool; ..'s}":              spliced,
		"int -> int raises (E, F)":               f,
		"(int -> int raises (E, F)) raises (E)":  raises(f, "E"),
		"(int -> int raises (E, F)) list -> int": types.Func(types.List(f), types.Int()),
		"int -> int":                             types.Erase(f),
	} {
		if got := typ.String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestRecordsAndRaisesEqual(t *testing.T) {
	for _, c := range []struct {
		a, b types.Type
		want bool
	}{
		{record("r", "a:int", "b:bool"), record("r", "b:bool", "a:int"), true},
		{record("", "a:int", "a:bool"), record("", "a:bool", "a:int"), false},
		{record("", "a:int"), record("", "b:int"), false},
		{record("r", "a:int"), record("", "a:int"), false},
		{record("r"), record("", ":'r"), false},
		{raises(types.Int(), "E", "F"), raises(types.Int(), "F", "E", "F"), true},
		{raises(types.Int(), "E"), raises(types.Int(), "F"), false},
		{raises(types.Int()), types.Int(), false},
	} {
		if got := types.Equal(c.a, c.b); got != c.want {
			t.Errorf("Equal(%s, %s) = %v", c.a, c.b, got)
		}
	}
}

func TestInstanceWithRows(t *testing.T) {
	var wide []types.Type
	for i := range 20 {
		wide = append(wide, record("", "a:int", fmt.Sprintf("b%d:int", i)))
	}
	fn := types.Func
	for _, c := range []struct {
		specific, general types.Type
		want              bool
	}{
		{record("", "b:bool", "a:int"), record("r", "a:'a"), true},
		{record("s", "b:bool", "a:int"), record("r", "a:'a"), true},
		{record("", "b:bool"), record("r", "a:'a"), false},
		{record("s", "a:int"), record("", "a:int"), false},
		{record("", "a:int", "b:int"), record("", "a:int"), false},
		{record("", "a:int", "a:bool"), record("r", "a:int"), true},
		{record("", "a:int", "a:bool"), record("r", "a:bool"), false},
		{fn(record("", "a:int", "b:int"), record("", "b:int")), fn(record("r", "a:int"), record("r")), true},
		{fn(record("", "a:int", "b:int"), record("", "c:int")), fn(record("r", "a:int"), record("r")), false},
		{fn(types.Intersect(wide...), record("", "b7:int")), fn(record("r", "a:int"), record("r")), true},
		{fn(types.Intersect(wide...), record("", "c:int")), fn(record("r", "a:int"), record("r")), false},
	} {
		specific, general := types.Typing{Type: c.specific}, types.Typing{Type: c.general}
		witness, got, err := types.Instance(t.Context(), specific, general)
		if err != nil || got != c.want || got && !weaker(specific, witness.ApplyTyping(general)) {
			t.Errorf("Instance(%s, %s) = %v, %v, %v", specific, general, witness, got, err)
		}
	}
}

func TestNotationEndsOnACycle(t *testing.T) {
	cycle := &types.Con{Name: "list"}
	cycle.Args = []types.Type{cycle}
	n := types.Notation{Type: func(t types.Type, format func(types.Type) string) string {
		return "[" + format(t.(*types.Con).Args[0]) + "]"
	}}
	if got := n.Format(cycle); !strings.HasSuffix(got, "…") {
		t.Errorf("got %.40s", got)
	}
}

func ExampleNotation() {
	generics := types.Notation{Type: func(t types.Type, format func(types.Type) string) string {
		if c, ok := t.(*types.Con); ok && c.Name == types.ListName {
			return "List<" + format(c.Args[0]) + ">"
		}
		return ""
	}}
	fmt.Println(generics.Format(types.Func(types.List(types.List(types.Int())), types.Bool())))
	// Output: List<List<int>> -> bool
}
