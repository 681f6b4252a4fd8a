// Statements are lowered in continuation-passing style. An assignment is a let
// that hides the variable's old value. Each place where control flow meets is a
// local function, whose parameters are the variables that may have been assigned
// on the way there; break, continue and the end of a branch are tail calls to
// one, and return is simply the result.

package main

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/meettypes/meet/term"
)

// A continuation builds the term for what comes next. It builds a new one each
// time, since a term may stand in only one place.
type continuation func() term.Term

// A target is a statement that break, and continue if it is a loop, can name.
type target struct {
	label       string
	exit, again continuation
}

func (f *function) block(stmts []ast.Stmt, next continuation) term.Term {
	if len(stmts) == 0 {
		return next()
	}
	// What follows is lowered here, outside the targets that stmts[0] adds.
	rest := f.block(stmts[1:], next)
	return f.stmt(stmts[0], "", rest)
}

// stmt lowers s and puts rest after it, at most once.
func (f *function) stmt(s ast.Stmt, label string, rest term.Term) term.Term {
	switch s := s.(type) {
	case nil, *ast.EmptyStmt:
		return rest
	case *ast.LabeledStmt:
		return f.stmt(s.Stmt, s.Label.Name, rest)
	case *ast.BlockStmt:
		return f.block(s.List, func() term.Term { return rest })
	case *ast.ExprStmt:
		return &term.Seq{First: f.expr(s.X), Second: rest}
	case *ast.DeclStmt:
		return f.declaration(s.Decl.(*ast.GenDecl), rest)
	case *ast.AssignStmt:
		if s.Tok != token.ASSIGN && s.Tok != token.DEFINE {
			// The operators with and without = are listed in the same order.
			return f.update(s, s.Lhs[0], s.Tok-token.ADD_ASSIGN+token.ADD, f.expr(s.Rhs[0]), rest)
		}
		return f.assign(s.Lhs, f.values(s.Rhs, func(i int) types.Type { return f.info.TypeOf(s.Lhs[i]) }), rest)
	case *ast.IncDecStmt:
		return f.update(s, s.X, s.Tok-token.INC+token.ADD, nowhere.Int(1), rest)
	case *ast.ReturnStmt:
		if len(s.Results) == 0 {
			return f.namedResults()
		}
		return tuple(f.values(s.Results, func(i int) types.Type { return f.signature.Results().At(i).Type() }))
	case *ast.BranchStmt:
		return f.branch(s)
	case *ast.IfStmt:
		return f.stmt(s.Init, "", f.join("endif", f.assigned(s.Body, s.Else), rest, func(end continuation) term.Term {
			return f.at(s).If(f.expr(s.Cond), f.block(s.Body.List, end), f.stmt(s.Else, "", end()))
		}))
	case *ast.SwitchStmt:
		return f.stmt(s.Init, "", f.switchStmt(s, label, rest))
	case *ast.ForStmt:
		return f.stmt(s.Init, "", f.forStmt(s, label, rest))
	case *ast.RangeStmt:
		return f.rangeStmt(s, label, rest)
	}
	return f.refuse(s, describe(s))
}

func (f *function) declaration(d *ast.GenDecl, rest term.Term) term.Term {
	// Go's type checker has already put constants and types where they are used.
	if d.Tok != token.VAR {
		return rest
	}
	for _, spec := range slices.Backward(d.Specs) {
		spec := spec.(*ast.ValueSpec)
		values := f.values(spec.Values, func(i int) types.Type { return f.info.TypeOf(spec.Names[i]) })
		var names []ast.Expr
		for _, name := range spec.Names {
			if names = append(names, name); spec.Values == nil {
				values = append(values, f.zero(name, f.info.TypeOf(name)))
			}
		}
		rest = f.assign(names, values, rest)
	}
	return rest
}

// assign evaluates the values and the operands of the places, and only then
// stores, from left to right. One value may be a call with several results.
func (f *function) assign(places []ast.Expr, values []term.Term, rest term.Term) term.Term {
	var names []string
	var operands []term.Term
	results := f.temporaries(len(places))
	for i, e := range slices.Backward(places) {
		p := f.place(e)
		names, operands = append(p.names, names...), append(p.operands, operands...)
		rest = p.store(nowhere.Var(results[i]), rest)
	}
	if len(values) < len(places) {
		whole := f.fresh("results")
		results, rest = []string{whole}, bind(results, nowhere.Var(whole), rest)
	}
	return bind(append(names, results...), tuple(append(operands, values...)), rest)
}

// update lowers e op= operand, which evaluates the operands of e once.
func (f *function) update(s ast.Stmt, e ast.Expr, op token.Token, operand, rest term.Term) term.Term {
	p, name := f.place(e), f.fresh("operand")
	rest = p.store(f.binary(s, op, p.load, nowhere.Var(name)), rest)
	return bind(append(p.names, name), tuple(append(p.operands, operand)), rest)
}

// A place is the left side of an assignment. Its operands must be given their
// names before it is loaded or stored.
type place struct {
	names    []string
	operands []term.Term
	load     term.Term
	store    func(value, rest term.Term) term.Term
}

func (f *function) place(e ast.Expr) place {
	switch e := ast.Unparen(e).(type) {
	case *ast.IndexExpr:
		at, names := f.index(e), f.temporaries(2)
		return place{names, []term.Term{f.expr(e.X), f.expr(e.Index)}, at.Call("Array.get", uses(names)...), func(value, rest term.Term) term.Term {
			return &term.Seq{First: at.Call("Array.set", append(uses(names), value)...), Second: rest}
		}}
	case *ast.Ident:
		if e.Name != "_" {
			f.typ(e, f.info.TypeOf(e))
			name := f.variable(e)
			return place{load: f.at(e).Var(name), store: func(value, rest term.Term) term.Term { return nowhere.Let(name, value, rest) }}
		}
	default:
		f.refuse(e, describe(e))
	}
	return place{load: nowhere.Unit(), store: func(_, rest term.Term) term.Term { return rest }}
}

// assigned returns the variables that the statements assign and do not declare.
func (f *function) assigned(stmts ...ast.Stmt) (names []string) {
	for _, s := range stmts {
		if s == nil {
			continue
		}
		ast.Inspect(s, func(n ast.Node) bool {
			var places []ast.Expr
			switch n := n.(type) {
			case *ast.AssignStmt:
				places = n.Lhs
			case *ast.IncDecStmt:
				places = []ast.Expr{n.X}
			case *ast.RangeStmt:
				places = []ast.Expr{n.Key, n.Value}
			}
			for _, e := range places {
				id, _ := ast.Unparen(e).(*ast.Ident)
				if v := f.info.Uses[id]; v != nil && (v.Pos() < s.Pos() || s.End() <= v.Pos()) && !slices.Contains(names, f.nameOf(v)) {
					names = append(names, f.nameOf(v))
				}
			}
			return true
		})
	}
	return names
}

func jump(name string, variables []string) continuation {
	return func() term.Term { return call(nowhere, name, uses(variables)) }
}

// join makes rest a function of some variables, for body to jump to.
func (f *function) join(hint string, variables []string, rest term.Term, body func(continuation) term.Term) term.Term {
	name := f.fresh(hint)
	return nowhere.Let(name, lambda(patterns(variables), rest), body(jump(name, variables)))
}

func (f *function) within(t target, body func() term.Term) term.Term {
	f.targets = append(f.targets, t)
	defer func() { f.targets = f.targets[:len(f.targets)-1] }()
	return body()
}

func (f *function) branch(s *ast.BranchStmt) term.Term {
	for _, t := range slices.Backward(f.targets) {
		switch {
		case s.Label != nil && s.Label.Name != t.label:
		case s.Tok == token.BREAK:
			return t.exit()
		case s.Tok == token.CONTINUE && t.again != nil:
			return t.again()
		}
	}
	return f.refuse(s, describe(s))
}

func (f *function) switchStmt(s *ast.SwitchStmt, label string, rest term.Term) term.Term {
	return f.join("endswitch", f.assigned(s.Body), rest, func(end continuation) term.Term {
		return f.within(target{label: label, exit: end}, func() term.Term {
			tag, chain := f.fresh("tag"), end()
			// The default comes last, wherever it is written.
			for _, clause := range s.Body.List {
				if clause := clause.(*ast.CaseClause); clause.List == nil {
					chain = f.block(clause.Body, end)
				}
			}
			for _, clause := range slices.Backward(s.Body.List) {
				if clause := clause.(*ast.CaseClause); clause.List != nil {
					chain = f.at(clause).If(f.anyEquals(tag, clause.List), f.block(clause.Body, end), chain)
				}
			}
			if s.Tag == nil {
				return nowhere.Let(tag, nowhere.Bool(true), chain)
			}
			return nowhere.Let(tag, f.expr(s.Tag), chain)
		})
	})
}

func (f *function) anyEquals(tag string, es []ast.Expr) term.Term {
	first := f.at(es[0]).Call("=", nowhere.Var(tag), f.expr(es[0]))
	if len(es) == 1 {
		return first
	}
	return &term.Or{Left: first, Right: f.anyEquals(tag, es[1:])}
}

// A loop is what for and range have in common.
type loop struct {
	label     string
	variables []string
	cond      term.Term
	body      *ast.BlockStmt
	// before and after put something before the body, and between it and the test.
	before, after func(rest term.Term) term.Term
}

func (f *function) loop(l loop, rest term.Term) term.Term {
	return f.join("endloop", l.variables, rest, func(exit continuation) term.Term {
		name := f.fresh("loop")
		start := jump(name, l.variables)
		iteration := f.join("continue", f.assigned(l.body), l.after(start()), func(again continuation) term.Term {
			return f.within(target{l.label, exit, again}, func() term.Term { return f.block(l.body.List, again) })
		})
		return nowhere.LetRec(name, lambda(patterns(l.variables), nowhere.If(l.cond, l.before(iteration), exit())), start())
	})
}

func (f *function) forStmt(s *ast.ForStmt, label string, rest term.Term) term.Term {
	var cond term.Term = nowhere.Bool(true)
	if s.Cond != nil {
		cond = f.expr(s.Cond)
	}
	return f.loop(loop{
		label: label, variables: f.assigned(s.Body, s.Post), cond: cond, body: s.Body,
		before: func(rest term.Term) term.Term { return rest },
		after:  func(rest term.Term) term.Term { return f.stmt(s.Post, "", rest) },
	}, rest)
}

// rangeStmt evaluates its operand once, and counts in a variable of its own,
// which the body cannot assign.
func (f *function) rangeStmt(s *ast.RangeStmt, label string, rest term.Term) term.Term {
	operand, counter := f.fresh("range"), f.fresh("index")
	var limit term.Term = nowhere.Var(operand)
	if _, ok := types.Unalias(f.info.TypeOf(s.X)).(*types.Slice); ok {
		limit = nowhere.Call("Array.length", limit)
	}
	var places []ast.Expr
	var values []term.Term
	if s.Key != nil {
		places, values = append(places, s.Key), append(values, nowhere.Var(counter))
	}
	if s.Value != nil {
		places, values = append(places, s.Value), append(values, nowhere.Call("Array.get", nowhere.Var(operand), nowhere.Var(counter)))
	}
	return nowhere.Let(operand, f.expr(s.X), nowhere.Let(counter, nowhere.Int(0), f.loop(loop{
		label: label, variables: append(f.assigned(s), counter), cond: nowhere.Call("<", nowhere.Var(counter), limit), body: s.Body,
		before: func(rest term.Term) term.Term {
			if places == nil {
				return rest
			}
			return f.assign(places, values, rest)
		},
		after: func(rest term.Term) term.Term {
			return nowhere.Let(counter, nowhere.Call("+", nowhere.Var(counter), nowhere.Int(1)), rest)
		},
	}, rest)))
}
