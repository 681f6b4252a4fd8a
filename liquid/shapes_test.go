package liquid_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/term/termtest"
)

// beyondML draws a program of a language that rank2 types and ML does not.
func beyondML(t *rapid.T, l termtest.Language, terms *rapid.Generator[term.Term], accept func(*term.Program) bool) *term.Program {
	for range 200 {
		p := l.Program(terms.Draw(t, "term"))
		if _, err := shape.Infer(background, p, l.Env(), term.Limits{}); kindOf(err) == term.TypeError && accept(p) {
			return p
		}
	}
	t.Skip()
	return nil
}

func samples(l termtest.Language) *rapid.Generator[term.Term] {
	return rapid.Map(l.Samples(), func(s termtest.Sample) term.Term { return s.Term })
}

func typedByRank2(l termtest.Language) func(*term.Program) bool {
	return func(p *term.Program) bool {
		_, err := rank2.Config{Env: l.Env()}.InferProgram(background, p)
		return err == nil
	}
}

var shapeLanguages = map[string]termtest.Language{
	"pure":  {Without: termtest.FreeNames},
	"data":  {Without: termtest.FreeNames, With: termtest.Variants | termtest.Records | termtest.Declarations | termtest.Exceptions},
	"state": {Without: termtest.FreeNames, With: termtest.References | termtest.Arrays | termtest.Loops},
}

func TestWhatRank2TypesHasShapes(t *testing.T) {
	for name, l := range shapeLanguages {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			p := beyondML(t, l, samples(l), typedByRank2(l))
			if err := (liquid.Config{Env: l.Env()}).Shapes(background, p); err != nil {
				t.Fatalf("%v\n%v", p, err)
			}
		}))
	}
}

// With no primitive and no pattern, nothing can fail.
func TestWhatRank2TypesAndCannotFailHasAType(t *testing.T) {
	l := termtest.Language{Without: termtest.FreeNames | termtest.Primitives | termtest.Data}
	rapid.Check(t, func(t *rapid.T) {
		p := beyondML(t, l, samples(l), typedByRank2(l))
		if _, err := quick.InferProgram(background, p); err != nil {
			t.Fatalf("%v\n%v", p, err)
		}
	})
}

func TestWhatIsSafeAtRank2DoesNotFail(t *testing.T) {
	for name, l := range shapeLanguages {
		safe, config := 0, quick
		config.Env, config.ProveOnly = l.Env(), true
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			p := beyondML(t, l, rapid.OneOf(samples(l), l.Terms()), func(p *term.Program) bool { return config.Shapes(background, p) == nil })
			if verify(t, config, p).Verdict != liquid.Safe {
				return
			}
			safe++
			_, err := eval.Config{Env: l.Env(), Limits: term.Limits{Steps: 100_000}}.Run(background, p)
			if err != nil && kindOf(err) != term.LimitError {
				t.Fatalf("%v\nis called safe, but %v", p, err)
			}
		}))
		if safe < 30 {
			t.Errorf("only %d %s programs were safe", safe, name)
		}
	}
}

func TestRank2TypesServeAsSignatures(t *testing.T) {
	for _, source := range []string{
		"let both f = (f 1, f true)",
		"let both f n = (f (10 / n), f true)",
		"let self x = x x",
		"let keep x = (x 1, x)",
		"let odd x = if x then 10 / x else x + 1",
		"let odd x y = if x then x + y else (assert (y > x); 0)",
		"let rec iter f n = if n <= 0 then (f n, f true) else iter f (n - 1)",
		"let twice f x = f (f x)\nlet nested = twice (fun x -> [x]) 1",
		"let sum f = f 1 + f 2 + (if f true then 1 else 0)",
	} {
		results, err := quick.InferProgram(background, parse(t, source))
		if err != nil {
			t.Fatalf("%s\n%v", source, err)
		}
		var signed strings.Builder
		for i, line := range strings.Split(source, "\n") {
			fmt.Fprintf(&signed, "val %s : %v\n%s\n", results[i].Name, results[i].Typing.Type, line)
		}
		if report := verify(t, liquid.Config{}, parse(t, signed.String())); report.Verdict != liquid.Safe {
			t.Errorf("%s%v", &signed, report.Diagnostics)
		}
	}
}

func TestWithoutRank2ShapesTheMLErrorStays(t *testing.T) {
	const both = "let both f = (f 1, f true)\n"
	for _, source := range []string{
		both + "let wrong = both (fun x -> x + 1)",
		both + "let wrong = List.map both [fun x -> x]",
		"let omega = (fun x -> x x) (fun x -> x x)",
		"let main x = if x then x + 1 else 0",
		// Copies would have a cell each.
		"let use r = r := [1]; if List.hd !r then 1 else 0\nlet main () = use (ref [])",
		"let main () = let r = ref (fun x -> x) in r := (fun x -> x + 1); !r true",
		both + "let main () = both (let r = ref [] in fun x -> let old = !r in r := [x]; old)",
		"val r : int list ref /\\ bool list ref\nlet r = ref []",
		"type 'a cell\nexternal cell : unit -> 'a cell\nexternal set : 'a cell -> 'a -> unit\nexternal get : 'a cell -> 'a\n" +
			"let main () = let c = cell () in set c 1; if get c then 1 else 0",
	} {
		p := parse(t, source)
		_, want := shape.Infer(background, p, library, term.Limits{})
		_, got := liquid.Config{Env: library}.Verify(background, p)
		if kindOf(got) != term.TypeError || got.Error() != want.Error() {
			t.Errorf("%s\ngives %v\nand not %v", source, got, want)
		}
	}
}
