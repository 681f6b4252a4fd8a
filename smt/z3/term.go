//go:build z3 && cgo

package z3

// Terms into Z3, and values out of it.

// #include <stdlib.h>
// #include <z3.h>
import "C"

import (
	"context"
	"errors"
	"math/big"
	"unsafe"

	"github.com/meettypes/meet/internal/smttext"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/smt/internal/script"
)

// An observation is a variable or application that a model must give a value.
type observation struct {
	term *smt.Term
	args []C.Z3_ast
	ast  C.Z3_ast
}

func (s *session) translate(ctx context.Context, formula *smt.Term) C.Z3_ast {
	graph, err := smttext.NewGraph(ctx, formula)
	if err != nil {
		s.err = err
		return nil
	}
	type translation struct {
		ast     C.Z3_ast
		nesting int
	}
	done := make(map[*smt.Term]translation, len(graph.Nodes))
	var args []C.Z3_ast
	for _, t := range graph.Nodes {
		if s.err == nil {
			s.err = ctx.Err()
		}
		if s.err != nil {
			return nil
		}
		var nesting int
		args = args[:0]
		for _, a := range t.Args() {
			args, nesting = append(args, done[a].ast), max(nesting, done[a].nesting+1)
		}
		if done[t] = (translation{s.node(t, args), nesting}); nesting == maxNesting {
			done[t] = translation{ast: s.abbreviate(done[t].ast, t.Sort())}
		}
	}
	return done[formula].ast
}

// maxNesting keeps the passes of Z3 that recurse within a C stack, which does not grow.
const maxNesting = 200

// abbreviate returns a new constant, asserted to equal ast.
func (s *session) abbreviate(ast C.Z3_ast, sort smt.Sort) C.Z3_ast {
	name := s.hold(C.Z3_mk_fresh_const(s.z3, nil, s.sorts[sort]))
	C.Z3_solver_assert(s.z3, s.solver, s.hold(C.Z3_mk_eq(s.z3, name, ast)))
	s.ok()
	return name
}

func (s *session) node(t *smt.Term, args []C.Z3_ast) C.Z3_ast {
	z3, n, all := s.z3, C.uint(len(args)), unsafe.SliceData(args)
	var ast C.Z3_ast
	switch t.Op() {
	case smt.OpInt:
		return s.numeral(t)
	case smt.OpVar, smt.OpApply:
		return s.apply(t, args)
	case smt.OpDiv, smt.OpMod:
		return s.divide(t, args[0], args[1])
	case smt.OpTrue:
		ast = C.Z3_mk_true(z3)
	case smt.OpFalse:
		ast = C.Z3_mk_false(z3)
	case smt.OpNot:
		ast = C.Z3_mk_not(z3, args[0])
	case smt.OpAnd:
		ast = C.Z3_mk_and(z3, n, all)
	case smt.OpOr:
		ast = C.Z3_mk_or(z3, n, all)
	case smt.OpImplies:
		ast = C.Z3_mk_implies(z3, args[0], args[1])
	case smt.OpIte:
		ast = C.Z3_mk_ite(z3, args[0], args[1], args[2])
	case smt.OpIff, smt.OpEq:
		ast = C.Z3_mk_eq(z3, args[0], args[1])
	case smt.OpNe:
		ast = C.Z3_mk_distinct(z3, n, all)
	case smt.OpLt:
		ast = C.Z3_mk_lt(z3, args[0], args[1])
	case smt.OpLe:
		ast = C.Z3_mk_le(z3, args[0], args[1])
	case smt.OpGt:
		ast = C.Z3_mk_gt(z3, args[0], args[1])
	case smt.OpGe:
		ast = C.Z3_mk_ge(z3, args[0], args[1])
	case smt.OpNeg:
		ast = C.Z3_mk_unary_minus(z3, args[0])
	case smt.OpAdd:
		ast = C.Z3_mk_add(z3, n, all)
	case smt.OpSub:
		ast = C.Z3_mk_sub(z3, n, all)
	case smt.OpMul:
		ast = C.Z3_mk_mul(z3, n, all)
	}
	return s.hold(ast)
}

func (s *session) numeral(t *smt.Term) C.Z3_ast {
	if n, ok := t.Int64(); ok && n == int64(int32(n)) {
		return s.hold(C.Z3_mk_int(s.z3, C.int(n), s.sorts[smt.IntSort]))
	}
	text := C.CString(t.BigInt().String())
	defer C.free(unsafe.Pointer(text))
	return s.hold(C.Z3_mk_numeral(s.z3, text, s.sorts[smt.IntSort]))
}

func (s *session) apply(t *smt.Term, args []C.Z3_ast) C.Z3_ast {
	// The escaped name has no NUL, at which C would cut it short.
	name := smttext.Name(t)
	function, known := s.symbols[name]
	if !known {
		domain := make([]C.Z3_sort, len(args))
		for i, a := range t.Args() {
			domain[i] = s.sorts[a.Sort()]
		}
		function = C.Z3_mk_func_decl(s.z3, s.symbol(name), C.uint(len(args)), unsafe.SliceData(domain), s.sorts[t.Sort()])
		if !s.ok() {
			return s.zero
		}
		s.hold(C.Z3_func_decl_to_ast(s.z3, function))
		s.symbols[name], s.names = function, append(s.names, name)
	}
	ast := s.hold(C.Z3_mk_app(s.z3, function, C.uint(len(args)), unsafe.SliceData(args)))
	if !known || len(args) > 0 {
		s.observed = append(s.observed, observation{t, append([]C.Z3_ast(nil), args...), ast})
	}
	return ast
}

// divide truncates. Z3's division does so only when the dividend is not
// negative, and leaves a zero divisor open.
func (s *session) divide(t *smt.Term, a, b C.Z3_ast) C.Z3_ast {
	byZero := a
	euclid := func(a C.Z3_ast) C.Z3_ast { return s.hold(C.Z3_mk_mod(s.z3, a, b)) }
	if t.Op() == smt.OpDiv {
		byZero = s.zero
		euclid = func(a C.Z3_ast) C.Z3_ast { return s.hold(C.Z3_mk_div(s.z3, a, b)) }
	}
	negate := func(a C.Z3_ast) C.Z3_ast { return s.hold(C.Z3_mk_unary_minus(s.z3, a)) }
	truncated := s.hold(C.Z3_mk_ite(s.z3, s.hold(C.Z3_mk_ge(s.z3, a, s.zero)), euclid(a), negate(euclid(negate(a)))))
	return s.hold(C.Z3_mk_ite(s.z3, s.hold(C.Z3_mk_eq(s.z3, b, s.zero)), byZero, truncated))
}

func (s *solver) Model(ctx context.Context) (*smt.Model, error) {
	if !s.Sat {
		return nil, named(script.ErrNoModel)
	}
	model, err := s.model(ctx)
	if err == nil {
		err = s.Verify(model)
	}
	if err != nil {
		return nil, named(err)
	}
	return model, nil
}

func (s *session) model(ctx context.Context) (*smt.Model, error) {
	theirs := C.Z3_solver_get_model(s.z3, s.solver)
	if !s.ok() {
		return nil, s.err
	}
	C.Z3_model_inc_ref(s.z3, theirs)
	defer C.Z3_model_dec_ref(s.z3, theirs)
	defer s.release(len(s.held))
	ours := new(smt.Model)
	for _, o := range s.observed {
		at := make([]*smt.Term, len(o.args))
		for i, arg := range o.args {
			at[i] = s.value(theirs, arg, o.term.Args()[i].Sort())
		}
		value := s.value(theirs, o.ast, o.term.Sort())
		if err := errors.Join(ctx.Err(), s.err, ours.Set(o.term.WithArgs(at...), value)); err != nil {
			return nil, err
		}
	}
	return ours, nil
}

// value returns the constant that a model gives ast, or nil if it gives none.
func (s *session) value(model C.Z3_model, ast C.Z3_ast, sort smt.Sort) *smt.Term {
	var result C.Z3_ast
	if evaluated := C.Z3_model_eval(s.z3, model, ast, true, &result); !s.ok() || !bool(evaluated) {
		return nil
	}
	if s.hold(result); sort == smt.BoolSort {
		return smt.Bool(C.Z3_get_bool_value(s.z3, result) == C.Z3_L_TRUE)
	}
	// The string is Z3's, and lasts only until the next call that returns one.
	n, _ := new(big.Int).SetString(C.GoString(C.Z3_get_numeral_string(s.z3, result)), 10)
	s.ok()
	return smt.BigInt(n)
}
