package term

import "math/big"

// At builds the commonest nodes, all with one span. The zero At builds nodes
// with no position; other nodes are plain struct literals.
//
//	at := term.At(span)
//	double := at.Lambda("x", at.Call("+", at.Var("x"), at.Var("x")))
type At Span

// Var returns a use of a name.
func (at At) Var(name string) *Var { return &Var{Span(at), name} }

// Int returns an integer literal.
func (at At) Int(n int64) *Int { return &Int{Span(at), big.NewInt(n)} }

// Bool returns true or false.
func (at At) Bool(b bool) *Bool { return &Bool{Span(at), b} }

// Unit returns ().
func (at At) Unit() *Unit { return &Unit{Span(at)} }

// Apply returns f applied to args, one at a time.
func (at At) Apply(f Term, args ...Term) Term {
	for _, arg := range args {
		f = &App{Span(at), f, arg}
	}
	return f
}

// Call returns the named function or operator applied to args.
func (at At) Call(name string, args ...Term) Term { return at.Apply(at.Var(name), args...) }

// Lambda returns fun param -> body.
func (at At) Lambda(param string, body Term) *Lambda {
	return &Lambda{Span(at), &VarPattern{Span(at), param}, body}
}

// If returns a conditional. A nil otherwise stands for ().
func (at At) If(cond, then, otherwise Term) *If { return &If{Span(at), cond, then, otherwise} }

// Let returns let name = value in body.
func (at At) Let(name string, value, body Term) *Let {
	return &Let{Span(at), false, at.binding(name, value), body}
}

// LetRec returns let rec name = value in body.
func (at At) LetRec(name string, value, body Term) *Let {
	return &Let{Span(at), true, at.binding(name, value), body}
}

// Define returns the top-level let name = value.
func (at At) Define(name string, value Term) *Definition {
	return &Definition{Span(at), false, at.binding(name, value)}
}

// DefineRec returns the top-level let rec name = value.
func (at At) DefineRec(name string, value Term) *Definition {
	return &Definition{Span(at), true, at.binding(name, value)}
}

func (at At) binding(name string, value Term) []*Binding {
	return []*Binding{{Span(at), &VarPattern{Span(at), name}, value}}
}
