package eval_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/term/syntax"
)

func parse(t testing.TB, src string) *term.Program {
	t.Helper()
	p, err := syntax.ParseProgram(t.Context(), "", []byte(src))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// result returns a program's value, or the kind and text of its error.
func result(t testing.TB, c eval.Config, src string, args ...eval.Value) string {
	t.Helper()
	v, err := c.Run(t.Context(), parse(t, src), args...)
	if e, ok := errors.AsType[*term.Error](err); ok {
		return fmt.Sprint(e.Kind, " ", e)
	}
	return v.String()
}

func check(t *testing.T, c eval.Config, wants map[string]string) {
	t.Helper()
	for src, want := range wants {
		if got := result(t, c, src); got != want {
			t.Errorf("%.200s\n got %s\nwant %s", src, got, want)
		}
	}
}

// values holds expressions that mean the same in OCaml.
var values = map[string]string{
	"(7 / 2, -7 / 2, 7 / -2, 7 mod -2, -7 mod 2)":                                                                              "(3, -3, -3, 1, -1)",
	"(abs (-3), succ 1, pred 1, min 1 2, max [1] [0; 5])":                                                                      "(3, 2, 0, 1, [1])",
	"([] < [0], [1; 2] < [1; 3], (2, 0) > (1, 9), false < true, \"ab\" < \"b\")":                                               "(true, true, true, true, true)",
	"Array.make 1 9 < Array.make 2 0":                                                                                          "true",
	"let a = Array.make 1 0 in (a == a, a == Array.make 1 0, a = Array.make 1 0)":                                              "(true, false, true)",
	"(1, succ) < (2, succ)":                                                                                                    "true",
	"(false && 1 / 0 = 0, true || 1 / 0 = 0)":                                                                                  "(false, true)",
	"let x = 1 in let f y = x + y in let x = 10 in f x":                                                                        "11",
	"let x = 1 in let x = 2 and y = x in (x, y)":                                                                               "(2, 1)",
	"let add a b c = a + b * c in let f = add 1 in let g = f 2 in (g 3, g 4, f 5 6)":                                           "(7, 9, 31)",
	"(fun f -> f) (fun a b -> a - b) 5 3":                                                                                      "2",
	"let rec even n = n = 0 || odd (n - 1) and odd n = n <> 0 && even (n - 1) in (even 10, odd 10)":                            "(true, false)",
	"let rec fs n = if n = 0 then [] else (fun () -> n) :: fs (n - 1) in match fs 2 with [f; g] -> (f (), g ()) | _ -> (0, 0)": "(2, 1)",
	"match [1; 2] with [x] | [_; x] when x > 2 -> [] | (_ :: _ :: _ as l) -> 0 :: l | _ -> [9]":                                "[0; 1; 2]",
	"match (1, 2) with (x, 1) | (1, x) -> x | _ -> 0":                                                                          "2",
	"let a = Array.make 2 (Array.make 1 0) in a.(0).(0) <- 7; a":                                                               "[|[|7|]; [|7|]|]",
	"let a = Array.make 5000 1 in a.(4999) <- 2; (a.(0), a.(4999), Array.length a)":                                            "(1, 2, 5000)",
	"(List.length [1; 2], List.hd [3], List.tl [4; 5], fst (6, 7), snd (6, 7), ignore 8)":                                      "(2, 3, [5], 6, 7, ())",
	"let (+) a b = a * b in 2 + 5":                                                                                             "10",
	"(\"a\\\"\\n\\001\", [-1], fun x -> x)":                                                                                    "(\"a\\\"\\n\\001\", [-1], <fun>)",
}

func TestValues(t *testing.T) {
	check(t, eval.Config{}, values)
	check(t, eval.Config{}, map[string]string{
		"9223372036854775807 + 1":                                "9223372036854775808",
		"-9223372036854775807 - 2":                               "-9223372036854775809",
		"(-9223372036854775807 - 1) / -1":                        "9223372036854775808",
		"abs (-9223372036854775807 - 1)":                         "9223372036854775808",
		"4294967296 * 4294967296 / 4294967296 = 4294967296":      "true",
		"fix (fun f n -> if n = 0 then 1 else n * f (n - 1)) 21": "51090942171709440000",
	})
}

// failures holds expressions that raise an exception in OCaml.
var failures = map[string]string{
	"assert (1 > 2)":                   "failure 1:1: this assertion fails",
	"1 + failwith \"no\"":              "failure 1:5: failwith \"no\"",
	"1 + 2 / 0":                        "failure 1:5: division by zero",
	"1 mod 0":                          "failure 1:1: division by zero",
	"(Array.make 2 0).(2)":             "failure 1:1: the index 2 is out of range for an array of length 2",
	"(Array.make 2 0).(-1) <- 1":       "failure 1:1: the index -1 is out of range for an array of length 2",
	"Array.make (-1) 0":                "failure 1:1: Array.make is given the negative size -1",
	"match 3 with 1 -> 1":              "failure 1:1: no pattern fits the value 3",
	"let [x] = [] in x + 1":            "failure 1:5: no pattern fits the value []",
	"ignore ((fun [x] y -> x + y) [])": "failure 1:14: no pattern fits the value []",
	"List.tl []":                       "failure 1:1: List.tl is given the empty list",
	"Random.int 0":                     "failure 1:1: Random.int needs a positive bound, but is given 0",
	"succ = succ":                      "failure 1:1: functions cannot be compared",
}

func TestErrors(t *testing.T) {
	check(t, eval.Config{}, failures)
	check(t, eval.Config{}, map[string]string{
		"1 + true":                       "type 1:1: an integer is needed here, but the value is true",
		"1 2":                            "type 1:1: a function is needed here, but the value is 1",
		"if true then 1 else x":          "1",
		"if false then 1 else x":         "type 1:22: the name x is not defined",
		"external f : int -> int ;; f 1": "unsupported 1:28: f is declared, but has no implementation to run",
		"read_int ()":                    "io 1:1: read_int finds no more input",
	})
}

func TestFailureHasItsCalls(t *testing.T) {
	const src = "let rec down n = if n = 0 then 1 / n else 1 + down (n - 1)\nlet start n = down n\nlet main () = 1 + start 50"
	_, err := eval.Config{}.Run(t.Context(), parse(t, src))
	var got []string
	for _, r := range term.Errors(err)[0].Related {
		got = append(got, r.Span.Position()+" "+r.Message)
	}
	want := []string{"1:47 in this call of down (50 times)", "2:15 in this call of down", "3:19 in this call of start"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestWhatRunReturns(t *testing.T) {
	check(t, eval.Config{}, map[string]string{"let x = 1": "()", "let main () = 1": "1", "let main x = x": "<fun>", "let main () = 1 ;; 2 ;; 3": "3"})
	for src, want := range map[string]string{
		"let main x = x + 1 ;; 0": "6",
		"fun x -> x * 2":          "10",
		"let x = 1":               "type the program has no main to take the arguments",
	} {
		if got := result(t, eval.Config{}, src, eval.Int(5)); got != want {
			t.Errorf("%s: got %s, want %s", src, got, want)
		}
	}
}

func TestOrderOfEffects(t *testing.T) {
	var out strings.Builder
	c := eval.Config{Output: &out, Input: eval.NewInput(strings.NewReader("8\n 3 \n"), 0)}
	got := result(t, c, "let p n = print_int n; n ;; (p 1; fun a -> p 3; fun b -> [p 5; p 6]) (p 2) (p 4), read_int () - read_int ()")
	if got != "([5; 6], 5)" || out.String() != "123456" {
		t.Errorf("got %s, printing %s", got, &out)
	}
}

func TestDepthNeedsNoStack(t *testing.T) {
	const upto = "let rec upto n = if n = 0 then [] else n :: upto (n - 1) ;; "
	check(t, eval.Config{}, map[string]string{
		upto + "let l = upto 500000 in (List.length l, l = upto 500000)":    "(500000, true)",
		"fix (fun f n -> if n = 0 then 0 else 1 + f (n - 1)) 100000":        "100000",
		"let x = 0 in " + strings.Repeat("let x = x + 1 in ", 50_000) + "x": "50000",
	})
	check(t, eval.Config{CallDepth: 10}, map[string]string{
		"let rec go n = n = 0 || (match n with _ -> (); go (n - 1)) ;; go 100000": "true",
		upto + "upto 100": "limit 1:45: the CallDepth limit of 10 is exceeded",
	})
}

func TestLimits(t *testing.T) {
	for src, want := range map[string]string{
		"let rec f x = f x ;; f 0":                                            "Steps limit",
		"let rec f l = f (0 :: l) ;; f []":                                    "Steps limit",
		"let rec f x = f (x * x) ;; f 2":                                      "limit",
		"Array.make (4294967296 * 4294967296) 0":                              "elements in an array",
		"let rec f n x = if n = 0 then x = x else f (n - 1) (x, x) ;; f 80 0": "Steps limit",
	} {
		if got := result(t, eval.Config{Limits: term.Limits{Steps: 1_000_000}}, src); !strings.HasPrefix(got, "limit ") || !strings.Contains(got, want) {
			t.Errorf("%s: got %.100s, want %s", src, got, want)
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	ticks := 0
	c := eval.Config{Primitives: map[string]eval.Primitive{"tick": {Arity: 1, Func: func([]eval.Value) (eval.Value, error) {
		ticks++
		cancel()
		return eval.Unit(), nil
	}}}}
	if _, err := c.Run(ctx, parse(t, "let rec f x = f (tick x) ;; f ()")); !errors.Is(err, context.Canceled) || ticks > 1000 {
		t.Errorf("got %v after %d calls", err, ticks)
	}
}

func TestCancellationWhileReading(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	r, w := io.Pipe()
	defer w.Close()
	go func() {
		io.WriteString(w, "12") // half a line, so the read goes on
		cancel()
	}()
	if _, err := (eval.Config{Input: eval.NewInput(r, 0)}).Run(ctx, parse(t, "read_int ()")); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// A spy is an integer that records the primitives that are applied to it, and where.
type spy struct {
	machine *eval.Machine
	seen    []string
}

func (*spy) Kind() eval.Kind     { return eval.IntKind }
func (*spy) Resolve() eval.Value { return eval.Int(3) }

func (s *spy) Operate(name string, args []eval.Value, ordinary func([]eval.Value) eval.Value) eval.Value {
	s.seen = append(s.seen, name+" in "+term.Format(s.machine.At()))
	return ordinary(args)
}

func TestProxy(t *testing.T) {
	m, err := eval.Config{}.Load(t.Context(), parse(t, "let main n = match n with 0 -> 0 | _ -> 2 * 2 + n"))
	if err != nil {
		t.Fatal(err)
	}
	s := &spy{machine: m}
	v, err := m.Run(t.Context(), 0, eval.Host(s))
	if want := []string{"= in 0", "+ in 2 * 2 + n"}; err != nil || v.String() != "7" || !slices.Equal(s.seen, want) {
		t.Errorf("got %v, %v and %q, want 7 and %q", v, err, s.seen, want)
	}
}

func TestLen(t *testing.T) {
	one := eval.Int(1)
	for _, v := range []eval.Value{one, eval.List(), eval.List(one, one), eval.Array(one), eval.Tuple(one, one), eval.Construct("Some", one)} {
		if want := len(slices.Collect(v.Elems())); v.Len() != int64(want) {
			t.Errorf("%v has length %d, want %d", v, v.Len(), want)
		}
	}
}

func BenchmarkRun(b *testing.B) {
	programs := map[string]string{
		"fib 25":       "let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2) ;; fib 25",
		"loop 1000000": "let rec go i s = if i = 0 then s else go (i - 1) (s + i) ;; go 1000000 0",
		"map 100000":   "let rec upto n = if n = 0 then [] else n :: upto (n - 1) let rec map f = function [] -> [] | x :: r -> f x :: map f r ;; map succ (upto 100000)",
	}
	for _, name := range slices.Sorted(maps.Keys(programs)) {
		b.Run(name, func(b *testing.B) {
			p := parse(b, programs[name])
			b.ReportAllocs()
			for b.Loop() {
				if _, err := (eval.Config{}).Run(b.Context(), p); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
