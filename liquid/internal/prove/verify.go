package prove

// Verification tries a ladder of attempts, cheapest first. Each has a fixed share
// of the work, so the outcome does not depend on the machine or its load.

import (
	"math"

	"github.com/meettypes/meet/liquid/internal/generate"
	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/term"
)

// A rung is one attempt. Its shares are thousandths of the SolverWork limit.
type rung struct {
	refute int // the share for the search for a failure, which goes first
	prove  int
	walk   generate.Options
	solve  horn.Options
}

var ladder = []rung{
	{0, 30, generate.Options{}, horn.Options{Delay: 1}},
	{2, 40, generate.Options{}, horn.Options{Split: horn.SplitOwn, Delay: 1}},
	{10, 60, generate.Options{Transparent: true}, horn.Options{Split: horn.SplitAll, Carry: 1, Delay: 3, Congruences: true, AllFacts: true}},
	{0, 30, generate.Options{Transparent: true, Unroll: 400}, horn.Options{Split: horn.SplitOwn, Delay: 1}},
	{30, 50, generate.Options{Transparent: true}, horn.Options{Carry: 2, Delay: 8, AllParams: true, Congruences: true}},
	{0, 50, generate.Options{Transparent: true, KeepFacts: true, PerSite: true}, horn.Options{Split: horn.SplitOwn, Carry: 1, Delay: 2}},
	{0, 30, generate.Options{Transparent: true, Unroll: 24, Peel: 12}, horn.Options{Delay: 1}},
	{0, 50, generate.Options{Transparent: true, KeepFacts: true}, horn.Options{Split: horn.SplitAll, Carry: 2, Delay: 8, AllParams: true, AllFacts: true}},
}

// The first search for a failure has the share firstRefute, in millionths, and
// the last has lastRefute, in thousandths.
const (
	firstRefute = 100
	lastRefute  = 120
)

// sharing is the sizes past which functions get one arm for all their calls. Each
// is tried when the one before it gives too many constraints.
var sharing = []int{0, 2000, 1}

// An Outcome is a proof, or why there is none.
type Outcome struct {
	// Proof has an entry for each declaration and for each function that is called
	// from outside, and Arms has the types in it. The kernel has accepted it.
	Proof []Entry
	Arms  []generate.NamedArm
	// Without a proof, Failures are those of the attempt that came closest, and
	// Limit is what ended the last attempt that did not finish.
	Failures []Failure
	Limit    *term.Error
}

// Verify looks for a proof that the program cannot fail, and records its progress
// in out. Between attempts it gives work to refute, and stops if that succeeds.
func (p *Prover) Verify(out *Outcome, refute func(work int) bool) {
	thousandth := max(p.Session.Budget.Limits.SolverWork/1000, 1)
	if refute(thousandth * firstRefute / 1000) {
		return
	}
	size := Size(p.Program.Decls...)
	share, exact := 0, false
	for i := 0; i < len(ladder) && !exact; i++ {
		rung := ladder[i]
		if rung.refute > 0 && refute(rung.refute*thousandth) {
			return
		}
		rung.walk.Share, rung.walk.Qualifiers = sharing[share], p.Qualifiers
		clauses := math.MaxInt // until a walk ends
		err := p.Within(rung.prove*thousandth+workPerNode*size, func() {
			a := p.Settle(rung.solve, func(banned map[*generate.Context]bool) []*generate.Constraints {
				parts := p.WalkProgram(rung.walk, banned, size)
				clauses = len(Join(parts).Clauses)
				return parts
			})
			p.Report(a)
			if len(a.Failures) == 0 {
				p.certify(a, out)
			} else if len(out.Failures) == 0 || len(a.Failures) <= len(out.Failures) {
				out.Failures = a.Failures
			}
			exact = len(a.Failures) > 0 && len(a.Solution) == 0 && rung.walk.Transparent && rung.walk.Share == 0
		})
		if out.Proof != nil {
			return
		}
		if err == nil {
			continue
		}
		out.Limit = err
		if err.Kind == term.LimitError && clauses > manyClauses+size && share+1 < len(sharing) && rung.walk.Unroll == 0 {
			share, i = share+1, i-1
		}
	}
	refute(lastRefute * thousandth)
}

// A large program is given more, in proportion to its nodes.
const (
	workPerNode = 200
	manyClauses = 500
)

// WalkProgram returns the constraints of each declaration, and then of each entry.
func (p *Prover) WalkProgram(options generate.Options, banned map[*generate.Context]bool, size int) []*generate.Constraints {
	g := generate.New(p.WalkBudget(size), p.Env, p.Info, p.Lessons, options)
	plan := generate.Plan{Banned: banned}
	var parts []*generate.Constraints
	for _, decl := range p.Program.Decls {
		parts = append(parts, g.Declare(decl, plan))
		g.Accept(parts[len(parts)-1], nil)
	}
	for _, name := range p.entries() {
		parts = append(parts, g.Enter(name, plan))
	}
	p.Session.Charge(g.Budget.Spent() / 2)
	return parts
}

// Clauses returns the clauses of the first attempt.
func (p *Prover) Clauses() *horn.System {
	var parts []*generate.Constraints
	size := Size(p.Program.Decls...)
	for i, share := range sharing {
		walk := func(banned map[*generate.Context]bool) []*generate.Constraints {
			return p.WalkProgram(generate.Options{Share: share}, banned, size)
		}
		run := func() {
			parts = p.Walk(func() []*generate.Constraints { return walk(nil) })
			for _, c := range parts {
				for _, q := range c.Queries {
					if q.Choice != nil { // Horn clauses cannot choose, so the choice is made here
						parts = p.Settle(ladder[1].solve, walk).Parts
						return
					}
				}
			}
		}
		if i == len(sharing)-1 {
			run()
		} else if p.Within(math.MaxInt/2, run) == nil {
			break
		}
	}
	return Join(parts)
}

// certify has the kernel check an attempt that met all its queries.
func (p *Prover) certify(a *Attempt, out *Outcome) {
	checker, release := NewChecker(p.NewBudget(), p.Env, p.Trusted)
	defer release()
	entries := make([]Entry, len(a.Parts))
	for i := range entries {
		if entries[i].Steps = a.Steps(i); i < len(p.Program.Decls) {
			entries[i].Decl = p.Program.Decls[i]
		} else {
			entries[i].Name = p.entries()[i-len(p.Program.Decls)]
		}
		entries[i].Check(checker)
	}
	expand := refine.Mapper(a.Solution.Expander())
	for _, c := range a.Parts {
		for _, arm := range c.Arms {
			arm.Type = expand.Type(arm.Type)
			out.Arms = append(out.Arms, arm)
		}
	}
	out.Proof = entries
}
