package prove

// Attempts under the theory of measures. A program whose predicates apply one is
// always under it. Any other that has a measure or a recursive type is put under it
// for a ladder of its own.

import (
	"cmp"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/liquid/internal/abstract"
	"github.com/meettypes/meet/liquid/internal/generate"
	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/kernel"
	"github.com/meettypes/meet/liquid/internal/measure"
	"github.com/meettypes/meet/liquid/internal/refine"
)

// NewGenerator returns a generator at the start of the program.
func (p *Prover) NewGenerator(b *budget.Budget, options generate.Options) *generate.Generator {
	options.Keys = !p.Theory.Idle
	g := generate.New(b, p.Program, p.Info, p.Lessons, options)
	g.Under(p.Theory)
	return g
}

// Solve solves the clauses of a generator from [Prover.NewGenerator].
func (p *Prover) Solve(system *horn.System, options horn.Options) horn.Solution {
	if p.Theory.Idle {
		return horn.Solve(p.Session, system, options)
	}
	if p.measures == nil {
		p.measures = &abstract.Search{Session: p.Session, Theory: p.Theory, Others: p.ownMeasures()}
	}
	p.measures.Prove = kernel.Implication(p.NewBudget(), p.Trusted) // each declaration may have its own context
	return p.measures.Solve(system, p.sight, options)
}

// A measuredRung is an attempt under the theory. Its shares are those of a [rung].
type measuredRung struct {
	refute, prove int
	sight         abstract.Sight
	walk          generate.Options
}

var bare = generate.Options{BareElements: true}

var measuredLadder = []measuredRung{
	{2, 130, abstract.Sight{}, bare},
	{10, 80, abstract.Sight{Roots: true, Others: true}, bare},
	{0, 30, abstract.Sight{}, generate.Options{Transparent: true}},
	{0, 120, abstract.Sight{Roots: true, Children: true}, bare},
	{0, 120, abstract.Sight{Companions: true}, bare},
	equating,
}

// equating knows only that two calls of a function agree. It also serves a program
// whose measures all return data.
var equating = measuredRung{0, 20, abstract.Sight{}, generate.Options{Equate: true}}

// measuredNodes is the size past which a program has only its summaries under the theory.
const measuredNodes = 10_000

// hasData reports whether the program has a recursive type, or calls a measure of its own.
func (p *Prover) hasData() bool {
	reader := refine.NewReader(p.NewBudget(), p.Program)
	for name, d := range p.Program.Types {
		if !d.Open && reader.Datatype(name).Recursive {
			return true
		}
	}
	return !p.Theory.Idle || p.ownMeasures() != nil
}

// ownMeasures returns those of the program's recursive functions to integers and booleans.
func (p *Prover) ownMeasures() (measures []*measure.Measure) {
	for _, d := range p.Program.Decls {
		for i := 0; d.Rec && !d.Library && i < len(d.Bindings); i++ {
			if f := p.Theory.Function(p.NewBudget(), d.Bindings[i].Binders[0]); f.Scalar {
				measures = append(measures, p.Theory.Measures(f)...)
			}
		}
	}
	return measures
}

// verifyMeasured tries rungs under the theory, and reports whether refute succeeded.
func (p *Prover) verifyMeasured(out *Outcome, size int, refute func(work int) bool, rungs ...measuredRung) bool {
	idle := p.Theory.Idle
	defer func() { p.Theory.Idle, p.sight = idle && out.Proof == nil, abstract.Sight{} }()
	for _, r := range rungs {
		if r.refute > 0 && refute(r.refute*p.thousandth()) {
			return true
		}
		p.Theory.Idle, p.sight = false, r.sight
		attempt := rung{walk: r.walk, solve: horn.Options{Delay: 1, AllFacts: true}}
		err := p.Within(r.prove*p.thousandth()+workPerNode*size, func() { p.attempt(attempt, out, p.walkSteps(size)) })
		if out.Limit = cmp.Or(err, out.Limit); out.Proof != nil {
			break
		}
	}
	return false
}
