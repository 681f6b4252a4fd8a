package liquid

import (
	"context"
	"errors"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/liquid/internal/arms"
	"github.com/meettypes/meet/liquid/internal/expand"
	"github.com/meettypes/meet/liquid/internal/generate"
	"github.com/meettypes/meet/liquid/internal/horn"
	"github.com/meettypes/meet/liquid/internal/measure"
	"github.com/meettypes/meet/liquid/internal/prove"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/liquid/internal/relevant"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
)

// A Config says how to infer and verify. The zero value works, and one Config can
// serve many goroutines.
type Config struct {
	// Env declares the host's types, constructors, primitives and uninterpreted
	// functions. The refinements of its primitives are trusted.
	Env *term.Env
	// Limits bounds the work. Inference applies Steps and SolverWork to each
	// definition by itself.
	Limits term.Limits
	// Trace, if not nil, receives the subtyping constraints and their solutions.
	Trace func(term.Step)
	// Solver starts the SMT solver, a few times in one call. If nil, it is
	// the built-in one.
	Solver smt.Factory
	// Qualifiers are added to those that the program declares. In them,
	// [term.ValueVar] is the value being described and [term.Placeholder] is any
	// variable in scope. With none at all, inference chooses its own.
	// Verification always does, and uses these as well.
	Qualifiers []*smt.Term
	// Paper makes inference try every arm of the paper's Fresh, and keep those that
	// hold as they are. It takes time exponential in the number of parameters.
	Paper bool
	// Primitives implements the primitives of Env and the program's externals,
	// so that verification can replay a failure that involves them.
	Primitives map[string]eval.Primitive
	// ProveOnly turns off the search for failures, so that the verdict is [Safe] or [Unknown].
	ProveOnly bool
	// Entries names the top-level functions that take the place of main in [Config.Verify].
	Entries []string
}

// A shaped is a program that has shapes, lowered with the library's sources.
type shaped struct {
	program *core.Program
	info    *shape.Info
	theory  *measure.Theory
	// written is program, unless that has rank-2 shapes. Then it is what the
	// expansion was made from, and mlErrors says why it has no ML shapes.
	written   *core.Program
	expansion *expand.Expansion
	mlErrors  term.ErrorList
	// faulty has the declarations that have no shapes, or whose refinements are ill
	// formed. It is nil if no declaration can be typed.
	faulty map[*core.Decl]bool
	// blamed has the declaration of each error that is not one of shapes.
	blamed map[*term.Error]*core.Decl
}

func (c Config) lowering() core.Options {
	return core.Options{Env: c.Env, Limits: c.Limits, Closed: true, State: true, Sources: true}
}

// shapes returns a program with its shapes, and the errors of the declarations that
// have none or whose refinements are ill formed.
func (c Config) shapes(ctx context.Context, p *term.Program) (s shaped, errs term.ErrorList) {
	for _, q := range c.Qualifiers {
		if q == nil || q.Depth() > c.Limits.WithDefaults().Depth {
			return s, term.ErrorList{term.Errorf(term.SyntaxError, term.Span{}, "a qualifier of the Config is nil or too deep")}
		}
	}
	var err error
	if s.program, err = core.Lower(ctx, p, c.lowering()); err != nil {
		return s, term.Errors(err)
	}
	if s.info, err = shape.Check(ctx, s.program, c.Limits); s.info == nil {
		return s, term.Errors(err)
	}
	s.written, errs = s.program, term.Errors(err)
	if errs != nil {
		errs = c.expand(ctx, &s, errs)
	}
	s.theory = measure.New(refine.NewReader(budget.New(ctx, c.Limits), s.program), s.info)
	s.faulty, s.blamed = map[*core.Decl]bool{}, map[*term.Error]*core.Decl{}
	for _, decl := range s.program.Decls {
		if !s.info.Typed(decl) {
			s.faulty[decl] = true
		}
	}
	more, partly := wellFormed(budget.New(ctx, c.Limits), s)
	if !partly {
		s.faulty = nil
	}
	return s, append(errs, more...)
}

// qualifiers returns those of the Config and the program, and whether any are declared.
func (c Config) qualifiers(p *core.Program) (all []*smt.Term, declared bool) {
	all, declared = slices.Clip(c.Qualifiers), len(c.Qualifiers) > 0
	for _, decl := range p.Decls {
		if q, ok := decl.Source.(*term.Qualifiers); ok {
			all, declared = append(all, q.Predicates...), true
		}
	}
	return all, declared
}

// searchWork is the most that the built-in solver spends on one query of the
// search, which has other things to try, unless SolverWork/queryShare is more.
// The checker's queries get trustedFactor times as much.
const searchWork, queryShare, trustedFactor = 500_000, 200, 20

func (c Config) factory(work int) smt.Factory {
	if c.Solver == nil {
		return builtin.Config{MaxWork: work}.Start
	}
	return c.Solver
}

// start returns a solver, which the caller must close, or aborts. If it is the
// built-in one, each query has the given work, or the default for 0.
func (c Config) start(ctx context.Context, work int) smt.Solver {
	solver, err := c.factory(work)(ctx)
	if err == nil && solver == nil {
		err = errors.New("the solver's factory gave no solver")
	}
	switch {
	case err == nil:
	case ctx.Err() != nil:
		budget.Abort(budget.Cancelled(term.Span{}, ctx.Err()))
	default:
		budget.Abort(&term.Error{Kind: term.SolverError, Message: err.Error(), Cause: err})
	}
	return relevant.New(solver, c.factory(work))
}

// prove runs f with a prover for the program, and returns the error that aborted it.
func (c Config) prove(ctx context.Context, s shaped, f func(*prove.Prover)) *term.Error {
	b := budget.New(ctx, c.Limits)
	return b.Try(func() {
		queryWork := max(searchWork, b.Limits.SolverWork/queryShare)
		search := s.theory.Solver(c.start(ctx, queryWork))
		defer search.Close()
		trusted := s.theory.Solver(c.start(ctx, trustedFactor*queryWork))
		defer trusted.Close()
		qualifiers, _ := c.qualifiers(s.program)
		f(&prove.Prover{
			Program: s.program, Info: s.info, Theory: s.theory, Env: c.Env, Qualifiers: qualifiers, Entries: c.Entries, Trace: c.Trace, Lessons: generate.NewLessons(),
			Session: &horn.Session{Budget: b, Solver: search, Limit: b.Limits.SolverWork, QueryLimit: queryWork},
			Trusted: trusted, Modular: arms.Prove,
		})
	})
}
