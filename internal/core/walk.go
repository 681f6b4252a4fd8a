package core

import "slices"

// Inspect calls visit on t and then, if that returns true, on each term inside it
// in source order. Any depth is safe.
func Inspect(t Term, visit func(Term) bool) {
	for pending := []Term{t}; len(pending) > 0; {
		last := len(pending) - 1
		if t, pending = pending[last], pending[:last]; visit(t) {
			pending = AppendParts(pending, t)
			slices.Reverse(pending[last:])
		}
	}
}

// AppendParts appends the terms directly inside t, in source order.
func AppendParts(parts []Term, t Term) []Term {
	switch t := t.(type) {
	case *Lambda:
		return appendCases(parts, t.Cases)
	case *App:
		return append(parts, t.Func, t.Arg)
	case *Let:
		for _, b := range t.Bindings {
			parts = append(parts, b.Value)
		}
		return append(parts, t.Body)
	case *Match:
		return appendCases(append(parts, t.Subject), t.Cases)
	case *Handle:
		return appendCases(appendCases(append(parts, t.Body), t.Returns), t.Handlers)
	case *Annotated:
		return append(parts, t.Term)
	case *Operation:
		return append(parts, t.Args...)
	}
	return parts
}

func appendCases(parts []Term, cases []*Case) []Term {
	for _, c := range cases {
		if c.Guard != nil {
			parts = append(parts, c.Guard)
		}
		parts = append(parts, c.Body)
	}
	return parts
}

// Plain returns the binder of a pattern that is a name, or nil for _. For any other
// pattern ok is false.
func Plain(p Pattern) (b *Binder, ok bool) {
	if name, ok := p.(*NamePattern); ok && name.Pattern == nil {
		return name.Binder, true
	}
	return nil, false
}

// Bare returns p without the annotations around it.
func Bare(p Pattern) Pattern {
	for a, ok := p.(*AnnotatedPattern); ok; a, ok = p.(*AnnotatedPattern) {
		p = a.Pattern
	}
	return p
}

// Rule returns the name that a derivation gives to the rule for a term that can
// have only one. It is empty for a name and for a function written with fun.
func Rule(t Term) string {
	switch t := t.(type) {
	case *Lambda:
		if t.ByCases {
			return "T-Function"
		}
	case *App:
		return "T-App"
	case *Let:
		switch {
		case t.Rec:
			return "T-Rec"
		case t.Sequence:
			return "T-Seq"
		}
		return "T-Let"
	case *Match:
		return "T-Match"
	case *Handle:
		return "T-Handle"
	case *Annotated:
		return "T-Ann"
	case *Operation:
		return t.Op.Rule
	}
	return ""
}
