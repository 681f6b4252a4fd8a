package main

import (
	"testing"
	"time"

	celchecker "cel.dev/cel-go/checker"
)

// BenchmarkBesideCelGo checks each set of parsed expressions with both checkers in turn.
// Our side includes lowering, and both word their errors.
func BenchmarkBesideCelGo(b *testing.B) {
	b.Run("own", func(b *testing.B) { compare(b, ownExpressions()) })
	b.Run("conformance", func(b *testing.B) {
		var sources []string
		for _, c := range conformance(b) {
			sources = append(sources, c.Expr)
		}
		compare(b, sources)
	})
}

func compare(b *testing.B, sources []string) {
	ours, theirs := checkers(b)
	var forUs, forThem []expression // cel-go's checker edits the tree
	for _, source := range sources {
		forUs, forThem = append(forUs, must(parse(source))), append(forThem, must(parse(source)))
	}
	var ourTime, theirTime time.Duration
	for b.Loop() {
		start := time.Now()
		for _, x := range forUs {
			if _, err := ours.check(b.Context(), x); err != nil {
				err.(*typeError).explain()
			}
		}
		middle := time.Now()
		for _, x := range forThem {
			celchecker.Check(x.AST, x.source, theirs)
		}
		ourTime += middle.Sub(start)
		theirTime += time.Since(middle)
	}
	checks := float64(b.N * len(sources))
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(ourTime)/checks, "meet-ns/expr")
	b.ReportMetric(float64(theirTime)/checks, "cel-go-ns/expr")
	b.ReportMetric(float64(theirTime)/float64(ourTime), "times-as-fast")
}
