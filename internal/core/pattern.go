package core

import (
	"slices"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A binding is the state of one whole pattern.
type binding struct {
	kind    BinderKind
	binders []*Binder
	// left is not nil within the right side of an or-pattern. It has the binders
	// of the left side.
	left map[string]*Binder
}

// wholePattern returns a pattern and its binders, which are not yet in scope.
func (l *lowerer) wholePattern(source term.Pattern, kind BinderKind) (Pattern, []*Binder) {
	b := binding{kind: kind, binders: l.binderLists.take(1)[:0]}
	p := l.pattern(source, &b)
	return p, b.binders
}

func (l *lowerer) patternNode(source term.Pattern) PatternNode {
	return PatternNode{source, l.newID()}
}

func (l *lowerer) pattern(p term.Pattern, b *binding) Pattern {
	switch p := p.(type) {
	case *term.WildPattern:
		return l.name(p, nil, nil)
	case *term.VarPattern:
		return l.name(p, l.binderFor(p.Name, p, b), nil)
	case *term.AliasPattern:
		inner := l.pattern(p.Pattern, b)
		return l.name(p, l.binderFor(p.Name, p, b), inner)
	case *term.SchemePattern:
		binder, signature := l.binderFor(p.Name.Name, p.Name, b), l.annotation(p.Scheme.Type, p)
		signature.Shared = slices.DeleteFunc(types.FreeVars(signature.Type), func(v types.Var) bool {
			l.Spend(len(p.Scheme.Vars))
			return slices.Contains(p.Scheme.Vars, v.Name)
		})
		binder.Signatures = []*Annotation{signature}
		return l.name(p.Name, binder, nil)
	case *term.AnnotatedPattern:
		return &AnnotatedPattern{l.patternNode(p), l.pattern(p.Pattern, b), l.annotation(p.Type, p)}
	case *term.OrPattern:
		return l.alternatives(p, b)
	case *term.TuplePattern:
		return l.shape(p, l.tuple(len(p.Elems)), p.Elems, b)
	case *term.ListPattern:
		return l.shape(p, listOp, p.Elems, b)
	case *term.ArrayPattern:
		l.useState(p)
		return l.shape(p, arrayOp, p.Elems, b)
	case *term.ConstructPattern:
		return l.constructPattern(p, b)
	case *term.RecordPattern:
		return l.recordPattern(p, b)
	}
	op := l.literal(p)
	if op == nil {
		l.refuse(p)
	}
	return l.shape(p, op, nil, b)
}

func (l *lowerer) binderFor(name string, at term.Node, b *binding) *Binder {
	if b.left != nil {
		return b.left[name]
	}
	binder := l.newBinder(name, b.kind, at)
	b.binders = append(b.binders, binder)
	return binder
}

func (l *lowerer) name(source term.Pattern, binder *Binder, inner Pattern) *NamePattern {
	p := l.names.new()
	p.PatternNode, p.Binder, p.Pattern = l.patternNode(source), binder, inner
	return p
}

func (l *lowerer) alternatives(p *term.OrPattern, b *binding) Pattern {
	from := len(b.binders)
	left, right := l.pattern(p.Left, b), b
	if b.left == nil {
		right = &binding{left: map[string]*Binder{}}
		for _, binder := range b.binders[from:] {
			right.left[binder.Name] = binder
		}
		l.Spend(len(right.left))
	}
	return &OrPattern{l.patternNode(p), left, l.pattern(p.Right, right)}
}

// shape lowers the parts of a pattern for op, or of a hole if that is nil.
func (l *lowerer) shape(source term.Pattern, op *Op, parts []term.Pattern, b *binding) Pattern {
	args := l.patternLists.take(len(parts))
	for i, part := range parts {
		args[i] = l.pattern(part, b)
	}
	l.decl.Tests = true
	p := l.shapes.new()
	p.PatternNode, p.Op, p.Args = l.patternNode(source), l.used(op, len(args), source), args
	return p
}

func (l *lowerer) constructPattern(p *term.ConstructPattern, b *binding) Pattern {
	op, args := l.constructorNamed(p.Name, p), p.Args
	if op != nil && len(op.Operands) != 1 && len(args) == 1 {
		switch arg := args[0].(type) {
		case *term.TuplePattern:
			args = arg.Elems
		case *term.WildPattern:
			args = slices.Repeat(args, len(op.Operands))
		}
	}
	return l.shape(p, l.saturated(op, len(args), p.Name, p), args, b)
}
