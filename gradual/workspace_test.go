package gradual_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/meettypes/meet/gradual"
	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/internal/dev/workload"
	"github.com/meettypes/meet/term"
)

type workspace = term.Workspace[*gradual.Binding]

// declarations have very few names, so that they meet.
var declarations = rapid.Custom(func(t *rapid.T) term.Decl {
	source := rapid.SampledFrom([]string{
		`let @ = 1`, `let @ x = @ x`, `let @ = (@ 1, @ true)`, `let rec @ x = @ x`, `;; @ 1`, `let (@, other) = (@, 1)`, `let @ = 1 + true`,
		`let @ (x : int /\ dyn) = x + 1`, `let @ (x : int /\ bool) = x`, `let @ (x : dyn) = @ x`, `let @ x = add x x`, `external @ : int /\ dyn`,
		`let @ = ref []`, `let () = @ := [1]`, `let @ () = @ := [(true : dyn)]`, `let @ = !@`, `let @ (d : dyn) = {d with a = 1}`, `let @ x = (@ x).b`,
		`type t = A | B of dyn`, `let @ = B @`, `module M = struct let @ = @ let z = 1 end`, `open M`, `let @ = M.z`,
	}).Draw(t, "form")
	for strings.Contains(source, "@") {
		source = strings.Replace(source, "@", rapid.SampledFrom([]string{"p", "q"}).Draw(t, "name"), 1)
	}
	return parseProgram(t, source).Decls[0]
})

func TestEditsGiveWhatTheFinalProgramGives(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, env := host, *host.Env
		env.Closed, c.Env = rapid.Bool().Draw(t, "closed"), &env
		w := c.Workspace()
		for range rapid.IntRange(1, 15).Draw(t, "edits") {
			decls, d := w.Program().Decls, declarations.Draw(t, "declaration")
			var err error
			switch i := rapid.IntRange(0, len(decls)).Draw(t, "place"); {
			case i == len(decls):
				err = w.Add(d)
			case rapid.Bool().Draw(t, "insert"):
				err = w.Insert(d, decls[i])
			case rapid.Bool().Draw(t, "replace"):
				err = w.Replace(decls[i], d)
			default:
				err = w.Remove(decls[i])
			}
			if err != nil {
				t.Fatal(err)
			}
			if _, err := w.Update(testenv.EndsAfter(ctx, rapid.IntRange(0, 60).Draw(t, "patience"))); err != nil && kindOf(err) != term.LimitError {
				t.Fatal(err)
			}
		}
		var got, gotErrs []string
		for _, d := range w.Program().Decls {
			answer, err := w.Answer(ctx, d)
			if _, infoErr := w.Info(ctx, d); err != nil || infoErr != nil {
				t.Fatal(err, infoErr)
			}
			for _, b := range answer.Results {
				results, _ := collect(b.Results(ctx))
				for _, r := range results {
					got = append(got, fmt.Sprint(b.Name, " : ", r.Typing))
					checkDerivation(t, c, r)
				}
			}
			for _, e := range answer.Errors {
				gotErrs = append(gotErrs, e.Error())
			}
		}
		want, err := describe(ctx, c, w.Program())
		for _, e := range term.Errors(err) {
			want = append(want, e.Error())
		}
		if diff := cmp.Diff(want, slices.Concat(got, gotErrs)); diff != "" {
			t.Fatalf("%s\n%s", w.Program(), diff)
		}
	})
}

func filled(t testing.TB, w workspace, p *term.Program) workspace {
	t.Helper()
	var err error
	for _, d := range p.Decls {
		err = errors.Join(err, w.Add(d))
	}
	if _, updating := w.Update(ctx); err != nil || updating != nil {
		t.Fatal(err, updating)
	}
	return w
}

func TestOnlyWhatDependsOnAChangedTypingIsInferred(t *testing.T) {
	p := parseProgram(t, `let f (x : int /\ dyn) = x + 1  let g = f 1  let h = g + 1  let k = 2`)
	w, first := filled(t, gradual.Config{}.Workspace(), p), p.Decls[0]
	for _, c := range []struct{ source, want string }{
		{`let f (y : int /\ dyn) = 2 * y`, "f"},
		{`let f y = y + 1`, "f g"},
		{`let f (y : dyn) = y`, "f g h"},
	} {
		d := parseProgram(t, c.source).Decls[0]
		replaced := w.Replace(first, d)
		changed, err := w.Update(ctx)
		var names []string
		for _, a := range changed {
			names = append(names, a.Results[0].Name)
		}
		if got := strings.Join(names, " "); got != c.want || errors.Join(replaced, err) != nil {
			t.Errorf("%s: inferred %s, want %s (%v, %v)", c.source, got, c.want, replaced, err)
		}
		first = d
	}
}

func TestPartialAnswers(t *testing.T) {
	p := parseProgram(t, `let bad (a, b) (d : dyn) = let n = String.length b in (a + true, not 1, d n, missing)`)
	w := filled(t, host.Workspace(), p)
	answer, _ := w.Answer(ctx, p.Decls[0])
	info, err := w.Info(ctx, p.Decls[0])
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, e := range answer.Errors {
		got = append(got, fmt.Sprint(e.Code, " ", term.Format(e.Node), " ", e.Actual, " ", e.Expected))
	}
	for _, column := range []int32{10, 13, 17, 32, 74} {
		n := term.NodeAt(p.Decls[0], term.Pos{Line: 1, Column: column})
		got = append(got, fmt.Sprint(term.Format(n), " : ", info.Types[n]))
	}
	slices.Sort(got)
	want := []string{
		"a : int", "b : string", "d : dyn", "d n : dyn", "mismatch 1 int bool", "mismatch true bool int", "n : int", "unbound-name missing <nil> <nil>",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func BenchmarkWorkspace(b *testing.B) {
	source := workload.Definitions(10_000)
	p, twin := parseProgram(b, source), parseProgram(b, source)
	b.Run("program", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			inferAll(b, gradual.Config{}, p, false)
		}
	})
	b.Run("replace", func(b *testing.B) {
		w, in, out := filled(b, gradual.Config{}.Workspace(), p), slices.Clone(p.Decls), slices.Clone(twin.Decls)
		for i := 0; b.Loop(); i = (i + 997) % len(in) {
			replaced := w.Replace(in[i], out[i])
			if changed, err := w.Update(ctx); len(changed) != 1 || errors.Join(replaced, err) != nil {
				b.Fatal(len(changed), replaced, err)
			}
			in[i], out[i] = out[i], in[i]
		}
	})
}
