// A host may infer many short terms, each of which takes less time than it would to
// allocate a walker. So a term is inferred in memory that is used again, and that is
// emptied each time, so that no answer depends on an earlier one. Its definition keeps
// only the term, which is lowered again if anyone asks about its parts.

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
	b.program = program{config: c, core: lowered, symbols: &b.symbols, once: true}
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
	c.Trace, d.source = nil, source{}
	d.term = &bareTerm{c, t}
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

// A bareTerm is the source of a definition that [Config.Infer] made.
type bareTerm struct {
	config Config
	term   term.Term
}

// withSource returns d, or if it is of a bare term, one like it that has its source.
func (d *Definition) withSource(ctx context.Context) (*Definition, error) {
	switch {
	case d != nil && d.program != nil:
		return d, nil
	case d == nil || d.term == nil:
		return nil, term.Errorf(term.UnsupportedError, term.Span{}, "this typing was not inferred from a term here, so it has no sub-terms and no derivation")
	}
	lowered, err := core.LowerTerm(ctx, d.term.term, d.term.config.options())
	if err != nil {
		return nil, err
	}
	w := d.term.config.newWalker(ctx, lowered)
	if errs := w.inferAll(); errs != nil {
		return nil, errs[0]
	}
	return w.result.Definitions[0], nil
}
