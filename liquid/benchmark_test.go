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

// BenchmarkWorkspace replaces one of many functions by another of its type.
func BenchmarkWorkspace(b *testing.B) {
	const loop = " let rec f# x = if x <= 0 then f@ x else f# (x - 1)"
	decls := parse(b, "let f0 x = 0"+each(10_000, loop)).Decls
	w := liquid.Config{}.Workspace()
	update := func(b *testing.B, edited error) {
		if _, err := w.Update(background); err != nil || edited != nil {
			b.Fatal(edited, err)
		}
	}
	b.Run("all", func(b *testing.B) {
		for b.Loop() {
			w = liquid.Config{}.Workspace()
			for _, d := range decls {
				update(b, w.Add(d))
			}
		}
	})
	b.Run("one", func(b *testing.B) {
		for b.Loop() {
			d := parse(b, "let rec f5000 x = if x <= 0 then f4999 x else f5000 (x - 2)").Decls[0]
			update(b, w.Replace(decls[5000], d))
			decls[5000] = d
		}
	})
}
