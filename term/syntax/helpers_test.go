package syntax_test

import (
	"context"
	"flag"
	"math/big"
	"os"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
)

func TestMain(m *testing.M) {
	// The command line is parsed after this, and so overrides it.
	flag.Set("rapid.seed", "1")
	flag.Set("rapid.nofailfile", "true")
	flag.Set("rapid.checks", "1000")
	os.Exit(m.Run())
}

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
	text := p.String()
	again, err := c.ParseProgram(context.Background(), "", []byte(text))
	if err != nil {
		t.Fatalf("%s\ndoes not parse: %v", text, err)
	}
	if diff := cmp.Diff(p, again, sameTree); diff != "" {
		t.Fatalf("%s\nparses to another tree (-printed +parsed):\n%s", text, diff)
	}
}
