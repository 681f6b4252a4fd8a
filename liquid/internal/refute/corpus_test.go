package refute_test

import (
	"path/filepath"
	"regexp"
	"slices"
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

var signatures = regexp.MustCompile(`(?m)^val .*\n`)

// twins returns the shared ones, and those about structures again without signatures.
func twins(t testing.TB) []testenv.Twin {
	all := slices.Concat(testenv.Twins(t, "language"), testenv.Twins(t, "structures"))
	for _, twin := range all {
		if signatures.MatchString(twin.Safe) {
			all = append(all, testenv.Twin{Name: twin.Name + ", bare", Safe: signatures.ReplaceAllString(twin.Safe, ""), Unsafe: signatures.ReplaceAllString(twin.Unsafe, "")})
		}
	}
	return all
}

func TestUnsafeTwinsFallEarly(t *testing.T) {
	for _, twin := range twins(t) {
		s := mustLoad(t, twin.Unsafe, nil)
		c, work := s.needs(t, 500, 50*glance)
		if c == nil {
			t.Errorf("%s is not refuted", twin.Name)
			continue
		}
		t.Logf("%7d  %s: %s", work, twin.Name, describe(c))
		s.replay(t, c)
	}
}

func TestSafeTwinsStand(t *testing.T) {
	for _, twin := range twins(t) {
		if c := mustLoad(t, twin.Safe, nil).refute(t, 2*glance); c != nil {
			t.Errorf("%s fails on %s: %v", twin.Name, describe(c), c.Failure)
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
