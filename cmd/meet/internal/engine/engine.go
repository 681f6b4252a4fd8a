package engine

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/stdlib"
	"github.com/meettypes/meet/types"
)

// An Engine infers the types of a program.
type Engine struct {
	Name    string
	Summary string
	// Infer returns the names that have a type, and the errors of the others.
	Infer func(ctx context.Context, o Options, p *term.Program) ([]Binding, error)
}

// Options holds what the engines' Configs do.
type Options struct {
	Limits term.Limits
	Trace  func(term.Step)
	// These are for the rank-2 engines.
	Closed, State bool
	// These are for the liquid engine.
	Solver smt.Factory
	Paper  bool
}

// library is shared by all the programs of one run, which then parse it once.
var library = stdlib.Library()

// ClosedEnv returns the Env of a whole program, which has the library.
func ClosedEnv() *term.Env {
	return &term.Env{Library: library, Closed: true, State: term.StatefulIfUsed}
}

// Env returns the Env for the rank-2 engines. In an open program the library has
// only its operators, and other names stay free.
func (o Options) Env() *term.Env {
	env := ClosedEnv()
	if !o.Closed {
		env.Library, env.Closed = stdlib.Operators(), false
	}
	if o.State {
		env.State = term.Stateful
	}
	return env
}

// A Binding is a top-level name or a bare expression.
type Binding struct {
	Name string
	Span term.Span
	// Typings may return some typings together with an error.
	Typings func(context.Context) ([]Typing, error)
	// Warnings are those that the engine has not reported in another way.
	Warnings term.ErrorList
}

// A Typing is one answer for a binding.
type Typing struct {
	types.Typing
	Liquid     bool // the members of the type are arms
	CutShort   bool
	Derivation func(context.Context) (*term.Derivation, error)
}

// single returns a binding with one typing.
func single(name string, at term.Span, t Typing) Binding {
	return Binding{Name: name, Span: at, Typings: func(context.Context) ([]Typing, error) { return []Typing{t}, nil }}
}

func convert[From, To any](results []From, f func(From) To) []To {
	converted := make([]To, len(results))
	for i, r := range results {
		converted[i] = f(r)
	}
	return converted
}

// All returns the engines, the default first.
func All() []*Engine { return []*Engine{Liquid, Rank2, SetUnify, Gradual, ML} }

// Names returns the names of the engines.
func Names() []string {
	var names []string
	for _, e := range All() {
		names = append(names, e.Name)
	}
	return names
}

// Named returns the engine of that name.
func Named(name string) (*Engine, error) {
	names := Names()
	if i := slices.Index(names, name); i >= 0 {
		return All()[i], nil
	}
	return nil, fmt.Errorf("the engines are %s", strings.Join(names, ", "))
}
