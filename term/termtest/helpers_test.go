package termtest_test

import (
	"flag"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/term/termtest"
	"github.com/meettypes/meet/types"
)

var (
	scale = flag.Int("scale", 1, "try the laws on this many times the usual number of terms")
	seed  = flag.Int("seed", 0, "the seed for the laws")
)

func TestMain(m *testing.M) { testenv.RunSeeded(m, 100) }

var systems = []struct {
	name string
	termtest.System
}{{"ML", termtest.ML}, {"Rank2", termtest.Rank2}, {"Gradual", termtest.Gradual}, {"Liquid", termtest.Liquid}}

func parseTerm(t testing.TB, text string) term.Term {
	t.Helper()
	parsed, err := syntax.ParseTerm(t.Context(), text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return parsed
}

func parseType(t testing.TB, text string) types.Type {
	t.Helper()
	parsed, err := syntax.ParseType(t.Context(), text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return parsed
}
