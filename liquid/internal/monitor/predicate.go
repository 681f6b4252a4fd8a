// A predicate is run as a program would run it: by calling the prelude's operators
// and the program's measures. So symbolic execution follows it, and solves it, like
// any other condition. It follows package smt in that x / 0 is 0 and x mod 0 is x,
// and in that a character is its code.

package monitor

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/types"
)

// A scope has the values of a type's own names, and of the local ones around it.
type scope struct {
	name  string
	value eval.Value
	outer *scope
}

// emptyList is the variable that stands for [].
const emptyList = "[]"

func (m *Monitor) lookup(name string, s *site, in *scope) (eval.Value, bool) {
	for ; in != nil; in = in.outer {
		if in.name == name {
			return in.value, true
		}
	}
	b := s.Names[name]
	if b == nil {
		b = m.declared[name]
	}
	if v, ok := m.globals[b]; ok {
		return v, true
	}
	return eval.List(), name == emptyList
}

// satisfies gives k the value v, if the predicates of some refined types hold of it.
func (m *Monitor) satisfies(v eval.Value, refined []arm, b blame, k then) (eval.Value, error) {
	if len(refined) == 0 || b.excused {
		return k(v)
	}
	t, in := refined[0].typ.(*types.Refined), refined[0].in
	next := func(v eval.Value) (eval.Value, error) { return m.satisfies(v, refined[1:], b, k) }
	e := evaluation{m, b.site, &scope{t.Name, v, in}, func() (eval.Value, error) { return m.unsure(v, b, next) }}
	return e.truth(t.Predicate, func(holds bool) (eval.Value, error) {
		if !holds {
			return m.broken(b, v, t, in)
		}
		return next(v)
	})
}

// An evaluation is that of one predicate.
type evaluation struct {
	*Monitor
	site    *site
	in      *scope
	unknown func() (eval.Value, error) // the rest of the run, if there is no telling
}

var operators = map[smt.Op]string{
	smt.OpNeg: term.Negate, smt.OpAdd: "+", smt.OpSub: "-", smt.OpMul: "*", smt.OpDiv: "/", smt.OpMod: "mod",
	smt.OpIff: "=", smt.OpEq: "=", smt.OpNe: "<>", smt.OpLt: "<", smt.OpLe: "<=", smt.OpGt: ">", smt.OpGe: ">=",
}

func (e *evaluation) truth(p *smt.Term, k func(bool) (eval.Value, error)) (eval.Value, error) {
	return e.value(p, func(v eval.Value) (eval.Value, error) {
		return step(v, func(v eval.Value) (eval.Value, error) { return k(v.Bool()) })
	})
}

func (e *evaluation) value(p *smt.Term, k then) (eval.Value, error) {
	args := p.Args()
	switch p.Op() {
	case smt.OpInt:
		return k(eval.BigInt(p.BigInt()))
	case smt.OpTrue, smt.OpFalse:
		return k(eval.Bool(p.Op() == smt.OpTrue))
	case smt.OpVar:
		if v, ok := e.lookup(p.Name(), e.site, e.in); ok {
			return k(v)
		}
		return e.unknown()
	case smt.OpNot:
		return e.truth(args[0], func(holds bool) (eval.Value, error) { return k(eval.Bool(!holds)) })
	case smt.OpAnd, smt.OpOr:
		return e.until(p.Op() == smt.OpOr, args, k)
	case smt.OpImplies, smt.OpIte:
		return e.truth(args[0], func(holds bool) (eval.Value, error) {
			switch {
			case holds:
				return e.value(args[1], k)
			case len(args) > 2:
				return e.value(args[2], k)
			}
			return k(eval.Bool(true))
		})
	case smt.OpEq, smt.OpNe:
		for i, constant := range args {
			if constant.Op() == smt.OpVar && e.isConstant(constant.Name()) {
				return e.value(args[1-i], func(v eval.Value) (eval.Value, error) { return e.compareWith(constant.Name(), p.Op(), v, k) })
			}
		}
	}
	return e.values(args, nil, func(values []eval.Value) (eval.Value, error) {
		if p.Op() == smt.OpApply {
			return e.function(p.Name(), values, k)
		}
		return e.operator(p.Op(), values, k)
	})
}

func (e *evaluation) isConstant(name string) bool {
	_, named := e.lookup(name, e.site, e.in)
	return name == emptyList || !named
}

// compareWith compares v with [], or with a constructor that has no arguments. The
// type of v settles which module that is of.
func (e *evaluation) compareWith(constant string, op smt.Op, v eval.Value, k then) (eval.Value, error) {
	switch name := shortName(constant); {
	case v.Kind() == eval.ListKind && constant == emptyList:
		return e.operator(op, []eval.Value{observe(lengths[eval.ListKind], v, length), eval.Int(0)}, k)
	case v.Kind() == eval.ConstructKind && strings.IndexFunc(name, unicode.IsUpper) == 0:
		return k(eval.Bool((v.Text() == name) == (op == smt.OpEq)))
	}
	return e.unknown()
}

// until evaluates predicates in turn, until one of them is last.
func (e *evaluation) until(last bool, ps []*smt.Term, k then) (eval.Value, error) {
	if len(ps) == 0 {
		return k(eval.Bool(!last))
	}
	return e.truth(ps[0], func(holds bool) (eval.Value, error) {
		if holds == last {
			return k(eval.Bool(last))
		}
		return e.until(last, ps[1:], k)
	})
}

func (e *evaluation) values(ps []*smt.Term, before []eval.Value, k func([]eval.Value) (eval.Value, error)) (eval.Value, error) {
	if len(ps) == 0 {
		return k(before)
	}
	return e.value(ps[0], func(v eval.Value) (eval.Value, error) { return e.values(ps[1:], append(before, v), k) })
}

// Apply is the result of a primitive that applies f to args, and goes on as k unless that is nil.
func Apply(f eval.Value, args []eval.Value, k then) (eval.Value, error) {
	if len(args) == 1 {
		return eval.Call(f, args[0], k), nil
	}
	return eval.Call(f, args[0], func(g eval.Value) (eval.Value, error) { return Apply(g, args[1:], k) }), nil
}

func (e *evaluation) function(name string, args []eval.Value, k then) (eval.Value, error) {
	if len(args) == 0 {
		return e.unknown()
	}
	if f, ok := e.lookup(name, e.site, e.in); ok && f.Kind() == eval.FunctionKind {
		return Apply(f, args, k)
	}
	switch v := args[0]; {
	case name == types.Len && lengths[v.Kind()] != "":
		return step(observe(lengths[v.Kind()], v, length), k)
	case strings.HasPrefix(name, ".") && v.Kind() == eval.TupleKind:
		if n, err := strconv.Atoi(name[1:]); err == nil && 1 <= n && int64(n) <= v.Len() {
			return step(slices.Collect(v.Elems())[n-1], k)
		}
	case strings.HasPrefix(name, ".") && v.Kind() == eval.RecordKind:
		made := v.Constructor()
		// A predicate cannot speak of what a mutable field holds now.
		if i := slices.Index(made.Labels, name[strings.LastIndex(name, ".")+1:]); i >= 0 && (made.Mutable == nil || !made.Mutable[i]) {
			return step(slices.Collect(v.Elems())[i], k)
		}
	}
	return e.unknown()
}

var lengths = map[eval.Kind]string{eval.ListKind: "List.length", eval.ArrayKind: "Array.length", eval.StringKind: "String.length"}

func length(v eval.Value) eval.Value {
	if v.Kind() == eval.StringKind {
		return eval.Int(int64(len(v.Text())))
	}
	return eval.Int(v.Len())
}

// observe applies a primitive of one argument, or lets a proxy do so.
func observe(name string, v eval.Value, primitive func(eval.Value) eval.Value) eval.Value {
	if proxy, ok := v.Data().(eval.Proxy); ok {
		return proxy.Operate(name, []eval.Value{v}, func(args []eval.Value) eval.Value { return primitive(args[0]) })
	}
	return primitive(v)
}

func (e *evaluation) operator(op smt.Op, args []eval.Value, k then) (eval.Value, error) {
	f, known := e.operators[operators[op]]
	for i, v := range args {
		if v.Kind() == eval.CharKind {
			args[i] = observe("Char.code", v, func(c eval.Value) eval.Value { return eval.Int(int64(c.Char())) })
		}
		room := maxCompared
		known = known && args[i].Kind() == args[0].Kind() && orderly(args[i], &room)
	}
	switch {
	case !known:
		return e.unknown()
	case op == smt.OpDiv || op == smt.OpMod:
		return Apply(e.operators["="], []eval.Value{args[1], eval.Int(0)}, func(zero eval.Value) (eval.Value, error) {
			switch {
			case !zero.Bool():
				return Apply(f, args, k)
			case op == smt.OpDiv:
				return k(eval.Int(0))
			}
			return k(args[0])
		})
	case len(args) == 1 && op != smt.OpNeg:
		return k(args[0])
	case len(args) > 2:
		return Apply(f, args[:2], func(v eval.Value) (eval.Value, error) {
			args[1] = v
			return e.operator(op, args[1:], k)
		})
	}
	return Apply(f, args, k)
}

// maxCompared is the most parts in a value that a predicate compares.
const maxCompared = 1 << 12

// orderly reports whether comparing v means in a run what it means in a formula. It
// does not for a float, which may differ from itself, for a function, or for state.
func orderly(v eval.Value, room *int) bool {
	if *room--; *room < 0 {
		return false
	}
	switch v.Kind() {
	case eval.IntKind, eval.BoolKind, eval.UnitKind, eval.CharKind, eval.StringKind:
		return true
	case eval.RecordKind:
		if slices.Contains(v.Constructor().Mutable, true) {
			return false
		}
	case eval.TupleKind, eval.ListKind, eval.ConstructKind:
	default:
		return false
	}
	for part := range v.Elems() {
		if !orderly(part, room) {
			return false
		}
	}
	return true
}
