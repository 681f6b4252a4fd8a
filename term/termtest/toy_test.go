package termtest_test

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest"
	"github.com/meettypes/meet/types"
)

// A toy is rank-2 inference for the lambda calculus with literals, as a user
// might write it, with switches that plant bugs.
type toy struct {
	noOccursCheck  bool
	sharedArgument bool // one typing of the argument must fit all the members
	oneTypeForUses bool // a parameter's uses get one type wherever they can
	outerNameWins  bool // a parameter does not hide another of its name

	count int
	open  map[string]int // how many functions with this parameter are open
}

var toyLanguage = termtest.Language{Without: termtest.Everything &^ (termtest.Literals | termtest.FreeNames)}

func (y toy) infer(_ context.Context, t term.Term) (types.Typing, error) {
	y.open = map[string]int{}
	return y.term(t)
}

func (y *toy) fresh() types.Type {
	y.count++
	return &types.Var{Name: fmt.Sprint("t", y.count)}
}

func (y *toy) term(t term.Term) (types.Typing, error) {
	switch t := t.(type) {
	case *term.Int:
		return types.Typing{Type: types.Int()}, nil
	case *term.Bool:
		return types.Typing{Type: types.Bool()}, nil
	case *term.Var:
		a := y.fresh()
		return types.Typing{Context: map[string]types.Type{t.Name: a}, Type: a}, nil
	case *term.Lambda:
		return y.lambda(t.Param.(*term.VarPattern).Name, t.Body)
	}
	return y.apply(t.(*term.App))
}

func (y *toy) lambda(name string, body term.Term) (types.Typing, error) {
	y.open[name]++
	typing, err := y.term(body)
	y.open[name]--
	domain := typing.Context[name]
	if domain == nil || y.outerNameWins && y.open[name] > 0 {
		domain = y.fresh()
	} else {
		delete(typing.Context, name)
	}
	typing.Type = types.Func(domain, typing.Type)
	if y.oneTypeForUses {
		if merged, err := y.solve(typing, [][2]types.Type{{domain, y.fresh()}}); err == nil {
			typing = merged
		}
	}
	return typing, err
}

func (y *toy) apply(t *term.App) (types.Typing, error) {
	f, err := y.term(t.Func)
	if err != nil {
		return f, err
	}
	arg, err := y.term(t.Arg)
	if err != nil {
		return arg, err
	}
	var equations [][2]types.Type
	arrow, ok := f.Type.(*types.Arrow)
	if !ok {
		arrow = &types.Arrow{Domain: y.fresh(), Result: y.fresh()}
		equations = append(equations, [2]types.Type{f.Type, arrow})
	}
	result := types.Typing{Context: map[string]types.Type{}, Type: arrow.Result}
	join(result, f)
	for _, member := range types.Members(arrow.Domain) {
		renaming := types.Substitution{}
		for _, v := range arg.FreeVars() {
			if !y.sharedArgument {
				renaming[v] = y.fresh()
			}
		}
		copied := renaming.ApplyTyping(arg)
		join(result, copied)
		equations = append(equations, [2]types.Type{member, copied.Type})
	}
	return y.solve(result, equations)
}

func join(into, from types.Typing) {
	for name, need := range from.Context {
		if old := into.Context[name]; old != nil {
			need = types.Intersect(old, need)
		}
		into.Context[name] = need
	}
}

// solve is Robinson's unification. It equates the members of an intersection.
func (y *toy) solve(typing types.Typing, equations [][2]types.Type) (types.Typing, error) {
	for steps := 0; len(equations) > 0; steps++ {
		a, b := equations[0][0], equations[0][1]
		equations = equations[1:]
		if _, ok := b.(*types.Var); ok && len(types.Members(a)) == 1 || len(types.Members(b)) > 1 {
			a, b = b, a
		}
		v, isVar := a.(*types.Var)
		f, _ := a.(*types.Arrow)
		g, _ := b.(*types.Arrow)
		switch {
		case y.noOccursCheck && steps > 60:
			return typing, errors.New("unification does not end")
		case len(types.Members(a)) > 1:
			for _, m := range types.Members(a) {
				equations = append(equations, [2]types.Type{m, b})
			}
		case isVar && types.Equal(a, b):
		case isVar && !y.noOccursCheck && slices.Contains(types.FreeVars(b), *v):
			return typing, errors.New("a type would contain itself")
		case isVar:
			if types.Rank(b) > 0 {
				b = types.Func(y.fresh(), y.fresh())
				equations = append(equations, [2]types.Type{b, g})
			}
			s := types.Substitution{*v: b}
			typing = s.ApplyTyping(typing)
			for i, e := range equations {
				equations[i] = [2]types.Type{s.Apply(e[0]), s.Apply(e[1])}
			}
		case f != nil && g != nil:
			equations = append(equations, [2]types.Type{f.Domain, g.Domain}, [2]types.Type{f.Result, g.Result})
		case !types.Equal(a, b):
			return typing, errors.New("two types clash")
		}
	}
	return typing, nil
}
