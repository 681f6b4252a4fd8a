// Each Go function becomes a curried function that returns its results as a
// tuple. A slice becomes an array: both are references, so aliasing carries
// over, and with neither slicing nor append a slice's length never changes. To
// check a function, it is made the main of a program that defines its callees.

package main

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/meettypes/meet/term"
	meet "github.com/meettypes/meet/types"
)

// A lowered is a package.
type lowered struct {
	positions *token.FileSet
	info      *types.Info
	functions []*function
	byObject  map[types.Object]*function

	names map[types.Object]string
	taken map[string]bool
	// hazards says what can go wrong at a position, and calls who is called there.
	hazards, calls map[term.Span]string
}

// A function is a Go function, and the state of its lowering.
type function struct {
	*lowered
	decl      *ast.FuncDecl
	signature *types.Signature
	name      string

	code    term.Term
	callees []*function
	refusal *term.Error // the first thing that could not be lowered
	targets []target    // of break and continue, innermost last
}

// nowhere builds the terms that stand for nothing in the Go file.
var nowhere term.At

func lower(positions *token.FileSet, info *types.Info, files []*ast.File) *lowered {
	p := &lowered{
		positions: positions, info: info, byObject: map[types.Object]*function{},
		names: map[types.Object]string{}, taken: map[string]bool{"main": true},
		hazards: map[term.Span]string{}, calls: map[term.Span]string{},
	}
	for _, file := range files {
		for _, decl := range file.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok {
				object := info.Defs[decl.Name]
				f := &function{lowered: p, decl: decl, signature: object.Type().(*types.Signature), name: p.nameOf(object)}
				p.functions, p.byObject[object] = append(p.functions, f), f
			}
		}
	}
	for _, f := range p.functions {
		f.code = f.lambda()
	}
	return p
}

func (p *lowered) span(n ast.Node) term.Span {
	start, end := p.positions.Position(n.Pos()), p.positions.Position(n.End())
	return term.Span{
		File:  start.Filename,
		Start: term.Pos{Line: int32(start.Line), Column: int32(start.Column)},
		End:   term.Pos{Line: int32(end.Line), Column: int32(end.Column)},
	}
}

func (p *lowered) at(n ast.Node) term.At { return term.At(p.span(n)) }

// fresh returns a name that hides no other, and none of the prelude's.
func (p *lowered) fresh(hint string) string {
	name := hint
	if p.taken[name] || new(term.Env).Primitive(name) != nil {
		name = fmt.Sprint(hint, "'", len(p.taken))
	}
	p.taken[name] = true
	return name
}

// nameOf gives each Go object its own name, which takes care of shadowing.
func (p *lowered) nameOf(object types.Object) string {
	if p.names[object] == "" {
		p.names[object] = p.fresh(object.Name())
	}
	return p.names[object]
}

// refuse notes that a construct cannot be lowered, and returns a placeholder.
func (f *function) refuse(n ast.Node, what string) term.Term {
	at := f.span(n)
	if r := f.refusal; r == nil || at.Start.Line < r.Span.Start.Line {
		f.refusal = term.Errorf(term.UnsupportedError, at, "%s is not supported", what)
	}
	return nowhere.Unit()
}

// typ returns the counterpart of a Go type, and its zero value.
func (f *function) typ(n ast.Node, t types.Type) (meet.Type, term.Term) {
	switch t := types.Unalias(types.Default(t)).(type) {
	case *types.Basic:
		switch t.Kind() {
		case types.Int:
			return meet.Int(), nowhere.Int(0)
		case types.Bool:
			return meet.Bool(), nowhere.Bool(false)
		}
	case *types.Slice:
		elem, zero := f.typ(n, t.Elem())
		return meet.Array(elem), nowhere.Call("Array.make", nowhere.Int(0), zero)
	}
	return meet.Unit(), f.refuse(n, "the type "+types.TypeString(types.Default(t), (*types.Package).Name))
}

func (f *function) zero(n ast.Node, t types.Type) term.Term {
	_, zero := f.typ(n, t)
	return zero
}

func (f *function) lambda() term.Term {
	switch name := f.decl.Name; {
	case f.decl.Recv != nil:
		return f.refuse(name, "a method")
	case f.decl.Body == nil:
		return f.refuse(name, "a function without a body")
	case f.signature.TypeParams() != nil:
		return f.refuse(name, "a generic function")
	case f.signature.Variadic():
		return f.refuse(name, "a variadic function")
	}
	params := []term.Pattern{}
	for v := range f.signature.Params().Variables() {
		t, _ := f.typ(f.decl.Name, v.Type())
		params = append(params, &term.AnnotatedPattern{Pattern: &term.VarPattern{Name: f.parameter(v)}, Type: t})
	}
	body := f.block(f.decl.Body.List, f.namedResults)
	for v := range f.signature.Results().Variables() {
		body = nowhere.Let(f.parameter(v), f.zero(f.decl.Name, v.Type()), body)
	}
	return lambda(params, body)
}

// parameter is nameOf for a parameter or result, which may have no name in Go.
func (f *function) parameter(v *types.Var) string {
	if f.names[v] == "" && (v.Name() == "" || v.Name() == "_") {
		f.names[v] = f.fresh("unnamed")
	}
	return f.nameOf(v)
}

// namedResults is a return without operands.
func (f *function) namedResults() term.Term {
	var results []term.Term
	for v := range f.signature.Results().Variables() {
		results = append(results, nowhere.Var(f.parameter(v)))
	}
	return tuple(results)
}

// program returns a program whose main is f. Its definitions are the groups of
// functions that call each other, callees first.
func (p *lowered) program(f *function) (*term.Program, error) {
	needed := append([]*function{f}, f.reachable()...)
	for _, g := range needed {
		if g.refusal != nil {
			return nil, g.refusal
		}
	}
	program := &term.Program{}
	defined := map[*function]bool{}
	var define func(g *function)
	define = func(g *function) {
		if defined[g] {
			return
		}
		reached := g.reachable()
		group := &term.Definition{Span: p.span(g.decl), Rec: slices.Contains(reached, g)}
		members := slices.DeleteFunc(slices.Clone(reached), func(h *function) bool { return h == g || !slices.Contains(h.reachable(), g) })
		for _, h := range append(members, g) {
			defined[h] = true
			group.Bindings = append(group.Bindings, &term.Binding{Pattern: &term.VarPattern{Name: h.name}, Value: h.code})
		}
		for _, h := range reached {
			define(h)
		}
		program.Decls = append(program.Decls, group)
	}
	define(f)
	program.Decls = append(program.Decls, nowhere.Define("main", nowhere.Var(f.name)))
	return program, nil
}

// reachable returns the functions that f calls, at any remove.
func (f *function) reachable() (all []*function) {
	seen := map[*function]bool{}
	for pending := slices.Clone(f.callees); len(pending) > 0; pending = pending[1:] {
		if g := pending[0]; !seen[g] {
			seen[g], all, pending = true, append(all, g), append(pending, g.callees...)
		}
	}
	return all
}

// lambda returns a function of the parameters, or of () if there are none.
func lambda(params []term.Pattern, body term.Term) term.Term {
	if len(params) == 0 {
		params = []term.Pattern{nowhere.Unit()}
	}
	for _, param := range slices.Backward(params) {
		body = &term.Lambda{Param: param, Body: body}
	}
	return body
}

// call is the counterpart of lambda.
func call(at term.At, name string, args []term.Term) term.Term {
	if len(args) == 0 {
		return at.Call(name, at.Unit())
	}
	return at.Call(name, args...)
}

func tuple(elems []term.Term) term.Term {
	switch len(elems) {
	case 0:
		return nowhere.Unit()
	case 1:
		return elems[0]
	}
	return &term.Tuple{Elems: elems}
}

// bind is the counterpart of tuple: it names the parts of value, one or more.
func bind(names []string, value, body term.Term) term.Term {
	if len(names) == 1 {
		return nowhere.Let(names[0], value, body)
	}
	return &term.Let{Bindings: []*term.Binding{{Pattern: &term.TuplePattern{Elems: patterns(names)}, Value: value}}, Body: body}
}

func patterns(names []string) (all []term.Pattern) {
	for _, name := range names {
		all = append(all, &term.VarPattern{Name: name})
	}
	return all
}

func uses(names []string) (all []term.Term) {
	for _, name := range names {
		all = append(all, nowhere.Var(name))
	}
	return all
}

// temporaries returns n fresh names.
func (p *lowered) temporaries(n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = p.fresh("value")
	}
	return names
}
