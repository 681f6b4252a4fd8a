package principal_test

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/setunify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/term/termtest"
	"github.com/meettypes/meet/types"
)

var modest = rank2.Config{Limits: term.Limits{Steps: 2_000_000, Typings: 200}}

// terms draws well-typed terms, and small arbitrary ones, of which some are.
func terms(without termtest.Feature) *rapid.Generator[term.Term] {
	termOf := func(s termtest.Sample) term.Term { return s.Term }
	return rapid.OneOf(
		rapid.Map(termtest.Language{Without: without}.Samples(), termOf),
		termtest.Language{Without: without, Size: 6}.Terms(),
		termtest.Language{Without: without | termtest.Literals, Size: 12}.Terms(),
	)
}

func TestLaws(t *testing.T) {
	testenv.Long(t)
	checkLaws(t, 80)
}

func TestSlowLaws(t *testing.T) {
	testenv.Slow(t)
	checkLaws(t, 500)
}

func checkLaws(t *testing.T, cases int) {
	for _, e := range engines(modest) {
		laws := termtest.Laws{Cases: cases, Infer: func(ctx context.Context, t term.Term) (types.Typing, error) {
			r, err := e.term(ctx, t)
			return r.typing, err
		}}
		if err := laws.Check(t.Context()); err != nil {
			t.Errorf("%s: %v", e.name, err)
		}
	}
}

func TestEnginesAgreeAndDerivationsCheck(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		e := terms(0).Draw(rt, "term")
		if _, err := agree(t.Context(), modest, expression(e)); err != nil {
			rt.Fatalf("%s\n%v", term.Format(e), err)
		}
	})
}

func TestEnginesAgreeOnTheWholeLanguage(t *testing.T) {
	extensions := []termtest.Feature{termtest.Extensions, termtest.Records, termtest.References | termtest.Schemes}
	rapid.Check(t, func(rt *rapid.T) {
		with := rapid.SampledFrom(extensions).Draw(rt, "extensions")
		language, small, config := termtest.Language{With: with}, termtest.Language{With: with, Size: 6}, modest
		config.Env = language.Env()
		samples := rapid.Map(language.Samples(), func(s termtest.Sample) term.Term { return s.Term })
		e := rapid.OneOf(samples, small.Terms()).Draw(rt, "term")
		if _, err := agree(t.Context(), config, language.Program(e)); err != nil {
			rt.Fatalf("%s\n%v", term.Format(e), err)
		}
	})
}

func TestTypedTermsDoNotGetStuck(t *testing.T) {
	run := eval.Config{Limits: term.Limits{Steps: 20_000}}
	rapid.Check(t, func(rt *rapid.T) {
		e := terms(termtest.FreeNames).Draw(rt, "term")
		if r, err := modest.Infer(t.Context(), e); err != nil || len(r.Typing.Context) > 0 {
			return
		}
		if _, err := run.Eval(t.Context(), e); kindOf(err) == term.TypeError {
			rt.Fatalf("%s\n%v", term.Format(e), err)
		}
	})
}

// The first answer to the constraints as the paper generates them gives the
// principal typing, and the next few give instances of it.
func TestGenerateThenSolve(t *testing.T) {
	config := setunify.Config(modest)
	rapid.Check(t, func(rt *rapid.T) {
		e := terms(termtest.Annotations).Draw(rt, "term")
		want, wantErr := modest.Infer(t.Context(), e)
		typing, constraints, err := config.Generate(t.Context(), e)
		var got []types.Typing
		if err == nil {
			var s types.Substitution
			for s, err = range config.Solve(t.Context(), constraints) {
				if err != nil || len(got) == 3 {
					break
				}
				got = append(got, s.ApplyTyping(typing))
			}
		}
		if got == nil && kindOf(err) == term.LimitError || kindOf(wantErr) == term.LimitError {
			return
		}
		if (got == nil) != (wantErr != nil) {
			rt.Fatalf("%s\nthe phases give %v, %v, and rank2 gives %v", term.Format(e), got, err, wantErr)
		}
		for i, typing := range got {
			_, ok, err := types.Instance(t.Context(), typing, want.Typing)
			if ok && i == 0 {
				_, ok, err = types.Instance(t.Context(), want.Typing, typing)
			}
			if !ok {
				rt.Fatalf("%s\nanswer %d gives %s, and rank2 gives %s (%v)", term.Format(e), i, typing, want.Typing, err)
			}
		}
	})
}

// extendsML checks that if ML accepts p, so do the engines, with typings of which
// ML's types are instances. ML is Damas-Milner, without OCaml's rule for aliases.
func extendsML(ctx context.Context, p *term.Program) error {
	info, err := shape.Infer(ctx, p, whole.Env, term.Limits{})
	if err != nil {
		return nil
	}
	ml := info.Bindings
	results, err := agree(ctx, whole, p)
	if err != nil || len(results) != len(ml) {
		_, why := whole.InferProgram(ctx, p)
		return fmt.Errorf("%d typings for ML's %d: %v, %v", len(results), len(ml), err, why)
	}
	for i, b := range ml {
		if _, ok, err := types.Instance(ctx, types.Typing{Type: b.Scheme.Type}, results[i].typing); !ok {
			return fmt.Errorf("%s: ML's %s is no instance of %s (%v)", b.Name, b.Scheme, results[i].typing, err)
		}
	}
	return nil
}

func TestMLTypesAreInstances(t *testing.T) {
	ml := termtest.Language{System: termtest.ML}
	samples := rapid.Map(ml.Samples(), func(s termtest.Sample) term.Term { return s.Term })
	ml.Size = 6
	rapid.Check(t, func(rt *rapid.T) {
		e := rapid.OneOf(samples, ml.Terms()).Draw(rt, "term")
		if err := extendsML(t.Context(), expression(e)); err != nil {
			rt.Fatalf("%s\n%v", term.Format(e), err)
		}
	})
}

func TestCorpus(t *testing.T) {
	testenv.Long(t)
	for _, file := range testenv.CorpusFiles(t) {
		source, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		if err := extendsML(t.Context(), parse(t, string(source))); err != nil {
			t.Errorf("%s: %v", file, err)
		}
	}
}

// Other people's programs, all of which OCaml accepts.
func TestSlowOtherPeoplesPrograms(t *testing.T) {
	testenv.Slow(t)
	folder, sources := testenv.Shared(t, "programs"), map[string]string{}
	files, _ := filepath.Glob(filepath.Join(folder, "*", "*.ml"))
	for _, file := range append(files, filepath.Join(folder, "students.jsonl")) {
		data, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		if strings.HasSuffix(file, ".ml") {
			sources[string(data)] = file
			continue
		}
		for line := range strings.Lines(string(data)) {
			var student struct{ Name, Fix string }
			if err := json.Unmarshal([]byte(line), &student); err != nil {
				t.Fatal(err)
			}
			sources[student.Fix] = student.Name
		}
	}
	typed := 0
	for source, name := range sources {
		p, err := syntax.ParseProgram(t.Context(), name, []byte(source))
		if err == nil {
			_, err = shape.Infer(t.Context(), p, whole.Env, term.Limits{})
		}
		if err != nil {
			continue
		}
		typed++
		if err := extendsML(t.Context(), p); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
	t.Logf("ML types %d of %d", typed, len(sources))
	if typed < len(sources)*9/10 {
		t.Error("too few programs were tried")
	}
}

// A value that is used once is not copied. The derivation comes from a run that
// always copies, and must give the same typing.
func TestLongChainsOfLets(t *testing.T) {
	forms := []string{
		"let %s = f %s in ", "let %s = (%s, %s) in ", "let %s = fun y -> %s in ", "let %s = %s %s in ",
		"let %s = (fun y -> (y, y)) %s in ", "let (%s, _) = (%s, id) in ", "let %s = let y = %s in let z = %s in z in ",
		"let rec %s y = g %s; %s in ", "let %s = match %s with y -> y in ", "let %s = id in ", "fun %s -> ", "fun (%s, _) -> ",
	}
	rapid.Check(t, func(rt *rapid.T) {
		source := "fun f a b c -> let id x = x in "
		for _, form := range rapid.SliceOfN(rapid.SampledFrom(forms), 1, 7).Draw(rt, "lets") {
			for strings.Contains(form, "%s") {
				form = strings.Replace(form, "%s", rapid.SampledFrom([]string{"a", "b", "c"}).Draw(rt, "name"), 1)
			}
			source += form
		}
		results, err := agree(t.Context(), modest, parse(t, source+"a"))
		for _, r := range results {
			if d, _ := r.Derivation(t.Context()); d != nil && d.Rule == "T-Inst" {
				if same, _ := types.Equivalent(t.Context(), r.typing, d.Premises[0].Typing); !same {
					err = fmt.Errorf("got %s, and by copying %s", r.typing, d.Premises[0].Typing)
				}
			}
		}
		if err != nil {
			rt.Fatalf("%sa\n%v", source, err)
		}
	})
}

func TestEverySubtermHasAType(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		e := termtest.Language{}.Samples().Draw(rt, "sample").Term
		for _, engine := range engines(modest) {
			r, err := engine.term(t.Context(), e)
			if err != nil {
				continue
			}
			whole, err := r.TypeOf(t.Context(), e)
			if kindOf(err) == term.LimitError {
				continue
			}
			if err != nil || !types.Equal(whole, r.typing.Type) {
				rt.Fatalf("%s: the whole has the type %v, %v, in the typing %s", engine.name, whole, err, r.typing)
			}
			eachSubterm(e, func(sub term.Term) {
				if _, err := r.TypeOf(t.Context(), sub); err != nil && kindOf(err) != term.LimitError {
					rt.Fatalf("%s: %s: %v", engine.name, term.Format(sub), err)
				}
			})
		}
	})
}

// eachSubterm visits the terms in n, but not the literals that are patterns.
func eachSubterm(n term.Node, visit func(term.Term)) {
	patterns := map[term.Node]bool{}
	term.Inspect(n, func(n term.Node) bool {
		switch n := n.(type) {
		case *term.Lambda:
			patterns[n.Param] = true
		case *term.Case:
			patterns[n.Pattern] = true
		case *term.Binding:
			patterns[n.Pattern] = true
		}
		if sub, ok := n.(term.Term); ok && !patterns[n] {
			visit(sub)
		}
		return !patterns[n]
	})
}
