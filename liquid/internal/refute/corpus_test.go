package refute_test

import (
	"path/filepath"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
)

// corpus returns the sources of the safe or the unsafe programs.
func corpus(t testing.TB, unsafe bool) (names, sources []string) {
	for _, p := range testenv.CorpusPrograms(t) {
		if p.Unsafe == unsafe {
			names, sources = append(names, filepath.Base(p.File)), append(sources, p.Source)
		}
	}
	return names, sources
}

func TestUnsafeCorpusFallsAtAGlance(t *testing.T) {
	names, sources := corpus(t, true)
	for i, src := range sources {
		s := mustLoad(t, src, nil)
		if c := s.refute(t, glance); c == nil {
			t.Errorf("%s is not refuted", names[i])
		} else {
			s.replay(t, c)
		}
	}
}

func TestSafeCorpusStands(t *testing.T) {
	names, sources := corpus(t, false)
	for i, src := range sources {
		if c := mustLoad(t, src, nil).refute(t, glance); c != nil {
			t.Errorf("%s fails on %s: %v", names[i], describe(c), c.Failure)
		}
	}
}

// BenchmarkGlance measures what the first call costs a safe program, and
// BenchmarkUnit the time of a unit of work in a long one.
func BenchmarkGlance(b *testing.B) { benchmarkSafe(b, glance) }
func BenchmarkUnit(b *testing.B)   { benchmarkSafe(b, 50*glance) }

func benchmarkSafe(b *testing.B, work int) {
	_, sources := corpus(b, false)
	var subjects []subject
	for _, src := range sources {
		subjects = append(subjects, mustLoad(b, src, nil))
	}
	for b.Loop() {
		for _, s := range subjects {
			s.refute(b, work)
		}
	}
	each := float64(b.Elapsed().Nanoseconds()) / float64(b.N*len(subjects))
	b.ReportMetric(each/1e6, "ms/program")
	b.ReportMetric(each/float64(work), "ns/unit")
}
