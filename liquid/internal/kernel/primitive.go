package kernel

// The paper's ty(c), for the prelude and the library's primitives. One that has no
// row here is known by its declared type.

import (
	"slices"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Primitive is a use of one, with the arguments that it has so far.
type Primitive struct {
	refine.Code
	Var      *core.Var
	Instance *refine.Instance
	Args     []refine.Value

	arity  int
	result types.Type
}

// standard returns the value of a name of the prelude, or of a primitive of the library.
func (r *Rules) standard(at Site, name *core.Binder) refine.Value {
	if name.Scheme == nil {
		return nil
	}
	p := &Primitive{Var: at.Core.(*core.Var), Instance: at.Instance, result: name.Scheme.Type}
	var params []types.Type
	for arrow, ok := p.result.(*types.Arrow); ok; arrow, ok = p.result.(*types.Arrow) {
		params, p.result = append(params, arrow.Domain), arrow.Result
	}
	p.arity = len(params)
	switch {
	case name.Kind == core.Prelude && name.Name == "fix":
		p.arity = 1
	case name.Kind == core.Prelude || name.Name == "raise" || name.Name == "compare":
	case p.arity == 0 || refine.HasRefinement(name.Scheme.Type) || len(types.FreeVars(name.Scheme.Type)) > 0 ||
		slices.ContainsFunc(params, func(t types.Type) bool { return r.Contents(r.Unrefined(t, "").Value).State() }):
		return r.trust(name, nil)
	}
	return p
}

func (r *Rules) primitive(at Site, p *Primitive) refine.Value {
	name, args := p.Var.Binder.Name, p.Args
	if formula := r.formula(name, args); formula != nil {
		return refine.Scalar(formula)
	}
	first, last := args[0], args[len(args)-1]
	switch name {
	case "=", "<>", "==", "!=", "<", "<=", ">", ">=":
		return refine.Scalar(r.comparison(at, name, first, last))
	case "compare":
		return refine.Scalar(r.sign(at, first, last))
	case "min":
		return refine.Join(r.comparison(at, "<=", first, last), first, last)
	case "max":
		return refine.Join(r.comparison(at, ">=", first, last), first, last)
	case "fst", "snd":
		pair := as[*refine.Tuple](r, first).Elems
		r.shaped(len(pair) == 2)
		if name == "fst" {
			return pair[0]
		}
		return pair[1]
	case "fix":
		return &Recursive{Group: &Group{Fix: first, Members: []Member{{Node: p.Var}}}, Instance: p.Instance}
	case "raise":
		return r.throw(first, at.Duty(Unreachable))
	case "failwith":
		if failure := r.builtin("Failure"); failure != nil {
			return r.throw(r.build(failure, args), at.Duty(Unreachable))
		}
		r.oblige(no, at.Duty(Unreachable))
		return never
	case "read_int", "read_line":
		r.inputMayFail(nil)
	}
	if v := r.partial(at, p); v != nil {
		return v
	}
	r.shaped(len(types.FreeVars(p.result)) == 0)
	v := r.inhabit(r.Unrefined(p.result, ""))
	r.assume(r.result(name, args, v))
	return v
}

// formula returns the result of a primitive that is a formula of its arguments, or nil.
func (r *Rules) formula(name string, args []refine.Value) *smt.Term {
	number := func(i int) *smt.Term { return r.scalar(args[i], refine.IntName) }
	truth := func(i int) *smt.Term { return r.scalar(args[i], refine.BoolName) }
	switch name {
	case "+":
		return logic.Add(number(0), number(1))
	case "-":
		return logic.Sub(number(0), number(1))
	case "*":
		return logic.Mul(number(0), number(1))
	case term.Negate:
		return logic.Neg(number(0))
	case "succ":
		return logic.Add(number(0), smt.Int(1))
	case "pred":
		return logic.Sub(number(0), smt.Int(1))
	case "abs":
		return logic.Ite(logic.Compare(smt.OpGe, number(0), zero), number(0), logic.Neg(number(0)))
	case "not":
		return logic.Not(truth(0))
	case "&&", "&":
		return logic.And(truth(0), truth(1))
	case "||", "or":
		return logic.Or(truth(0), truth(1))
	case "List.length", "Array.length", "String.length":
		return r.length(args[0])
	case "Char.code":
		return as[*refine.Base](r, args[0]).Term
	case "land", "lor", "lxor", "lsl", "lsr", "asr":
		return r.bits(name, number(0), number(1))
	}
	return nil
}

func between(low, t, high *smt.Term) *smt.Term {
	return logic.And(logic.Compare(smt.OpGe, t, low), logic.Compare(smt.OpLt, t, high))
}

// partial checks the arguments of a primitive that may raise an exception. It
// returns the result, or nil if that is to be a new value of its type.
func (r *Rules) partial(at Site, p *Primitive) refine.Value {
	name, args := p.Var.Binder.Name, p.Args
	number := func(i int) *smt.Term { return r.scalar(args[i], refine.IntName) }
	positive := func(op smt.Op, t *smt.Term) *smt.Term { return logic.Compare(op, t, zero) }
	const invalid = "Invalid_argument"
	ok := true
	switch name {
	case "/", "mod":
		ok = r.check(positive(smt.OpNe, number(1)), at.Duty(Divisor), "Division_by_zero", "")
	case "Random.int":
		ok = r.check(positive(smt.OpGt, number(0)), at.Duty(Bound), invalid, "")
	case "List.hd":
		ok = r.check(positive(smt.OpGt, r.length(args[0])), at.Duty(NonEmpty), "Failure", refine.NoHead)
	case "List.tl":
		ok = r.check(positive(smt.OpGt, r.length(args[0])), at.Duty(NonEmpty), "Failure", refine.NoTail)
	case "Array.make", "String.make":
		ok = r.check(positive(smt.OpGe, number(0)), at.Duty(Size), invalid, "")
	case "Array.get", "Array.set", "String.get":
		ok = r.check(between(zero, number(1), r.length(args[0])), at.Duty(Index), invalid, refine.NoIndex)
	case "String.sub":
		within := logic.Compare(smt.OpLe, logic.Add(number(1), number(2)), r.length(args[0]))
		ok = r.check(logic.And(positive(smt.OpGe, number(1)), positive(smt.OpGe, number(2)), within), at.Duty(Index), invalid, "")
	}
	if !ok {
		return never
	}
	switch name {
	case "/":
		return refine.Scalar(logic.Div(number(0), number(1)))
	case "mod":
		return refine.Scalar(logic.Mod(number(0), number(1)))
	case "List.hd":
		return r.parts(args[0], nil, 2)[0]
	case "List.tl":
		return r.parts(args[0], nil, 2)[1]
	case "Array.make":
		at.Core, at.Instance = p.Var, p.Instance
		return r.newArray(at, number(0), args[1:], true)
	case "String.get":
		text, known := r.Text(refine.Leaf(args[0]))
		if i, ok := number(1).Int64(); ok && known {
			return &refine.Base{Name: p.result.(*types.Con).Name, Term: smt.Int(int64(text[i]))}
		}
	case "Array.get":
		return r.read(at, args[0], number(1))
	case "Array.set":
		return r.write(at, args[0], number(1), args[2])
	}
	return nil
}

// result returns what is known of v, the result of a primitive, beyond its type.
func (r *Rules) result(name string, args []refine.Value, v refine.Value) *smt.Term {
	leaf := func(i int) *smt.Term { return refine.Leaf(args[i]) }
	switch name {
	case "Random.int":
		return between(zero, refine.Leaf(v), leaf(0))
	case "Char.unsafe_chr":
		return logic.Implies(between(zero, r.scalar(args[0], refine.IntName), smt.Int(256)), logic.Eq(refine.Leaf(v), leaf(0)))
	case "^":
		return logic.Eq(r.length(v), logic.Add(r.length(args[0]), r.length(args[1])))
	case "String.make":
		return logic.Eq(r.length(v), leaf(0))
	case "String.sub":
		return logic.Eq(r.length(v), leaf(2))
	case "String.get":
		same := logic.Eq(refine.Leaf(v), smt.Apply(refine.ConstantMark+"char", smt.IntSort, leaf(0), leaf(1)))
		if text, known := r.Text(leaf(0)); known && text != "" {
			r.Budget.Spend(len(text))
			least, greatest := int64(slices.Min([]byte(text))), int64(slices.Max([]byte(text)))
			return logic.And(same, between(smt.Int(least), refine.Leaf(v), smt.Int(greatest+1)))
		}
		return same
	case "string_of_int", "string_of_float":
		return logic.Compare(smt.OpGt, r.length(v), zero)
	}
	return yes
}
