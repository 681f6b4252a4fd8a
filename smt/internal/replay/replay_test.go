//go:build unix

package replay

import (
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin"
	"github.com/meettypes/meet/smt/smtlib"
	"github.com/meettypes/meet/smt/z3"
)

// run replays on one solver, which spares Z3 the cost of starting, and fails if
// an answer contradicts the recorded one. It returns how many it has checked, and
// how many of those are unknown.
func run(t testing.TB, start smt.Factory, recordings []*recording, models bool) (queries, unknown int) {
	solver, err := start(t.Context())
	if err != nil {
		t.Skip(err)
	}
	defer solver.Close()
	for _, r := range recordings {
		r.replay(t, solver, models, func(recorded, got smt.Status) {
			if queries++; got == smt.Unknown {
				unknown++
			} else if recorded != got && recorded != smt.Unknown {
				t.Fatalf("%s: got %v, and the builtin solver said %v", r.file, got, recorded)
			}
		})
	}
	return queries, unknown
}

func TestZ3AgreesOnCorpusQueries(t *testing.T) {
	testenv.Tool(t, "z3")
	files := slices.DeleteFunc(testenv.CorpusFiles(t), func(file string) bool { return filepath.Base(filepath.Dir(file)) != "array" })
	if queries, unknown := run(t, smtlib.Z3().Start, record(t, files[:min(len(files), 5)]), false); queries-unknown < 50 {
		t.Errorf("only %d queries were compared", queries-unknown)
	}
}

// cpuTime is that of this process and its children, the garbage collector included.
func cpuTime(b *testing.B) (total time.Duration) {
	for _, who := range []int{syscall.RUSAGE_SELF, syscall.RUSAGE_CHILDREN} {
		var usage syscall.Rusage
		if err := syscall.Getrusage(who, &usage); err != nil {
			b.Fatal(err)
		}
		total += time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	return total
}

func measure(b *testing.B, round func() (queries, unknown int)) {
	began, queries, unknown := cpuTime(b), 0, 0
	for b.Loop() {
		queries, unknown = round()
	}
	b.ReportMetric(float64((cpuTime(b)-began).Microseconds())/float64(b.N*queries), "cpu-µs/query")
	b.ReportMetric(float64(queries), "queries")
	b.ReportMetric(float64(unknown), "unknown")
}

// BenchmarkCorpus gives Z3 every advantage. Besides the two ways in which this
// module runs it, it is measured without being asked for models, and reading a
// whole transcript from a file, so that none of our code is on its bill. The
// solvers that never see a product are measured apart, since a few nonlinear
// queries could decide the total.
func BenchmarkCorpus(b *testing.B) {
	program := testenv.Tool(b, "z3")
	for _, kind := range []string{"linear", "nonlinear"} {
		recordings := slices.DeleteFunc(slices.Clone(recordCorpus(b)), func(r *recording) bool { return r.nonlinear != (kind == "nonlinear") })
		for _, route := range []struct {
			name   string
			start  smt.Factory
			models bool
		}{
			{"builtin", builtin.Config{}.Start, true},
			{"z3-library", z3.Start, true},
			{"z3-library-no-models", z3.Start, false},
			{"z3-pipe", smtlib.Z3().Start, true},
		} {
			b.Run(kind+"/"+route.name, func(b *testing.B) {
				measure(b, func() (int, int) { return run(b, route.start, recordings, route.models) })
			})
		}
		if kind == "linear" { // elsewhere an unknown restarts the solver, and with it the transcript
			b.Run(kind+"/z3-file", func(b *testing.B) {
				file := filepath.Join(b.TempDir(), "transcript.smt2")
				tee := smtlib.Config{Command: []string{"sh", "-c", `tee "$0" | "$1" -in`, file, program}}
				queries, unknown := run(b, tee.Start, recordings, true)
				measure(b, func() (int, int) {
					if err := exec.Command(program, file).Run(); err != nil {
						b.Fatal(err)
					}
					return queries, unknown
				})
			})
		}
	}
}
