package syntax_test

import (
	"os"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
)

func TestCorpusParsesAndPrintsBack(t *testing.T) {
	for _, file := range testenv.CorpusFiles(t) {
		src, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		p, err := syntax.ParseProgram(t.Context(), file, src)
		if err == nil {
			err = term.ValidateProgram(t.Context(), p, nil, term.Limits{})
		}
		if err != nil {
			t.Error(err)
			continue
		}
		checkPrintsBack(t, syntax.Config{}, p)
	}
}
