package setunify_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/meettypes/meet/setunify"
	"github.com/meettypes/meet/types"
)

func TestSolveRecords(t *testing.T) {
	x, y, r, s := &types.Var{Name: "x"}, &types.Var{Name: "y"}, &types.Var{Name: "r"}, &types.Var{Name: "s"}
	record := func(label string, t types.Type, row *types.Var) types.Type {
		return &types.Record{Fields: []types.Field{{Label: label, Type: t}}, Row: row}
	}
	integer, boolean, set := types.Int(), types.Bool(), types.Intersect
	for _, c := range []struct {
		left, right types.Type
		want        []string
	}{
		{record("a", x, r), record("a", integer, nil), []string{"['r := {}, 'x := int]"}},
		{record("a", x, r), record("a", x, s), []string{"['s := 'r]"}},
		{record("a", x, r), record("b", y, s), []string{"['r := {b : 'y; ..'r1}, 's := {a : 'x; ..'r1}]"}},
		{record("a", x, r), record("b", y, r), nil},
		{record("a", x, r), record("b", y, nil), nil},
		{record("a", set(x, y), r), record("a", set(integer, boolean), nil), []string{
			"['r := {}, 'x := int, 'y := bool]", "['r := {}, 'x := bool, 'y := int]"}},
		{record("a", set(x, integer), r), record("b", y, s), []string{"['r := {b : 'y; ..'r1}, 's := {a : int; ..'r1}, 'x := int]"}},
		{record("a", set(boolean, integer), r), record("b", y, s), nil},
		{set(record("a", x, r), record("b", y, s)), set(record("b", integer, nil), record("a", boolean, nil)), []string{
			"['r := {}, 's := {}, 'x := bool, 'y := int]"}},
	} {
		cs := []setunify.Constraint{{c.left, c.right}}
		var got []string
		for _, s := range solutions(t, cs) {
			got = append(got, s.String())
			if !satisfies(s, cs) {
				t.Errorf("%s does not solve %s", s, cs)
			}
		}
		if diff := cmp.Diff(c.want, got); diff != "" {
			t.Errorf("%s\n%s", cs, diff)
		}
	}
}
