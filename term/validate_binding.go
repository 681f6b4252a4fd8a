package term

// The forms that bind names: cases, and the bindings of a let.

// cases checks those of a function or a try, or if handles is set, of a match.
func (v *validator) cases(cases []*Case, handles bool, parent *Span, depth int) {
	if len(cases) == 0 {
		v.fail(SyntaxError, parent, "a match or function needs at least one case")
	}
	handlers := 0
	for _, c := range cases {
		if !v.enter(c, "case", parent, depth) {
			return
		}
		p := c.Pattern
		if raised, ok := p.(*ExceptionPattern); ok && handles && raised != nil {
			p = raised.Pattern
			handlers++
		}
		v.wholePattern(p, &c.Span, depth)
		if c.Guard != nil {
			v.term(c.Guard, &c.Span, depth)
		}
		v.term(c.Body, &c.Span, depth)
	}
	if handlers == len(cases) {
		v.fail(SyntaxError, parent, "a match needs a case that is not for an exception")
	}
}

func (v *validator) bindings(bindings []*Binding, rec bool, parent *Span, depth int) {
	if len(bindings) == 0 {
		v.fail(SyntaxError, parent, "a let needs at least one binding")
	}
	v.names = v.names[:0]
	for _, b := range bindings {
		if !v.enter(b, "binding", parent, depth) {
			return
		}
		if p, ok := b.Pattern.(*SchemePattern); ok && p != nil {
			v.pattern(p.Name, &p.Span, depth)
			v.annotation(p.Scheme.Type, &p.Span, depth)
		} else {
			v.pattern(b.Pattern, &b.Span, depth)
		}
	}
	v.distinct(v.names)
	for i := 0; i < len(bindings) && v.err == nil; i++ {
		v.term(bindings[i].Value, &bindings[i].Span, depth)
	}
	if rec && v.err == nil {
		v.recursion(bindings)
	}
}

// recursion checks that a valid group of bindings can be recursive: each binds
// a name, and only functions refer to the group.
func (v *validator) recursion(bindings []*Binding) {
	var values []*Binding
	for _, b := range bindings {
		if recursiveName(b) == "" {
			v.fail(SyntaxError, &b.Span, "let rec binds only names, not patterns")
		}
		if !isFunction(b.Value) {
			values = append(values, b)
		}
	}
	if len(values) == 0 {
		return
	}
	group := map[string]bool{}
	for _, b := range bindings {
		group[recursiveName(b)] = true
	}
	for _, b := range values {
		walkFree(b.Value, func(node Node, isFree bool) bool {
			if use, _ := node.(*Var); isFree && group[use.Name] {
				v.fail(UnsupportedError, &use.Span,
					"recursive values are not supported: %s is not a function, so it cannot use %s",
					recursiveName(b), use.Name)
			}
			return v.enter(node, "term", &b.Span, 0)
		})
	}
}

func recursiveName(b *Binding) string {
	for p := b.Pattern; ; {
		switch q := p.(type) {
		case *AnnotatedPattern:
			p = q.Pattern
		case *SchemePattern:
			p = q.Name
		case *VarPattern:
			return q.Name
		default:
			return ""
		}
	}
}

func isFunction(t Term) bool {
	for {
		switch u := t.(type) {
		case *Annotated:
			t = u.Term
		case *Lambda, *Function:
			return true
		default:
			return false
		}
	}
}
