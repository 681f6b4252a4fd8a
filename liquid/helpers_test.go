package liquid_test

import (
	"context"
	"regexp"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
	"pgregory.net/rapid"
)

func TestMain(m *testing.M) { testenv.RunSeeded(m, 100) }

var background = context.Background()

// quick gives up early, for tests that expect no proof or need none.
var quick = liquid.Config{Limits: term.Limits{SolverWork: 2_000_000}}

func parse(t rapid.TB, source string) *term.Program {
	t.Helper()
	p, err := syntax.ParseProgram(background, "", []byte(source))
	if err != nil {
		t.Fatalf("%s\n%v", source, err)
	}
	return p
}

func verify(t rapid.TB, c liquid.Config, p *term.Program) *liquid.Report {
	t.Helper()
	report, err := c.Verify(background, p)
	if err != nil {
		t.Fatalf("%v\n%v", p, err)
	}
	if report.Verdict == liquid.Unsafe {
		if err := c.Replay(background, p, report); kindOf(err) != term.FailureError || err.Error() != report.Diagnostics.Error() {
			t.Fatalf("%v\nis unsafe on %v and %v, but running it gives %v", p, report.Input, report.Reads, err)
		}
	}
	return report
}

func kindOf(err error) term.ErrorKind {
	if err == nil {
		return ""
	}
	return term.Errors(err)[0].Kind
}

// paragraphs returns the programs in the files of testdata that match a pattern.
func paragraphs(t testing.TB, pattern string) (all []string) {
	for _, e := range testenv.Examples(t, "testdata/"+pattern) {
		all = append(all, e.Source)
	}
	return all
}

// Twins are written as one program, with «safe|unsafe» where they differ.
type twin struct{ safe, unsafe string }

var difference = regexp.MustCompile(`«([^|»]*)\|([^»]*)»`)

func twins(t testing.TB) (all []twin) {
	for _, source := range paragraphs(t, "twins/*.ml") {
		all = append(all, twin{difference.ReplaceAllString(source, "$1"), difference.ReplaceAllString(source, "$2")})
	}
	return all
}
