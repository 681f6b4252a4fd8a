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

// String returns a string literal.
func (at At) String(s string) *String { return &String{Span(at), s} }

// Float returns a floating-point literal.
func (at At) Float(x float64) *Float { return &Float{Span(at), x} }

// Tuple returns a tuple, which needs two or more elements.
func (at At) Tuple(elems ...Term) *Tuple { return &Tuple{Span(at), elems} }

// List returns a list of the elements.
func (at At) List(elems ...Term) *List { return &List{Span(at), elems} }

// Construct returns a constructor applied to all its arguments.
func (at At) Construct(name string, args ...Term) *Construct { return &Construct{Span(at), name, args} }

// Record returns a record of the fields, which [At.FieldValue] builds.
func (at At) Record(fields ...*FieldValue) *Record { return &Record{Span(at), nil, fields} }

// FieldValue returns the label = value of a record.
func (at At) FieldValue(label string, value Term) *FieldValue {
	return &FieldValue{Span(at), label, value}
}

// Field returns record.label.
func (at At) Field(record Term, label string) *Field { return &Field{Span(at), record, label} }

// Seq returns the terms one after another, whose value is the last one's, or () if
// there are none.
func (at At) Seq(terms ...Term) Term {
	if len(terms) == 0 {
		return at.Unit()
	}
	t := terms[len(terms)-1]
	for i := len(terms) - 2; i >= 0; i-- {
		t = &Seq{Span(at), terms[i], t}
	}
	return t
}

// While returns a loop.
func (at At) While(cond, body Term) *While { return &While{Span(at), cond, body} }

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
