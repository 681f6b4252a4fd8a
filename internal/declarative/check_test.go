package declarative_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/meettypes/meet/internal/declarative"
	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/types"
)

func derive(t *testing.T, source string) *term.Derivation {
	t.Helper()
	return deriveWith(t, rank2.Config{}, source)
}

func deriveWith(t *testing.T, config rank2.Config, source string) *term.Derivation {
	t.Helper()
	p, err := syntax.ParseProgram(t.Context(), "", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	results, err := config.InferProgram(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	d, err := results[len(results)-1].Derivation(t.Context())
	if err == nil {
		err = config.Check(t.Context(), d)
	}
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func check(t *testing.T, d *term.Derivation) error {
	return declarative.Check(t.Context(), d, nil, term.Limits{Depth: 100})
}

func nodes(d *term.Derivation) []*term.Derivation {
	all := []*term.Derivation{d}
	for _, p := range d.Premises {
		all = append(all, nodes(p)...)
	}
	return all
}

var wrong = types.List(types.List(types.String()))

// Each corruption changes one step, and reports whether it could.
var corruptions = map[string]func(d *term.Derivation) bool{
	"type":     func(d *term.Derivation) bool { d.Typing.Type = wrong; return true },
	"nil type": func(d *term.Derivation) bool { d.Typing.Type = nil; return true },
	"rule":     func(d *term.Derivation) bool { d.Rule = "T-Trust"; return true },
	"term":     func(d *term.Derivation) bool { d.Term = &term.Tuple{}; return true },
	"extra premise": func(d *term.Derivation) bool {
		d.Premises = append(slices.Clone(d.Premises), d)
		return true
	},
	"nil premise": func(d *term.Derivation) bool {
		d.Premises = append([]*term.Derivation{nil}, d.Premises...)
		return true
	},
	"lost premise": func(d *term.Derivation) bool {
		had := len(d.Premises)
		d.Premises = d.Premises[:max(had-1, 0)]
		return had > 0
	},
	"lost context": func(d *term.Derivation) bool {
		had := len(d.Typing.Context)
		d.Typing.Context = nil
		return had > 0 && d.Rule != "T-Given" // an assumption may be anything
	},
	"changed context": func(d *term.Derivation) bool {
		d.Typing.Context = maps.Clone(d.Typing.Context)
		for name := range d.Typing.Context {
			d.Typing.Context[name] = wrong
		}
		return len(d.Typing.Context) > 0
	},
}

func TestEveryCorruptedStepIsRejected(t *testing.T) {
	for _, source := range []string{
		`(\x . x x) (\y . y)`,
		`\x . (\y . z) x x`,
		`fun y -> let x = y in let unused = y 1 in fun y -> (x 1, y true)`,
		`let rec map f = function [] -> [] | x :: r when f x > 0 -> f x :: map f r | [_] | _ -> assert false`,
		`fun p -> let (a, b) = p in match [b] with [(1 as n)] -> if a && true || a then assert (n = 1) | _ -> print_int 1; ()`,
		`fun (f : (int -> int) /\ (bool -> bool)) (x : 'a) -> ((f x, f true) : int * bool)`,
		`let f : (int -> int) /\ (bool -> bool) = fun x -> x in (f 1, f true)`,
		"external zero : int /\\ bool\nlet twice f x = f (z x)\nval g : int -> int\nlet g x = twice (fun y -> y) x; zero + 1",
		"type t = A of int | B exception E of t let f g r = try for i = 1 to r.n do g {r with n = i} done with E (A _ | B) -> ()",
		"let n = let rec f : 'a. 'a -> int = fun x -> f [x] in match f 'c' with exception Exit -> 1. | _ -> 2.",
	} {
		root := derive(t, source)
		for _, d := range nodes(root) {
			for name, corrupt := range corruptions {
				original := *d
				if corrupt(d) && check(t, root) == nil {
					t.Errorf("%s: %s is accepted at %s, for %s", source, name, original.Rule, term.Format(original.Term))
				}
				*d = original
			}
		}
	}
}

// These derivations are right at every step but for one side condition. Each is
// made from that of a twin, by changing a name in the term and in the contexts.
func TestSideConditions(t *testing.T) {
	for _, c := range []struct{ twin, from, to, want string }{
		// A pattern's name is not polymorphic, even through a let.
		{`fun (x, _) -> let id = assert false in let y = id in (y 1, y true)`, "id", "x", "T-Use"},
		// A let's value needs something of its context, which each use must bring in.
		{`fun x -> let y = x in let w = 1 in w + y`, "w", "y", "no instance"},
		// A free name cannot be captured.
		{`let x = y in fun w -> (x, 1)`, "y", "w", "root's context"},
	} {
		root := derive(t, c.twin)
		for _, d := range nodes(root) {
			if v, ok := d.Term.(*term.Var); ok && v.Name == c.from {
				v.Name = c.to
			}
		}
		if err := check(t, root); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s, with %s for %s: got %v, want %q", c.twin, c.to, c.from, err, c.want)
		}
	}
}

// Each of these would be right if one variable, which is in a context or belongs
// to a pattern, could be generalised.
func TestHeldVariables(t *testing.T) {
	for _, c := range []struct{ source, use string }{
		{`fun (x, _) -> x; ()`, "x"},
		{`fun (x, _) -> let y = x in y; ()`, "y"},
		{`fun p -> match p with (x, _) -> x; ()`, "x"},
		{`fun p -> let (x, _) = p in x; ()`, "x"},
		{`let y = (assert false : 'a) in y; ()`, "y"},
	} {
		root := derive(t, c.source)
		for _, d := range nodes(root) {
			if d.Rule == "T-Seq" && term.Format(d.Premises[0].Term) == c.use {
				d.Premises[0].Typing.Type = types.Int()
			}
		}
		if err := check(t, root); err == nil || !strings.Contains(err.Error(), "no instance") {
			t.Errorf("%s: got %v", c.source, err)
		}
	}
	// f 1 and f true are fine only while the context lacks the parameter's type.
	root := derive(t, `let rec f x = g (assert false); f 1; f true`)
	var parameter, argument types.Var
	for _, d := range nodes(root) {
		switch d.Rule {
		case "T-AbsK":
			parameter = *d.Typing.Type.(*types.Arrow).Domain.(*types.Var)
		case "T-Assert":
			argument = *d.Typing.Type.(*types.Var)
		}
	}
	for _, d := range nodes(root) {
		d.Typing = types.Substitution{argument: &parameter}.ApplyTyping(d.Typing)
	}
	if err := check(t, root); err == nil || !strings.Contains(err.Error(), "recursive use") {
		t.Errorf("Jim's rule: got %v", err)
	}
}

func TestMalformedDerivations(t *testing.T) {
	cyclic := &types.Arrow{Result: types.Int()}
	cyclic.Domain = cyclic
	for i, typ := range []types.Type{cyclic, types.Dyn{}, (*types.Var)(nil), &types.Intersection{}, &types.Refined{Base: types.Unit()}} {
		if check(t, &term.Derivation{Rule: "T-Con", Term: &term.Unit{}, Typing: types.Typing{Type: typ}}) == nil {
			t.Errorf("type %d is accepted", i)
		}
	}
	if check(t, nil) == nil || check(t, &term.Derivation{}) == nil {
		t.Error("an empty derivation is accepted")
	}
}
