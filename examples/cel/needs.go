// What the environment must provide. With its variables left free and its calls not
// eager, an expression has a principal typing for each way of choosing its overloads,
// and that typing's context is a set of declarations. A selection asks for a record with
// that field and any others. Each set is then confirmed by checking the expression in it.

package main

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/meettypes/meet/gradual"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// readings are tried in turn, until one has an answer.
var readings = []struct {
	environment
	records bool
}{{strict, true}, {strict, false}, {standard, true}, {standard, false}}

// needs yields each set of further declarations with which x is well typed, or one error.
func needs(ctx context.Context, x expression, declared declarations) iter.Seq2[declarations, error] {
	return func(yield func(declarations, error) bool) {
		seen := map[string]bool{}
		for _, reading := range readings {
			env := reading.with(declared)
			l := lowerer{declared: env.Primitives, open: true, records: reading.records}
			for result, err := range (gradual.Config{Env: env}).Infer(ctx, l.lower(x.Expr())) {
				if err != nil {
					if cause := term.Errors(err)[0]; cause.Kind == term.LimitError {
						yield(nil, cause)
						return
					}
					break
				}
				needed := declarations(result.Typing.Context)
				if seen[needed.String()] || !needed.suffice(ctx, x, declared) {
					continue
				}
				seen[needed.String()] = true
				if !yield(needed, nil) || len(needed) == 0 {
					return
				}
			}
			if len(seen) > 0 {
				return
			}
		}
		yield(dynamic(ctx, x, declared))
	}
}

func (d declarations) suffice(ctx context.Context, x expression, declared declarations) bool {
	_, err := newChecker(declared.and(d)).check(ctx, x)
	return err == nil
}

// dynamic is the last resort: it declares as dyn each variable that the checker misses.
// An error that is left is the expression's own.
func dynamic(ctx context.Context, x expression, declared declarations) (declarations, error) {
	needed := declarations{}
	for {
		_, err := newChecker(declared.and(needed)).check(ctx, x)
		cause, _ := errors.AsType[*term.Error](err)
		if cause == nil || cause.Code != term.UnboundName || !isVariable(cause.Name) {
			return needed, err
		}
		needed[cause.Name] = dyn
	}
}

func isVariable(primitive string) bool { return !strings.ContainsAny(primitive, "({") }

// and returns d with more declarations, whose type parameters become opaque and whose
// records have no other fields.
func (d declarations) and(more declarations) declarations {
	all := declarations{}
	maps.Copy(all, d)
	for name, t := range more {
		all[name] = ground(t)
	}
	return all
}

func ground(t types.Type) types.Type {
	all := func(ts []types.Type) (grounded []types.Type) {
		for _, t := range ts {
			grounded = append(grounded, ground(t))
		}
		return grounded
	}
	switch t := t.(type) {
	case *types.Var:
		return opaque
	case *types.Con:
		return named(t.Name, all(t.Args)...)
	case *types.Arrow:
		return fn(ground(t.Domain), ground(t.Result))
	case *types.Intersection:
		return types.Intersect(all(t.Members)...)
	case *types.Record:
		closed := &types.Record{}
		for _, f := range t.Fields {
			closed.Fields = append(closed.Fields, types.Field{Label: f.Label, Type: ground(f.Type)})
		}
		return closed
	}
	return t
}

// String returns the declarations in the order of their names.
func (d declarations) String() string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(d)) {
		f, isFunction := calleeOf(name)
		if !isFunction {
			parts = append(parts, name+": "+generic.Format(d[name]))
			continue
		}
		for _, overload := range types.Members(d[name]) {
			params, result := signature(overload)
			parts = append(parts, fmt.Sprintf("%s -> %s", application(generic, f.name, f.isMethod, params), generic.Format(result)))
		}
	}
	return strings.Join(parts, ", ")
}
