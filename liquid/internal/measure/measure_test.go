package measure_test

import (
	"strings"
	"testing"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/measure"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/stdlib"
	"github.com/meettypes/meet/term/syntax"
)

// translate returns the theory of a program, and its function m.
func translate(t *testing.T, source string) (*measure.Theory, *measure.Function, measure.Prover) {
	t.Helper()
	parsed, err := syntax.ParseProgram(t.Context(), "", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	p, err := core.Lower(t.Context(), parsed, core.Options{Env: &term.Env{Library: stdlib.Library()}, State: true, Sources: true})
	if err != nil {
		t.Fatal(err)
	}
	info, err := shape.Check(t.Context(), p, term.Limits{})
	if err != nil {
		t.Fatalf("%s\n%v", source, err)
	}
	b := budget.New(t.Context(), term.Limits{})
	theory := measure.New(refine.NewReader(b, p), info)
	theory.Idle = false
	return theory, theory.Function(b, p.Lookup("m")), kernel.Implication(b, theory.Solver(builtin.New()))
}

func TestWhatIsNoMeasure(t *testing.T) {
	const loops = "is not structurally recursive"
	for source, want := range map[string]string{
		"let rec m l = 1 + m l":                                                                          loops,
		"let rec m l = let _ = m l in 0":                                                                 loops,
		"let rec m l = m l = m l":                                                                        loops,
		"let rec m l = match l with [] -> 0 | h :: t -> 1 + m (h :: t)":                                  loops,
		"let rec m l = match l with [] -> 0 | h :: t -> 1 + m (if h > 0 then t else l)":                  loops,
		"let rec m a b = match a, b with h :: t, _ -> m t (h :: b) | _, h :: t -> m (h :: a) t | _ -> 0": loops,
		"let rec m a b = match a with [] -> 0 | _ :: t -> 1 + m b t":                                     loops,
		"let rec m l = 1 + n l and n l = m l":                                                            loops,
		"let m l = let rec go k = 1 + go k in go l":                                                      loops,
		"let rec m l = List.fold_left (fun _ _ -> 1 + m l) 0 l":                                          loops,
		"let rec m n = if n = 0 then 0 else 1 + m (n - 1)":                                               loops,
		"let rec m l = match l with _ :: t -> m t":                                                       "may fail",
		"let m l = match l with [] -> 0 | h :: _ when h > 0 -> 1":                                        "may fail",
		"let m l = let h :: _ = l in h":                                                                  "may fail",
		"let m l = assert (l <> []); 1":                                                                  "may fail",
		"let m l = 1 / List.length l":                                                                    "may fail",
		"let first l = List.hd l let m l = first l + 1":                                                  "first may fail",
		"let m l = try List.length l with _ -> 0":                                                        "handles exceptions",
		"let cell = ref 0 let m l = !cell":                                                               "mutable state",
		"type c = {mutable n : int} let m c = c.n":                                                       "mutable state",
		"let m a = a.(0)":                 "may fail, has an effect",
		"let m l = read_int ()":           "has an effect",
		"let k = read_int () let m l = k": "has an effect",
		"external size : int list -> int = \"size\" let m l = size l": "is not known",
		"let m r = r.size":  "other fields are not known",
		"let m x = x = 0.5": "floats",
		"type t = F of (t -> int) let m x = match x with F f -> 1 + f x": "applies a function",
	} {
		if _, f, _ := translate(t, source); !strings.Contains(f.Refusal, want) {
			t.Errorf("%s\nis refused with %q, want %q", source, f.Refusal, want)
		}
	}
}

func TestWhatIsAMeasure(t *testing.T) {
	for _, source := range []string{
		"let rec m l = match l with a :: b :: t -> a <= b && m (b :: t) | _ -> true",
		"let rec m x l = match l with [] -> x | h :: t -> m (x + h) t",
		"let m l = List.for_all (fun x -> x > 0) l",
		"type t = T of t list let rec m (T kids) = 1 + n kids and n l = match l with [] -> 0 | h :: t -> m h + n t",
		"type t = E | N of {left : t; right : t} let rec m t = match t with E -> 0 | N n -> 1 + m n.left + m n.right",
	} {
		if _, f, _ := translate(t, source); f.Refusal != "" {
			t.Errorf("%s\nis refused: %s", source, f.Refusal)
		}
	}
}

func TestInduction(t *testing.T) {
	const size = "let rec m l = match l with [] -> 0 | _ :: t -> 1 + m t"
	for _, c := range []struct {
		source string
		op     smt.Op
		bound  *smt.Term
		holds  bool
	}{
		{size, smt.OpGe, smt.Int(0), true},
		{size, smt.OpGt, smt.Int(0), false},                                    // the base fails
		{size, smt.OpLe, smt.Int(5), false},                                    // the step fails
		{size, smt.OpGe, smt.Var("x", smt.IntSort), false},                     // it has another variable
		{"type t = S of t let rec m (S t) = m t", smt.OpGt, smt.Int(0), false}, // the type is empty
		{"exception E of exn let rec m e = match e with E f -> m f | Not_found -> 1 | _ -> 0", smt.OpGt, smt.Int(0), false}, // the type is open
	} {
		theory, f, prove := translate(t, c.source)
		m := theory.Measures(f)[0]
		fact := map[smt.Op]func(a, b *smt.Term) *smt.Term{smt.OpGe: smt.Ge, smt.OpGt: smt.Gt, smt.OpLe: smt.Le}[c.op](m.Apply(m.Params...), c.bound)
		if got := theory.Induct(m, fact, prove); got != c.holds {
			t.Errorf("%s\n%v is accepted: %v", c.source, fact, got)
		}
	}
}

func TestFolds(t *testing.T) {
	type recursion = func(*smt.Term) *smt.Term
	theory, _, _ := translate(t, "let m x = x")
	fold := func(cons func(recur recursion, head, tail *smt.Term) *smt.Term) *measure.Measure {
		return theory.Fold("f", theory.Nil.Family, func(recur recursion, _ *measure.Constructor, fields []*smt.Term) *smt.Term {
			if len(fields) == 0 {
				return smt.Int(0)
			}
			return cons(recur, fields[0], fields[1])
		})
	}
	if fold(func(recur recursion, head, tail *smt.Term) *smt.Term { return smt.Add(head, recur(tail)) }) == nil {
		t.Error("a sum is refused")
	}
	if fold(func(recur recursion, head, tail *smt.Term) *smt.Term { return recur(theory.Cons.Build(head, tail)) }) != nil {
		t.Error("a fold recurs on the whole")
	}
	if fold(func(recur recursion, _, tail *smt.Term) *smt.Term { return recur(theory.Cons.Select(1, tail)) }) != nil {
		t.Error("a fold recurs on a field that may not be there")
	}
	if fold(func(recursion, *smt.Term, *smt.Term) *smt.Term { return smt.Var("x", smt.IntSort) }) != nil {
		t.Error("a fold has a variable of the program")
	}
}
