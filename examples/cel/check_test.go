package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"cel.dev/cel-go/cel"
	celchecker "cel.dev/cel-go/checker"
	"cel.dev/cel-go/common"
	"cel.dev/cel-go/common/containers"
	"cel.dev/cel-go/common/decls"
	celstdlib "cel.dev/cel-go/common/stdlib"
	celtypes "cel.dev/cel-go/common/types"
	"github.com/meettypes/meet/types"
)

var variables = map[string]struct {
	ours   types.Type
	theirs *cel.Type
}{
	"n": {integer, cel.IntType}, "count": {unsigned, cel.UintType}, "price": {double, cel.DoubleType},
	"name": {text, cel.StringType}, "now": {timestamp, cel.TimestampType}, "object": {dyn, cel.DynType},
	"xs":     {types.List(integer), cel.ListType(cel.IntType)},
	"labels": {mapOf(text, text), cel.MapType(cel.StringType, cel.StringType)},
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// checkers returns ours and cel-go's, each with the standard environment and the variables.
func checkers(t testing.TB) (checker, *celchecker.Env) {
	declared := declarations{}
	env := must(celchecker.NewEnv(containers.DefaultContainer, must(celtypes.NewRegistry())))
	err := errors.Join(env.AddFunctions(celstdlib.Functions()...), env.AddIdents(celstdlib.Types()...))
	for name, v := range variables {
		declared[name] = v.ours
		err = errors.Join(err, env.AddIdents(decls.NewVariable(name, v.theirs)))
	}
	if err != nil {
		t.Fatal(err)
	}
	return newChecker(declared), env
}

func ownExpressions() []string {
	lines := strings.Split(strings.TrimSpace(string(must(os.ReadFile("testdata/expressions.txt")))), "\n")
	return slices.DeleteFunc(lines, func(line string) bool { return strings.HasPrefix(line, "#") })
}

// disagreement says how the checkers differ on an expression, or is empty. Our one
// error must be among cel-go's, in its words and its position.
func disagreement(t *testing.T, ours checker, theirs *celchecker.Env, source string) string {
	got, err := ours.typeText(t.Context(), source)
	x := must(parse(source))
	tree, errs := celchecker.Check(x.AST, x.source, theirs)
	if len(errs.GetErrors()) == 0 {
		if want := cel.FormatCELType(tree.GetType(tree.Expr().ID())); got != want {
			return fmt.Sprintf("%s: got %s (%v), cel-go has %s", source, got, err, want)
		}
		return ""
	}
	same := func(e *common.Error) bool { return e.ToDisplayString(x.source) == err.Error() }
	if err == nil || !slices.ContainsFunc(errs.GetErrors(), same) {
		return fmt.Sprintf("%s: got %s (%v), cel-go has\n%s", source, got, err, errs.ToDisplayString())
	}
	return ""
}

func TestAgreesWithCelGo(t *testing.T) {
	ours, theirs := checkers(t)
	for _, source := range ownExpressions() {
		if d := disagreement(t, ours, theirs, source); d != "" {
			t.Error(d)
		}
	}
}

// Every function of cel-go's environment is called in both styles, on each kind of argument.
func TestEveryOverload(t *testing.T) {
	t.Parallel()
	ours, theirs := checkers(t)
	kinds := []string{"n", "count", "price", "name", "now", "object", "xs", "labels", "true", "b''", "null", "int", "duration('1s')"}
	var forms []string
	for _, op := range strings.Fields("+ - * / % < <= > >= == != in && ||") {
		forms = append(forms, "A "+op+" B")
	}
	forms = append(forms, "-A", "!A", "A[B]", "[A, B]", "true ? A : B", "A.f", "A.map(x, x)")
	for _, f := range celstdlib.Functions() {
		if name := f.Name(); !strings.ContainsAny(name, "_@") && name != "in" {
			forms = append(forms, name+"(A)", "A."+name+"()", "A."+name+"(name)", name+"(A, name)")
		}
	}
	for _, form := range forms {
		for _, first := range kinds {
			for _, second := range kinds {
				if d := disagreement(t, ours, theirs, strings.NewReplacer("A", first, "B", second).Replace(form)); d != "" {
					t.Error(d)
				}
				if !strings.Contains(form, "B") {
					break
				}
			}
		}
	}
}

type conformanceCase struct{ Expr, Type string }

func conformance(t testing.TB) (cases []conformanceCase) {
	data, err := os.ReadFile("../../../shared/cel/expressions.jsonl")
	switch {
	case err != nil && os.Getenv("CI") == "true":
		t.Fatal(err)
	case err != nil:
		t.Skip("the conformance expressions are not in this repository: ", err)
	}
	for line := range strings.Lines(string(data)) {
		var c conformanceCase
		if err := json.Unmarshal([]byte(line), &c); err != nil {
			t.Fatal(err)
		}
		cases = append(cases, c)
	}
	return cases
}

func TestConformance(t *testing.T) {
	ours := newChecker(nil)
	for _, c := range conformance(t) {
		if got, err := ours.typeText(t.Context(), c.Expr); got != c.Type {
			t.Errorf("%s: got %q (%v), want %q", c.Expr, got, err, c.Type)
		}
	}
}
