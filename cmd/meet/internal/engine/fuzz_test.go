package engine

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/meettypes/meet/gradual"
	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/setunify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/types"
)

var seeds = []string{
	`(\x . x x) (\y . y);; \x . (\y . z) x x`,
	`let twice f x = f (f x) let n = twice (fun x -> [x]) 1 let use f = (f 1, f true)`,
	`let rec map f = function [] -> [] | x :: xs when x > 0 -> f x :: map f xs | _ -> assert false;; map abs [1; -2]`,
	`let rec even n = n = 0 || odd (n - 1) and odd n = n <> 0 && even (n - 1) let (a, b) as p = (even 2, "s")`,
	`val id : 'a -> 'a let id x = x external e : int -> bool let f (x : int /\ bool) : int = if x then x else 0`,
	`(\f : (int -> int) /\ dyn . f 1 + f 2) (\y : dyn . y);; \x : int /\ dyn . let y = x in y x`,
	`Qualifiers { v >= 0, _ <= v } val neg : x:{v > 0} -> {v < x} let neg x = - x let div x y = x / y`,
	`let main n = let a = Array.make 2 n in a.(0) <- 1; match (n, [a.(1)]) with (0, [x]) | (x, _) -> print_int (x mod 2)`,
}

var fuzzLimits = term.Limits{SourceSize: 2000, Steps: 300_000, TypeSize: 2000, Typings: 20, SolverWork: 50_000}

// A checker is an engine's own judge of derivations.
type checker func(context.Context, *term.Derivation) error

// fuzz gives an engine whatever parses. It must end within its limits, with
// errors that have a place, or with types that parse back and that check.
func fuzz(f *testing.F, e *Engine, check checker) {
	for _, src := range seeds {
		f.Add(src)
	}
	f.Fuzz(func(t *testing.T, src string) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		p, err := syntax.Config{Limits: fuzzLimits}.ParseProgram(ctx, "f.ml", []byte(src))
		if err != nil {
			return
		}
		bindings, err := e.Infer(ctx, Options{Limits: fuzzLimits}, p)
		closed := checkErrors(t, err)
		for _, b := range bindings {
			typings, err := b.Typings(ctx)
			closed = checkErrors(t, err) && closed
			for _, typing := range typings {
				closed = closed && len(typing.Context) == 0
				checkTyping(ctx, t, typing, check)
			}
		}
		if closed {
			_, err := Run(ctx, e, eval.Config{Env: ClosedEnv(), Limits: fuzzLimits}, p, nil)
			if errs := term.Errors(err); errs != nil && errs[0].Kind == term.TypeError {
				t.Errorf("a typed program is stuck: %v", err)
			}
		}
	})
}

// checkErrors reports whether there are none.
func checkErrors(t *testing.T, err error) bool {
	for _, e := range term.Errors(err) {
		if e.Message == "" || errors.Is(e, context.DeadlineExceeded) || e.Span.Start.Line == 0 && e.Kind != term.LimitError {
			t.Errorf("%s error %q", e.Kind, e)
		}
	}
	return err == nil
}

func checkTyping(ctx context.Context, t *testing.T, typing Typing, check checker) {
	text := typing.Type.String()
	if again, err := syntax.ParseType(ctx, text); err != nil || types.Erase(again).String() != types.Erase(typing.Type).String() {
		t.Errorf("%s parses back as %v, %v", text, again, err)
	}
	if check == nil {
		return
	}
	d, err := typing.Derivation(ctx)
	if err == nil {
		err = check(ctx, d)
	}
	if errs := term.Errors(err); errs != nil && errs[0].Kind != term.LimitError {
		t.Errorf("the derivation of %s: %v", text, err)
	}
}

func FuzzML(f *testing.F) { fuzz(f, ML, nil) }
func FuzzRank2(f *testing.F) {
	fuzz(f, Rank2, rank2.Config{Env: Options{}.Env(), Limits: fuzzLimits}.Check)
}
func FuzzSetUnify(f *testing.F) {
	fuzz(f, SetUnify, setunify.Config{Env: Options{}.Env(), Limits: fuzzLimits}.Check)
}
func FuzzGradual(f *testing.F) {
	fuzz(f, Gradual, gradual.Config{Env: Options{}.Env(), Limits: fuzzLimits}.Check)
}

// The liquid engine checks each type itself, before it returns it.
func FuzzLiquid(f *testing.F) { fuzz(f, Liquid, nil) }
