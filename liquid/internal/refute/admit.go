// Refinements on main's arguments become a function in the language itself. The
// evaluator then decides them, and symbolic execution solves them, as it does
// any other condition. What cannot be computed, such as an uninterpreted
// function, becomes a term that gets stuck, so that no such input is admitted.

package refute

import (
	"slices"

	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// An admitter writes one test of admission.
type admitter struct {
	arity   int
	globals []string // the top-level names that the test takes first
	names   int
	size    int
	tests   bool // there is something to test
}

// maxTestSize bounds a test, since a predicate may share its parts.
const maxTestSize = 50_000

// A scope maps a name of the program to the test's name for the same value.
type scope struct {
	name, local string
	outer       *scope
}

// admission returns a function that says whether d admits some arguments, or nil
// if it admits all. It takes the values of globals, and then the arguments.
func admission(d demand, arity int) (test term.Term, globals []term.Term) {
	a := &admitter{arity: arity}
	if d.signature != nil {
		test = a.signature(d.signature, 0, nil)
	} else {
		test = a.function(d.value, 0, nil)
	}
	if !a.tests {
		return nil, nil
	}
	for i := arity - 1; i >= 0; i-- {
		test = at.Lambda(hidden("arg", i), test)
	}
	for i := range slices.Backward(a.globals) {
		test = at.Lambda(hidden("global", i), test)
	}
	for _, name := range a.globals {
		globals = append(globals, at.Var(name))
	}
	return test, globals
}

func (a *admitter) fresh() string {
	a.names++
	return hidden("local", a.names)
}

const stuckName = "\x00stuck"

func (a *admitter) stuck() term.Term {
	a.tests = true
	return at.Var(stuckName)
}

func both(p, q term.Term) term.Term   { return &term.And{Left: p, Right: q} }
func either(p, q term.Term) term.Term { return &term.Or{Left: p, Right: q} }

// signature tests the arguments from the i-th on. One arm has to admit them.
func (a *admitter) signature(t types.Type, i int, in *scope) term.Term {
	if i == a.arity {
		return at.Bool(true)
	}
	switch t := t.(type) {
	case *types.Arrow:
		arg := hidden("arg", i)
		return both(a.member(arg, t.Domain, in), a.signature(t.Result, i+1, &scope{t.Param, arg, in}))
	case *types.Intersection:
		var test term.Term = at.Bool(false)
		for _, arm := range t.Members {
			test = either(test, a.signature(arm, i, in))
		}
		return test
	case *types.Refined:
		return a.signature(t.Base, i, in)
	}
	return at.Bool(true)
}

// function tests the arguments from the i-th on against the annotations of f.
func (a *admitter) function(f term.Term, i int, in *scope) term.Term {
	if i == a.arity {
		return at.Bool(true)
	}
	switch f := f.(type) {
	case *term.Annotated:
		return both(a.signature(f.Type, i, in), a.function(f.Term, i, in))
	case *term.Lambda:
		return a.pattern(hidden("arg", i), f.Param, in, func(in *scope) term.Term { return a.function(f.Body, i+1, in) })
	case *term.Function:
		var test term.Term = at.Bool(true)
		for _, c := range f.Cases {
			test = both(test, a.pattern(hidden("arg", i), c.Pattern, in, func(*scope) term.Term { return at.Bool(true) }))
		}
		return test
	}
	return at.Bool(true)
}

// pattern tests the value v against the annotations in p, and then the rest in
// the scope of p's names.
func (a *admitter) pattern(v string, p term.Pattern, in *scope, rest func(*scope) term.Term) term.Term {
	switch p := p.(type) {
	case *term.VarPattern:
		return rest(&scope{p.Name, v, in})
	case *term.AliasPattern:
		return a.pattern(v, p.Pattern, in, func(in *scope) term.Term { return rest(&scope{p.Name, v, in}) })
	case *term.AnnotatedPattern:
		return both(a.member(v, p.Type, in), a.pattern(v, p.Pattern, in, rest))
	case *term.TuplePattern:
		return a.split(v, len(p.Elems), func(parts []string) term.Term {
			for i, elem := range slices.Backward(p.Elems) {
				later := rest
				rest = func(in *scope) term.Term { return a.pattern(parts[i], elem, in, later) }
			}
			return rest(in)
		})
	}
	if hasRefinement(p) {
		return a.stuck()
	}
	for _, name := range term.BoundNames(p) {
		in = &scope{name.Name, stuckName, in}
	}
	return rest(in)
}

// split names the parts of the tuple v for body.
func (a *admitter) split(v string, size int, body func(parts []string) term.Term) term.Term {
	parts, tuple := make([]string, size), &term.TuplePattern{}
	for i := range parts {
		parts[i] = a.fresh()
		tuple.Elems = append(tuple.Elems, &term.VarPattern{Name: parts[i]})
	}
	return &term.Let{Bindings: []*term.Binding{{Pattern: tuple, Value: at.Var(v)}}, Body: body(parts)}
}

// member tests whether the value v has the type t.
func (a *admitter) member(v string, t types.Type, in *scope) term.Term {
	if a.size++; a.size > maxTestSize {
		return a.stuck()
	}
	if !refine.HasRefinement(t) {
		return at.Bool(true)
	}
	a.tests = true
	all := func(ts []types.Type, value func(int) string) term.Term {
		var test term.Term = at.Bool(true)
		for i, t := range ts {
			test = both(test, a.member(value(i), t, in))
		}
		return test
	}
	switch t := t.(type) {
	case *types.Refined:
		return both(a.member(v, t.Base, in), a.predicate(t.Predicate, &scope{t.Name, v, in}))
	case *types.Intersection:
		return all(t.Members, func(int) string { return v })
	case *types.Con:
		switch t.Name {
		case types.TupleName:
			return a.split(v, len(t.Args), func(parts []string) term.Term {
				return all(t.Args, func(i int) string { return parts[i] })
			})
		case types.ListName, types.ArrayName:
			return a.elements(v, t, in)
		}
	}
	return a.stuck()
}

// elements tests each element of the list or array v.
func (a *admitter) elements(v string, t *types.Con, in *scope) term.Term {
	loop, place, elem := a.fresh(), a.fresh(), a.fresh()
	var first, done, current, next term.Term
	if t.Name == types.ListName {
		first, done = at.Var(v), at.Call("=", at.Call("List.length", at.Var(place)), at.Int(0))
		current, next = at.Call("List.hd", at.Var(place)), at.Call("List.tl", at.Var(place))
	} else {
		first, done = at.Int(0), at.Call(">=", at.Var(place), at.Call("Array.length", at.Var(v)))
		current, next = at.Call("Array.get", at.Var(v), at.Var(place)), at.Call("succ", at.Var(place))
	}
	body := either(done, at.Let(elem, current, both(a.member(elem, t.Args[0], in), at.Call(loop, next))))
	return at.LetRec(loop, at.Lambda(place, body), at.Call(loop, first))
}

var operators = map[smt.Op]string{
	smt.OpNot: "not", smt.OpNeg: term.Negate, smt.OpAdd: "+", smt.OpSub: "-", smt.OpMul: "*", smt.OpIff: "=",
	smt.OpEq: "=", smt.OpNe: "<>", smt.OpLt: "<", smt.OpLe: "<=", smt.OpGt: ">", smt.OpGe: ">=",
}

func (a *admitter) predicate(p *smt.Term, in *scope) term.Term {
	if a.size++; a.size > maxTestSize {
		return a.stuck()
	}
	var args []term.Term
	for _, arg := range p.Args() {
		args = append(args, a.predicate(arg, in))
	}
	join := func(x, y term.Term) term.Term { return at.Call(operators[p.Op()], x, y) }
	switch p.Op() {
	case smt.OpInt:
		return &term.Int{Value: p.BigInt()}
	case smt.OpTrue, smt.OpFalse:
		return at.Bool(p.Op() == smt.OpTrue)
	case smt.OpVar:
		return at.Var(a.lookup(p.Name(), in))
	case smt.OpApply:
		if p.Name() != types.Len || len(args) != 1 {
			return a.stuck()
		}
		return at.Call(lengthName, args[0])
	case smt.OpNot, smt.OpNeg:
		return at.Call(operators[p.Op()], args[0])
	case smt.OpIte:
		return at.If(args[0], args[1], args[2])
	case smt.OpImplies:
		return at.If(args[0], args[1], at.Bool(true))
	case smt.OpDiv, smt.OpMod:
		return a.divide(p.Op(), args[0], args[1])
	case smt.OpAnd:
		join = both
	case smt.OpOr:
		join = either
	}
	result := args[0]
	for _, arg := range args[1:] {
		result = join(result, arg)
	}
	return result
}

// divide follows package smt, in which x / 0 is 0 and x mod 0 is x.
func (a *admitter) divide(op smt.Op, dividend, divisor term.Term) term.Term {
	x, y := a.fresh(), a.fresh()
	name, byZero := "/", term.Term(at.Int(0))
	if op == smt.OpMod {
		name, byZero = "mod", at.Var(x)
	}
	result := at.If(at.Call("=", at.Var(y), at.Int(0)), byZero, at.Call(name, at.Var(x), at.Var(y)))
	return at.Let(x, dividend, at.Let(y, divisor, result))
}

func (a *admitter) lookup(name string, in *scope) string {
	for ; in != nil; in = in.outer {
		if in.name == name {
			return in.local
		}
	}
	if !slices.Contains(a.globals, name) {
		a.globals = append(a.globals, name)
	}
	return hidden("global", slices.Index(a.globals, name))
}

// lengthName is the primitive that stands for len, on a list or an array.
const lengthName = "\x00len"
