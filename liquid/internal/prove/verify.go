package prove

// Verification tries a ladder of attempts, cheapest first. Each has a fixed share
// of the work, so the outcome does not depend on the machine or its load.

import (
	"cmp"
	"math"
	"slices"

	"github.com/meettypes/meet/liquid/internal/generate"
	"github.com/meettypes/meet/liquid/internal/horn"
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
	{0, 40, generate.Options{Transparent: true, Elements: true}, horn.Options{Split: horn.SplitOwn, Delay: 2}},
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
	// Limit is what ended an attempt that was cut short.
	Failures []Failure
	Limit    *term.Error

	precise bool // an attempt that gave each call its own arm has finished
}

// Note keeps the failures of an attempt, if it came closest.
func (out *Outcome) Note(failures []Failure) {
	if len(out.Failures) == 0 || len(failures) <= len(out.Failures) {
		out.Failures = failures
	}
}

// Diagnostics says why there is no proof. A limit comes first if it may be the
// whole reason, and is otherwise a note.
func (out *Outcome) Diagnostics() (errs term.ErrorList) {
	for _, f := range out.Failures {
		errs = append(errs, f.Error(term.UnprovedError))
	}
	switch {
	case out.Limit == nil:
	case !out.precise:
		errs = slices.Insert(errs, 0, out.Limit)
	case out.Limit.Kind == term.LimitError && len(errs) > 0:
		errs[0].Related = append(errs[0].Related, term.Related{Message: "a finer search was cut short: " + out.Limit.Message})
	}
	return errs
}

// Verify looks for a proof that the program cannot fail, and records its progress
// in out. Between attempts it gives work to refute, and stops if that succeeds.
func (p *Prover) Verify(out *Outcome, refute func(work int) bool) {
	thousandth := p.thousandth()
	if refute(thousandth * firstRefute / 1000) {
		return
	}
	size := Size(p.Program.Decls...)
	summarised := false
	summarise := func() {
		if !summarised && out.Proof == nil {
			summarised = true
			out.Limit = cmp.Or(p.Within(math.MaxInt/2-p.Session.Work, func() { p.Modular(p, out) }), out.Limit)
		}
	}
	small := size <= smallNodes
	if small && p.Theory.Idle {
		cut := p.Within(smallShare*thousandth, func() { p.attempt(ladder[0], out, smallSteps) })
		small = cut == nil && p.clauses <= smallClauses
	}
	data := out.Proof == nil && size <= measuredNodes && p.hasData()
	if data && p.verifyMeasured(out, size, refute, measuredLadder...) {
		return
	}
	if !small {
		if out.Proof != nil || refute(ladder[1].refute*thousandth) {
			return
		}
		summarise()
	}
	share, exact := 0, false
	for i := 0; i < len(ladder) && !exact && out.Proof == nil; i++ {
		rung := ladder[i]
		if i == 0 && out.precise || rung.walk.Elements && !p.Program.UsesState {
			continue
		}
		if rung.refute > 0 && refute(rung.refute*thousandth) {
			return
		}
		rung.walk.Share, p.clauses = sharing[share], math.MaxInt
		err := p.Within(rung.prove*thousandth+workPerNode*size, func() { exact = p.attempt(rung, out, p.walkSteps(size)) })
		if err == nil {
			continue
		}
		out.Limit = err
		if err.Kind == term.LimitError && p.clauses > manyClauses+size && share+1 < len(sharing) && rung.walk.Unroll == 0 {
			share, i = share+1, i-1
		}
	}
	if exact {
		out.Limit = nil
	} else {
		summarise()
	}
	if out.Proof == nil && small && !data && !exact {
		p.verifyMeasured(out, size, refute, equating)
	}
	if out.Proof == nil {
		refute(lastRefute * thousandth)
	}
}

func (p *Prover) thousandth() int { return max(p.Session.Budget.Limits.SolverWork/1000, 1) }

// attempt tries a rung on the whole program, in walks of at most so many steps. It
// reports whether it failed though it lost nothing, so that no other can succeed.
func (p *Prover) attempt(r rung, out *Outcome, steps int) (exact bool) {
	r.walk.Qualifiers = p.Qualifiers
	a := p.Settle(r.solve, func(banned map[*generate.Context]bool) []*generate.Constraints {
		parts := p.walkProgram(r.walk, banned, steps)
		p.clauses = len(Join(parts).Clauses)
		return parts
	})
	p.Report(a)
	if len(a.Failures) == 0 {
		p.certify(a, out)
		return false
	}
	out.Note(a.Failures)
	out.precise = out.precise || r.walk.Share == 0
	return len(a.Solution) == 0 && r.walk.Transparent && r.walk.Share == 0
}

// Climb tries the ladder on one part of a program, of the given size, whose callees
// have summaries. It returns the first attempt without failures or else the one with
// the fewest, and the last limit that cut one short. The attempt is nil if all were.
func (p *Prover) Climb(size int, walk func(generate.Options, map[*generate.Context]bool) []*generate.Constraints) (best *Attempt, limit *term.Error) {
	for _, r := range ladder {
		r.walk.Transparent = false
		limit = cmp.Or(p.Within(r.prove*p.thousandth()+workPerNode*size, func() {
			a := p.Settle(r.solve, func(banned map[*generate.Context]bool) []*generate.Constraints { return walk(r.walk, banned) })
			if best == nil || len(a.Failures) < len(best.Failures) {
				best = a
			}
		}), limit)
		if best != nil && (len(best.Failures) == 0 || len(best.Solution) == 0) {
			break
		}
	}
	return best, limit
}

// ClimbMeasured tries the ladder for measures on one part of a program whose predicates
// apply some. It returns an attempt without failures, or nil.
func (p *Prover) ClimbMeasured(size int, walk func(generate.Options, map[*generate.Context]bool) []*generate.Constraints) (found *Attempt) {
	sight := p.sight
	defer func() { p.sight = sight }()
	for i := 0; i < len(measuredLadder) && !p.Theory.Idle && found == nil; i++ {
		r := measuredLadder[i]
		p.sight = r.sight
		p.Within(r.prove*p.thousandth()/partShare+workPerNode*size, func() {
			a := p.Settle(horn.Options{Delay: 1, AllFacts: true}, func(banned map[*generate.Context]bool) []*generate.Constraints { return walk(r.walk, banned) })
			if len(a.Failures) == 0 {
				found = a
			}
		})
	}
	return found
}

// partShare divides the work of a rung for measures, when it is for one declaration.
const partShare = 2

// Unfolding every call is quickest for a small program: one of at most smallNodes
// nodes whose first attempt stays within the other three bounds, of which the share
// is in thousandths. For any other, summaries come before the ladder, not after.
const (
	smallNodes   = 2000
	smallSteps   = 20_000
	smallClauses = 24
	smallShare   = 5
)

// A large program is given more, in proportion to its nodes.
const (
	workPerNode = 1000
	manyClauses = 500
)

// walkProgram returns the constraints of each declaration, and then of each entry.
func (p *Prover) walkProgram(options generate.Options, banned map[*generate.Context]bool, steps int) []*generate.Constraints {
	g := p.NewGenerator(p.NewBudget().Ration(steps), options)
	plan := generate.Plan{Banned: banned}
	var parts []*generate.Constraints
	for _, decl := range p.Program.Decls {
		parts = append(parts, g.Declare(decl, plan))
		g.Accept(parts[len(parts)-1], nil)
	}
	for _, name := range p.Called() {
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
			return p.walkProgram(generate.Options{Share: share}, banned, p.walkSteps(size))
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
	checker, release := NewChecker(p.NewBudget(), p.Program, p.Theory, p.Trusted)
	defer release()
	entries, called := make([]Entry, len(a.Parts)), p.Called()
	for i := range entries {
		if entries[i].Steps = a.Steps(p.Session, i); i < len(p.Program.Decls) {
			entries[i].Decl = p.Program.Decls[i]
		} else {
			entries[i].Called = called[i-len(p.Program.Decls)]
		}
		entries[i].Check(checker)
	}
	out.Proof, out.Arms = entries, a.Arms(p.Session)
}
