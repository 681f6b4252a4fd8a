package syntax_test

import (
	"context"
	"math/big"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
)

func TestMain(m *testing.M) { testenv.RunSeeded(m, 500) }

// sameTree compares trees without their spans, and predicates as they print.
var sameTree = cmp.Options{
	cmpopts.IgnoreTypes(term.Span{}),
	cmpopts.EquateEmpty(),
	cmp.Comparer(func(a, b *big.Int) bool { return a.Cmp(b) == 0 }),
	cmp.Comparer(func(a, b *smt.Term) bool { return a.String() == b.String() }),
}

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func checkPrintsBack(t failer, c syntax.Config, p *term.Program) {
	t.Helper()
	checkPhrasePrintsBack(t, p, (*term.Program).String, func(ctx context.Context, text string) (*term.Program, error) {
		return c.ParseProgram(ctx, "", []byte(text))
	})
}

func checkPhrasePrintsBack[T any](t failer, tree T, format func(T) string, parse func(context.Context, string) (T, error)) {
	t.Helper()
	text := format(tree)
	again, err := parse(context.Background(), text)
	if err != nil {
		t.Fatalf("%s\ndoes not parse: %v", text, err)
	}
	if !cmp.Equal(tree, again, sameTree) {
		t.Fatalf("%s\nparses to another tree (-printed +parsed):\n%s", text, cmp.Diff(tree, again, sameTree))
	}
}

func formatTerm(t term.Term) string { return term.Format(t) }

func parse(t *testing.T, src string) *term.Program {
	t.Helper()
	p, err := syntax.ParseProgram(t.Context(), "f.ml", []byte(src))
	if err != nil {
		t.Fatalf("%.200q: %v", src, err)
	}
	return p
}

// faults returns the errors in a source that must have some.
func faults(t *testing.T, c syntax.Config, src string) term.ErrorList {
	t.Helper()
	_, err := c.ParseProgram(t.Context(), "f.ml", []byte(src))
	if err == nil {
		t.Fatalf("%.200q parses", src)
	}
	return term.Errors(err)
}

// spanned returns the text of a span that lies in one line of src.
func spanned(src string, at term.Span) string {
	line := []rune(strings.Split(src, "\n")[at.Start.Line-1])
	return string(line[at.Start.Column-1 : at.End.Column-1])
}
