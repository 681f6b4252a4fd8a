package syntax_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
)

func TestNotation(t *testing.T) {
	for src, want := range map[string]string{
		`\x . x x`:                                    `fun x -> x x`,
		`λx y. x`:                                     `fun x y -> x`,
		`\x:Int.x`:                                    `fun (x : int) -> x`,
		`\x:Int ∩ Dyn.x x`:                            `fun (x : int /\ dyn) -> x x`,
		`\f : int → int . f \y. y`:                    `fun (f : int -> int) -> f (fun y -> y)`,
		`val mul = \x . * x x`:                        `let mul x = x * x`,
		`val neg = λx. −x`:                            `let neg x = -x`,
		`+ 1 ( * 2 3)`:                                `1 + 2 * 3`,
		`&& a b`:                                      `a && b`,
		`(+) 1`:                                       `(+) 1`,
		`f -1`:                                        `f - 1`,
		`x>=-1`:                                       `x >= -1`,
		`a ≠ b ∧ ¬c ∨ d ≤ 2`:                          `a <> b && not c || d <= 2`,
		`ﬁx f`:                                        `fix f`,
		`x′ + x’`:                                     `x' + x'`,
		`0xFF + 0o17 + 0b11 + 1_000`:                  `255 + 15 + 3 + 1000`,
		`"\065\x42\o103\u{e9}\q"`:                     `"ABCé\\q"`,
		"\"a\\\n   b\"":                               `"ab"`,
		`(* a (* "*)" *) '"' *) 1`:                    `1`,
		`begin end; [1; 2;];`:                         `(); [1; 2]`,
		`let f x : int = x`:                           `let f x : int = x`,
		`fun x : int -> x`:                            `fun x -> (x : int)`,
		`let (a, b) : int * _ = p`:                    `let ((a, b) : int * '_1) = p`,
		`let ( * ) a b = a`:                           `let ( * ) a b = a`,
		`let ref x = x let y = ref 1`:                 "let ref x = x\nlet y = ref 1",
		`external f : int = "c_f"`:                    `external f : int`,
		`Qualifiers { ν ≥ 0, ⋆ < v; }`:                `Qualifiers { v >= 0, _ < v }`,
		`val f : x:{v<-1} -> {v || p}`:                `val f : x:{v:int | v < -1} -> {v:bool | v || p}`,
		"let x = 1\n;; x;; ;;":                        "let x = 1;;\nx",
		"let x = 1;; let y = 2 in y":                  "let x = 1;;\nlet y = 2 in y",
		`(+x), +1, +. x, -(1.), 1e999`:                `(~+x, 1, ~+.x, -1., 1e999)`,
		`function (::) (a, b) -> (::) (a, b)`:         `function a :: b -> a :: b`,
		`1--1, 1 -- 1`:                                `(1 - -1, 1 -- 1)`,
		`let (--) a b = 1--1`:                         `let (--) a b = 1 -- 1`,
		`!r.x, !(r.x), - !r.x`:                        `(!r.x, !(r.x), - !r.x)`,
		`{a; M.b; c : int = 1}`:                       `{a = a; M.b = b; c = (1 : int)}`,
		`{r with +a = 1; -b}`:                         `{{r with +a = 1} with -b}`,
		`fun {a; _} 'z'..'a' -> s.[0] <- c`:           `fun {a = a} 'a'..'z' -> String.set s 0 c`,
		`M.(+) 1 [@a [1] "]"]`:                        `(let open M in (+)) 1`,
		`{x|"\|x}, {||}`:                              `("\"\\", "")`,
		`\x:Int.t`:                                    `fun (x : int) -> t`,
		`\x:(String.t).x`:                             `fun (x : String.t) -> x`,
		`val f : 'a. {v||p} raises E`:                 `val f : {v:bool | v || p} raises (E)`,
		`val f : {x : _; ..}`:                         `val f : {x : '_1; ..'_2}`,
		`type p = {v:int | v > 'a'}`:                  `type p = {v:int | v > 97}`,
		`match x with exception A | exception B -> 1`: `match x with exception (A | B) -> 1`,
		``:                       ``,
		"(* only a comment *)\n": ``,
	} {
		if got := strings.TrimSuffix(parse(t, src).String(), "\n"); got != want {
			t.Errorf("%s\n got %s\nwant %s", src, got, want)
		}
	}
}

func TestTypePrecedences(t *testing.T) {
	for src, bracketed := range map[string]string{
		`a /\ b -> c /\ d -> e`:     `(a /\ b) -> ((c /\ d) -> e)`,
		`a * b /\ c * d`:            `(a * b) /\ (c * d)`,
		`a * b list array`:          `a * ((b list) array)`,
		`x:a /\ b -> c`:             `x:(a /\ b) -> c`,
		`{p || q && not r => s}`:    `{(p || (q && (not r))) => s}`,
		`{p => q => r <=> s}`:       `{(p => (q => r)) <=> s}`,
		`{v - 1 - len x * -y < 2}`:  `{((v - 1) - ((len x) * (-y))) < 2}`,
		`{List.length x mod 2 = v}`: `{((len x) mod 2) = v}`,
	} {
		got, err := syntax.ParseType(t.Context(), src)
		want, wantErr := syntax.ParseType(t.Context(), bracketed)
		if err != nil || wantErr != nil || !cmp.Equal(got, want, sameTree) {
			t.Errorf("%s is read as %v (%v), not as %s (%v)", src, got, err, bracketed, wantErr)
		}
	}
}

// A fault is a source, the text that its first error points at, and part of the message.
type fault struct{ src, at, message string }

func checkFaults(t *testing.T, kind term.ErrorKind, cases []fault) {
	t.Helper()
	for _, c := range cases {
		e := faults(t, syntax.Config{}, c.src)[0]
		if at := spanned(c.src, e.Span); e.Kind != kind || at != c.at || !strings.Contains(e.Message, c.message) {
			t.Errorf("%q: got %s error %q at %q, want %s error %q at %q", c.src, e.Kind, e.Message, at, kind, c.message, c.at)
		}
	}
}

func TestConstructsAreRefusedByName(t *testing.T) {
	checkFaults(t, term.UnsupportedError, []fault{
		{"let x = `A", "`", "polymorphic variants"},
		{"val x : [ `A ]", "[", "polymorphic variants"},
		{"let o = object end", "object", "objects"},
		{"val o : < m : int >", "<", "objects"},
		{"let f o = o#m", "#", "objects"},
		{"let x = lazy 1", "lazy", "lazy values"},
		{"let x = 1L", "1L", "fixed width"},
		{"let f ~x = x", "~", "labelled"},
		{"let f ?x = x", "?", "optional"},
		{"let y = f ~x:1", "~", "labelled"},
		{"let x = (y :> t)", ":>", "coercions"},
		{`#use "f.ml"`, "#", "directives"},
		{"let x = [%e 1]", "[%", "extensions"},
		{"let%e x = 1", "let%", "extensions"},
		{"let y = let* x = a in x", "let*", "binding operators"},
		{"module F (X : S) = struct end", "(", "functors"},
		{"module F = functor (X : S) -> X", "functor", "functors"},
		{"module S = Set.Make (String)", "Set.Make", "functors"},
		{"module S = Set.Make\n(String)", "Set.Make", "functors"},
		{"val s : Set.Make(String).t", "Make", "functors"},
		{"module M : sig end = struct end", ":", "signatures"},
		{"module M = (N : S)", "(", "signatures"},
		{"module type S = sig end", "module", "signatures"},
		{"module rec M : S = N", "module", "recursive modules"},
		{"open struct end", "struct", "without a name"},
		{"include List", "include", "inclusions"},
		{"let x = let module L = List in 1", "let module", "local modules"},
		{"let exception E in 1", "let exception", "local exceptions"},
		{"let m = (module M : S)", "module", "first-class"},
		{"let f (module M : S) = 1", "module", "first-class"},
		{"val m : (module S)", "module", "first-class"},
		{"let f M.(x) = x", "M.", "open a module"},
		{"let f (type a) (x : a) = x", "type", "locally abstract"},
		{"let f : type a. a -> a = g", "type", "locally abstract"},
		{"val f : (int as 'a) -> 'a", "as", "aliases in types"},
		{"type _ t = I : int t", ":", "GADTs"},
		{"type t = ..", "..", "extensible"},
		{"type M.t += A", "+=", "extensible"},
		{"type t = private int", "private", "private"},
		{"type 'a t = 'a constraint 'a = int", "constraint", "constraints"},
		{"type t = M.t = A", "=", "repeat"},
		{"type t = |", "|", "empty variants"},
		{"type t = [] | (::) of int * t", "[", "[] and ::"},
		{"type t = { f : 'a. 'a -> 'a }", "'a.", "polymorphic fields"},
		{"type t = A of { mutable x : int }", "mutable", "mutable fields"},
		{"exception E = Exit", "=", "second names"},
		{"let f = function _ -> .", ".", "refutation"},
		{"match x with 0 | exception Exit -> 1", "0 | exception Exit", "both a value and an exception"},
		{"let x = a.{0}", ".", "indexing"},
		{"let x = a.%(0)", ".", "indexing"},
	})
}

func TestSyntaxErrors(t *testing.T) {
	checkFaults(t, term.SyntaxError, []fault{
		{"let f x = (x + 1\n\n", "", "expected `)`, found the end of the input"},
		{"let x = [1, 2)", ")", "expected `;` or `]`"},
		{"let x = if a else b", "else", "expected `then`"},
		{"let 日本 = ) 1", ")", "expected an expression"},
		{"let x = 1 let y = 2 in y", "in", "needs `;` or `;;` before it"},
		{"let x = 12ab", "12ab", "is not a number"},
		{`let s = "a`, `"`, "never closed"},
		{`let s = "\300"`, `\300`, "out of range"},
		{"let x = (* a", "(*", "never closed"},
		{`(* 5" long *) 1`, `"`, "quotes in a comment must pair"},
		{"let s = “a”", "“", "typographic quote"},
		{"let x = \x1b[2J", "\x1b", "U+001B"},
		{"let x = 1 (* é *) \x00 + 2", "\x00", "binary"},
		{`\x y. - x y`, "- x y", "ambiguous"},
		{`\x y : int. x`, ":", "ambiguous"},
		{"* 1", "*", "exactly two operands"},
		{"x <- 1", "<-", "only an array's element"},
		{"assert f x", "x", "needs parentheses"},
		{"val f : {0 < v < 9}", "<", "do not chain"},
		{"val f : {v < _}", "_", "only in a qualifier"},
		{"val f : {len v > 0}", "{len v > 0}", "must give the type of v"},
		{"val f : (int, int)", "", "T * T"},
		{`let c = '\q'`, `'\q'`, "not a character"},
		{"let x = 1.5x", "1.5x", "not a number"},
		{"let s = {a|b|}", "{a|", "never closed by |a}"},
		{"let x = 1 [@a", "[@", "never closed"},
		{"let x = {r with}", "}", "the name of a field"},
		{"let x = for i = 1 do", "do", "`to` or `downto`"},
		{"let a =\nlet b = 1\nlet c = 2", "let", "the rest of the definition above"},
		{"let a =\n let b = 1", "", "expected `in`"},
		{"type t = A | b", "b", "starts with a capital"},
		{"module M = struct let x = 1", "", "expected `end`"},
		{"val f : x:int", "", "`->`"},
	})
}

func TestFieldsInPredicates(t *testing.T) {
	got, err := syntax.ParsePredicate(t.Context(), "size v.left.M.key = (fst v).2.10.x")
	apply := func(name string, arg *smt.Term) *smt.Term { return smt.Apply(name, smt.IntSort, arg) }
	v := smt.Var("v", smt.IntSort)
	want := smt.Eq(apply("size", apply(".M.key", apply(".left", v))), apply(".x", apply(".10", apply(".2", apply("fst", v)))))
	if err != nil || !cmp.Equal(got, want, sameTree) {
		t.Errorf("got %v (%v), want %v", got, err, want)
	}
}

func TestADeclaredConstructorHidesTheHosts(t *testing.T) {
	p, err := syntax.Config{Env: host}.ParseProgram(t.Context(), "", []byte("Two (1, 2) type t = Two of (int * int);; Two (1, 2)"))
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range map[int]int{0: 2, 2: 1} {
		if got := len(p.Decls[i].(*term.Expression).Term.(*term.Construct).Args); got != want {
			t.Errorf("declaration %d has %d arguments, want %d", i, got, want)
		}
	}
}

func TestOneFaultDoesNotHideTheNext(t *testing.T) {
	var lines []int32
	for _, e := range faults(t, syntax.Config{}, "let a = (1 +\n  2\nlet b = 1;;\nlet c = ]\nlet d = 2\nlet e = while") {
		lines = append(lines, e.Span.Start.Line)
	}
	if want := []int32{3, 4, 6}; !cmp.Equal(lines, want) {
		t.Errorf("errors on lines %v, want %v", lines, want)
	}
}

func TestSpans(t *testing.T) {
	const src = `let été (a, [b]) = λx. if -1 < x then (a : int) :: a.(0) else (f x, "é")`
	var got []string
	term.Inspect(parse(t, src).Decls[0].(*term.Definition).Bindings[0], func(n term.Node) bool {
		if text := spanned(src, n.Location()); len(text) < 20 {
			got = append(got, text)
		}
		return true
	})
	want := []string{
		"été", "(a, [b])", "a", "[b]", "b", "x", "-1 < x", "-1 <", "<", "-1", "x", "(a : int) :: a.(0)", "(a : int)", "a",
		"a.(0)", "a.(0)", "a.(0)", "a", "0", `(f x, "é")`, "f x", "f", "x", `"é"`,
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}
