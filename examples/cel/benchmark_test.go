//go:build unix

package main

import (
	"runtime"
	"syscall"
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
		ourTime += timeEach(forUs, func(x expression) {
			if _, err := ours.check(b.Context(), x); err != nil {
				err.(*typeError).explain()
			}
		})
		theirTime += timeEach(forThem, func(x expression) { celchecker.Check(x.AST, x.source, theirs) })
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(ourTime)/float64(b.N), "meet-ns/expr")
	b.ReportMetric(float64(theirTime)/float64(b.N), "cel-go-ns/expr")
	b.ReportMetric(float64(theirTime)/float64(ourTime), "times-as-fast")
}

// timeEach returns the processor time for one expression. That includes collecting its
// garbage, and does not depend on what else the machine is running.
func timeEach(all []expression, check func(expression)) time.Duration {
	passes := 20_000 / len(all)
	runtime.GC()
	start := processorTime()
	for range passes {
		for _, x := range all {
			check(x)
		}
	}
	return (processorTime() - start) / time.Duration(passes*len(all))
}

func processorTime() time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		panic(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
