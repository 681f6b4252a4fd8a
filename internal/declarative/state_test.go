package declarative_test

import (
	"strings"
	"testing"

	"github.com/meettypes/meet/internal/declarative"
	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/stdlib"
	"github.com/meettypes/meet/types"
)

var stateful = &term.Env{Library: stdlib.Library(), State: term.Stateful}

// Each derivation is right without the switch, where make is pure.
func TestValueRestriction(t *testing.T) {
	const make = "external make : unit -> 'a -> 'a\n"
	for source, want := range map[string]string{
		";; (fun f -> (f 1, f true)) (make ())":                                  "the argument is not a value",
		";; let f = make () in (f 1, f true)":                                    "the rule for this term is T-Part",
		";; let (f, _) = (make (), 1) in (f 1, f true)":                          "no instance",
		";; match make () with f -> (f 1, f true)":                               "no instance",
		";; match make () with f -> (f 1, f true) | exception Exit -> (1, true)": "no instance",
		";; let rec f = make () and g x = (f 1, f true) in 1":                    "a recursive use of f",
		`;; let f : (int -> int) /\ (bool -> bool) = make () in 1`:               "T-Pick",
		"let f = make ()": "must be weak",
		"let x = g ()":    "must be weak",
		`val f : (int -> int) /\ (bool -> bool) let f = make ()`: "cannot have two types",
	} {
		d := derive(t, make+source)
		if err := declarative.Check(t.Context(), d, stateful, term.Limits{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", source, err, want)
		}
	}
}

// forge returns what the checker says of a derivation once change has been made to each step.
func forge(t *testing.T, source string, change func(*term.Derivation)) error {
	t.Helper()
	d := deriveWith(t, rank2.Config{Env: stateful}, source)
	for _, step := range nodes(d) {
		change(step)
	}
	return declarative.Check(t.Context(), d, stateful, term.Limits{})
}

// retype gives another type to the first part of a sequence, which nothing else looks at.
func retype(written string, typ types.Type) func(*term.Derivation) {
	return func(d *term.Derivation) {
		if d.Rule == "T-Seq" && term.Format(d.Premises[0].Term) == written {
			d.Premises[0].Typing.Type = typ
		}
	}
}

func substitute(name string, typ types.Type) func(*term.Derivation) {
	return func(d *term.Derivation) { d.Typing = types.Substitution{{Name: name}: typ}.ApplyTyping(d.Typing) }
}

func TestForgedDerivations(t *testing.T) {
	cell := &types.Con{Name: "ref", Args: []types.Type{types.List(types.Int())}}
	a := &types.Var{Name: "a"}
	for _, c := range []struct {
		source string
		change func(*term.Derivation)
		want   string
	}{
		{"let r = ref [] let f () = r; ()", retype("r", cell), "no instance of the typing of r"},
		{"let f () = let r = ref [] in r; ()", retype("r", cell), "no instance of the typing of r"},
		{"let f () = let rec r = ref [] in r; ()", retype("r", cell), "no instance of the typing of r"},
		{"let r = ref [] let f () = let s = r in s; ()", retype("s", cell), "no instance of the typing of s"},
		{"let r = ref [] let s = r", func(d *term.Derivation) {
			if d.Rule == "T-Top" {
				top := *d
				*d = term.Derivation{Rule: "T-Inst", Term: d.Term, Typing: types.Typing{Type: cell}, Premises: []*term.Derivation{&top}, Program: d.Program}
			}
		}, "no instance of the premise"},
		{"let r = ref []", substitute("_weak1", a), "must be weak"},
		{"let f = let rec f : 'a. 'a -> 'a = fun x -> f; x in 1", retype("f", types.Func(types.Int(), types.Bool())), "a recursive use of f"},
		{"let h = let rec f : 'a. 'a -> int = fun x -> g (assert false); f [x] in 1", substitute("c", a), "polymorphic in a variable of its context"},
		{"let h = let f : 'a. 'a -> 'a = fun x -> x in 1", substitute("a", types.Int()), "does not have its signature"},
		{"let f r = r.a; ()", retype("r.a", types.Int()), "no instance"},
		{"type t = A type u = B let f () = A; ()", retype("A", &types.Con{Name: "u"}), "no instance"},
		{"let f () = (try 1 with Exit -> 2); ()", retype("try 1 with Exit -> 2", types.Bool()), "should be bool"},
		{"let f () = ([] : _ list); ()", func(d *term.Derivation) {
			if d.Rule == "T-Ann" {
				d.Typing.Type = types.Int()
			}
		}, "T-Ann"},
		{"type t = A let a = A", func(d *term.Derivation) { d.Program = nil }, "not declared"},
		{"type t = A let a = A", func(d *term.Derivation) { d.Program = &term.Program{} }, "no expression of its program"},
	} {
		if err := forge(t, c.source, c.change); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.source, err, c.want)
		}
	}
}
