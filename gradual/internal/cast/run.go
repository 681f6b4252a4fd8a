// Running a program with casts. Each becomes a call of one primitive, with its number.

package cast

import (
	"context"
	"maps"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/types"
)

// primitiveName is no identifier, so no parsed program can hide it.
const primitiveName = "#cast"

// A Runner is a program with casts, ready to run any number of times.
type Runner struct {
	program *core.Program
	hosts   map[string]HostType
	gradual bool // whether dyn plays a part
	casts   []Cast
	// In open, the entry point is cast to dyn, so that it checks its arguments.
	closed, open *term.Program
}

// Runner returns the program in a form that runs. It is the last use of the plan.
func (p *Plan) Runner() *Runner {
	r := &Runner{program: p.program, hosts: p.hosts, gradual: p.casts != nil}
	r.closed = p.Program(r.call)
	r.open = r.closed
	if main := p.program.Lookup("main"); p.bound[main] != nil {
		at := term.At(main.At.Location())
		cast := r.call(Cast{Source: at.Var("main"), From: p.bound[main], To: dyn}, at.Var("main"))
		r.open = &term.Program{Decls: append(slices.Clip(r.closed.Decls), at.Define("main", cast))}
		return r
	}
	for _, d := range slices.Backward(p.program.Decls) {
		if _, ok := d.Source.(*term.Expression); ok && r.gradual {
			p.Narrow(d, dyn)
			r.open = p.Program(r.call)
			break
		}
	}
	return r
}

func (r *Runner) call(c Cast, t term.Term) term.Term {
	if c.Compares { // the evaluator does that check, in the library too
		return t
	}
	r.casts = append(r.casts, c)
	at := term.At(c.Source.Location())
	// The evaluator names the function of each call in an error, unless it is annotated.
	unnamed := &term.Annotated{Span: term.Span(at), Term: at.Var(primitiveName), Type: dyn}
	return at.Apply(unnamed, at.Int(int64(len(r.casts)-1)), t)
}

// Run runs the program under c.
func (r *Runner) Run(ctx context.Context, c eval.Config, args []eval.Value) (eval.Value, error) {
	m := newMachine(budget.New(ctx, c.Limits), r)
	primitives := map[string]eval.Primitive{primitiveName: {Arity: 2, Func: func(args []eval.Value) (eval.Value, error) {
		number, _ := args[0].Int64()
		return m.guarded(func() eval.Value { return m.run(&r.casts[number], args[1]) })
	}}}
	maps.Copy(primitives, c.Primitives)
	c.Env, c.Primitives = r.program.Env, primitives
	p := r.closed
	if len(args) > 0 {
		p = r.open
	}
	v, err := c.Run(ctx, p, args...)
	defer m.finish()
	if failure, ok := err.(*term.Error); ok && r.gradual && failure.Kind == term.TypeError && failure.Code == term.Mismatch {
		failure.Kind = term.BlameError // dyn values of different types were compared
	}
	if err == nil && r.gradual && r.program.State {
		err = readViews(v)
	}
	if err != nil {
		return eval.Value{}, err
	}
	if tagged, ok := v.Data().(*opaque); ok {
		v = tagged.value
	}
	return v, nil
}

// readViews reads what a result's views show, so that none has a wrong part that is
// never blamed. The result may be cyclic, so it stops after many parts.
func readViews(v eval.Value) error {
	const most = 1 << 20
	all := []eval.Value{v}
	for i := 0; i < len(all); i++ {
		base, lens := all[i].Viewed()
		place := 0
		for part := range base.Elems() {
			if lens != nil {
				var err error
				part, err = lens.Read(place, part)
				if err != nil {
					return err
				}
			}
			all, place = append(all, part), place+1
			if len(all) == most {
				return nil
			}
		}
		if _, inner := base.Viewed(); inner != nil {
			all = append(all, base)
		}
	}
	return nil
}

// run makes one of the program's casts.
func (m *machine) run(c *Cast, v eval.Value) eval.Value {
	l, to := label{Cast: c}, m.lower(c.To)
	if c.Members == nil {
		return m.cast(l, v, m.lower(c.From), to)
	}
	var members []option
	for _, member := range types.Members(c.Members) {
		low := m.lower(member)
		members = append(members, option{low, low})
	}
	return m.choose(choice{label: l, function: v, options: members, whole: to, rest: to})
}
