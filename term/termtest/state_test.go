// What the switch for state promises of the three rank-2 engines. Random terms
// seldom write a cell at one type and read it at another, so these tests also
// make programs that do just that, by every way in which a value can reach two uses.

package termtest_test

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest"
	"github.com/meettypes/meet/term/termtest/internal/reference"
	"pgregory.net/rapid"
)

var (
	rank2Engines = map[string]engine{"rank2": byRank2, "setunify": bySets, "gradual": byGradual}
	withState    = termtest.Language{With: termtest.Extensions, Without: termtest.FreeNames}
)

// A cell is a way to keep a list. In write and read, C is the cell and X the list.
var cells = []struct{ make, write, read string }{
	{"ref []", "C := X", "!C"},
	{"{contents = []}", "C.contents <- X", "C.contents"},
	{"{item = []}", "C.item <- X", "C.item"},
	{"[|[]|]", "C.(0) <- X", "C.(0)"},
	{"Array.make 1 []", "C.(0) <- X", "C.(0)"},
	{"let r = ref [] in ((fun x -> r := x), fun () -> !r)", "fst C X", "snd C ()"},
	{"let r = ref [] in fun x -> r := !r @ x; !r", "ignore (C X)", "C []"},
	{"(fun r x -> r := !r @ x; !r) (ref [])", "ignore (C X)", "C []"},
	{"let r = ref [] in fun () -> r", "C () := X", "!(C ())"},
	{"{left = ref []; right = 0}", "C.left := X", "!(C.left)"},
	{"{a = ref []}", "C.a := X", "!(C.a)"},
	{"[ref []]", "List.hd C := X", "!(List.hd C)"},
	// These two keep nothing, so they can be used at two types.
	{"fun () -> ref []", "C () := X", "!(C ())"},
	{"((fun x -> ignore (ref x)), fun () -> [])", "fst C X", "snd C ()"},
}

// Each of these has the value of V.
var detours = []string{"V", "(fun x -> x) V", "if true then V else V", "(); V", "let y = V in y", "match V with y -> y", "fst (V, 0)",
	"try V with Not_found -> V", "{a = V}.a", "{{b = V} with +a = 0}.b", "{left = 0; right = V}.right", "M.(V)", "M.N.same V", "(V : _)",
	"match Some V with Some y -> y | None -> raise Not_found", "let rec g = fun () -> V in g ()", "match () with () -> V | exception Not_found -> V"}

// Each of these gives V to the write W and then to the read R, in which C stands for it.
var sharings = []string{"let C = V in W; R", "(fun C -> W; R) V", "let use = fun C -> W; R in use V", "match V with C -> W; R",
	"let (C, _) = (V, 0) in W; R", "let d = V in let C = d in W; R", "let d = 0 and C = V in W; R", "(function C -> W; R) V",
	"(fun w r x -> w x; r x) (fun C -> W) (fun C -> R) V", "(fun d -> (fun C -> W; R) d) V", "(fun _ C -> W; R) 0 V",
	"let use = (fun _ C -> W; R) 0 in use V", "(fun C -> let w = fun () -> W in let r = fun () -> R in w (); r ()) V",
	"let d = V in let g = fun () -> d in (let C = g () in W); let C = g () in R", "(fun d -> let g = fun () -> d in (let C = g () in W); (fun C -> R) (g ())) V",
	"let rec g : 's. 's -> unit = fun _ -> () in let C = V in g (W); R", "let rec use = fun C -> W; R in use V",
	"let {a = C} = {a = V} in W; R", "let C = V in for _ = 1 to 1 do W done; R", "(fun (C : _) -> W; R) V"}

var aliasing = rapid.Custom(func(t *rapid.T) string {
	cell := rapid.SampledFrom(cells).Draw(t, "cell")
	value := cell.make
	for _, detour := range rapid.SliceOfN(rapid.SampledFrom(detours), 0, 2).Draw(t, "detours") {
		value = strings.ReplaceAll(detour, "V", "("+value+")")
	}
	written := rapid.SampledFrom([]string{"[true]", "[1]"}).Draw(t, "written")
	uses := strings.NewReplacer("W", strings.ReplaceAll(cell.write, "X", written), "R", "List.hd ("+cell.read+") + 1", "V", "("+value+")")
	return strings.ReplaceAll(uses.Replace(rapid.SampledFrom(sharings).Draw(t, "sharing")), "C", "c")
})

// statefulTerms returns programs that alias a cell, samples, and arbitrary terms.
func statefulTerms(t *testing.T, l termtest.Language, count int) []term.Term {
	terms := examples(l, count)
	for i := range count {
		terms = append(terms, parseTerm(t, aliasing.Example(i+*seed*count)))
	}
	return terms
}

// verdict returns an engine's error for a term. A panic fails the test, with the term.
func verdict(t *testing.T, name string, u term.Term) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("%s panics on %s: %v", name, term.Format(u), r)
			t.Error(err)
		}
	}()
	_, err = rank2Engines[name](t.Context(), withState.Env(), withState.Program(u))
	return err
}

func TestTypedStateNeverGetsStuck(t *testing.T) { testTypedStateNeverGetsStuck(t, 1) }

func TestSlowTypedStateNeverGetsStuck(t *testing.T) {
	testenv.Slow(t)
	testTypedStateNeverGetsStuck(t, 10)
}

func testTypedStateNeverGetsStuck(t *testing.T, times int) {
	terms, dangerous := statefulTerms(t, withState, 50*times**scale), 0
	for _, u := range terms {
		problem := stuck(t.Context(), withState.Env(), withState.Program(u))
		if problem == nil {
			continue
		}
		if _, err := (reference.Rules{Generous: true}).Infer(u); err == nil {
			dangerous++
		}
		for name := range rank2Engines {
			if verdict(t, name, u) == nil {
				t.Errorf("%s types %s\nwhich gets stuck: %v", name, term.Format(u), problem)
			}
		}
	}
	t.Logf("%d of %d terms get stuck, and would be typed without the value restriction", dangerous, len(terms))
	if dangerous < len(terms)/20 {
		t.Error("that is too few")
	}
}

// OCaml's rule is the relaxed one, so the kit's own inference says which of the
// terms that OCaml types need no more than the plain one.
func TestWhatOCamlTypesIsTyped(t *testing.T) { testWhatOCamlTypesIsTyped(t, 1) }

func TestSlowWhatOCamlTypesIsTyped(t *testing.T) {
	testenv.Slow(t)
	testWhatOCamlTypesIsTyped(t, 10)
}

func testWhatOCamlTypesIsTyped(t *testing.T, times int) {
	l := termtest.Language{System: termtest.ML, With: termtest.Extensions &^ termtest.Records}
	var terms []term.Term
	var script strings.Builder
	for _, d := range l.Program(&term.Unit{}).Decls {
		fmt.Fprintf(&script, "%s;;\n", term.Format(d))
	}
	script.WriteString("let rec fix f x = f (fix f) x;;\n")
	for _, u := range statefulTerms(t, l, 100*times**scale) {
		if _, err := (reference.Rules{ML: true, Generous: true, Stateful: true, Unrelaxed: true}).Infer(u); err == nil {
			fmt.Fprintf(&script, "let () = ignore (fun () -> %s); print_endline \"<typed %d>\";;\n", term.Format(u), len(terms))
			terms = append(terms, u)
		}
	}
	ocaml := exec.Command(testenv.Tool(t, "ocaml"), "-noprompt", "-noinit", "-w", "-a")
	ocaml.Stdin = strings.NewReader(script.String())
	out, err := ocaml.Output()
	if err != nil {
		t.Fatal(err)
	}
	typed := 0
	for i, u := range terms {
		if !strings.Contains(string(out), fmt.Sprintf("<typed %d>\n", i)) {
			continue
		}
		typed++
		for name := range rank2Engines {
			if err := verdict(t, name, u); err != nil {
				t.Errorf("OCaml types %s\nbut %s does not: %v", term.Format(u), name, err)
			}
		}
	}
	t.Logf("OCaml types %d of %d terms", typed, len(terms))
	if typed < len(terms)*2/3 {
		t.Error("that is too few")
	}
}
