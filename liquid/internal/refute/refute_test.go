package refute_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/liquid/internal/monitor"
	"github.com/meettypes/meet/liquid/internal/refute"
	"github.com/meettypes/meet/liquid/internal/survey"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/term/stdlib"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/types"
)

// The work of a first call, and of a long one.
const glance, thorough = 20_000, 5_000_000

var solver smt.Factory = builtin.Config{}.Start

// A subject is a well-typed program.
type subject struct {
	program    *core.Program
	entries    []monitor.Entry
	primitives map[string]eval.Primitive
}

// load takes a nil env for the one that has the library.
func load(src string, env *term.Env) (s subject, err error) {
	ctx := context.Background()
	if env == nil {
		env = &term.Env{Library: stdlib.Library()}
	}
	p, err := syntax.Config{Env: env}.ParseProgram(ctx, "", []byte(src))
	if err != nil {
		return s, err
	}
	if s.program, err = core.Lower(ctx, p, core.Options{Env: env, Closed: true, State: true, Sources: true}); err != nil {
		return s, err
	}
	info, err := shape.Check(ctx, s.program, term.Limits{})
	if err == nil {
		s.entries = survey.Take(budget.New(ctx, term.Limits{}), s.program, info.TypeOfBinder, nil).Entries
	}
	return s, err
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
	return refute.New(s.program, s.entries, term.Limits{}, solver, s.primitives)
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

// needs searches a slice at a time, and returns what it finds and after how much work.
func (s subject) needs(t testing.TB, slice, most int) (*refute.Counterexample, int) {
	t.Helper()
	search := s.search(solver)
	defer search.Close()
	for work := slice; work <= most; work += slice {
		c, err := search.Run(t.Context(), slice)
		if err != nil {
			t.Fatal(err)
		}
		if c != nil {
			return c, work
		}
	}
	return nil, most
}

func (s subject) replay(t testing.TB, c *refute.Counterexample) {
	t.Helper()
	ctx, config := t.Context(), eval.Config{Env: s.program.Env, Primitives: s.primitives, Input: eval.Replay(c.Reads...)}
	run := func() (eval.Value, error) {
		return config.Run(ctx, monitor.Entering(s.program.Source, c.Entry), c.Input...)
	}
	if c.Monitored {
		m, err := monitor.New(ctx, s.program, s.entries, config)
		if err != nil {
			t.Fatal(err)
		}
		m.Answer = func(name string, _ types.Type) (eval.Value, error) { return config.Input(ctx, name, eval.Unit()) }
		machine, err := m.Load(ctx, config)
		if err != nil {
			t.Fatal(err)
		}
		entry := slices.IndexFunc(s.entries, func(e monitor.Entry) bool { return e.Name == c.Entry })
		run = func() (eval.Value, error) { return m.Run(ctx, machine, 0, entry, c.Input) }
	}
	if _, err := run(); err == nil || term.Errors(err)[0].Kind != term.FailureError || err.Error() != c.Failure.Error() {
		t.Errorf("the replay gives %v, want %v", err, c.Failure)
	}
}

func describe(c *refute.Counterexample) string {
	if c == nil {
		return "nothing"
	}
	text := fmt.Sprint(c.Input)
	text = text[1 : len(text)-1]
	if c.Entry != survey.Main {
		text = c.Entry + " " + text
	}
	if len(c.Reads) > 0 {
		text += fmt.Sprint(" reads ", c.Reads)
	}
	return strings.TrimSpace(text)
}

const (
	count    = "let rec count n = if n <= 0 then 0 else 1 + count (n - 1)\n"
	total    = "let rec total = function [] -> 0 | x :: r -> x + total r\n"
	spin     = "let rec spin x = spin x\n"
	tree     = "type tree = Leaf | Node of tree * int * tree\n"
	sorted   = "let rec sorted = function x :: (y :: _ as r) -> x <= y && sorted r | _ -> true\n"
	balanced = "let rec height = function Leaf -> 0 | Node (l, _, r) -> 1 + max (height l) (height r)\n" +
		"let rec balanced = function Leaf -> true | Node (l, _, r) -> abs (height l - height r) <= 1 && balanced l && balanced r\n"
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

	{"constructors", tree + "let main = function Node (Leaf, k, Node _) -> assert (k <> 77 * 7) | _ -> ()", "Node (Leaf, 539, Node (Leaf, 0, Leaf))", glance},
	{"their order", "type t = C of int | B | A let main x = assert (x <= B)", anyInput, glance},
	{"no constant one", "type t = Fork of t * t | Tip of int let main = function Tip _ -> () | Fork _ -> assert false", "Fork (Tip 0, Tip 0)", glance},
	{"mutual types", "type a = A of b and b = { next : a option; n : int } let main (A b) = assert (b.next = None || b.n <> 9)", "A {next = Some (A {next = None; n = 0}); n = 9}", glance},
	{"in a module", "module M = struct type t = P | Q of r and r = { x : int } end let main = function M.P -> 0 | M.Q r -> 1 / (r.M.x - 4)", "M.Q {M.x = 4}", glance},
	{"structural record", "let main r = assert (r.port <> 80 * 101 || r.open_)", "{open_ = false; port = 8080}", glance},
	{"reference before its writes", "let main r = incr r; assert (!r <> 50 * 50)", "{contents = 2499}", glance},
	{"exception as input", "exception E of int let main e = try raise e with E n -> assert (n <> 6) | _ -> ()", "E 6", glance},
	{"character", "let main c = match c with '0' .. '9' -> assert (Char.code c mod 7 <> 3) | _ -> ()", "'4'", glance},
	{"high character", "let main c = Char.chr (Char.code c + 1)", `'\255'`, glance},
	{"parts of a string", `let main s = if String.length s > 3 then assert (String.sub s 1 2 ^ "!" <> "#?!")`, `"a#?a"`, glance},
	{"order of strings", `let main s = assert (s <= "pq" || s >= "pr")`, `"pqa"`, glance},
	{"library on strings", `let main s = assert (String.uppercase_ascii s <> "XY" || s.[0] = 'X' || s.[1] = 'Y')`, `"xy"`, thorough},
	{"float", "let main x = assert (x *. 2. < 7.5 || x > 3.75)", "3.75", glance},
	{"not a number", "let main (x : float) = assert (x = x)", "nan", glance},
	{"shift", "let main n = assert (n asr 4 <> -7777 || n land 15 <> 9)", "-124423", glance},
	{"loop and references", "let main n k = let r = ref k in for i = 1 to n do r := !r + 1000 done; assert (n <> 3 || !r <> 123456)", "3 120456", glance},
	{"through a handler", "exception E of int let main n = try if n > 9 then raise (E (2 * n)) with E k when k <> 888 * 2 -> ()", "888", glance},
	{"through the library", "let main l = assert (List.fold_left (+) 0 (List.map (fun x -> 3 * x) l) <> 99999)", "[33333]", glance},
	{"line", `let main () = try assert (read_line () <> "quit") with End_of_file -> ()`, `() reads ["quit"]`, glance},
	{"end of the lines", "let main () = read_line ()", "()", glance},

	{"uncalled signature", "val t : int -> int let t x = 1 / (x - 3)", "t 3", glance},
	{"signature in a module", "module M = struct val f : int -> {v <> 500} let f x = x + 1 end", "M.f 499", glance},
	{"uncalled annotation", "let next (k : int) : {v > k} = k - 1", "next 0", glance},
	{"precondition", "val pos : {v > -70} -> int let pos d = d let main n = pos n", "-70", glance},
	{"recursive precondition", "val down : {v >= 0} -> int let rec down n = if n < -5 then 0 else down (n - 1)", "down 0", glance},
	{"annotated recursion", "let main n = let rec go (k : {v < 40}) = if k < n then go (k + 1) in go 0", "40", glance},
	{"no handler catches it", "let main n = try (n : {v <> 12}) with _ -> 0", "12", glance},
	{"in a pattern", "let main p = match p with Some ((x : {v < 8}), _) -> x | None -> 0", "Some (8, 0)", glance},
	{"value's signature", "let y = 0 val f : {v > y} let y = -5 let f = -1", "", glance},
	{"no arm", "val f : ({v > 0} -> int) /\\ ({v < 0} -> int) let f n = n let main n = f (n - 31)", "31", glance},
	{"every arm", "val f : (int -> int -> {v >= 0}) /\\ ({v > 5} -> int -> {v > 6}) let f a b = abs a", "f 6 0", glance},
	{"given to an argument", "val give : ({v > 0} -> int) -> int let give f = f 0", "give (fun _ -> 0)", glance},
	{"returned by an argument", "val use : (int -> {v > 0}) -> int let use f = 0 * f 0 let main () = use abs", "()", glance},
	{"closure in a tuple", "val mk : unit -> int * (int -> {v <> 3}) let mk () = (0, succ) let main n = snd (mk ()) n", "2", glance},
	{"named refinement", "let low = 4 type big = {v > low} let low = 0 val f : big -> big let f n = n - 1", "f 5", glance},
	{"refined field", "type t = Box of {v > 0} let main (Box n) = Box (n - 1)", "Box 1", glance},
	{"refined option", "val f : int -> {v <> 9} option let f n = Some n", "f 9", glance},
	{"parts", "val f : {p:int * int | fst p < snd p} -> {v > 1} let f (a, b) = b - a", anyInput, glance},
	{"numbered parts", "val f : {v:int * bool * int | v.1 = 3 && v.3 > v.1} -> {v > 4} let f (_, _, c) = c", "f (3, false, 4)", glance},
	{"constants", "val f : {v:int option | v <> None} -> {v:(int -> int) list | v <> []} let f o = if o = Some 5 then [] else [succ]", "f Some 5", glance},
	{"labels", "type r = { lo : int; hi : int } val f : {v:r | v.lo = 5 && v.hi > v.lo} -> {v > 6} let f r = r.hi", "f {lo = 5; hi = 6}", glance},
	{"length of a string", "val f : {v:string | len v > 2} -> {v:char | v = 'a'} let f s = s.[2]", anyInput, glance},
	{"sorted", sorted + "val f : {v:int list | sorted v && len v >= 6} -> {v:int list | sorted v} let f l = List.rev l", anyInput, glance},
	{"balanced", tree + balanced + "val f : {v:tree | balanced v} -> {v < 4} let f t = height t", anyInput, 10 * glance},
	{"another exception", "val f : int -> int raises (Exit) let f n = if n = 1 then raise Exit else if n = 2 then raise Not_found else 0", "f 2", glance},
	{"external's result", "external f : x:int -> {v > x} let main n = if n = 10 then assert (f n <> 444)", "10 reads [444]", glance},
	{"external's precondition", "external root : {v >= 0} -> int let main n = root n", "-1", glance},
	{"external constant", "external n : {v > 7} let main () = 1 / (n - 9)", "() reads [9]", glance},
	{"external's array", "external get : unit -> int array let main () = let a = get () in if Array.length a > 0 then (a.(0) <- a.(0) + 1; assert (a.(0) <> 5))", "() reads [[|4|]]", glance},
	{"abstract type", "type file external open_ : string -> file external size : file -> {v >= 0} let main () = 1 / size (open_ \"\")", "() reads [0 0]", glance},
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
		"endless":               spin + "let main x = spin x; assert false",
		"endless reads":         "let rec go () = ignore (read_int ()); go () let main () = go ()",
		"deep":                  "let rec down n = 1 + down (n + 1) let main n = down n",
		"huge":                  "let rec square n = square (n * n + 2) let main n = square n",
		"external":              "external f : int -> {v > 0} let main x = assert (f x > 0)",
		"external constant":     "external n : {v > 0} let main () = 1 / n",
		"external hides":        "external abs : int -> {v > 0} let main x = 1 / abs x",
		"external comparison":   "external (<) : int -> int -> {v:bool | v} let main x = assert (x < x)",
		"signature":             "val main : {v <> 0} -> int let main x = 1 / x",
		"dependent":             "val main : a:int array -> {0 <= v && v < len a} -> int let main a i = a.(i)",
		"top-level name":        "let n = 5 val main : {v > n} -> int let main x = 1 / (max 0 (x - 5))",
		"total division":        "val main : x:int -> {v = 1 + 7 / x * 0} -> int let main x y = 1 / y",
		"annotation":            "let main (x : {v > 0}) (y : {v > x}) = 1 / (x * y)",
		"annotated part":        "let main ((x : {v > 0}), (y : {v > x})) = 1 / (x * y)",
		"annotated in a list":   "let main = function [(x : {v > 0})] -> 1 / x | _ -> 0",
		"annotated name":        "let main : {v > 0} -> int = fun x -> 1 / x",
		"alias":                 "let f (x : {v > 0}) = 1 / x let g = f let main = g",
		"partial application":   "let f a (x : {v > 0}) = a / x let main = f 1",
		"computed":              "let main a = let b = a + 1 in fun (x : {v > 0}) -> b / x",
		"refined function":      "val main : (int -> {v > 0}) -> int let main f = 1 / f 0",
		"elements":              "val main : {v > 0} list -> int let main = function [] -> 0 | x :: _ -> 1 / x",
		"shadowed main":         "let main x = 1 / x let main x = x + 1",
		"uncalled":              "let f x = 1 / x",
		"range of Random.int":   "let main n = if n > 0 then let k = Random.int n in assert (0 <= k && k < n)",
		"polymorphic external":  "external pick : 'a list -> 'a let main () = 1 / pick [1]",
		"declared exception":    "val f : int -> int raises (Exit) let f n = if n = 1 then raise Exit else n",
		"refined field":         "type t = Box of {v > 0} let main (Box n) = 1 / n",
		"external's field":      "type t = { n : {v > 0} } external get : unit -> t list let main () = List.iter (fun r -> ignore (1 / r.n)) (get ())",
		"functions in an array": "val main : (int -> {v > 0}) array -> unit let main a = Array.iter (fun f -> ignore (1 / f 0)) a",
		"functions in a list":   "val main : (int -> {v > 0}) list -> unit let main l = List.iter (fun f -> ignore (1 / f 0)) l",
		"arms on functions":     "val f : ((int -> {v > 0}) -> {v > 0}) /\\ ((int -> {v < 0}) -> {v < 0}) let f g = g 0 let main n = f (fun _ -> 1) + f (fun _ -> -1)",
		"plain arm of a result": "val f : (unit -> int -> int) /\\ (unit -> {v > 0} -> {v > 0}) let f () x = x let main n = f () n",
		"arms in a tuple":       "val f : (unit -> ({v <= 0} -> int) * int) /\\ (unit -> ({v > 0} -> int) * int) let f () = (succ, 0) let main n = fst (f ()) n",
		"one arm for a cell":    "val f : (unit -> int -> int) /\\ (unit -> {v > 0} -> {v > 0}) let f () = let r = ref 1 in fun x -> let o = !r in r := x; o let main n = let g = f () in ignore (g n); g 1",
		"two signatures":        "val f : {v > 0} -> int val f : {v < 0} -> int let f x = 1 / x let main () = f 1",
		"one side of a pattern": "let main = function ((x : {v > 0}), true) | ((x : {v < 0}), false) -> 1 / x",
		"equal to itself":       "val id : x:'a -> {v:'a | v = x} let id x = x let main () = (id nan, id succ)",
		"called annotation":     "let f (x : {v > 0}) y = x / y let main () = f 1 1",
		"recursive annotation":  "let rec main (n : {v >= 0}) : {v = 0} = if n = 0 then 0 else main (n - 1)",
		"measure":               sorted + "val f : {v:int list | sorted v} -> {v:int list | sorted v} let f = function [] -> [] | _ :: r -> r",
		"cyclic value":          "type t = { mutable next : t option; n : {v > 0} } val f : unit -> t let f () = let r = { next = None; n = 1 } in r.next <- Some r; r",
		"no integer solves it":  "let main x = assert (3 * x + 7 <> 3000011)",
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
		"let main x b = if x > 1. && b then assert (x > 0.)":         true,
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
	fine, work := s.needs(t, 7, thorough)
	if whole, all := s.needs(t, work, thorough); fine == nil || describe(whole) != describe(fine) || all != work {
		t.Errorf("one call finds %s after %d, but many find %s after %d", describe(whole), all, describe(fine), work)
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
