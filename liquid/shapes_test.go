package liquid_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/term/termtest"
)

func TestRank2Twins(t *testing.T) {
	config := liquid.Config{Env: library}
	for _, source := range paragraphs(t, "shapes.ml") {
		safe, unsafe := parse(t, difference.ReplaceAllString(source, "$1")), parse(t, difference.ReplaceAllString(source, "$2"))
		if _, err := shape.Infer(background, safe, library, term.Limits{}); err == nil {
			t.Errorf("%s\nhas ML shapes", source)
		}
		proved := verify(t, config, safe)
		if twin := verify(t, config, unsafe).Verdict; proved.Verdict != liquid.Safe || twin != liquid.Unsafe {
			t.Fatalf("%s\nis %v, and its twin is %v", source, proved.Verdict, twin)
		}
		tree, err := proved.Proof.Derivation(background)
		if err != nil {
			t.Fatalf("%s\n%v", source, err)
		}
		for todo := []*term.Derivation{tree}; len(todo) > 0; todo = append(todo[1:], todo[0].Premises...) {
			if shown := todo[0].Typing.String(); strings.Contains(shown, "#") {
				t.Fatalf("%s\nshows the bundle %s", source, shown)
			}
		}
	}
}

// beyondML checks a property of the programs that have no ML shapes. It reports
// whether it applied, and must do so now and then.
func beyondML(t *testing.T, l termtest.Language, terms *rapid.Generator[term.Term], property func(*rapid.T, *term.Program) bool) {
	applied, env := 0, l.Env()
	rapid.Check(t, func(t *rapid.T) {
		p := l.Program(terms.Draw(t, "term"))
		if _, err := shape.Infer(background, p, env, term.Limits{}); kindOf(err) == term.TypeError && property(t, p) {
			applied++
		}
	})
	t.Logf("it applied to %d programs", applied)
	if applied < 15 {
		t.Fail()
	}
}

func samples(l termtest.Language) *rapid.Generator[term.Term] {
	return rapid.Map(l.Samples(), func(s termtest.Sample) term.Term { return s.Term })
}

var shapeLanguages = map[string]termtest.Language{
	"pure":  {Without: termtest.FreeNames},
	"data":  {Without: termtest.FreeNames, With: termtest.Variants | termtest.Records | termtest.Declarations | termtest.Exceptions},
	"state": {Without: termtest.FreeNames, With: termtest.References | termtest.Arrays | termtest.Loops},
}

func TestWhatRank2TypesHasShapes(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	for name, l := range shapeLanguages {
		t.Run(name, func(t *testing.T) {
			beyondML(t, l, samples(l), func(t *rapid.T, p *term.Program) bool {
				if _, err := (rank2.Config{Env: l.Env()}).InferProgram(background, p); err != nil {
					return false
				}
				if err := (liquid.Config{Env: l.Env()}).Shapes(background, p); err != nil {
					t.Fatalf("%v\n%v", p, err)
				}
				return true
			})
		})
	}
}

// With no primitive and no pattern, nothing can fail.
func TestWhatRank2TypesAndCannotFailHasAType(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	l := termtest.Language{Without: termtest.FreeNames | termtest.Primitives | termtest.Data}
	beyondML(t, l, samples(l), func(t *rapid.T, p *term.Program) bool {
		if _, err := (rank2.Config{}).InferProgram(background, p); err != nil {
			return false
		}
		if _, err := quick.InferProgram(background, p); err != nil {
			t.Fatalf("%v\n%v", p, err)
		}
		return true
	})
}

func TestWhatIsSafeAtRank2DoesNotFail(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	for name, l := range shapeLanguages {
		config := quick
		config.Env, config.ProveOnly = l.Env(), true
		t.Run(name, func(t *testing.T) {
			beyondML(t, l, rapid.OneOf(samples(l), l.Terms()), func(t *rapid.T, p *term.Program) bool {
				if report, err := config.Verify(background, p); err != nil || report.Verdict != liquid.Safe {
					return false
				}
				_, err := eval.Config{Env: config.Env, Limits: term.Limits{Steps: 100_000}}.Run(background, p)
				if err != nil && kindOf(err) != term.LimitError {
					t.Fatalf("%v\nis called safe, but %v", p, err)
				}
				return true
			})
		})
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
		"let picky = let x = let x y = y in fun z -> (fun f -> x) z (z (fun z -> z x)) in " +
			"(fun z f -> z (z (fun g -> g) (fun g -> g))) (x (x x) (fun z x -> x))",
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

func TestAnEntryAssumesItsAnnotationOfSeveralShapes(t *testing.T) {
	const source = "let main (f : (int -> {v:int | v %s 0}) /\\ (bool -> bool)) = if f true then 10 / f 0 else 0"
	for relation, want := range map[string]liquid.Verdict{">": liquid.Safe, ">=": liquid.Unknown} {
		if got := verify(t, liquid.Config{}, parse(t, fmt.Sprintf(source, relation))).Verdict; got != want {
			t.Errorf("with v %s 0 it is %v, want %v", relation, got, want)
		}
	}
}

func TestRank2SearchSaysWhenItIsCutShort(t *testing.T) {
	p := parse(t, "let use f = let _ = (f 1, f true) in ()\n"+strings.Repeat("let use f = use f; use f\n", 40))
	_, err := liquid.Config{Limits: term.Limits{Steps: 1_000_000}}.InferProgram(background, p)
	if kindOf(err) != term.TypeError || !strings.Contains(fmt.Sprint(term.Errors(err)[0].Related), "cut short") {
		t.Errorf("got %v", err)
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
