// Proving that an expression cannot divide by zero or index out of range. The liquid
// engine verifies this program, in which the variables range over their types in CEL:
//
//	let fault variables () = fault_in (fun () -> model)
//	let main variables () = assert (fault variables () = 0)

package main

import (
	"context"
	_ "embed"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"cel.dev/cel-go/common/ast"
	"cel.dev/cel-go/common/operators"
	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/term/stdlib"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/types"
)

//go:embed semantics.ml
var semantics []byte

// A finding is what is known of an expression.
type finding struct {
	verdict liquid.Verdict
	reason  string            // the fault, or why the verdict is unknown
	values  map[string]string // of the variables in an unsafe run, as CEL writes them
}

func (f finding) String() string {
	var b strings.Builder
	b.WriteString(f.verdict.String())
	for _, name := range slices.Sorted(maps.Keys(f.values)) {
		fmt.Fprintf(&b, "\n  %s = %s", name, f.values[name])
	}
	if f.reason != "" {
		b.WriteString("\n" + f.reason)
	}
	return b.String()
}

func prove(ctx context.Context, x expression, declared declarations) (finding, error) {
	m, err := newModeller(ctx, x, declared)
	if err != nil {
		return finding{}, err
	}
	if !slices.ContainsFunc(x.parts(), isPartial) {
		return finding{verdict: liquid.Safe}, nil
	}
	for _, e := range x.parts() {
		// Once there is a dyn, even a value whose type is int may be something else.
		if contains[types.Dyn](m.types[e.ID()]) {
			return finding{reason: x.point(e.ID(), "nothing is proved of an expression that has a dyn")}, nil
		}
	}
	variables := slices.DeleteFunc(slices.Sorted(maps.Keys(declared)), func(name string) bool { return !isVariable(name) })
	program, err := verifiable(ctx, m.model(x.Expr()), variables, declared)
	if err != nil {
		return finding{}, err
	}
	engine := liquid.Config{Env: &term.Env{Library: stdlib.Library()}}
	report, err := engine.Verify(ctx, program)
	switch {
	case err != nil:
		return finding{}, fmt.Errorf("cannot model the expression: %w", err)
	case report.Verdict == liquid.Safe:
		return finding{verdict: liquid.Safe}, nil
	case report.Verdict == liquid.Unknown:
		return finding{reason: "neither a proof nor a failure was found"}, nil
	}
	run := eval.Config{Input: eval.Replay(report.Reads...)}
	culprit, err := engine.Run(ctx, run, program, "fault", report.Input...)
	if err != nil {
		return finding{}, err
	}
	id, _ := culprit.Int64()
	fault := "division by zero"
	if x.find(id).AsCall().FunctionName() == operators.Index {
		fault = "index out of range"
	}
	if len(report.Reads) > 0 {
		return finding{reason: x.point(id, "possible "+fault+", after an operation that is not modelled")}, nil
	}
	f := finding{liquid.Unsafe, x.point(id, fault), map[string]string{}}
	for i, name := range variables {
		f.values[name] = show(report.Input[i], declared[name])
	}
	return f, nil
}

func newModeller(ctx context.Context, x expression, declared declarations) (modeller, error) {
	m := modeller{map[int64]types.Type{}, map[int64]term.Term{}}
	result, err := newChecker(declared).infer(ctx, x, m.terms)
	if err != nil {
		return m, err
	}
	for id, t := range m.terms {
		m.types[id], err = result.TypeOf(ctx, t)
		if err != nil {
			return m, err
		}
	}
	return m, nil
}

func isPartial(e ast.Expr) bool {
	name := e.AsCall().FunctionName()
	return name == operators.Divide || name == operators.Modulo || name == operators.Index
}

// verifiable returns the program at the top of this file.
func verifiable(ctx context.Context, model term.Term, variables []string, declared declarations) (*term.Program, error) {
	program, err := syntax.ParseProgram(ctx, "semantics.ml", semantics)
	if err != nil {
		return nil, err
	}
	function := func(body term.Term) term.Term {
		body = thunk(body) // there may be no variables
		for _, name := range slices.Backward(variables) {
			param := &term.AnnotatedPattern{Pattern: &term.VarPattern{Name: modelName(name)}, Type: modelType(declared[name])}
			body = &term.Lambda{Param: param, Body: body}
		}
		return body
	}
	var call term.Term = at.Var("fault")
	for _, name := range variables {
		call = at.Apply(call, at.Var(modelName(name)))
	}
	program.Decls = append(program.Decls,
		at.Define("fault", function(at.Call("fault_in", thunk(model)))),
		at.Define("main", function(&term.Assert{Cond: at.Call("=", at.Apply(call, at.Unit()), at.Int(0))})))
	return program, nil
}

var ranges = map[string]types.Type{
	"int":  mustParse("{v:int | v >= -9223372036854775808 && v <= 9223372036854775807}"),
	"uint": mustParse("{v:int | v >= 0 && v <= 18446744073709551615}"),
}

func mustParse(text string) types.Type {
	t, err := syntax.ParseType(context.Background(), text)
	if err != nil {
		panic(err)
	}
	return t
}

// modelType returns the type of the values that stand for those of t.
func modelType(t types.Type) types.Type {
	if r, ok := t.(*types.Record); ok {
		record := &types.Record{}
		for _, f := range r.Fields {
			record.Fields = append(record.Fields, types.Field{Label: f.Label, Type: modelType(f.Type)})
		}
		return record
	}
	switch kind := head(t); kind {
	case "int", "uint":
		return ranges[kind]
	case "bool", "string":
		return t
	case "list":
		return types.List(modelType(t.(*types.Con).Args[0]))
	}
	return types.Unit()
}

// show writes a value of a model as CEL would. One that does not matter is _.
func show(v eval.Value, t types.Type) string {
	var parts []string
	if r, ok := t.(*types.Record); ok {
		fields := slices.Collect(v.Elems())
		for _, f := range r.Fields {
			field := fields[slices.Index(v.Constructor().Labels, f.Label)]
			parts = append(parts, strconv.Quote(f.Label)+": "+show(field, f.Type))
		}
		return "{" + strings.Join(parts, ", ") + "}"
	}
	switch head(t) {
	case "int", "bool":
		return v.String()
	case "uint":
		return v.String() + "u"
	case "string":
		return strconv.Quote(v.Text())
	case "list":
		for elem := range v.Elems() {
			parts = append(parts, show(elem, t.(*types.Con).Args[0]))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	}
	return "_"
}
