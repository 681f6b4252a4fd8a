package principal_test

import (
	"context"
	"errors"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/internal/dev/workload"
	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

func TestLimitsAreNamed(t *testing.T) {
	squares := "let f x = (x, x)\n" + strings.Repeat("let f x = f (f x)\n", 40)
	for _, c := range []struct {
		source string
		limits term.Limits
		want   string
	}{
		{squares, term.Limits{TypeSize: 50_000}, "TypeSize"},
		{strings.ReplaceAll(squares, "\n", " in ") + "f", term.Limits{TypeSize: 50_000}, "TypeSize"},
		{"let x = 1 in " + strings.Repeat("let x = (x, x) in ", 40) + "x", term.Limits{}, "TypeSize"},
		{"let f x = [x]\n" + strings.Repeat("let f x = f (f x)\n", 40), term.Limits{Depth: 1_000}, "Depth"},
		{workload.Definitions(100), term.Limits{Steps: 5_000}, "Steps"},
		{`(fun (x : int /\ bool) -> (x, x, x, x)) "s"`, term.Limits{Typings: 5}, "Typings"},
	} {
		for _, e := range engines(rank2.Config{Limits: c.limits}) {
			_, err := e.program(t.Context(), parse(t, c.source))
			if errs := term.Errors(err); len(errs) != 1 || errs[0].Kind != term.LimitError || !strings.Contains(err.Error(), c.want) {
				t.Errorf("%s: got %.200v, want the %s limit", e.name, err, c.want)
			}
		}
	}
}

// The work must grow linearly, so a budget in proportion to the size suffices.
func TestWorkloadsTakeLinearlyManySteps(t *testing.T) {
	testenv.Long(t)
	const size, stepsEach = 5_000, 1_500
	for _, w := range workload.All() {
		p := parse(t, w.Source(size))
		for _, e := range engines(rank2.Config{Limits: term.Limits{Steps: size * stepsEach}}) {
			if _, err := e.program(t.Context(), p); err != nil {
				t.Errorf("%s on %s: %v", e.name, w.Name, err)
			}
		}
		if _, err := agree(t.Context(), rank2.Config{}, parse(t, w.Source(30))); err != nil {
			t.Errorf("%s: %v", w.Name, err)
		}
	}
}

func TestWideDeclarationsTakeNearlyLinearlyManySteps(t *testing.T) {
	testenv.Long(t)
	const size, stepsEach = 2_000, 3_000
	each := func(format, separator string) string {
		parts := make([]string, size)
		for i := range parts {
			parts[i] = strings.ReplaceAll(format, "#", strconv.Itoa(i))
		}
		return strings.Join(parts, separator)
	}
	record := "let r = {" + each("f# = #", "; ") + "}\n"
	for name, source := range map[string]string{
		"selections":     record + each("let x# = r.f#", "\n"),
		"a parameter":    "let sum (r, _) = " + each("r.f#", " + ") + "\n" + record + "let n = sum (r, 0)",
		"rank 2":         "let sum r = " + each("r.f#", " + ") + "\n" + record + "let n = sum r",
		"a pattern":      record + ";; let {" + each("f#", "; ") + "} = r in f0",
		"a variant":      "type t = " + each("C# of int", " | ") + "\nlet f = function " + each("C# n -> n", " | "),
		"one weak tuple": "let t = (" + each("ref []", ", ") + ") let u = t",
		"weak variables": each("let r# = ref []", "\n") + "\n" + each("let () = r# := [#]", "\n"),
	} {
		for _, e := range engines(rank2.Config{Env: whole.Env, Limits: term.Limits{Steps: size * stepsEach}}) {
			if _, err := e.program(t.Context(), parse(t, source)); err != nil {
				t.Errorf("%s on %s: %v", e.name, name, err)
			}
		}
	}
}

func TestRedundantMembersStayDropped(t *testing.T) {
	for _, c := range []struct{ first, step, want string }{
		{"g 1", "x; x", `(int -> 'a) -> 'b -> 'a`},
		{"g (h 1)", "x; x", `('a -> 'b) -> (int -> 'a) -> 'b`},
		{"fun y -> g y", "fun y -> x y; x y", `('a -> 'b) -> 'c -> 'a -> 'b`},
		{"h", "if g x then x else x", `('a -> bool) -> 'a /\ 'b -> 'b`},
		{"1", "(fun y -> y + y) x + g x", `(int -> int) -> 'a -> int`},
	} {
		source := "fun g h -> let x = " + c.first + " in " + strings.Repeat("let x = "+c.step+" in ", 200) + "x"
		results, err := agree(t.Context(), rank2.Config{}, parse(t, source))
		if got := report(results, err); len(got) != 1 || got[0] != "- : "+c.want {
			t.Errorf("%s: got %.200q, want %s", c.step, got, c.want)
		}
	}
}

// A long occurs check is put off, and must still be made.
func TestCycleThroughLargeType(t *testing.T) {
	deep := strings.Repeat("[", 200) + "x" + strings.Repeat("]", 200)
	for _, source := range []string{
		"fun (x, _) -> x = " + deep,
		"fun (x, y) -> x = " + deep + " && y = " + strings.ReplaceAll(deep, "x", "y") + " && x = y",
		"let _ = fun (x, _) -> x = " + deep + " in 1",
		"let f (x, _) = x = " + deep + " in (f, f)",
	} {
		for _, e := range engines(rank2.Config{Limits: term.Limits{Depth: 5_000}}) {
			_, err := e.program(t.Context(), parse(t, source))
			if kindOf(err) != term.TypeError || term.Errors(err)[0].Code != term.CyclicType {
				t.Errorf("%s: %.40s: got %.200v", e.name, source, err)
			}
		}
	}
}

func TestCancellation(t *testing.T) {
	p := parse(t, workload.Definitions(500))
	for i := range 2 {
		ctx, cancel := context.WithCancel(t.Context())
		steps := 0
		e := engines(rank2.Config{Trace: func(term.Step) {
			if steps++; steps == 1_000 {
				cancel()
			}
		}})[i]
		results, err := e.program(ctx, p)
		if !errors.Is(err, context.Canceled) || len(term.Errors(err)) != 1 || kindOf(err) != term.LimitError || steps > 3_000 {
			t.Errorf("%s: after %d steps: %v", e.name, steps, err)
		}
		if _, err := results[0].Derivation(ctx); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: Derivation gives %v", e.name, err)
		}
		cancel()
	}
}

func TestMalformedInput(t *testing.T) {
	at := term.At{}
	cyclic := &term.App{Func: at.Var("f")}
	cyclic.Arg = cyclic
	for _, e := range engines(rank2.Config{Limits: term.Limits{Depth: 100}}) {
		for i, bad := range []term.Term{nil, (*term.Var)(nil), &term.App{}, at.Lambda("x", nil), &term.Annotated{Term: at.Unit()}, cyclic} {
			if _, err := e.term(t.Context(), bad); kindOf(err) == "" {
				t.Errorf("%s: term %d gives %v", e.name, i, err)
			}
		}
		if _, err := e.program(t.Context(), nil); kindOf(err) != term.SyntaxError {
			t.Errorf("%s: the nil program gives %v", e.name, err)
		}
		r, _ := e.term(t.Context(), at.Unit())
		for _, stranger := range []term.Term{nil, at.Unit()} {
			if _, err := r.TypeOf(t.Context(), stranger); kindOf(err) != term.SyntaxError {
				t.Errorf("%s: TypeOf a stranger gives %v", e.name, err)
			}
		}
	}
	if _, err := new(rank2.Result).Derivation(t.Context()); kindOf(err) != term.UnsupportedError {
		t.Errorf("the zero Result gives %v", err)
	}
}

// A long program is validated a stretch at a time, which must not show.
func TestFaultsFarIntoAProgram(t *testing.T) {
	long := strings.Repeat("let n = 1\n", 200)
	for _, e := range engines(rank2.Config{}) {
		for _, first := range []string{"", "let o = Some 1\n"} {
			p := parse(t, first+long)
			p.Decls = append(p.Decls, (*term.TypeDefinition)(nil))
			if results, err := e.program(t.Context(), p); len(results) > 0 || kindOf(err) != term.SyntaxError {
				t.Errorf("%s: got %d results, and %v", e.name, len(results), err)
			}
		}
		results, err := e.program(t.Context(), parse(t, "val id : int -> int\n"+long+"let id x = x"))
		if got := report(results, err); got[len(got)-1] != "id : int -> int" {
			t.Errorf("%s: a distant signature gives %s", e.name, got[len(got)-1])
		}
	}
}

func TestConcurrentUse(t *testing.T) {
	p := parse(t, workload.Definitions(26))
	for _, e := range engines(rank2.Config{}) {
		shared, err := e.program(t.Context(), p)
		want := report(shared, err)
		var group sync.WaitGroup
		for range 4 {
			group.Go(func() {
				if diff := cmp.Diff(want, report(e.program(t.Context(), p))); diff != "" {
					t.Error(diff)
				}
				for i, r := range shared {
					typ, err := r.TypeOf(t.Context(), p.Decls[i].(*term.Definition).Bindings[0].Value)
					if err = errors.Join(err, e.verify(t.Context(), r)); err != nil || !types.Equal(typ, r.typing.Type) {
						t.Errorf("%s: %s has the type %v, %v", e.name, r.name, typ, err)
					}
				}
			})
		}
		group.Wait()
	}
}
