package syntax_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
)

func TestNotation(t *testing.T) {
	for src, want := range map[string]string{
		`\x . x x`:                     `fun x -> x x`,
		`λx y. x`:                      `fun x y -> x`,
		`\x:Int.x`:                     `fun (x : int) -> x`,
		`\x:Int ∩ Dyn.x x`:             `fun (x : int /\ dyn) -> x x`,
		`\f : int → int . f \y. y`:     `fun (f : int -> int) -> f (fun y -> y)`,
		`val mul = \x . * x x`:         `let mul x = x * x`,
		`val neg = λx. −x`:             `let neg x = -x`,
		`+ 1 ( * 2 3)`:                 `1 + 2 * 3`,
		`&& a b`:                       `a && b`,
		`(+) 1`:                        `(+) 1`,
		`f -1`:                         `f - 1`,
		`x>=-1`:                        `x >= -1`,
		`a ≠ b ∧ ¬c ∨ d ≤ 2`:           `a <> b && not c || d <= 2`,
		`ﬁx f`:                         `fix f`,
		`x′ + x’`:                      `x' + x'`,
		`0xFF + 0o17 + 0b11 + 1_000`:   `255 + 15 + 3 + 1000`,
		`"\065\x42\o103\u{e9}\q"`:      `"ABCé\\q"`,
		"\"a\\\n   b\"":                `"ab"`,
		`(* a (* "*)" *) '"' *) 1`:     `1`,
		`begin end; [1; 2;];`:          `(); [1; 2]`,
		`let f x : int = x`:            `let f x : int = x`,
		`fun x : int -> x`:             `fun x -> (x : int)`,
		`let (a, b) : int * _ = p`:     `let ((a, b) : int * '_1) = p`,
		`let ( * ) a b = a`:            `let ( * ) a b = a`,
		`let ref x = x let y = ref 1`:  "let ref x = x\nlet y = ref 1",
		`external f : int = "c_f"`:     `external f : int`,
		`Qualifiers { ν ≥ 0, ⋆ < v; }`: `Qualifiers { v >= 0, _ < v }`,
		`val f : x:{v<-1} -> {v || p}`: `val f : x:{v:int | v < -1} -> {v:bool | v || p}`,
		"let x = 1\n;; x;; ;;":         "let x = 1;;\nx",
		"let x = 1;; let y = 2 in y":   "let x = 1;;\nlet y = 2 in y",
		``:                             ``,
		"(* only a comment *)\n":       ``,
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
		{"let p = { x = 1 }", "{", "records"},
		{"let f { x } = x", "{", "records"},
		{"let f p = p.x", ".", "records"},
		{"val f : { x : int }", "{ x : int", "records"},
		{"type t = A | B", "type", "variants"},
		{"let x = Some 1", "Some", "variants"},
		{"let f = function None -> 0", "None", "variants"},
		{"val f : int option", "option", "variants"},
		{"let x = `A", "`", "polymorphic variants"},
		{"let r = ref 0", "ref", "references"},
		{"let f r = !r", "!", "references"},
		{"let f r = r := 1", ":=", "references"},
		{"val r : int ref", "ref", "references"},
		{"exception E", "exception", "exceptions"},
		{"let f x = raise Exit", "raise", "exceptions"},
		{"let f x = try x with _ -> 0", "try", "exceptions"},
		{"let x = 1\nlet f n = while n > 0 do () done", "while", "loops"},
		{"let f n = for i = 1 to n do () done", "for", "loops"},
		{"module M = struct end", "module", "modules"},
		{"let x = let open List in 1", "open", "modules"},
		{"let x = List.(hd [])", "List.", "modules"},
		{"val m : Map.t", "Map", "modules"},
		{"let o = object end", "object", "objects"},
		{"let x = lazy 1", "lazy", "lazy values"},
		{"let x = 1.5", "1.5", "floats"},
		{"let x = 1e3", "1e3", "floats"},
		{"let f x = x +. x", "+.", "floats"},
		{"let c = 'a'", "'a'", "characters"},
		{`let c = '\n'`, `'\n'`, "characters"},
		{"let f s = s.[0]", ".", "string indexing"},
		{"let x = 1L", "1L", "fixed width"},
		{"let a = [|1|]", "[|", "array literals"},
		{`let s = "a" ^ "b"`, "^", "string concatenations"},
		{"let l = [] @ []", "@", "list concatenations"},
		{"let x = 1 land 2", "land", "bitwise"},
		{"let x = 1 |> f", "|>", "operators"},
		{"let f ~x = x", "~", "labelled"},
		{"let f ?x = x", "?", "optional"},
		{"let x = (y :> t)", ":>", "coercions"},
		{"let f : 'a. 'a -> 'a = g", ".", "quantifiers"},
		{"let s = {|a|}", "{|", "quoted strings"},
		{"let x = 1 [@@inline]", "[@", "attributes"},
		{`#use "f.ml"`, "#", "directives"},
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
		{"val f : x:int", "", "`->`"},
	})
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
