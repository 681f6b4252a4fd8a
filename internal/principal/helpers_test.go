package principal_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/setunify"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/types"
)

func TestMain(m *testing.M) { testenv.RunSeeded(m, 500) }

// A result is that of either engine.
type result struct {
	name     string
	typing   types.Typing
	warnings term.ErrorList
	details
}

type details interface {
	TypeOf(context.Context, term.Term) (types.Type, error)
	Derivation(context.Context) (*term.Derivation, error)
}

// An engine is either of the two, with its options.
type engine struct {
	name string
	rank2.Config
}

func engines(c rank2.Config) []engine { return []engine{{"rank2", c}, {"setunify", c}} }

func (e engine) program(ctx context.Context, p *term.Program) (results []result, err error) {
	if e.name == "rank2" {
		all, err := e.InferProgram(ctx, p)
		for _, r := range all {
			results = append(results, result{r.Name, r.Typing, r.Warnings, r})
		}
		return results, err
	}
	all, err := setunify.Config(e.Config).InferProgram(ctx, p)
	for _, r := range all {
		results = append(results, result{r.Name, r.Typing, r.Warnings, r})
	}
	return results, err
}

func (e engine) term(ctx context.Context, t term.Term) (result, error) {
	if e.name == "rank2" {
		r, err := e.Infer(ctx, t)
		if err != nil {
			return result{}, err
		}
		return result{r.Name, r.Typing, r.Warnings, r}, nil
	}
	r, err := setunify.Config(e.Config).Infer(ctx, t)
	if err != nil {
		return result{}, err
	}
	return result{r.Name, r.Typing, r.Warnings, r}, nil
}

// verify checks that r has a derivation, and that it concludes with r's typing.
func (e engine) verify(ctx context.Context, r result) error {
	d, err := r.Derivation(ctx)
	if err != nil {
		return err
	}
	if !d.Typing.Equal(r.typing) {
		return fmt.Errorf("the derivation gives %s, not %s", d.Typing, r.typing)
	}
	return e.Check(ctx, d)
}

func parse(t testing.TB, source string) *term.Program {
	t.Helper()
	p, err := syntax.ParseProgram(t.Context(), "", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func kindOf(err error) term.ErrorKind {
	if e, ok := errors.AsType[*term.Error](err); ok {
		return e.Kind
	}
	return ""
}

// report writes results and errors, one to a line.
func report(results []result, err error) (lines []string) {
	for _, r := range results {
		lines = append(lines, r.name+" : "+r.typing.String())
		for _, w := range r.warnings {
			lines = append(lines, fmt.Sprint("warning at ", w))
		}
	}
	for _, e := range term.Errors(err) {
		lines = append(lines, fmt.Sprintf("%s error at %v", e.Kind, e))
		for _, r := range e.Related {
			lines = append(lines, "  "+strings.TrimSpace(r.Span.Position()+" "+r.Message))
		}
	}
	return lines
}

// agree checks that the engines give equivalent typings that have derivations,
// and errors of the same kinds. It returns rank2's results.
func agree(ctx context.Context, c rank2.Config, p *term.Program) ([]result, error) {
	both := engines(c)
	first, firstErr := both[0].program(ctx, p)
	second, secondErr := both[1].program(ctx, p)
	for _, e := range append(term.Errors(firstErr), term.Errors(secondErr)...) {
		if e.Kind == term.LimitError {
			return nil, nil
		}
	}
	same := len(first) == len(second) && kindOf(firstErr) == kindOf(secondErr)
	for i := 0; same && i < len(first); i++ {
		var err error
		if same, err = types.Equivalent(ctx, first[i].typing, second[i].typing); err != nil {
			return nil, err
		}
		for j, r := range []result{first[i], second[i]} {
			if err := both[j].verify(ctx, r); err != nil && kindOf(err) != term.LimitError {
				return nil, fmt.Errorf("%s, on %s : %s: %w", both[j].name, r.name, r.typing, err)
			}
		}
	}
	if !same {
		return nil, fmt.Errorf("rank2 gives %q\nsetunify gives %q", report(first, firstErr), report(second, secondErr))
	}
	return first, nil
}

func expression(t term.Term) *term.Program {
	return &term.Program{Decls: []term.Decl{&term.Expression{Term: t}}}
}
