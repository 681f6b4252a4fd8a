package smttest_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin"
	"github.com/meettypes/meet/smt/smttest"
)

func ExampleTestSolver() {
	fmt.Println(smttest.TestSolver(context.Background(), builtin.Config{}.Start))
	// Output: <nil>
}

type forgetsPop struct{ smt.Solver }

func (forgetsPop) Pop() {}

type emptyModel struct{ smt.Solver }

func (emptyModel) Model(context.Context) (*smt.Model, error) { return new(smt.Model), nil }

type neverKnows struct{ smt.Solver }

func (neverKnows) Check(context.Context) (smt.Status, error) { return smt.Unknown, nil }

type ignoresContext struct{ smt.Solver }

func (s ignoresContext) Check(context.Context) (smt.Status, error) {
	return s.Solver.Check(context.Background())
}

type rewrites struct {
	smt.Solver
	node func(*smt.Term) *smt.Term
}

func (s rewrites) Assert(formula *smt.Term) {
	done := map[*smt.Term]*smt.Term{nil: nil}
	var rewrite func(*smt.Term) *smt.Term
	rewrite = func(t *smt.Term) *smt.Term {
		if _, ok := done[t]; !ok {
			var args []*smt.Term
			for _, a := range t.Args() {
				args = append(args, rewrite(a))
			}
			done[t] = s.node(t.WithArgs(args...))
		}
		return done[t]
	}
	s.Solver.Assert(rewrite(formula))
}

func unsignedRemainder(t *smt.Term) *smt.Term {
	if t.Op() != smt.OpMod {
		return t
	}
	return smt.Ite(smt.Lt(t, smt.Int(0)), smt.Add(t, t.Args()[1]), t)
}

func cutAtNUL(t *smt.Term) *smt.Term {
	if name, _, cut := strings.Cut(t.Name(), "\x00"); cut {
		return smt.Apply(name, t.Sort(), t.Args()...)
	}
	return t
}

func TestPlantedBugsAreFound(t *testing.T) {
	for want, plant := range map[string]func(smt.Solver) smt.Solver{
		"scopes: got unsat, want sat":                   func(s smt.Solver) smt.Solver { return forgetsPop{s} },
		"the model does not satisfy":                    func(s smt.Solver) smt.Solver { return emptyModel{s} },
		"modus ponens: got unknown":                     func(s smt.Solver) smt.Solver { return neverKnows{s} },
		"cancellation: got unknown, want the context's": func(s smt.Solver) smt.Solver { return ignoresContext{s} },
		"-7 divided by 2: got unsat":                    func(s smt.Solver) smt.Solver { return rewrites{s, unsignedRemainder} },
		"names: got unsat":                              func(s smt.Solver) smt.Solver { return rewrites{s, cutAtNUL} },
	} {
		err := smttest.TestSolver(t.Context(), func(context.Context) (smt.Solver, error) {
			return plant(builtin.Config{MaxWork: 100_000}.New()), nil
		})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want a failure with %q, got %v", want, err)
		}
	}
}

func TestNilFactory(t *testing.T) {
	if smttest.TestSolver(t.Context(), nil) == nil {
		t.Error("no error")
	}
}
