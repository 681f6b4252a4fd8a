package liquid_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin"
	"github.com/meettypes/meet/term"
)

// In these, # and @ stand for names.
var declarations = []string{
	"let # x = x + 1",
	"let # x = @ (@ x)",
	"let # x = 10 / @ x",
	"let rec # x = if x <= 0 then 1 else x + # (x - 1)",
	"let rec # x = if x <= 0 then 0 else 2 + # (x - 1)",
	"let rec # x = if x <= 0 then @ 0 else # (x - 1)",
	"let # x = assert (@ x mod 2 = 0); x",
	"let # x = x + true",
	"let # x = x / n",
	"val # : int -> {v > 0}",
	"let n = 3",
	"let n = n - 3",
	"let n = read_int ()",
	"let cells = Array.make 2 []",
	"let # x = cells.(0) <- [x + 0]; x",
	"let cells = Array.make 2 (Array.make 1 0)",
	"let # x = cells.(1).(x)",
	"let # x = cells.(0) <- Array.make 2 x; x",
	"let rec # l = match l with [] -> 0 | _ :: t -> 1 + # t",
	"external e : {v:int list | @ v > 0} -> int",
	"type t = A | B of int",
	"let # x = match B x with A -> 0 | B y -> y",
	"module M = struct let # x = abs x + 1 end",
	"open M",
	"Qualifiers { v > 0 }",
	"Qualifiers { v >= _ }",
}

func TestWorkspaceAgreesWithInferProgram(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		w, made := liquid.Config{}.Workspace(), 0
		declaration := func() term.Decl {
			name := func() string { return rapid.SampledFrom([]string{"f", "g"}).Draw(t, "name") }
			text := strings.NewReplacer("#", name(), "@", name()).Replace(rapid.SampledFrom(declarations).Draw(t, "form"))
			made++
			return parse(t, strings.Repeat("\n", made)+text).Decls[0]
		}
		for range 8 {
			var err error
			if decls, edit := w.Program().Decls, rapid.IntRange(0, 5).Draw(t, "edit"); len(decls) == 0 || edit < 3 {
				err = w.Add(declaration())
			} else if at := decls[rapid.IntRange(0, len(decls)-1).Draw(t, "at")]; edit == 3 {
				err = w.Insert(declaration(), at)
			} else if edit == 4 {
				err = w.Replace(at, declaration())
			} else {
				err = w.Remove(at)
			}
			if _, failed := w.Update(background); err != nil || failed != nil {
				t.Fatal(err, failed)
			}
		}
		if err := w.Add(parse(t, strings.Repeat("\n", made+1)+"let f x = 1 and g x = 2").Decls[0]); err != nil { // for the signatures that wait
			t.Fatal(err)
		}
		var results []*liquid.Result
		var errs term.ErrorList
		for _, d := range w.Program().Decls {
			a, err := w.Answer(background, d)
			if err != nil {
				t.Fatal(err)
			}
			results, errs = append(results, a.Results...), append(errs, a.Errors...)
		}
		whole, err := liquid.Config{}.InferProgram(background, w.Program())
		places := func(errs term.ErrorList) (all []string) { // a counterexample is whichever the solver finds
			for _, e := range errs {
				all = append(all, fmt.Sprint(e.Kind, e.Code, e.Span))
			}
			slices.Sort(all)
			return all
		}
		if diff := cmp.Diff(append(describe(whole, nil), places(term.Errors(err))...), append(describe(results, nil), places(errs)...)); diff != "" {
			t.Fatalf("%v\n%s", w.Program(), diff)
		}
	})
}

func TestWorkspaceStopsAtATypeThatStays(t *testing.T) {
	work := 0
	w := liquid.Config{Solver: func(context.Context) (smt.Solver, error) { return counting{builtin.New(), &work}, nil }}.Workspace()
	decls := parse(t, "let f0 x = 0"+each(120, " let rec f# x = if x <= 0 then f@ x else f# (x - 1)")).Decls
	for _, d := range decls {
		if err := w.Add(d); err != nil {
			t.Fatal(err)
		}
	}
	if answers, err := w.Update(background); len(answers) != len(decls) {
		t.Fatal(len(answers), err)
	}
	all := work
	if err := w.Replace(decls[100], parse(t, "let rec f100 x = if x <= 0 then f99 x else f100 (x - 2)").Decls[0]); err != nil {
		t.Fatal(err)
	}
	if answers, err := w.Update(background); len(answers) != 1 || work-all > all/100 {
		t.Errorf("%d answers take %d work, of %d for all: %v", len(answers), work-all, all, err)
	}
}

func TestWorkspaceInfo(t *testing.T) {
	for source, want := range map[string]map[string]string{
		"let f d l = ignore (1 / d); match l with [] -> read_int () | h :: t -> let k = abs d in k * read_int ()": {
			"d": "{v:int | v <> 0}", "h": "'a", "k": "{v:int | v > 0}", "f": "d:{v:int | v <> 0} -> l:'a list -> int",
		},
		"let f x y = (x + 1, y && 3)": {"x": "int", "y": "bool"},
	} {
		w, d := liquid.Config{}.Workspace(), parse(t, source).Decls[0]
		if err := w.Add(d); err != nil {
			t.Fatal(err)
		}
		info, err := w.Info(background, d)
		if err != nil {
			t.Fatal(err)
		}
		got := map[string]string{}
		for n, typ := range info.Types {
			if p, ok := n.(*term.VarPattern); ok && want[p.Name] != "" {
				got[p.Name] = typ.String()
			}
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s\n%s", source, diff)
		}
	}
}
