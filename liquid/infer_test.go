package liquid_test

import (
	"flag"
	"fmt"
	"strings"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/term/stdlib"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/types"
)

var update = flag.Bool("update", false, "rewrite the expectations in testdata/types")

func describe(results []*liquid.Result, err error) (lines []string) {
	for _, r := range results {
		for _, arm := range types.Members(r.Typing.Type) {
			lines = append(lines, fmt.Sprint(r.Name, " : ", arm))
		}
	}
	for _, e := range term.Errors(err) {
		lines = append(lines, fmt.Sprintf("%s error at %v", e.Kind, e))
	}
	return lines
}

func TestTypes(t *testing.T) {
	t.Parallel()
	for _, file := range []string{"given.txt", "own.txt", "language.txt", "errors.txt", "paper.txt"} {
		testenv.CheckExamples(t, "testdata/types/"+file, *update, func(source string) []string {
			config := liquid.Config{Paper: file == "paper.txt"}
			if file == "language.txt" {
				config.Env = &term.Env{Library: stdlib.Library()}
			}
			results, err := config.InferProgram(background, parse(t, source))
			for _, r := range results {
				if read, err := syntax.ParseType(background, r.Typing.String()); err != nil || read.String() != r.Typing.String() {
					t.Errorf("%v is read as %v, %v", r.Typing, read, err)
				}
			}
			return describe(results, err)
		})
	}
}

func TestTypeOf(t *testing.T) {
	p := parse(t, "let f n l = if n > 0 then (n + 1, 0 :: l) else (1, [n])")
	results, err := liquid.Config{}.InferProgram(background, p)
	if err != nil {
		t.Fatal(err)
	}
	got := map[string]string{}
	term.Inspect(p.Decls[0], func(n term.Node) bool {
		if sub, ok := n.(term.Term); ok {
			typ, err := results[0].TypeOf(background, sub)
			if err != nil {
				t.Fatalf("%s: %v", term.Format(sub), err)
			}
			got[term.Format(sub)] = typ.String()
		}
		return true
	})
	for sub, want := range map[string]string{
		"n + 1":  "{v:int | v = n + 1 && v > 0}",
		"0 :: l": "{v:int list | len v = len l + 1 && len v > 0}",
		"n > 0":  "{v:bool | v <=> n > 0}",
		"(+)":    "int -> int -> int",
	} {
		if got[sub] != want {
			t.Errorf("%s has type %s, want %s", sub, got[sub], want)
		}
	}
	if _, err := results[0].TypeOf(background, &term.Unit{}); err == nil {
		t.Error("a stranger has a type")
	}
}

func TestErrorsAsData(t *testing.T) {
	_, err := liquid.Config{}.InferProgram(background, parse(t, "let a = Array.make (Random.int 9) 0 let i = Random.int 9 let x = a.(i)"))
	e := term.Errors(err)[0]
	if e.Code != term.Unproved || term.Abbreviate(e.Node, 20) != "a.(i)" || e.Obligation.String() != "i >= 0 && i < len a" {
		t.Errorf("got the code %q at %v, for %v", e.Code, e.Node, e.Obligation)
	}
	if i, n := e.Counterexample["i"], e.Counterexample["len a"]; i == nil || n == nil || i.BigInt().Cmp(n.BigInt()) < 0 {
		t.Errorf("%v is no counterexample", e.Counterexample)
	}
}

func TestHostLanguage(t *testing.T) {
	env := &term.Env{Types: map[string]int{"stack": 0, "option": 1}, Primitives: map[string]types.Type{}}
	a := &types.Var{Name: "a"}
	option := &types.Con{Name: "option", Args: []types.Type{a}}
	env.Constructors = map[string]term.Constructor{"None": {Result: option}, "Some": {Args: []types.Type{a}, Result: option}}
	env.Functions = map[string]types.Type{"height": types.Func(&types.Con{Name: "stack"}, types.Int())}
	parser := syntax.Config{Env: env}
	for name, text := range map[string]string{
		"empty": "{v:stack | height v = 0}",
		"push":  "s:stack -> {v:stack | height v = height s + 1}",
		"pop":   "s:{v:stack | height v > 0} -> {v:stack | height v = height s - 1}",
	} {
		typ, err := parser.ParseType(background, text)
		if err != nil {
			t.Fatal(err)
		}
		env.Primitives[name] = typ
	}
	step := func(by int) eval.Primitive {
		return eval.Primitive{Arity: 1, Func: func(args []eval.Value) (eval.Value, error) {
			if height := args[0].Data().(int) + by; height >= 0 {
				return eval.Host(height), nil
			}
			return eval.Value{}, fmt.Errorf("the stack is empty")
		}}
	}
	empty := eval.Primitive{Func: func([]eval.Value) (eval.Value, error) { return eval.Host(0), nil }}
	config := liquid.Config{Env: env, Primitives: map[string]eval.Primitive{"empty": empty, "push": step(1), "pop": step(-1)}}
	for _, source := range []string{
		"let main b = pop (if b then push empty else «push (push empty)|empty»)",
		"let rec fill n s = if n > 0 then fill (n - 1) (push s) else s\nlet main n = if n «>|>=» 0 then ignore (pop (fill n empty))",
		"let rec fill n s = if n > 0 then fill (n - 1) (push s) else s\nlet rec drain n s = if n «>|>=» 0 then drain (n - 1) (pop s)\nlet main n = drain n (fill n empty)",
		"let main n = match (if n «>|>=» 0 then Some n else None) with Some d -> 10 / d | None -> 0",
		"let main n = match (if n > 0 «&& false|&& true» then None else Some n) with Some d -> d",
	} {
		for side, want := range map[string]liquid.Verdict{"$1": liquid.Safe, "$2": liquid.Unsafe} {
			p, err := parser.ParseProgram(background, "", []byte(difference.ReplaceAllString(source, side)))
			if err != nil {
				t.Fatal(err)
			}
			if report := verify(t, config, p); report.Verdict != want {
				t.Errorf("%v is %v: %v", p, report.Verdict, report.Diagnostics)
			}
		}
	}

	for source, want := range map[string]string{
		"let twice s = pop (pop s)":                                     "s:{v:stack | height v > 1} -> {v:stack | height v = height s - 2}",
		"let rec fill n s = if n > 0 then fill (n - 1) (push s) else s": "n:int -> s:stack -> {v:stack | height v >= height s}",
	} {
		p, err := parser.ParseProgram(background, "", []byte(source))
		if err != nil {
			t.Fatal(err)
		}
		if got := describe(config.InferProgram(background, p)); !strings.HasSuffix(got[0], want) {
			t.Errorf("%s: got %q, want %s", source, got, want)
		}
	}

	config.Qualifiers = []*smt.Term{smt.Gt(smt.Apply("height", smt.IntSort, smt.Var("v", smt.IntSort)), smt.Int(0))}
	var at term.At
	result, err := config.Infer(background, at.Lambda("s", at.Call("push", at.Call("pop", at.Var("s")))))
	if want := "s:{v:stack | height v > 0} -> {v:stack | height v > 0}"; err != nil || result.Typing.String() != want {
		t.Errorf("got %v, %v; want %s", result, err, want)
	}
}
