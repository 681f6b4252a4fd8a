package forms

import (
	"context"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/meettypes/meet/gradual"
	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/setunify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/term/lint"
	"github.com/meettypes/meet/term/stdlib"
	"github.com/meettypes/meet/term/syntax"
)

var env = &term.Env{Library: stdlib.Library(), Closed: true, State: term.Stateful}

func parse(t *testing.T, source string) *term.Program {
	t.Helper()
	p, err := syntax.ParseProgram(t.Context(), "every.ml", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func sample(t *testing.T) *term.Program {
	source, err := os.ReadFile("testdata/every.ml")
	if err != nil {
		t.Fatal(err)
	}
	return parse(t, string(source))
}

// declaredNodes reads the source of package term for the structs that embed a Span.
func declaredNodes(t *testing.T) (names []string) {
	files, _ := filepath.Glob(filepath.Join(testenv.Root(t), "term", "*.go"))
	for _, name := range files {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		for n := range ast.Preorder(file) {
			if spec, ok := n.(*ast.TypeSpec); ok && spec.Name.IsExported() && embedsSpan(spec.Type) {
				names = append(names, "*term."+spec.Name.Name)
			}
		}
	}
	return names
}

func embedsSpan(e ast.Expr) bool {
	s, ok := e.(*ast.StructType)
	return ok && slices.ContainsFunc(s.Fields.List, func(f *ast.Field) bool { return f.Names == nil && fmt.Sprint(f.Type) == "Span" })
}

func TestTheSampleHasEveryNode(t *testing.T) {
	missing := declaredNodes(t)
	if len(missing) == 0 {
		t.Fatal("package term declares no node")
	}
	for _, d := range sample(t).Decls {
		term.Inspect(d, func(n term.Node) bool {
			missing = slices.DeleteFunc(missing, func(name string) bool { return name == fmt.Sprintf("%T", n) })
			return true
		})
	}
	if len(missing) > 0 {
		t.Errorf("add to testdata/every.ml: %v", missing)
	}
}

// derived has a checker accept the derivation of each result.
func derived[R interface {
	Derivation(context.Context) (*term.Derivation, error)
}](ctx context.Context, results []R, err error, check func(context.Context, *term.Derivation) error) error {
	for i := 0; i < len(results) && err == nil; i++ {
		var d *term.Derivation
		if d, err = results[i].Derivation(ctx); err == nil {
			err = check(ctx, d)
		}
	}
	return err
}

func is42(v eval.Value, err error) error {
	if err == nil && v.String() != "42" {
		return fmt.Errorf("the value is %s", v)
	}
	return err
}

var passes = map[string]func(context.Context, *term.Program) error{
	"validate": func(ctx context.Context, p *term.Program) error {
		return term.ValidateProgram(ctx, p, env, term.Limits{})
	},
	"rewrite": func(ctx context.Context, p *term.Program) (err error) {
		copied := &term.Program{Decls: slices.Clone(p.Decls)}
		for i := 0; i < len(p.Decls) && err == nil; i++ {
			copied.Decls[i], err = term.Rewrite(ctx, p.Decls[i], term.Limits{}, func(_, copy term.Node) term.Node { return copy })
		}
		if err != nil {
			return err
		}
		return is42(eval.Config{Env: env}.Run(ctx, copied))
	},
	"lint": func(ctx context.Context, p *term.Program) error {
		_, err := lint.Warnings(ctx, p, env, term.Limits{})
		return err
	},
	"eval": func(ctx context.Context, p *term.Program) error { return is42(eval.Config{Env: env}.Run(ctx, p)) },
	"ml": func(ctx context.Context, p *term.Program) error {
		_, err := shape.Schemes(ctx, p, env, term.Limits{})
		return err
	},
	"rank2": func(ctx context.Context, p *term.Program) error {
		results, err := rank2.Config{Env: env}.InferProgram(ctx, p)
		return derived(ctx, results, err, rank2.Config{Env: env}.Check)
	},
	"setunify": func(ctx context.Context, p *term.Program) error {
		results, err := setunify.Config{Env: env}.InferProgram(ctx, p)
		return derived(ctx, results, err, setunify.Config{Env: env}.Check)
	},
	"gradual": func(ctx context.Context, p *term.Program) error {
		bindings, err := gradual.Config{Env: env}.InferProgram(ctx, p)
		var results []*gradual.Result
		for _, b := range bindings {
			for r, err := range b.Results(ctx) {
				if err != nil {
					return err
				}
				results = append(results, r)
			}
		}
		return derived(ctx, results, err, gradual.Config{Env: env}.Check)
	},
	"casts": func(ctx context.Context, p *term.Program) error {
		elaborated, err := gradual.Config{Env: env}.ElaborateProgram(ctx, p)
		if err != nil {
			return err
		}
		return is42(elaborated.Run(ctx, eval.Config{Env: env}))
	},
	"liquid": func(ctx context.Context, p *term.Program) error {
		_, err := liquid.Config{Env: env}.InferProgram(ctx, p)
		return err
	},
	"verify": func(ctx context.Context, p *term.Program) error {
		report, err := liquid.Config{Env: env}.Verify(ctx, p)
		if err == nil && report.Verdict != liquid.Safe {
			return fmt.Errorf("%s: %v", report.Verdict, report.Diagnostics)
		}
		return err
	},
	"horn": func(ctx context.Context, p *term.Program) error {
		return liquid.Config{Env: env}.WriteHorn(ctx, io.Discard, p)
	},
}

func TestEveryPassTakesEveryNode(t *testing.T) {
	printed := parse(t, sample(t).String())
	for name, pass := range passes {
		for _, p := range []*term.Program{sample(t), printed} {
			if err := pass(t.Context(), p); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}

// These are nodes only because they embed one.
type (
	strangeTerm    struct{ *term.Unit }
	strangePattern struct{ *term.WildPattern }
	strangeDecl    struct{ *term.Qualifiers }
)

func TestEveryPassRefusesANodeThatItDoesNotKnow(t *testing.T) {
	var at term.At
	for _, d := range []term.Decl{
		&term.Expression{Term: &term.While{Cond: at.Bool(true), Body: &strangeTerm{at.Unit()}}},
		&term.Expression{Term: &term.Lambda{Param: &strangePattern{&term.WildPattern{}}, Body: at.Unit()}},
		&term.Module{Name: "M", Decls: []term.Decl{&strangeDecl{&term.Qualifiers{}}}},
	} {
		for name, pass := range passes {
			if err := pass(t.Context(), &term.Program{Decls: []term.Decl{d}}); err == nil || !strings.Contains(err.Error(), "forms.strange") {
				t.Errorf("%s on a %T: %v", name, d, err)
			}
		}
	}
}

func TestAFailureInALoopIsNotSafe(t *testing.T) {
	report, err := liquid.Config{ProveOnly: true}.Verify(t.Context(), parse(t, "while true do assert false done"))
	if err != nil || report.Verdict != liquid.Unknown {
		t.Errorf("the report is %v, with the error %v", report, err)
	}
}
