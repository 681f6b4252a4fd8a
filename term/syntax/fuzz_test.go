package syntax_test

import (
	"strings"
	"testing"
	"unicode"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/types"
)

// fuzzed keeps trees small, since comparing them is slow.
var fuzzed = syntax.Config{Env: host, Limits: term.Limits{Steps: 20_000}}

// checkRefusal requires errors to be printable, and to have a place.
func checkRefusal(t *testing.T, err error) {
	for _, e := range term.Errors(err) {
		placed := e.Span.Start.Line > 0 && e.Span.Start.Column > 0 || e.Kind == term.IOError || e.Kind == term.LimitError
		if !placed || e.Message == "" || strings.ContainsFunc(e.Message, unicode.IsControl) {
			t.Fatalf("%s error %q at %v", e.Kind, e.Message, e.Span)
		}
	}
}

func FuzzParseProgram(f *testing.F) {
	for _, src := range []string{
		clean, "\xff\xfe1\x00", `Qualifiers { ν ≥ 0, _ < len v } val f : x:{v > 0} -> int val f = λx. * x x`,
		`let rec f (x : 'a) = function [] | [_] as l when x -> -1 | Two (a, _) :: _ -> a.(0) <- 0xF; "\n" and g = (+);; f 1`,
		`\x : int /\ dyn . if x then begin assert (x, One ()) end else match x with -1 -> (* "*)" *) List.hd [1; 2]`,
		`external e : (int, ''b) map * bool list -> unit = "e"`,
		`type 'a t = A | B of 'a * {x : int; ..'r} and r = {mutable m : float} exception E of char module M = struct open N end`,
		`let f : 'a. 'a = fun {a; b = 'a'..'z'; _} [|-1.5|] -> try r := !r.x @ {r with +a = 1; -b} with M.E -> s.[0] [@a]`,
		`for i = 0 to +n do while M.(a ** 1e3) do r.x <- {|s|} done done;; val g : t/2 -> {v:M.t | v.x = []} raises (E, F)`,
	} {
		f.Add([]byte(src))
	}
	f.Fuzz(func(t *testing.T, src []byte) {
		p, err := fuzzed.ParseProgram(t.Context(), "f.ml", src)
		if err == nil {
			checkPrintsBack(t, syntax.Config{Env: host}, p)
			err = term.ValidateProgram(t.Context(), p, host, term.Limits{})
		}
		checkRefusal(t, err)
	})
}

func FuzzParseType(f *testing.F) {
	f.Add(`('a -> 'b) /\ ''c ∩ Dyn → (int, _) map * bool list`)
	f.Add(`x:{v:int array | len v > 0 && not (p => q) <=> v<-1} -> {if p then -x mod 2 = v else true}`)
	f.Fuzz(func(t *testing.T, text string) {
		typ, err := fuzzed.ParseType(t.Context(), text)
		if checkRefusal(t, err); err == nil {
			checkPhrasePrintsBack(t, typ, types.Type.String, syntax.Config{Env: host}.ParseType)
		}
	})
}
