package blame_test

import (
	"bytes"
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
)

// A student is an ill-typed program, with the expressions that its author went on
// to change: first line and column, and last. Columns count from 0.
type student struct {
	Bad     string
	Changed [][4]int
}

func students(t testing.TB) (all []student) {
	data, err := os.ReadFile(testenv.Shared(t, "programs/students.jsonl"))
	if err != nil {
		t.Fatal(err)
	}
	for line := range bytes.Lines(data) {
		var s student
		if err := json.Unmarshal(line, &s); err != nil {
			t.Fatal(err)
		}
		all = append(all, s)
	}
	return all
}

// trimmed returns the offsets of a span, without the parentheses and space around it.
func (s student) trimmed(span [4]int) [2]int {
	lines := strings.SplitAfter(s.Bad, "\n")
	offset := func(line, column int) int {
		return min(len(s.Bad), len(strings.Join(lines[:min(line-1, len(lines))], ""))+column)
	}
	start, end := offset(span[0], span[1]), offset(span[2], span[3])
	start = end - len(strings.TrimLeft(s.Bad[min(start, end):end], "( \n"))
	return [2]int{start, start + len(strings.TrimRight(s.Bad[start:end], ") \n"))}
}

func (s student) changed(at term.Span) bool {
	blamed := s.trimmed([4]int{int(at.Start.Line), int(at.Start.Column) - 1, int(at.End.Line), int(at.End.Column) - 1})
	return slices.ContainsFunc(s.Changed, func(span [4]int) bool { return s.trimmed(span) == blamed })
}

// The weights were chosen on the first half of the programs.
func TestSlowStudents(t *testing.T) {
	testenv.Slow(t)
	all := students(t)
	for half := range slices.Chunk(all, (len(all)+1)/2) {
		hits := 0
		for _, s := range half {
			p, err := syntax.ParseProgram(t.Context(), "", []byte(s.Bad))
			if err == nil {
				_, err = shape.Schemes(t.Context(), p, env, term.Limits{})
			}
			if errs := term.Errors(err); errs != nil && errs[0].Kind == term.TypeError && s.changed(errs[0].Span) {
				hits++
			}
		}
		share := 100 * float64(hits) / float64(len(half))
		t.Logf("the first error is at the fix in %.1f%% of %d programs", share, len(half))
		if share < 65 {
			t.Error("that is under 65%")
		}
	}
}

// An operation is one student's program: its inference, and the search for its errors.
func BenchmarkStudents(b *testing.B) {
	var programs []*term.Program
	for _, s := range students(b) {
		if p, err := syntax.ParseProgram(b.Context(), "", []byte(s.Bad)); err == nil {
			programs = append(programs, p)
		}
	}
	for i := 0; b.Loop(); i++ {
		if _, err := shape.Schemes(b.Context(), programs[i%len(programs)], env, term.Limits{}); err == nil {
			b.Fatal("an ill-typed program is typed")
		}
	}
}
