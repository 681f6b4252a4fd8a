// Checking an expression: cel-go parses it, and meet's gradual engine types it.

package main

import (
	"context"
	"errors"
	"maps"

	"cel.dev/cel-go/common"
	"cel.dev/cel-go/common/ast"
	"cel.dev/cel-go/parser"
	"github.com/meettypes/meet/gradual"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// An expression has been parsed, and its macros expanded.
type expression struct {
	*ast.AST
	source common.Source
}

func parse(text string) (expression, error) {
	p, err := parser.NewParser(parser.Macros(parser.AllMacros...))
	if err != nil {
		return expression{}, err
	}
	source := common.NewTextSource(text)
	tree, errs := p.Parse(source)
	if len(errs.GetErrors()) > 0 {
		return expression{}, errors.New(errs.ToDisplayString())
	}
	return expression{tree, source}, nil
}

// declarations give the types of variables, and of functions by their primitives' names.
type declarations map[string]types.Type

// with returns the environment for meet, with some more declarations.
func (e environment) with(more declarations) *term.Env {
	primitives := maps.Clone(e.primitives)
	maps.Copy(primitives, more)
	return &term.Env{Types: hostTypes, Primitives: primitives, NoPrelude: true}
}

// A checker types expressions as CEL does. It can serve many goroutines.
type checker struct{ engine gradual.Config }

func newChecker(declared declarations) checker {
	env := standard.with(declared)
	env.Closed, env.Eager = true, true
	return checker{gradual.Config{Env: env}}
}

// check returns the type of x.
func (c checker) check(ctx context.Context, x expression) (types.Type, error) {
	result, err := c.infer(ctx, x, nil)
	if err != nil {
		return nil, err
	}
	return result.Typing.Type, nil
}

// infer returns the typing of x. If terms is not nil, it gets those of the parts of x.
func (c checker) infer(ctx context.Context, x expression, terms map[int64]term.Term) (*gradual.Result, error) {
	l := lowerer{declared: c.engine.Env.Primitives, terms: terms}
	for result, err := range c.engine.Infer(ctx, l.lower(x.Expr())) {
		if err != nil {
			return nil, &typeError{x, term.Errors(err)[0]}
		}
		return result, nil // eager calls leave only one
	}
	panic("Infer yields a typing or an error")
}
