package liquid_test

import (
	"fmt"
	"testing"

	"github.com/meettypes/meet/internal/dev/workload"
	"github.com/meettypes/meet/liquid"
)

func benchmarkInfer(b *testing.B, name string, c liquid.Config, source string) {
	p := parse(b, source)
	b.Run(name, func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			results, err := c.InferProgram(background, p)
			if err != nil || results[len(results)-1].CutShort {
				b.Fatal(describe(results, err))
			}
		}
	})
}

// BenchmarkPaper has functions of four integers, with six qualifiers.
func BenchmarkPaper(b *testing.B) {
	for i, body := range []string{
		"a + b + c + d",
		"if a > b then a - c else b + d",
		"max (min a b) (min c d)",
		"if a = 0 then b else (b + c) / a - d",
	} {
		source := "Qualifiers { v >= 0, v <= 0, v > 0, v < 0, v = 0, v <> 0 } let f (a : int) b c d = " + body
		benchmarkInfer(b, fmt.Sprint(i, "/default"), liquid.Config{}, source)
		benchmarkInfer(b, fmt.Sprint(i, "/paper"), liquid.Config{Paper: true}, source)
	}
}

func BenchmarkFunctions(b *testing.B) {
	for _, n := range []int{100, 1000} {
		benchmarkInfer(b, fmt.Sprint("own/", n), liquid.Config{}, workload.Functions(n))
		benchmarkInfer(b, fmt.Sprint("given/", n), liquid.Config{}, "Qualifiers { v >= 0, v <= 0 }"+workload.Functions(n))
	}
}
