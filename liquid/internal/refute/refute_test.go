package refute_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/liquid/internal/refute"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/types"
)

// The work of a first call, and of a long one.
const glance, thorough = 20_000, 5_000_000

var solver smt.Factory = builtin.Config{}.Start

// A subject is a well-typed program.
type subject struct {
	program    *term.Program
	info       *shape.Info
	env        *term.Env
	primitives map[string]eval.Primitive
}

func load(src string, env *term.Env) (subject, error) {
	p, err := syntax.Config{Env: env}.ParseProgram(context.Background(), "", []byte(src))
	if err != nil {
		return subject{}, err
	}
	info, err := shape.Infer(context.Background(), p, env, term.Limits{})
	return subject{program: p, info: info, env: env}, err
}

func mustLoad(t testing.TB, src string, env *term.Env) subject {
	t.Helper()
	s, err := load(src, env)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func (s subject) search(solver smt.Factory) *refute.Search {
	return refute.New(s.program, s.info, s.env, term.Limits{}, solver, s.primitives)
}

func (s subject) refute(t testing.TB, work int) *refute.Counterexample {
	t.Helper()
	search := s.search(solver)
	defer search.Close()
	c, err := search.Run(t.Context(), work)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func (s subject) replay(t testing.TB, c *refute.Counterexample) {
	t.Helper()
	config := eval.Config{Env: s.env, Primitives: s.primitives, Input: eval.Replay(c.Reads...)}
	if _, err := config.Run(t.Context(), s.program, c.Input...); !cmp.Equal(term.Errors(err), term.ErrorList{c.Failure}, cmp.Comparer(sameFailure)) {
		t.Errorf("the replay gives %v, want %v", err, c.Failure)
	}
}

func sameFailure(a, b *term.Error) bool {
	return a.Kind == term.FailureError && a.Error() == b.Error() && cmp.Equal(a.Related, b.Related)
}

func describe(c *refute.Counterexample) string {
	if c == nil {
		return "nothing"
	}
	text := fmt.Sprint(c.Input)
	text = text[1 : len(text)-1]
	if len(c.Reads) > 0 {
		text += fmt.Sprint(" reads ", c.Reads)
	}
	return strings.TrimSpace(text)
}

const (
	count = "let rec count n = if n <= 0 then 0 else 1 + count (n - 1)\n"
	total = "let rec total = function [] -> 0 | x :: r -> x + total r\n"
	spin  = "let rec spin x = spin x\n"
	// anyInput stands for an input of which there are many.
	anyInput = "?"
)

var failing = []struct {
	name, src, input string
	work             int
}{
	{"zero", "let main x = 1 / x", "0", glance},
	{"unit", "let main () = assert false", "()", glance},
	{"before main", "let x = List.hd [] let main y = y + x", "", glance},
	{"bare expression", "assert (read_int () <> 41)", "reads [41]", glance},
	{"exact", "let main x = assert (x <> 123456)", "123456", glance},
	{"scaled", "let main x = assert (3 * x + 7 <> 3000010)", "1000001", glance},
	{"negated", "let main x = assert (5 - 2 * x < 100000)", "-49998", glance},
	{"beyond a word", "let main x = assert (x <> 4611686018427387903 * 1000)", "4611686018427387903000", glance},
	{"system", "let main x y = if x + y = 100000 && x - y = 2468 then assert false", "51234 48766", glance},
	{"square", "let main x = if x > 0 then assert (x * x <> 1369)", "37", thorough},
	{"cube", "let main x = assert (x * x * x + x <> 12345 * 12345 * 12345 + 12345)", "12345", thorough},
	{"product", "let main x y = if 1 < x && x < y then assert (x * y <> 391)", "17 23", thorough},
	{"remainders", "let main x = assert (x mod 1009 <> 17 || x / 1009 <> 555)", "560012", thorough},
	{"pattern", "let main p = match p with (7777, true) -> failwith \"no\" | _ -> ()", "(7777, true)", glance},
	{"unmatched", "let main = function [] -> 0 | [_] -> 1", "[0; 0]", glance},
	{"min and abs", "let main x = assert (min (abs x) 90000 + max x 0 <> 2 * 43210 || x < 0)", "43210", glance},
	{"loop of 100", count + "let main n = assert (count n <> 10 * 10)", "100", thorough},
	{"loop of 1000", count + "let main n = assert (count n <> 25 * 40)", "1000", thorough},
	{"loop of 12321", count + "let main n = 1 / (count n - 111 * 111)", "12321", thorough},
	{"loop and exact", count + "let main x n = if x = 987 * 654 then assert (count n <> 33 * 37)", "645498 1221", thorough},
	{"exact after loop", count + "let main n x = if count n = 33 * 37 then assert (x <> 987 * 654)", "1221 645498", thorough},
	{"sum", "let rec sum n = if n <= 0 then 0 else n + sum (n - 1) let main n = assert (sum n <> 500500)", "1000", thorough},
	{"long and closed", "let rec go i = if i < 300000 then go (i + 1) else assert false let main () = go 0", "()", thorough},
	{"long then exact", "let rec go i x = if i < 20000 then go (i + 1) (x + 2) else assert (x <> 7) let main x = go 0 x", "-39993", thorough},
	{"mostly endless", spin + "let main x y = if x <> 31 * 31 then spin () else if y <> x + 1 then spin () else assert false", "961 962", glance},
	{"endless and growing", "let rec up x = 1 + up (x * 2) let main x = if x < 777 * 7 then up x else 1 / 0", "5439", glance},
	{"list", total + "let main l = if List.length l = 3 && List.hd l = 5 then assert (total l <> 70707)", anyInput, glance},
	{"long list", "let main (l : unit list) = assert (List.length l < 20 * 30)", anyInput, glance},
	{"equal lists", "let main l = assert (l <> [11 * 11; 13 * 13; 17 * 17])", "[121; 169; 289]", glance},
	{"nested", "let main l = match l with [_; [(x, true)]] -> assert (x <> 99 * 99) | _ -> ()", "[[]; [(9801, true)]]", glance},
	{"array", "let main a = if Array.length a > 2 then assert (a.(2) <> 321 * 123)", "[|0; 0; 39483|]", glance},
	{"array before its writes", "let main a = if Array.length a = 1 then (a.(0) <- a.(0) + 5; assert (a.(0) <> 12))", "[|7|]", glance},
	{"index", "let main i = if 0 <= i && i <= 70 * 70 then (Array.make (70 * 70) 0).(i) else 0", "4900", glance},
	{"size", "let main n = if n > 99 * 99 then ignore (Array.make (999 * 999 - n) 0)", "998002", glance},
	{"aliased index", "let main i j = let a = Array.make 9000 0 in if 4000 < i && i < 9000 && 0 <= j && j < 9000 then (a.(i) <- 1; assert (a.(j) = 0))", anyInput, thorough},
	{"written index", "let main i = let a = Array.make 100000 1 in a.(317 * 211) <- 0; if 0 <= i && i < 100000 then 1 / a.(i) else 0", "66887", thorough},
	{"string", `let main s = assert (s <> "open sesame")`, `"open sesame"`, glance},
	{"polymorphic", "let main x y = assert (x = y)", anyInput, glance},
	{"function", "let main f = assert (f true <> 12 * 12)", "(fun _ -> 144)", glance},
	{"reads", "let main () = let a = read_int () in let b = read_int () in assert (a <> 1234 || b <> a * 2)", "() reads [1234 2468]", glance},
	{"random range", "let main n = if n > 0 then assert (Random.int n <> 60 * 60)", "3601 reads [3600]", glance},
	{"random bound", "let main n = if n >= 0 then Random.int n else 0", "0", glance},
	{"random streak", "let rec go n = if Random.bool () then go (n + 1) else assert (n < 8 * 8) let main () = go 0", anyInput, thorough},
	{"signature", "val main : x:{v > 5000} -> {v > x} -> unit let main x y = assert (y <> x + 1)", "5001 5002", glance},
	{"second arm", "val main : ({v = 1} -> unit) /\\ ({v = 77} -> unit) let main x = assert (x = 1)", "77", glance},
	{"annotation", "let main (x : {v >= 300}) (y : {v = 2 * x}) = assert (y < 0)", "300 600", glance},
	{"signature's scope", "let n = 40 val main : {v > n} -> unit let n = 50 let main x = assert false", anyInput, glance},
	{"refined elements", "val main : {l:{v > 90} list | len l = 2} -> unit let main l = assert false", "[91; 91]", glance},
	{"refined array", "val main : a:{v < -9} array -> {0 <= v && v < len a} -> unit let main a i = assert (i = 0)", "[|-10; -10|] 1", glance},
	{"another's annotation", "let f (x : {v > 0}) = 1 / x let main y = f y", "0", glance},
	{"hidden operator", "let (>) a b = false let main (x : {v > 8}) = assert false", "9", glance},
	{"beside an external", "external f : int -> int let main x = if x <> 4242 then f x else 1 / 0", "4242", glance},
}

func TestFailuresAreFound(t *testing.T) {
	for _, test := range failing {
		t.Run(test.name, func(t *testing.T) {
			s := mustLoad(t, test.src, nil)
			c := s.refute(t, test.work)
			if got := describe(c); c == nil || got != test.input && test.input != anyInput {
				t.Fatalf("found %s, want %s", got, test.input)
			}
			s.replay(t, c)
		})
	}
}

func TestNothingFalseIsFound(t *testing.T) {
	for name, src := range map[string]string{
		"endless":              spin + "let main x = spin x; assert false",
		"endless reads":        "let rec go () = ignore (read_int ()); go () let main () = go ()",
		"deep":                 "let rec down n = 1 + down (n + 1) let main n = down n",
		"huge":                 "let rec square n = square (n * n + 2) let main n = square n",
		"external":             "external f : int -> {v > 0} let main x = assert (f x > 0)",
		"external constant":    "external n : {v > 0} let main () = 1 / n",
		"external hides":       "external abs : int -> {v > 0} let main x = 1 / abs x",
		"external comparison":  "external (<) : int -> int -> {v:bool | v} let main x = assert (x < x)",
		"signature":            "val main : {v <> 0} -> int let main x = 1 / x",
		"dependent":            "val main : a:int array -> {0 <= v && v < len a} -> int let main a i = a.(i)",
		"top-level name":       "let n = 5 val main : {v > n} -> int let main x = 1 / (max 0 (x - 5))",
		"total division":       "val main : x:int -> {v = 1 + 7 / x * 0} -> int let main x y = 1 / y",
		"annotation":           "let main (x : {v > 0}) (y : {v > x}) = 1 / (x * y)",
		"annotated part":       "let main ((x : {v > 0}), (y : {v > x})) = 1 / (x * y)",
		"annotated in a list":  "let main = function [(x : {v > 0})] -> 1 / x | _ -> 0",
		"annotated name":       "let main : {v > 0} -> int = fun x -> 1 / x",
		"alias":                "let f (x : {v > 0}) = 1 / x let g = f let main = g",
		"partial application":  "let f a (x : {v > 0}) = a / x let main = f 1",
		"computed":             "let main a = let b = a + 1 in fun (x : {v > 0}) -> b / x",
		"refined function":     "val main : (int -> {v > 0}) -> int let main f = 1 / f 0",
		"elements":             "val main : {v > 0} list -> int let main = function [] -> 0 | x :: _ -> 1 / x",
		"shadowed main":        "let main x = 1 / x let main x = x + 1",
		"uncalled":             "let f x = 1 / x",
		"range of Random.int":  "let main n = if n > 0 then let k = Random.int n in assert (0 <= k && k < n)",
		"no integer solves it": "let main x = assert (3 * x + 7 <> 3000011)",
	} {
		t.Run(name, func(t *testing.T) {
			if c := mustLoad(t, src, nil).refute(t, 5*glance); c != nil {
				t.Errorf("found %s: %v", describe(c), c.Failure)
			}
		})
	}
}

func TestFailureHasItsCalls(t *testing.T) {
	c := mustLoad(t, "let f x =\n  1 / x\nlet main y = 1 + f (y - 3)", nil).refute(t, glance)
	got := fmt.Sprint(c.Failure, "; ", c.Failure.Related[0].Span.Position(), ": ", c.Failure.Related[0].Message)
	if want := "2:3: division by zero; 3:18: in this call of f"; got != want || len(c.Failure.Related) != 1 {
		t.Errorf("got %s and %d calls, want %s", got, len(c.Failure.Related), want)
	}
}

func TestHost(t *testing.T) {
	tree := &types.Con{Name: "tree"}
	env := &term.Env{
		Types:        map[string]int{"tree": 0, "handle": 0},
		Constructors: map[string]term.Constructor{"Tip": {Result: tree}, "Fork": {Args: []types.Type{tree, types.Int(), tree}, Result: tree}},
		Primitives:   map[string]types.Type{"check": types.Func(types.Int(), types.Unit())},
		Functions:    map[string]types.Type{"good": types.Func(types.Int(), types.Bool())},
	}
	for src, want := range map[string]string{
		"let main = function Fork (Fork (_, n, _), _, _) -> assert (n <> 19 * 19) | _ -> ()": "Fork (Fork (Tip, 361, Tip), 0, Tip)",
		"let main x = check (x - 1)":                          "6",
		"let main (h : handle) = assert false":                "nothing",
		"let x = 1 / 0 let main (h : handle) = ()":            "",
		"val main : {good v} -> int let main x = 1 / (x - x)": "nothing",
	} {
		s := mustLoad(t, src, env)
		s.primitives = map[string]eval.Primitive{"check": {Arity: 1, Func: func(args []eval.Value) (eval.Value, error) {
			if n, _ := args[0].Int64(); n == 5 {
				return eval.Unit(), errors.New("five")
			}
			return eval.Unit(), nil
		}}}
		if got := describe(s.refute(t, 5*glance)); got != want {
			t.Errorf("%s: found %s, want %s", src, got, want)
		}
	}
}

func TestFailureThatDoesNotRepeatIsDropped(t *testing.T) {
	s, calls := mustLoad(t, "external flaky : int -> unit let main x = flaky x", nil), 0
	s.primitives = map[string]eval.Primitive{"flaky": {Arity: 1, Func: func([]eval.Value) (eval.Value, error) {
		if calls++; calls == 1 {
			return eval.Unit(), errors.New("once")
		}
		return eval.Unit(), nil
	}}}
	if c := s.refute(t, glance); c != nil || calls < 2 {
		t.Errorf("found %s after %d calls", describe(c), calls)
	}
}

func TestExhausted(t *testing.T) {
	for src, want := range map[string]bool{
		"let x = 1":                                                  true,
		count + "let main () = count 5000":                           true,
		"let main a b = assert (a || b || not a)":                    true,
		"let main x y = if x < y then assert (x + 1 <= y)":           true,
		count + "let main n = count n":                               false,
		"let main (a : int array) i = if a = Array.make 1 0 then ()": false,
	} {
		s, err := load(src, nil)
		if err != nil {
			t.Fatal(err)
		}
		search := s.search(solver)
		if c, err := search.Run(t.Context(), 10*glance); c != nil || err != nil || search.Exhausted() != want {
			t.Errorf("%s: found %s, %v; exhausted is %v, want %v", src, describe(c), err, search.Exhausted(), want)
		}
		search.Close()
	}
}

func TestDivisionOfWorkChangesNothing(t *testing.T) {
	s := mustLoad(t, count+"let main x y = if x > y then assert (count (x + y) <> 17 * 19)", nil)
	needs := func(slice int) (string, int) {
		search := s.search(solver)
		defer search.Close()
		for work := slice; work <= thorough; work += slice {
			if c, err := search.Run(t.Context(), slice); c != nil || err != nil {
				return describe(c), work
			}
		}
		t.Fatal("nothing is found")
		return "", 0
	}
	fine, work := needs(7)
	if whole, all := needs(work); whole != fine || all != work {
		t.Errorf("one call finds %s after %d, but many find %s after %d", whole, all, fine, work)
	}
}

func TestCancelledSearchResumes(t *testing.T) {
	s := mustLoad(t, "external tick : unit -> unit let rec go i = if i < 9000 then (tick (); go (i + 1)) else assert false let main () = go 0", nil)
	ctx, cancel := context.WithCancel(t.Context())
	ticks := 0
	s.primitives = map[string]eval.Primitive{"tick": {Arity: 1, Func: func([]eval.Value) (eval.Value, error) {
		if ticks++; ticks == 3000 {
			cancel()
		}
		return eval.Unit(), nil
	}}}
	search := s.search(solver)
	defer search.Close()
	if _, err := search.Run(ctx, thorough); !errors.Is(err, context.Canceled) || term.Errors(err)[0].Kind != term.LimitError || ticks > 4000 {
		t.Fatalf("got %v after %d ticks, want a prompt limit error", err, ticks)
	}
	if c, err := search.Run(t.Context(), thorough); describe(c) != "()" {
		t.Errorf("found %s, %v", describe(c), err)
	}
}

func TestHardQueryIsCutShort(t *testing.T) {
	var names, terms []string
	for i := range 28 {
		x := fmt.Sprint("x", i)
		names, terms = append(names, x), append(terms, fmt.Sprintf("%d * (%s mod 2)", 1_000_003+i*i*i*7919%999_983, x))
	}
	src := fmt.Sprintf("let main %s = assert (%s <> 20123457)", strings.Join(names, " "), strings.Join(terms, " + "))
	counted := builtin.New()
	search := mustLoad(t, src, nil).search(func(context.Context) (smt.Solver, error) { return counted, nil })
	defer search.Close()
	if _, err := search.Run(t.Context(), glance); err != nil || counted.Work() < glance/10 || counted.Work() > 2*glance {
		t.Errorf("the solver did %d units of work in a call of %d: %v", counted.Work(), glance, err)
	}
}

func TestBrokenSolver(t *testing.T) {
	broken := errors.New("no such solver")
	search := mustLoad(t, "let main x y = if x < y then ignore (x = y + y)", nil).search(func(context.Context) (smt.Solver, error) { return nil, broken })
	defer search.Close()
	if _, err := search.Run(t.Context(), glance); !errors.Is(err, broken) || term.Errors(err)[0].Kind != term.SolverError {
		t.Errorf("got %v, want the solver's error", err)
	}
}
