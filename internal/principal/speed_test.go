package principal_test

import (
	"fmt"
	"testing"

	"github.com/meettypes/meet/internal/dev/workload"
	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// small returns a short term, and a host that has so many primitives besides its two.
func small(t testing.TB, unused int) (term.Term, rank2.Config) {
	env := &term.Env{Primitives: map[string]types.Type{"flag": types.Bool(), "add": types.Func(types.Int(), types.Int(), types.Int())}}
	for i := range unused {
		env.Primitives[fmt.Sprint("unused", i)] = types.Func(types.List(&types.Var{Name: "a"}), types.Int())
	}
	p := parse(t, "fun x -> let rec f x = if flag then x else f (add x x) in f x")
	return p.Decls[0].(*term.Expression).Term, rank2.Config{Env: env}
}

func BenchmarkSmallTerm(b *testing.B) {
	for _, unused := range []int{0, 1000} {
		e, config := small(b, unused)
		for _, engine := range engines(config) {
			b.Run(fmt.Sprintf("%s/unused=%d", engine.name, unused), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					if _, err := engine.term(b.Context(), e); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

func BenchmarkInfer(b *testing.B) {
	for _, w := range workload.All() {
		for _, size := range []int{10_000, 100_000} {
			for _, e := range engines(rank2.Config{}) {
				b.Run(fmt.Sprintf("%s/%s/%d", e.name, w.Name, size), func(b *testing.B) {
					p := parse(b, w.Source(size))
					b.ReportAllocs()
					for b.Loop() {
						if _, err := e.program(b.Context(), p); err != nil {
							b.Fatal(err)
						}
					}
				})
			}
		}
	}
}
