// A host may infer many short terms, each of which takes less time than it would to
// allocate a walker. So a term is inferred in memory that is used again, and that is
// emptied each time, so that no answer depends on an earlier one.

package principal

import (
	"context"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
)

// A workbench has the memory for inferring one term.
type workbench struct {
	arena   core.Arena
	symbols unify.Symbols
	program program
	walker  *Walker
}

// largestKept is the most nodes of a term whose workbench is used again.
const largestKept = 4096

// Infer returns the principal typing of a term.
func (c Config) Infer(ctx context.Context, t term.Term) (*Definition, error) {
	b, _ := c.Engine.workbenches.Get().(*workbench)
	if b == nil || c.Trace != nil {
		b = &workbench{}
	}
	lowered, err := b.arena.LowerTerm(ctx, t, c.options())
	if err != nil {
		return nil, err
	}
	b.program = program{config: c, core: lowered, symbols: &b.symbols, once: true, fleeting: true}
	if b.walker == nil {
		b.walker = b.program.newWalker(ctx, c.Trace)
	} else {
		*b.walker.Budget = *budget.New(ctx, c.Limits)
	}
	w := b.walker
	if errs := w.inferAll(); errs != nil {
		return nil, errs[0]
	}
	d := w.result.Definitions[0]
	d.origin, d.binder = &origin{config: c, term: t}, nil
	if !w.Tracing() && lowered.Nodes+w.Len() <= largestKept {
		b.empty()
		c.Engine.workbenches.Put(b)
	}
	return d, nil
}

func (b *workbench) empty() {
	w := b.walker
	b.arena.Empty()
	b.symbols.Empty()
	w.exporter.Empty()
	clear(w.primitives)
	clear(w.operations)
	w.output = output{result: Unit{Definitions: w.result.Definitions[:0], Primitives: w.result.Primitives[:0]}}
}
