package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func check(t *testing.T, args []string, status int, want string) {
	t.Helper()
	var out strings.Builder
	if got := run(t.Context(), args, &out, &out); got != status {
		t.Errorf("%q: the exit status is %d, want %d", args, got, status)
	}
	if diff := cmp.Diff(want, filepath.ToSlash(out.String())); diff != "" {
		t.Errorf("%q (-want +got):\n%s", args, diff)
	}
}

func TestDefinitions(t *testing.T) {
	check(t, []string{"testdata/tables.sexp"}, 0, `twice : (-> (and (-> ?a ?b) (-> ?c ?a)) ?c ?b)
nested : (option (option symbol))
lookup : (-> ?a ?b (table ?a ?b) ?b)
prices : (table symbol decimal)
cost : (-> symbol int decimal)
sum : (-> int int)
entry : (-> (and (-> symbol ?a) (-> decimal ?b)) (table ?a ?b)), given outside : (table ?a ?b)
`)
	check(t, []string{"testdata/mixed.sexp"}, 0, `price : (-> decimal decimal)
price : (-> dyn decimal)
unwrap : (-> dyn symbol)
late : decimal
`)
}

func TestSubterms(t *testing.T) {
	check(t, []string{"-at", "3:41", "testdata/tables.sexp"}, 0,
		"testdata/tables.sexp:3:41: (and (option symbol) symbol), where nested : (option (option symbol))\n")
	check(t, []string{"-at", "6:34", "testdata/tables.sexp"}, 0,
		"testdata/tables.sexp:6:34: decimal, where cost : (-> symbol int decimal)\n")
	check(t, []string{"-at", "2:46", "testdata/mixed.sexp"}, 0, `testdata/mixed.sexp:2:46: decimal, where price : (-> decimal decimal)
testdata/mixed.sexp:2:46: dyn, where price : (-> dyn decimal)
`)
	check(t, []string{"-at", "1:1", "testdata/mixed.sexp"}, 1, "testdata/mixed.sexp:1:1: there is no expression here\n")
}

func TestFaults(t *testing.T) {
	t.Chdir(t.TempDir())
	for source, want := range map[string]string{
		"(define x":                      "f:1:1: this ( is never closed\n",
		"\r\n )":                         "f:2:2: this ) closes nothing\n",
		"(define x \x1b)":                "f:1:11: the character U+001B is not allowed\n",
		"(define x (if #t 1))":           "f:1:11: if takes 3 items, not 2\n",
		"(define x (let (a) 1 2))":       "f:1:16: let needs a name here\n",
		"(define x (lambda y y))":        "f:1:11: a function needs a list of parameters\n",
		"(define x (the (option) none))": "f:1:16: a type is a name, or a list of a name and types\n",
		"(define x (the real 1))":        "f:1:11: the type real is not declared\n",
		"(define x (+ 'a 1))(define y 1)": `y : int
f:1:14: this expression has type symbol, but int is expected
	f:1:11: or the mistake is here: the operator of this expression has type int -> int -> int, but symbol -> int -> 'a is expected
	f:1:14: or the mistake is here: this expression has type string -> symbol, but string -> int is expected
	f:1:12: the type int comes from here
`,
		strings.Repeat("(", 1_000_000): "f:1:10001: lists are nested more than 10000 deep\n",
	} {
		if err := os.WriteFile("f", []byte(source), 0o600); err != nil {
			t.Fatal(err)
		}
		check(t, []string{"f"}, 1, want)
	}
	check(t, nil, 2, "usage: sexp [-at LINE:COLUMN] FILE\n")
}
