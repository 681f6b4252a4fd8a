// Lowering turns forms into meet's terms, and remembers which term each became.

package main

import (
	"math/big"
	"regexp"
	"slices"

	"github.com/meettypes/meet/term"
)

// A lowered program has its definitions, and the terms of its expressions in
// source order, inner ones after outer ones.
type lowered struct {
	program     term.Program
	expressions []expression
	annotated   bool
}

type expression struct {
	term.Span
	term term.Term
}

func each[T any](forms []form, convert func(form) (T, error)) (all []T, err error) {
	all = make([]T, len(forms))
	for i := 0; i < len(forms) && err == nil; i++ {
		all[i], err = convert(forms[i])
	}
	return all, err
}

func lower(forms []form) (l *lowered, err error) {
	l = new(lowered)
	l.program.Decls, err = each(forms, l.definition)
	return l, err
}

func (l *lowered) definition(f form) (term.Decl, error) {
	if len(f.items) != 3 || f.items[0].atom != "define" {
		return nil, malformed(f, "expected (define NAME EXPR) or (define (NAME PARAM ...) EXPR)")
	}
	at, head := term.At(f.Span), f.items[1]
	if head.atom != "" {
		value, err := l.expr(f.items[2])
		return at.Define(head.atom, value), err
	}
	if len(head.items) == 0 || head.items[0].atom == "" {
		return nil, malformed(head, "a function needs a name")
	}
	value, err := l.lambda(f, head.items[1:], f.items[2])
	if err != nil {
		return nil, err
	}
	name := head.items[0].atom
	if slices.ContainsFunc(term.FreeNames(value), func(v *term.Var) bool { return v.Name == name }) {
		return at.DefineRec(name, value), nil
	}
	return at.Define(name, value), nil
}

func (l *lowered) lambda(whole form, params []form, body form) (term.Term, error) {
	if len(params) == 0 {
		return nil, malformed(whole, "a function needs a list of parameters")
	}
	patterns, err := each(params, l.param)
	if err != nil {
		return nil, err
	}
	t, err := l.expr(body)
	for _, p := range slices.Backward(patterns) {
		t = &term.Lambda{Span: whole.Span, Param: p, Body: t}
	}
	return t, err
}

func (l *lowered) param(f form) (term.Pattern, error) {
	if f.atom != "" {
		return &term.VarPattern{Span: f.Span, Name: f.atom}, nil
	}
	if len(f.items) != 2 || f.items[0].atom == "" {
		return nil, malformed(f, "a parameter is NAME or (NAME TYPE)")
	}
	l.annotated = true
	typ, err := readType(f.items[1])
	return &term.AnnotatedPattern{Span: f.Span, Pattern: &term.VarPattern{Span: f.items[0].Span, Name: f.items[0].atom}, Type: typ}, err
}

func (l *lowered) expr(f form) (t term.Term, err error) {
	i := len(l.expressions)
	l.expressions = append(l.expressions, expression{Span: f.Span})
	if f.atom != "" {
		t = atom(f)
	} else {
		t, err = l.list(f)
	}
	l.expressions[i].term = t
	return t, err
}

var decimalSyntax = regexp.MustCompile(`^-?\d+\.\d+$`)

func atom(f form) term.Term {
	at, text := term.At(f.Span), &term.String{Span: f.Span, Value: f.atom}
	switch n, isInteger := new(big.Int).SetString(f.atom, 10); {
	case isInteger:
		return &term.Int{Span: f.Span, Value: n}
	case decimalSyntax.MatchString(f.atom):
		return at.Call(decimalLiteral, text)
	case f.atom[0] == '\'':
		return at.Call(symbolLiteral, text)
	case f.atom == "#t" || f.atom == "#f":
		return at.Bool(f.atom == "#t")
	case f.atom == "none":
		return &term.Construct{Span: f.Span, Name: "none"}
	}
	return at.Var(f.atom)
}

// operands is the number of items after each keyword.
var operands = map[string]int{"lambda": 2, "the": 2, "let": 3, "if-some": 4, "if": 3, "some": 1}

func (l *lowered) list(f form) (term.Term, error) {
	if len(f.items) < 2 {
		return nil, malformed(f, "a call needs a function and an argument")
	}
	at, keyword, rest := term.At(f.Span), f.items[0].atom, f.items[1:]
	if n, special := operands[keyword]; !special {
		rest = f.items
	} else if len(rest) != n {
		return nil, malformed(f, "%s takes %d items, not %d", keyword, n, len(rest))
	}
	first := rest[0]
	switch keyword {
	case "lambda":
		return l.lambda(f, first.items, rest[1])
	case "let", "if-some":
		if first.atom == "" {
			return nil, malformed(first, "%s needs a name here", keyword)
		}
		fallthrough
	case "the":
		rest = rest[1:]
	}
	parts, err := each(rest, l.expr)
	if err != nil {
		return nil, err
	}
	switch keyword {
	case "the":
		l.annotated = true
		typ, err := readType(first)
		return &term.Annotated{Span: f.Span, Term: parts[0], Type: typ}, err
	case "let":
		return at.Let(first.atom, parts[0], parts[1]), nil
	case "if":
		return at.If(parts[0], parts[1], parts[2]), nil
	case "some":
		return &term.Construct{Span: f.Span, Name: "some", Args: parts}, nil
	case "if-some":
		name := &term.VarPattern{Span: first.Span, Name: first.atom}
		return &term.Match{Span: f.Span, Subject: parts[0], Cases: []*term.Case{
			{Pattern: &term.ConstructPattern{Span: f.Span, Name: "some", Args: []term.Pattern{name}}, Body: parts[1]},
			{Pattern: &term.ConstructPattern{Span: f.Span, Name: "none"}, Body: parts[2]},
		}}, nil
	}
	return at.Apply(parts[0], parts[1:]...), nil
}
