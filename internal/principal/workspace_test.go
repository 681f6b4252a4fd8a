package principal_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/internal/dev/workload"
	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/setunify"
	"github.com/meettypes/meet/term"
)

// declaration draws one whose names are among very few, so that they meet.
func declaration(t *testing.T, rt *rapid.T) term.Decl {
	source := rapid.SampledFrom([]string{
		"let @ = 1", "let @ x = x", "let @ x = @", "let @ x = @ x", "let @ = @ @", "let @ = (@ 1, @ true)", "let @ f x = f (f x)",
		"let rec @ x = @ x", ";; @ 1", "let @ = @ + 1", "let (@, other) = (@, 1)", "let () = @ ()", "let @ = 1 + true",
		"let @ = ref []", "let () = @ := [1]", "let @ () = @ := [true]", "let @ = !@", "let @ = (fun x -> x) (fun y -> y)",
		"external @ : int /\\ bool", "val @ : int -> int let last = 0", "type t = A | B of int", "type 'a u = {f : 'a}", "exception A",
		"type 'a option = None", "let @ = A", "let @ (B n) = n", "let @ = Some @", "let @ r = r.f", "let @ (x : t) = x",
		"module M = struct let @ = @ let z = 1 end", "module M = struct type t = A let @ = A end", "module N = M", "open M",
		"open List", "let @ = M.@", "let @ = N.z", "let @ = length",
	}).Draw(rt, "form")
	signature := strings.HasPrefix(source, "val")
	for strings.Contains(source, "@") {
		source = strings.Replace(source, "@", rapid.SampledFrom([]string{"p", "q", "length"}).Draw(rt, "name"), 1)
	}
	if signature {
		source = strings.Replace(source, "last", strings.Fields(source)[1], 1)
	}
	return parse(t, source).Decls[0]
}

func brief(name string, typing fmt.Stringer) string { return name + " : " + typing.String() }

func briefErrors(errs term.ErrorList) (lines []string) {
	for _, e := range errs {
		lines = append(lines, e.Error())
	}
	return lines
}

func TestEditsGiveWhatTheFinalProgramGives(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		config, env := whole, *whole.Env
		env.Closed, config.Env = rapid.Bool().Draw(rt, "closed"), &env
		w, answers := config.Workspace(), map[term.Decl]*term.Answer[*rank2.Result]{}
		var decls []term.Decl
		for range rapid.IntRange(1, 25).Draw(rt, "edits") {
			var err error
			switch i, d := rapid.IntRange(0, len(decls)).Draw(rt, "place"), declaration(t, rt); {
			case i == len(decls):
				err, decls = w.Add(d), append(decls, d)
			case rapid.Bool().Draw(rt, "insert"):
				err = w.Insert(d, decls[i])
				decls = slices.Insert(decls, i, d)
			case rapid.Bool().Draw(rt, "replace"):
				err = w.Replace(decls[i], d)
				decls[i] = d
			default:
				err = w.Remove(decls[i])
				decls = slices.Delete(decls, i, i+1)
			}
			if err != nil {
				rt.Fatal(err)
			}
			changed, _ := w.Update(testenv.EndsAfter(t.Context(), rapid.IntRange(0, 60).Draw(rt, "patience")))
			for _, a := range changed {
				answers[a.Decl] = a
			}
		}
		last := parse(t, "let p = 0 and q = 0 and length = 0").Decls[0] // for the signatures that still wait
		changed, err := []*term.Answer[*rank2.Result](nil), w.Add(last)
		if err == nil {
			changed, err = w.Update(t.Context())
		}
		if decls = append(decls, last); err != nil || !slices.Equal(decls, w.Program().Decls) {
			rt.Fatal(err, formatAll(w.Program().Decls))
		}
		for _, a := range changed {
			answers[a.Decl] = a
		}
		var got, gotErrs, want []string
		for _, d := range decls {
			for _, r := range answers[d].Results {
				got = append(got, brief(r.Name, r.Typing))
				if err := engines(config)[0].verify(t.Context(), result{typing: r.Typing, details: r}); err != nil {
					rt.Fatalf("%s\n%s: %v", formatAll(decls), r.Name, err)
				}
			}
			gotErrs = append(gotErrs, briefErrors(answers[d].Errors)...)
			if _, err := w.Info(t.Context(), d); err != nil {
				rt.Fatal(err)
			}
		}
		results, err := config.InferProgram(t.Context(), &term.Program{Decls: decls})
		for _, r := range results {
			want = append(want, brief(r.Name, r.Typing))
		}
		if diff := cmp.Diff(append(want, briefErrors(term.Errors(err))...), append(got, gotErrs...)); diff != "" {
			rt.Fatalf("%s\n%s", formatAll(decls), diff)
		}
	})
}

func formatAll(decls []term.Decl) (text string) {
	for _, d := range decls {
		text += term.Format(d) + "\n"
	}
	return text
}

func filled[R any](t testing.TB, w term.Workspace[R], p *term.Program) term.Workspace[R] {
	t.Helper()
	for _, d := range p.Decls {
		if err := w.Add(d); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := w.Update(t.Context()); err != nil {
		t.Fatal(err)
	}
	return w
}

func TestOnlyWhatDependsOnAChangedTypeIsInferred(t *testing.T) {
	p := parse(t, "let f x = x  let g = f 1  let h = g + 1  let k = 2  let f = true  let m = f")
	w := filled(t, setunify.Config{}.Workspace(), p)
	first := p.Decls[0]
	for _, c := range []struct{ source, want string }{
		{"let f y = y", "f"},
		{"let f y = y + 1", "f g"},
		{"let f y = assert false", "f g h"},
		{"let other = 1", "other g h"},
	} {
		d := parse(t, c.source).Decls[0]
		replaced := w.Replace(first, d)
		changed, err := w.Update(t.Context())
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
	p := parse(t, `type t = {n : int} exception E
let twice f x = f (f x)
let bad (a, b) g = (a + true, String.length b, not 1, g 1, g 'c', twice, fun r -> if r.n = 0 then raise E)`)
	w := filled(t, whole.Workspace(), p)
	answer, _ := w.Answer(t.Context(), p.Decls[3])
	if len(answer.Errors) != 2 || answer.Errors[0].Code != term.Mismatch || len(answer.Results) != 0 {
		t.Fatalf("got %v, %v", answer.Results, answer.Errors)
	}
	// A definition that keeps its type is still the one that its uses lead to.
	again := parse(t, "\n\n\nlet twice g y = g (g y)").Decls[0]
	if err := w.Replace(p.Decls[2], again); err != nil {
		t.Fatal(err)
	}
	info, err := w.Info(t.Context(), p.Decls[3])
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, column := range []int32{10, 13, 16, 21, 31, 67, 87, 105} {
		n := term.NodeAt(p.Decls[3], term.Pos{Line: 3, Column: column})
		line := fmt.Sprint(term.Format(n), " : ", info.Types[n])
		origin := info.Declarations[n]
		if v, ok := n.(*term.Var); ok {
			origin = info.Definitions[v]
		}
		if origin != nil {
			line += " from " + origin.Location().Position()
		}
		got = append(got, line)
	}
	want := []string{
		"a : int", "b : string", `g : (int -> 'a) /\ (char -> 'b)`, "a : int from 3:10", "String.length : string -> int",
		`twice : ('c -> 'c) -> 'c -> 'c from 4:5`, "r.n : int from 1:11", "E : exn from 1:20",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestWorkspaceRefusesStrangers(t *testing.T) {
	p := parse(t, "let a = 1 let b = 2")
	a, b := p.Decls[0], p.Decls[1]
	w := filled(t, rank2.Config{}.Workspace(), &term.Program{Decls: p.Decls[:1]})
	_, answerErr := w.Answer(t.Context(), b)
	_, infoErr := w.Info(t.Context(), nil)
	for i, err := range []error{w.Add(nil), w.Add((*term.Module)(nil)), w.Add(a), w.Insert(b, b), w.Replace(b, a), w.Replace(a, nil), w.Remove(b), answerErr, infoErr} {
		if kindOf(err) != term.SyntaxError {
			t.Errorf("call %d gives %v", i, err)
		}
	}
	cyclic := &term.Module{Name: "M"}
	cyclic.Decls = []term.Decl{cyclic}
	w = rank2.Config{Limits: term.Limits{Depth: 100}}.Workspace()
	for _, malformed := range []term.Decl{&term.Definition{}, &term.TypeDefinition{Types: []*term.TypeDecl{nil}}, &term.Expression{}, cyclic} {
		added := w.Add(malformed)
		answer, err := w.Answer(t.Context(), malformed)
		if _, infoErr := w.Info(t.Context(), malformed); errors.Join(added, err, infoErr) != nil || len(answer.Errors) != 1 {
			t.Errorf("a malformed %T gives %v, %v, %v, %v", malformed, answer, added, err, infoErr)
		}
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := w.Update(ended); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancellation: %v", err)
	}
}

func TestManyInsertionsAtOnePlace(t *testing.T) {
	p := parse(t, "let x = 0"+strings.Repeat(" let x = [x]", 100)+" let y = x")
	last := p.Decls[101]
	w := filled(t, rank2.Config{}.Workspace(), &term.Program{Decls: []term.Decl{last}})
	for i, d := range p.Decls[:101] {
		inserted := w.Insert(d, last)
		a, err := w.Answer(t.Context(), last)
		if want := "int" + strings.Repeat(" list", i); errors.Join(inserted, err) != nil || a.Results[0].Typing.String() != want {
			t.Fatalf("after %d: %v, %v, %v", i, a.Results[0].Typing, inserted, err)
		}
	}
}

func BenchmarkWorkspace(b *testing.B) {
	source := workload.Definitions(10_000)
	p, twin := parse(b, source), parse(b, source)
	b.Run("program", func(b *testing.B) {
		for b.Loop() {
			if _, err := (rank2.Config{}).InferProgram(b.Context(), p); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("fill", func(b *testing.B) {
		for b.Loop() {
			filled(b, rank2.Config{}.Workspace(), p)
		}
	})
	b.Run("replace", func(b *testing.B) {
		w, in, out := filled(b, rank2.Config{}.Workspace(), p), slices.Clone(p.Decls), slices.Clone(twin.Decls)
		for i := 0; b.Loop(); i = (i + 997) % len(in) {
			replaced := w.Replace(in[i], out[i])
			if changed, err := w.Update(b.Context()); len(changed) != 1 || errors.Join(replaced, err) != nil {
				b.Fatal(len(changed), replaced, err)
			}
			in[i], out[i] = out[i], in[i]
		}
	})
}
