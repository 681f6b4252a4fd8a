package kernel_test

import (
	"context"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/liquid/internal/generate"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/measure"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/stdlib"
	"github.com/meettypes/meet/term/syntax"
)

var background = context.Background()

func lower(t *testing.T, source string) *core.Program {
	t.Helper()
	p, err := syntax.ParseProgram(background, "", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	lowered, err := core.Lower(background, p, core.Options{Env: &term.Env{Library: stdlib.Library()}, State: true, Sources: true})
	if err != nil {
		t.Fatal(err)
	}
	return lowered
}

// theory is idle unless the program defines the name measure.
func theory(p *core.Program, info *shape.Info) *measure.Theory {
	t := measure.New(refine.NewReader(budget.New(background, term.Limits{}), p), info)
	t.Idle = p.Lookup("measure") == nil
	return t
}

// derive returns the steps of each declaration, with their unknowns unsolved. If
// hasty, it keeps the generator's first guesses, whatever the rules object.
func derive(t *testing.T, p *core.Program, hasty bool) (steps [][]refine.Step) {
	t.Helper()
	info, err := shape.Check(background, p, term.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	for lessons, learnt := generate.NewLessons(), -1; learnt < lessons.Count() && !(hasty && steps != nil); {
		g := generate.New(budget.New(background, term.Limits{}), p, info, lessons, generate.Options{})
		g.Under(theory(p, info))
		steps, learnt = nil, lessons.Count()
		for _, d := range p.Decls {
			c := g.Declare(d, generate.Plan{})
			g.Accept(c, nil)
			steps = append(steps, c.Steps)
		}
	}
	return steps
}

// check takes every obligation but false for valid, so that only the other premises reject.
func check(p *core.Program, steps [][]refine.Step) *term.Error {
	b := budget.New(background, term.Limits{})
	c := kernel.New(b, p, func(_ *logic.Facts, goal *smt.Term) bool { return !logic.IsFalse(goal) })
	if info, err := shape.Check(background, p, term.Limits{}); err == nil {
		c.Under(theory(p, info))
	}
	return b.Try(func() {
		for i, d := range p.Decls {
			c.Declare(d, steps[i])
		}
	})
}

// A forgery changes the derivation of a program, whose last declaration has the given steps.
type forgery struct {
	why, source string
	forge       func(steps []refine.Step) []refine.Step // nil keeps the first guesses
}

// at changes the first step of a rule.
func at(rule refine.Rule, change func(*refine.Step)) func([]refine.Step) []refine.Step {
	return func(steps []refine.Step) []refine.Step {
		change(&steps[slices.IndexFunc(steps, func(s refine.Step) bool { return s.Rule == rule })])
		return steps
	}
}

func arm(change func(*refine.RecursiveArm)) func([]refine.Step) []refine.Step {
	return at(refine.RuleFix, func(s *refine.Step) { change(&s.Arms[0]) })
}

// holding gives an array's elements, or a type variable, a type with the value v.
func holding(v refine.Value, pred *smt.Term) func([]refine.Step) []refine.Step {
	return at(refine.RuleInst, func(s *refine.Step) { s.Types = []refine.Type{{Value: v, Pred: pred}} })
}

// claiming gives the last let the schemes.
func claiming(schemes ...*refine.Scheme) func([]refine.Step) []refine.Step {
	return func(steps []refine.Step) []refine.Step {
		steps[len(steps)-2].Schemes = schemes
		return steps
	}
}

const (
	array    = "let a = Array.make 1 1"
	loop     = "let rec f n = if n = 0 then 0 else f (n - 1) let x = f 3"
	signed   = "val id : 'a -> 'a let id x = x let x = id 1"
	twoArms  = "external f : ({v > 0} -> int) /\\ (int -> int) let x = f 1"
	counting = "let x = let r = ref 0 in while !r < 3 do incr r done"
)

func forgeries() []forgery {
	yes := smt.Bool(true)
	binder := func(name string) *smt.Term { return smt.Var(name+refine.BinderMark+"0", smt.IntSort) }
	number := func(name string) refine.Value { return refine.Scalar(binder(name)) }
	takes := func(result refine.Value, params ...refine.Value) refine.Arm {
		return refine.Arm{Params: params, Pre: yes, Result: refine.Plain(result)}
	}
	function := func(arms ...refine.Arm) refine.Value { return &refine.Fun{Arms: arms} }
	arrayOf := func(pred *smt.Term) refine.Value {
		return &refine.Base{Name: "array", Args: []refine.Type{{Value: number("e"), Pred: pred}}, Term: binder("n")}
	}
	raising := func(exception string) refine.Arm {
		a := takes(number("y"), number("x"))
		a.Raises = []refine.Raise{{Exception: exception, Type: refine.Plain(&refine.Tuple{})}}
		return a
	}
	const calls = "exception E external any : unit -> 'a let x = any () 1 + 1"
	return []forgery{
		// Steps.
		{"a step is missing or out of place", array, func(s []refine.Step) []refine.Step { return s[1:] }},
		{"steps are left over", array, func(s []refine.Step) []refine.Step { return append(s, s[0]) }},
		{"a name is not fresh", loop, at(refine.RuleName, func(s *refine.Step) { s.Name = "n" })},
		{"a name is not fresh", "let x = (ref 1, ref 2)", func(s []refine.Step) []refine.Step { s[2] = s[1]; return s }},
		{"a name is not fresh", "let x = read_int ()", func(s []refine.Step) []refine.Step {
			return claiming(&refine.Scheme{Vars: []string{s[0].Name}, Type: refine.Plain(number("v"))})(s)
		}},
		{"an obligation is not valid", array, holding(number("v"), smt.Bool(false))},
		{"an obligation is not valid", array, holding(refine.Never{}, yes)},
		{"a value has the wrong shape", "external any : unit -> 'a let x = any () + 1", holding(refine.Unit(), yes)},
		// Well-formedness.
		{"a binder is misnamed", array, holding(refine.Scalar(smt.Var("v", smt.IntSort)), yes)},
		{"a binder is misnamed", array, holding(&refine.Tuple{Elems: []refine.Value{number("v"), number("v")}}, yes)},
		{"a refinement is not a boolean", array, holding(number("v"), smt.Int(1))},
		{"a refinement mentions a variable that is not in scope", array, holding(number("v"), smt.Var("later#9", smt.BoolSort))},
		{"a base type does not bind its value", array, holding(refine.Scalar(smt.Int(1)), yes)},
		{"a list type does not bind its length and key", array, holding(&refine.List{Len: binder("n"), Key: smt.Int(0), Elem: refine.Plain(number("v"))}, yes)},
		{"a type variable is not in scope", array, holding(&refine.Base{Name: "a#9", Variable: true, Term: binder("v")}, yes)},
		{"a type has the wrong arguments or cases", array, holding(&refine.Base{Name: "array", Term: binder("v")}, yes)},
		{"a type has the wrong arguments or cases", "type t = T of int " + array,
			holding(&refine.Base{Name: "t", Cases: []refine.Case{{Type: refine.Plain(&refine.Tuple{})}}, Term: binder("v")}, yes)},
		{"an intersection is empty", array, holding(function(), yes)},
		{"arms differ in their parameters", array, holding(function(takes(refine.Unit(), number("x")), takes(refine.Unit(), number("x"), number("y"))), yes)},
		{"a type is malformed", array, holding(&refine.Location{}, yes)},
		{"a type is malformed", loop, arm(func(a *refine.RecursiveArm) { a.Params[0], a.Pre = refine.Static{Index: 1}, yes })},
		// Let, Inst and App.
		{"a let has the wrong number of types", array, claiming(nil, nil)},
		{"a scheme has the wrong number of instances", signed, at(refine.RuleInst, func(s *refine.Step) { s.Types = nil })},
		{"a signature is bypassed", signed, at(refine.RuleInst, func(s *refine.Step) { s.Rule = refine.RuleUnfold })},
		{"a function without code is unfolded", twoArms, at(refine.RuleInst, func(s *refine.Step) { s.Rule = refine.RuleInstUnfold })},
		{"only a function is generalised at an annotation", "let x = (1 : {v > 0})", at(refine.RuleInst, func(s *refine.Step) { s.Names = []string{"a#99"} })},
		{"an invariant type cannot be instantiated", "external f : x:'a -> {v:'a | v = x} array let a = f 1",
			holding(function(takes(refine.Unit(), refine.Unit())), yes)},
		{"there is no such arm", twoArms, at(refine.RuleElim, func(s *refine.Step) { s.Indices = []int{2} })},
		{"there is no such arm", twoArms, at(refine.RuleElim, func(s *refine.Step) { s.Indices = nil })},
		{"the results of the arms cannot be intersected", "external any : unit -> 'a let x = any () 1", func(s []refine.Step) []refine.Step {
			s = holding(function(takes(arrayOf(yes), number("x")), takes(arrayOf(smt.Gt(binder("e"), smt.Int(0))), number("x"))), yes)(s)
			return slices.Insert(s, 1, refine.Step{Rule: refine.RuleElim, Indices: []int{0, 1}})
		}},
		{string(kernel.WorksEarly), "let a = Array.make 1 (fun x -> assert (x > 0); fun y -> y + 1)", nil},
		// Fix.
		{"there is no such function", loop, arm(func(a *refine.RecursiveArm) { a.Member = 1 })},
		{"the arm is of another function", "let rec f n = g (n + 1) and g n = f (n + 1) let x = f 1 + 1", at(refine.RuleElim, func(s *refine.Step) { s.Indices = []int{0} })},
		{string(kernel.Varies), loop, nil},
		// State.
		{"a cell or array needs one type", array, at(refine.RuleInst, func(s *refine.Step) { s.Types = nil })},
		{"there is no such location", counting, at(refine.RuleFix, func(s *refine.Step) { s.Names = []string{"#99"} })},
		{"there is no such location", counting, at(refine.RuleFix, func(s *refine.Step) { s.Names = slices.Repeat(s.Names, 2) })},
		{string(kernel.Unlisted), counting, nil},
		{string(kernel.Escapes), "let a = Array.make 1 (ref 0)", nil},
		{string(kernel.Escapes), "let a = let r = ref 0 in Array.make 1 (fun () -> !r)", nil},
		{string(kernel.Escapes), "let a = let r = ref 0 in Array.make 1 (fun () -> r := 1)", nil},
		{string(kernel.Escapes), "let x = ref 0 = ref 1", nil},
		{string(kernel.Escapes), "let f = let r = ref 1 in let rec go u = ignore !r; fun () -> ignore (go u) in go ()", nil},
		{string(kernel.Escapes), "type t = {a : int; mutable b : int} let x = let r = {a = 0; b = 0} in {r with a = (r.b <- 1; 1)}", nil},
		{string(kernel.Interferes), "let x = let r = ref 0 in (incr r; 1) + !r", nil},
		{string(kernel.Interferes), "let x = let r = ref 0 in try (incr r; 1) + raise Exit with Exit -> 0", nil},
		{string(kernel.Interferes), "let x = let a = Array.make 1 0 in a.(0) <- 1; (a.(0) <- 2; 1) + a.(0)", nil},
		{string(kernel.TwoTypes), `val make : (unit -> unit -> {v > 0}) /\ (unit -> unit -> int)
			let make () = let a = Array.make 1 1 in fun () -> a.(0)`, nil},
		// Measures.
		{"a call is left to a measure that does not say all of it",
			"let rec measure l = match l with x :: rest -> x + 1 :: measure rest | _ -> [] let x = measure [1]",
			at(refine.RuleOpaque, func(s *refine.Step) { s.Rule = refine.RuleMeasure })},
		// Exceptions.
		{"there is no such exception", calls, holding(function(raising("F")), yes)},
		{"an arm of an intersection may raise any exception", calls, func(s []refine.Step) []refine.Step {
			s = holding(function(raising("E"), raising("")), yes)(s)
			return slices.Insert(s, 1, refine.Step{Rule: refine.RuleElim, Indices: []int{0, 1}})
		}},
	}
}

func TestForgeriesAreRejected(t *testing.T) {
	for _, f := range forgeries() {
		p := lower(t, f.source)
		steps := derive(t, p, false)
		if err := check(p, steps); err != nil {
			t.Errorf("%s\nis rejected with its own derivation: %v", f.source, err)
		}
		if f.forge == nil {
			steps = derive(t, p, true)
		} else {
			steps[len(steps)-1] = f.forge(steps[len(steps)-1])
		}
		if err := check(p, steps); err == nil || err.Kind != term.UnprovedError || !strings.HasSuffix(err.Message, f.why) {
			t.Errorf("%s\ngot %v, want %q", f.source, err, f.why)
		}
	}
}

// unresolved has the programs that no derivation serves.
var unresolved = map[string]string{"a name is unbound": "let x = y", "a declaration is not resolved": "let x = Missing"}

func TestUnresolvedProgramsAreRejected(t *testing.T) {
	for why, source := range unresolved {
		if err := check(lower(t, source), [][]refine.Step{nil}); err == nil || !strings.HasSuffix(err.Message, why) {
			t.Errorf("%s\ngot %v, want %q", source, err, why)
		}
	}
}

type strangeTerm struct{ core.Node }

type strangePattern struct{ core.PatternNode }

func TestUnknownFormsAreRefused(t *testing.T) {
	for name, replace := range map[string]func(*core.Binding){
		"term":      func(b *core.Binding) { b.Value = &strangeTerm{*b.Value.Base()} },
		"pattern":   func(b *core.Binding) { b.Pattern = &strangePattern{*b.Pattern.Base()} },
		"operation": func(b *core.Binding) { b.Value = &core.Operation{Node: *b.Value.Base(), Op: core.HoleOp(0)} },
		"operation in a pattern": func(b *core.Binding) {
			b.Pattern = &core.OpPattern{PatternNode: *b.Pattern.Base(), Op: core.HoleOp(0)}
		},
	} {
		p := lower(t, "let _ = 1")
		steps := derive(t, p, false)
		replace(p.Decls[0].Bindings[0])
		if err := check(p, steps); err == nil || err.Kind != term.UnsupportedError {
			t.Errorf("an unknown %s gives %v", name, err)
		}
	}
}

func TestEachRejectionHasAForgery(t *testing.T) {
	files, _ := filepath.Glob("*.go")
	rejection, count := regexp.MustCompile(`(?:require\([^\n]*|\t{3}|Fault = )"([a-z][^"]*)"\)?\n`), 0
	for _, file := range slices.DeleteFunc(files, func(name string) bool { return strings.HasSuffix(name, "_test.go") }) {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for _, found := range rejection.FindAllStringSubmatch(strings.ReplaceAll(string(text), "\r", ""), -1) {
			count++
			if why := found[1]; unresolved[why] == "" && !slices.ContainsFunc(forgeries(), func(f forgery) bool { return f.why == why }) {
				t.Errorf("nothing is rejected because %s", why)
			}
		}
	}
	if count < 30 {
		t.Errorf("only %d rejections are found", count)
	}
}
