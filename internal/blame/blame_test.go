package blame_test

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/stdlib"
	"github.com/meettypes/meet/term/syntax"
)

var env = &term.Env{Library: stdlib.Library()}

func parse(t testing.TB, src string) *term.Program {
	t.Helper()
	p, err := syntax.ParseProgram(t.Context(), "", []byte(src))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func errorsOf(t testing.TB, src string, limits term.Limits) term.ErrorList {
	t.Helper()
	_, err := shape.Schemes(t.Context(), parse(t, src), env, limits)
	return term.Errors(err)
}

func text(line string, at term.Span) string { return line[at.Start.Column-1 : at.End.Column-1] }

var expectation = regexp.MustCompile(`\(\* (.*?) \| (\S+) \| (.*?) \*\)`)

func TestErrors(t *testing.T) {
	src, err := os.ReadFile("testdata/errors.ml")
	if err != nil {
		t.Fatal(err)
	}
	byLine := map[int]term.ErrorList{}
	for _, e := range errorsOf(t, string(src), term.Limits{}) {
		byLine[int(e.Span.Start.Line)-1] = append(byLine[int(e.Span.Start.Line)-1], e)
	}
	for i, line := range strings.Split(string(src), "\n") {
		wanted := expectation.FindAllStringSubmatch(line, -1)
		if len(wanted) != len(byLine[i]) {
			t.Errorf("%s\ngot %v", line, byLine[i])
			continue
		}
		for j, e := range byLine[i] {
			if want := wanted[j]; text(line, e.Span) != want[1] || string(e.Code) != want[2] || !strings.Contains(e.Message, want[3]) {
				t.Errorf("%s\ngot %s | %s | %s", line, text(line, e.Span), e.Code, e.Message)
			}
		}
	}
}

func TestDataDescribesThePlaceBlamed(t *testing.T) {
	for src, want := range map[string]string{
		`let f l = let base = [""] in List.fold_left (fun a x -> 1 :: a) base l`: `"": string, int; string, int`,
		`let f (p : int * bool) = let (a, b) = p in a + b + b`:                   `p: int * bool, int * int; bool, int`,
		`let f x = x x`:                      `x: 'a -> 'b, 'a; 'a -> 'b, 'a`,
		`let a r = r.a let n = a {b = true}`: `{b = true}: {b : bool}, {a : 'a; ..'b}; {b : bool}, {a : 'a; ..'b}`,
	} {
		e := errorsOf(t, src, term.Limits{})[0]
		got := fmt.Sprintf("%s: %s, %s; %s, %s", term.Format(e.Node), e.Actual, e.Expected, e.ActualPart, e.ExpectedPart)
		if got != want || e.Node.Location() != e.Span {
			t.Errorf("%s:\ngot  %s\nwant %s", src, got, want)
		}
	}
}

func TestNextTwoSuspectsAreNotes(t *testing.T) {
	const src = "let rec total l = match l with [] -> [] | h :: t -> h + total t"
	var got []string
	for _, note := range errorsOf(t, src, term.Limits{})[0].Related {
		got = append(got, text(src, note.Span))
	}
	if diff := cmp.Diff([]string{"total t", "match l with [] -> [] | h :: t -> h + total t"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestGoodPartsKeepTheirTypes(t *testing.T) {
	p := parse(t, `let f x y = let s = y ^ "!" in (x + true, String.length s, missing x)`)
	info, err := shape.Infer(t.Context(), p, env, term.Limits{})
	if len(term.Errors(err)) != 2 || len(info.Bindings) != 0 {
		t.Fatalf("got %v and %v", info.Bindings, err)
	}
	got := map[string]string{}
	term.Inspect(p.Decls[0], func(n term.Node) bool {
		if typ := info.TypeOf(n); typ != nil {
			got[term.Format(n)] = typ.String()
		}
		return true
	})
	for part, want := range map[string]string{"x": "int", "s": "string", "true": "bool", "x + true": "int", "String.length s": "int"} {
		if got[part] != want {
			t.Errorf("%s has the type %q, want %s", part, got[part], want)
		}
	}
}

// However large the search would be, a type error stays one, and leaves steps for
// the definitions after it.
func TestSearchIsBounded(t *testing.T) {
	for name, bad := range map[string]string{
		"long chain":  "let f = let x = true in " + strings.Repeat("let x = x in ", 3000) + "x + 1",
		"many errors": "let f = [" + strings.Repeat("1 + true;", 3000) + "]",
		"many uses":   "let f x = (not x, [" + strings.Repeat("x + 1;", 3000) + "])",
	} {
		bindings, err := shape.Schemes(t.Context(), parse(t, bad+"\nlet last = 1"), env, term.Limits{Steps: 3_000_000})
		for _, e := range term.Errors(err) {
			if e.Code != term.Mismatch {
				t.Errorf("%s: %v", name, e)
			}
		}
		if err == nil || len(bindings) != 1 {
			t.Errorf("%s: got %v and %v", name, bindings, err)
		}
	}
}
