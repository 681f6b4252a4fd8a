package term_test

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

func expression(t *testing.T, src string) term.Term {
	t.Helper()
	return parse(t, src).Decls[0].(*term.Expression).Term
}

func TestAbbreviateSkipsTheStartOfALongSum(t *testing.T) {
	var at term.At
	var sum term.Term = at.Var("x")
	for range 1000 {
		sum = at.Call("+", sum, at.Var("y"))
	}
	if got := term.Abbreviate(sum, 20); got != "… + … + y + y + y +…" {
		t.Errorf("got %s", got)
	}
}

func TestFreeNames(t *testing.T) {
	for src, want := range map[string]string{
		"b a b":                                  "b a",
		"(fun x -> x) x":                         "x",
		"let x = x and y = z in x y w":           "x z w",
		"let rec f x = g x and g y = f z in f g": "z",
		"match x with y :: _ as l when l p -> y | _ -> l": "x p l",
	} {
		var got []string
		for _, v := range term.FreeNames(expression(t, src)) {
			got = append(got, v.Name)
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %v, want %s", src, got, want)
		}
	}
}

func TestBoundNames(t *testing.T) {
	var got []string
	for _, v := range term.BoundNames(expression(t, "fun ((a, ([b] | b :: _)) as c : _) -> 1").(*term.Lambda).Param) {
		got = append(got, v.Name)
	}
	if strings.Join(got, " ") != "a b c" {
		t.Errorf("got %v, want a b c", got)
	}
}

func TestInspectSkipsWhatIsDeclined(t *testing.T) {
	var got []string
	term.Inspect(expression(t, "[a; (b, c); d]"), func(n term.Node) bool {
		got = append(got, term.Format(n))
		_, tuple := n.(*term.Tuple)
		return !tuple
	})
	if want := "[a; (b, c); d] a (b, c) d"; strings.Join(got, " ") != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func TestFormatKeepsOnlyNeededParentheses(t *testing.T) {
	for src, want := range map[string]string{
		"((a + b) + (c + d)) * (e)":                           "(a + b + (c + d)) * e",
		"(a :: b) :: (c :: d)":                                "(a :: b) :: c :: d",
		"(f (-1)) (-x)":                                       "f (-1) (-x)",
		"if a then (if b then c) else (if d then e)":          "if a then (if b then c) else if d then e",
		"function 1 -> (function _ -> 2) | _ -> (fun x -> x)": "function 1 -> (function _ -> 2) | _ -> fun x -> x",
		"(let x = 1 in x); (let y = 2 in y)":                  "(let x = 1 in x); let y = 2 in y",
		"Array.set a 0 (Array.get (f a) 1)":                   "a.(0) <- (f a).(1)",
		"\"\x1b[2J\u202e\"":                                   `"\027[2J\226\128\174"`,
	} {
		if got := term.Format(expression(t, src)); got != want {
			t.Errorf("%s\n got %s\nwant %s", src, got, want)
		}
	}
}

func TestErrors(t *testing.T) {
	first, second := term.Errorf(term.TypeError, term.Span{File: "f"}, "one"), term.Errorf(term.LimitError, term.Span{}, "two")
	list := term.ErrorList{first, second}
	if got := term.Errors(fmt.Errorf("wrapped: %w", list)).Error(); got != "f: one\ntwo" {
		t.Errorf("a wrapped list gives %q", got)
	}
	if e, _ := errors.AsType[*term.Error](list); e != first {
		t.Errorf("errors.As finds %v, not the first error", e)
	}
	if got := term.Errors(io.EOF); got[0].Kind != term.IOError || !errors.Is(got, io.EOF) {
		t.Errorf("a foreign error gives %#v", got[0])
	}
	if term.Errors(nil) != nil || term.ErrorList(nil).Err() != nil {
		t.Error("no errors are not nil")
	}
}

func TestDepthCannotBeRaised(t *testing.T) {
	got := term.Limits{Depth: 1 << 30, Steps: 7, Typings: -1}.WithDefaults()
	if got.Depth != 250_000 || got.Steps != 7 || got.Typings != 10_000 {
		t.Errorf("got %+v", got)
	}
}

func TestHostPrimitivesHideThePrelude(t *testing.T) {
	env := &term.Env{Primitives: map[string]types.Type{"abs": types.Bool()}}
	if got := fmt.Sprint(env.Primitive("abs"), "; ", env.Primitive("succ")); got != "bool; int -> int" {
		t.Errorf("abs and succ are %s", got)
	}
	if env.NoPrelude = true; env.Primitive("+") != nil {
		t.Error("NoPrelude leaves +")
	}
}
