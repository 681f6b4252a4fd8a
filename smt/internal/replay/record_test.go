package replay

import (
	"context"
	"os"
	"slices"
	"sync"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/builtin"
	"github.com/meettypes/meet/term/syntax"
)

type method uint8

const (
	push method = iota
	pop
	assert
	check
	model
)

type call struct {
	method  method
	formula *smt.Term
	status  smt.Status // what the builtin solver said to a check
}

// A recording is the life of one solver.
type recording struct {
	*builtin.Solver
	file      string
	calls     []call
	nonlinear bool
}

func (r *recording) Push() {
	r.calls = append(r.calls, call{method: push})
	r.Solver.Push()
}

func (r *recording) Pop() {
	r.calls = append(r.calls, call{method: pop})
	r.Solver.Pop()
}

func (r *recording) Assert(formula *smt.Term) {
	r.calls = append(r.calls, call{method: assert, formula: formula})
	r.nonlinear = r.nonlinear || isNonlinear(formula, map[*smt.Term]bool{})
	r.Solver.Assert(formula)
}

func (r *recording) Check(ctx context.Context) (smt.Status, error) {
	status, err := r.Solver.Check(ctx)
	r.calls = append(r.calls, call{method: check, status: status})
	return status, err
}

func (r *recording) Model(ctx context.Context) (*smt.Model, error) {
	r.calls = append(r.calls, call{method: model})
	return r.Solver.Model(ctx)
}

func isNonlinear(t *smt.Term, seen map[*smt.Term]bool) bool {
	if seen[t] {
		return false
	}
	seen[t] = true
	if op, args := t.Op(), t.Args(); op == smt.OpMul && args[0].Op() != smt.OpInt || op == smt.OpDiv || op == smt.OpMod {
		if args[1].Op() != smt.OpInt {
			return true
		}
	}
	return slices.ContainsFunc(t.Args(), func(a *smt.Term) bool { return isNonlinear(a, seen) })
}

// record verifies the files.
func record(t testing.TB, files []string) (all []*recording) {
	var lock sync.Mutex
	for _, file := range files {
		source, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		program, err := syntax.ParseProgram(t.Context(), file, source)
		if err != nil {
			t.Fatal(err)
		}
		config := liquid.Config{Solver: func(context.Context) (smt.Solver, error) {
			lock.Lock()
			defer lock.Unlock()
			all = append(all, &recording{Solver: builtin.New(), file: file})
			return all[len(all)-1], nil
		}}
		if _, err := config.Verify(t.Context(), program); err != nil {
			t.Fatal(err)
		}
	}
	return all
}

// replay makes the calls, in a scope that it closes, and passes each answer to seen.
func (r *recording) replay(t testing.TB, solver smt.Solver, models bool, seen func(recorded, got smt.Status)) {
	solver.Push()
	open, status := 1, smt.Unknown
	for _, c := range r.calls {
		var err error
		switch c.method {
		case push:
			solver.Push()
			open++
		case pop:
			solver.Pop()
			open--
		case assert:
			solver.Assert(c.formula)
		case check:
			status, err = solver.Check(t.Context())
			seen(c.status, status)
		case model:
			if models && status == smt.Sat {
				_, err = solver.Model(t.Context())
			}
		}
		if err != nil {
			t.Fatalf("%s: %v", r.file, err)
		}
	}
	for range open {
		solver.Pop()
	}
}

var corpus []*recording

func recordCorpus(t testing.TB) []*recording {
	if corpus == nil {
		corpus = record(t, testenv.CorpusFiles(t))
	}
	return corpus
}
