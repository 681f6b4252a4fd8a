package shape_test

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/term"
)

func TestMain(m *testing.M) { testenv.RunSeeded(m, 100) }

var declarations = []string{
	"let a = 1", "let a = true", "let a x = x", "let b = a", "let b = a a", "let b x = (a, x)", "let c = b 1", "let c = a + 1",
	"let a = Array.make 1 []", "let () = a.(0) <- [1]", "let c = a.(0) <- [true]", "let b () = a.(0)", "let a, b = (b, a)",
	"let a = 1 + true", "external a : 'a -> 'a list", "external b : dyn", "let rec b x = c (b x)",
	"type t = A of int", "let c = A a", "module M = struct let a = a let b = a + 1 end", "open M", "let c = b.port",
}

func TestEditsGiveWhatTheWholeProgramDoes(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		w := shape.Workspace(nil, term.Limits{})
		for range 12 {
			d, decls := parse(t, rapid.SampledFrom(declarations).Draw(r, "declaration")).Decls[0], w.Program().Decls
			var err error
			switch at, how := rapid.IntRange(0, len(decls)).Draw(r, "place"), rapid.IntRange(0, 3).Draw(r, "edit"); {
			case at == len(decls):
				err = w.Add(d)
			case how == 0:
				err = w.Remove(decls[at])
			case how == 1:
				err = w.Replace(decls[at], d)
			default:
				err = w.Insert(d, decls[at])
			}
			if err != nil {
				r.Fatal(err)
			}
			var bindings []shape.Binding
			var errs term.ErrorList
			for _, d := range w.Program().Decls {
				answer, err := w.Answer(t.Context(), d)
				if err != nil {
					r.Fatal(err)
				}
				bindings, errs = append(bindings, answer.Results...), append(errs, answer.Errors...)
			}
			if diff := cmp.Diff(report(shape.Schemes(t.Context(), w.Program(), nil, term.Limits{})), report(bindings, errs.Err())); diff != "" {
				r.Fatal(diff)
			}
		}
	})
}

func TestWorkspaceKnowsTheParts(t *testing.T) {
	w, p := shape.Workspace(nil, term.Limits{}), parse(t, "let id x = x let bad y = (id y, not y, 1 + ())")
	for _, d := range p.Decls {
		if err := w.Add(d); err != nil {
			t.Fatal(err)
		}
	}
	info, err := w.Info(t.Context(), p.Decls[1])
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for n, typ := range info.Types {
		got = append(got, term.Format(n)+" : "+typ.String())
	}
	for _, want := range []string{"bad : bool -> bool * bool * int", "y : bool", "id : bool -> bool", "() : unit"} {
		if !slices.Contains(got, want) {
			t.Errorf("%q is not among %q", want, got)
		}
	}
}
