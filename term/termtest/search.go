// A law is tried on samples, on arbitrary terms, and on samples with one part
// swapped for another, which are the likeliest to be wrongly accepted; so are
// samples made without the value restriction. Small terms come first. A failure
// is shrunk first through its tape, which keeps a sample's typing true, and then
// as a term, with the kit's own inference to give each smaller term its typing.

package termtest

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest/internal/plan"
	"github.com/meettypes/meet/term/termtest/internal/reference"
	"github.com/meettypes/meet/term/termtest/internal/rewrite"
	"github.com/meettypes/meet/types"
)

const defaultCases = 500

type law struct {
	name  string
	typed bool // the test needs a typing with its term
	test  func(*trial, Sample) (problem string)
}

// A trial is one law's run.
type trial struct {
	Laws
	law
	ctx     context.Context
	fault   string // it panicked on the present term, or gave a malformed typing
	limited error  // it, or the law, reached a limit on the present term
}

func (l Laws) search(ctx context.Context, law law) error {
	switch err := l.Language.validate(); {
	case err != nil:
		return err
	case (l.Infer == nil) == (l.InferAll == nil):
		return errors.New("termtest: set one of Infer and InferAll")
	case l.Cases < 0:
		return fmt.Errorf("termtest: Cases is %d, and must not be negative", l.Cases)
	case l.Cases == 0:
		l.Cases = defaultCases
	}
	t := &trial{Laws: l, law: law, ctx: ctx}
	limited := 0
	for c := range t.cases {
		problem := t.try(c.Sample)
		if t.limited != nil {
			limited++
		}
		switch {
		case ctx.Err() != nil:
			return fmt.Errorf("termtest: stopped at %s: %w", term.Format(c.Term), ctx.Err())
		case problem != "" && c.source == nil:
			return &Counterexample{Law: t.name, Term: c.Term, Problem: problem}
		case problem != "":
			return t.shrink(c.source, c.tape, c.Sample, problem)
		case limited > l.Cases/10:
			return fmt.Errorf("termtest: over a tenth of the terms reach a limit, such as %s: %w", term.Format(c.Term), t.limited)
		}
	}
	return ctx.Err()
}

// A testCase has no source if it is one of the smallest terms.
type testCase struct {
	Sample
	size   int
	source source
	tape   plan.Tape
}

// cases yields the smallest terms, and then random ones in batches, each in order of size.
func (t *trial) cases(yield func(testCase) bool) {
	const smallestSize, fewest, batchSize = 7, 7, 100
	small := smallest(smallestSize)
	for _, u := range small[:min(len(small), max(t.Cases/2, fewest))] {
		if s, ok := t.admit(u); ok && !yield(testCase{Sample: s}) {
			return
		}
	}
	sources := []source{t.sample, t.arbitrary, t.nearMiss}
	if t.Language.features().stateful() && t.Language.System != Liquid {
		sources = append(sources, t.unrestricted)
	}
	tapes, seeds := t.Language.tapes(), rand.NewPCG(uint64(t.Seed), 0)
	var batch []testCase
	for i, left := 0, t.Cases; left > 0 && t.ctx.Err() == nil; i++ {
		source, tape := sources[i%len(sources)], tapes.Example(int(seeds.Uint64()>>33))
		if s, ok := source(tape); ok {
			batch, left = append(batch, testCase{s, rewrite.Size(s.Term), source, tape}), left-1
		}
		if len(batch) < batchSize && left > 0 {
			continue
		}
		slices.SortStableFunc(batch, func(a, b testCase) int { return a.size - b.size })
		for _, c := range batch {
			if !yield(c) {
				return
			}
		}
		batch = batch[:0]
	}
}

// A source makes a case from a tape, unless what it makes does not suit the law.
type source func(plan.Tape) (Sample, bool)

func (t *trial) sample(tape plan.Tape) (Sample, bool) { return t.Language.sample(tape), true }

func (t *trial) arbitrary(tape plan.Tape) (Sample, bool) { return t.admit(t.Language.arbitrary(tape)) }

func (t *trial) unrestricted(tape plan.Tape) (Sample, bool) {
	return t.admit(derivedSample(t.Language.features()|unrestricted, tape).Term)
}

func (t *trial) nearMiss(tape plan.Tape) (Sample, bool) {
	whole := t.Language.sample(tape).Term
	parts := rewrite.Parts(whole)
	_, root := tape.Tree()
	return t.admit(rewrite.Changes{Old: plan.Among(root, parts...), New: plan.Among(root, parts...)}.Copy(whole))
}

// admit makes a case of a term, if it is in the language and any typing that the
// law needs can be found.
func (t *trial) admit(u term.Term) (Sample, bool) {
	open := !t.Language.features().has(FreeNames) && unbound(u) != nil
	if open || t.validate(u, term.Limits{}) != nil {
		return Sample{}, false
	}
	if !t.typed || t.Language.System == Liquid {
		return Sample{Term: u}, !t.typed
	}
	typing, err := reference.Rules{ML: t.Language.System == ML, Stateful: t.Language.features().stateful()}.Infer(u)
	return Sample{u, typing}, err == nil
}

func (t *trial) validate(u term.Term, limits term.Limits) error {
	return term.ValidateProgram(t.ctx, t.Language.Program(u), nil, limits)
}

// try returns what is wrong with a case, or "".
func (t *trial) try(s Sample) string {
	if t.fault, t.limited = "", nil; t.ctx.Err() != nil {
		return ""
	}
	problem := t.test(t, s)
	switch {
	case t.limited != nil || t.ctx.Err() != nil:
		return ""
	case t.fault != "":
		return t.fault
	}
	return problem
}

var errNoTyping = errors.New("no typing")

// infer calls the function under test. It returns some typings, or an error.
func (t *trial) infer(u term.Term) (typings []types.Typing, err error) {
	defer func() {
		if r := recover(); r != nil {
			t.fault, typings, err = fmt.Sprintf("panic: %v", r), nil, errNoTyping
		}
	}()
	if t.Infer != nil {
		typings = make([]types.Typing, 1)
		typings[0], err = t.Infer(t.ctx, u)
	} else if typings, err = t.InferAll(t.ctx, u); err == nil && len(typings) == 0 {
		err = errNoTyping
	}
	if e, ok := errors.AsType[*term.Error](err); ok && e.Kind == term.LimitError {
		t.limited = err
	}
	if err != nil {
		return nil, err
	}
	for _, typing := range typings {
		for _, typ := range append(slices.Collect(maps.Values(typing.Context)), typing.Type) {
			if err := t.validate(&term.Annotated{Term: at.Unit(), Type: typ}, term.Limits{Depth: 10_000}); err != nil {
				t.fault = "the inferred typing is malformed or cyclic: " + err.Error()
				return nil, err
			}
		}
	}
	return typings, nil
}

// shrink makes a failing case small. If the context ends, it stops where it is.
func (t *trial) shrink(source source, tape plan.Tape, s Sample, problem string) *Counterexample {
	fails := func(smaller Sample, ok bool) bool {
		if !ok || rewrite.Size(smaller.Term) > rewrite.Size(s.Term) {
			return false
		}
		p := t.try(smaller)
		if p != "" {
			s, problem = smaller, p
		}
		return p != ""
	}
	tried := map[string]bool{} // many tapes give one term
	descend(t.ctx, tape, plan.Tape.Smaller, func(tape plan.Tape) bool {
		smaller, ok := source(tape)
		if !ok || tried[smaller.String()] {
			return false
		}
		failed := smaller.String() == s.String() || fails(smaller, ok)
		tried[smaller.String()] = !failed
		return failed
	})
	leaves := []term.Term{at.Lambda("x", at.Var("x"))}
	if t.Language.features().has(Literals) {
		leaves = []term.Term{at.Int(0), at.Bool(true), leaves[0]}
	}
	smaller := func(u term.Term) iter.Seq[term.Term] { return rewrite.Smaller(u, leaves...) }
	descend(t.ctx, s.Term, smaller, func(u term.Term) bool { return fails(t.admit(u)) })
	fails(t.admit(tidy(s.Term)))
	return &Counterexample{Law: t.name, Term: s.Term, Problem: problem}
}

// descend moves to the first smaller value that it accepts, until there is none.
func descend[T any](ctx context.Context, value T, smaller func(T) iter.Seq[T], accept func(T) bool) {
	for moved := true; moved; {
		moved = false
		for candidate := range smaller(value) {
			if ctx.Err() != nil {
				return
			}
			if moved = accept(candidate); moved {
				value = candidate
				break
			}
		}
	}
}

// tidy gives a term the usual names, in order.
func tidy(t term.Term) term.Term {
	fresh, free := supply(freeNames...), map[string]string{}
	for _, name := range unbound(t) {
		if free[name] = fresh(); len(free) > len(freeNames) {
			return t
		}
	}
	return rewrite.Changes{Bound: supply(boundNames...), Free: free}.Copy(t)
}
