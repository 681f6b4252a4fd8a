package term

import "slices"

func (v *validator) wholePattern(p Pattern, parent *Span, depth int) {
	v.names = v.names[:0]
	v.pattern(p, parent, depth)
	v.distinct(v.names)
}

// pattern checks p, and appends the names that it binds to v.names.
func (v *validator) pattern(p Pattern, parent *Span, depth int) {
	if !v.enter(p, "pattern", parent, depth) {
		return
	}
	depth++
	switch p := p.(type) {
	case *Int:
		v.enter(p.Value, "number", &p.Span, 0)
	case *Bool, *String, *Char, *Float, *Unit, *WildPattern, *RangePattern:
	case *VarPattern:
		v.bind(p.Name, &p.Span)
	case *TuplePattern:
		v.tuple(len(p.Elems), &p.Span)
		v.patterns(p.Elems, &p.Span, depth)
	case *ListPattern:
		v.patterns(p.Elems, &p.Span, depth)
	case *ConstructPattern:
		v.patterns(p.Args, &p.Span, depth)
		v.constructPattern(p)
	case *ArrayPattern:
		v.patterns(p.Elems, &p.Span, depth)
	case *RecordPattern:
		v.recordPattern(p, depth)
	case *SchemePattern:
		v.fail(SyntaxError, &p.Span, "only the name that a let binds can have a type of the form 'a. T")
	case *ExceptionPattern:
		v.fail(SyntaxError, &p.Span, "only a whole case of a match can be for an exception")
	case *OrPattern:
		start := len(v.names)
		v.pattern(p.Left, &p.Span, depth)
		middle := len(v.names)
		v.pattern(p.Right, &p.Span, depth)
		v.sameNames(v.names[start:middle], v.names[middle:])
		v.names = v.names[:middle]
	case *AliasPattern:
		v.pattern(p.Pattern, &p.Span, depth)
		v.bind(p.Name, &p.Span)
	case *AnnotatedPattern:
		v.pattern(p.Pattern, &p.Span, depth)
		v.annotation(p.Type, &p.Span, depth)
	default:
		v.foreign(p, parent)
	}
}

func (v *validator) constructPattern(p *ConstructPattern) {
	given := len(p.Args)
	if given == 1 && v.err == nil && (v.resolves || p.Name == Cons) && v.arity(p.Name) != 1 {
		switch arg := p.Args[0].(type) {
		case *TuplePattern:
			given = len(arg.Elems)
		case *WildPattern:
			given = v.arity(p.Name)
		}
	}
	v.constructor(p.Name, given, &p.Span)
}

func (v *validator) recordPattern(p *RecordPattern, depth int) {
	var labels []binder
	for _, f := range p.Fields {
		if !v.enter(f, "field", &p.Span, depth) {
			return
		}
		v.name(f.Label, &f.Span)
		v.pattern(f.Pattern, &f.Span, depth)
		labels = append(labels, labelOf(f.Label, &f.Span))
	}
	v.distinct(labels)
}

// index checks the pattern of a for loop.
func (v *validator) index(p Pattern, parent *Span, depth int) {
	v.wholePattern(p, parent, depth)
	switch p.(type) {
	case *VarPattern, *WildPattern:
	default:
		v.fail(SyntaxError, parent, "the index of a for loop must be a name or _")
	}
}

func (v *validator) patterns(ps []Pattern, parent *Span, depth int) {
	for i := 0; i < len(ps) && v.err == nil; i++ {
		v.pattern(ps[i], parent, depth)
	}
}

// bind stops a shared pattern before its names exhaust memory. A pattern's type
// has a node for each of them, so TypeSize is the limit that applies.
func (v *validator) bind(name string, at *Span) {
	v.name(name, at)
	if v.names = append(v.names, binder{name, at}); len(v.names) > max(v.limits.TypeSize, 1<<20) {
		v.exceeded(at, "TypeSize", v.limits.TypeSize)
	}
}

func (v *validator) distinct(names []binder) {
	if len(names) < 2 || v.err != nil {
		return
	}
	first := make(map[string]*Span, min(len(names), 8))
	for _, b := range names {
		if at := first[b.name]; at != nil {
			v.fail(SyntaxError, b.at, "%s is bound twice", b.name)
			v.err.Related = []Related{{*at, "it is first bound here"}}
			return
		}
		first[b.name] = b.at
	}
}

func (v *validator) sameNames(left, right []binder) {
	v.distinct(left)
	v.distinct(right)
	if v.err != nil || len(left)+len(right) == 0 {
		return
	}
	both := slices.Concat(left, right)
	sides := map[string]int{}
	for _, b := range both {
		sides[b.name]++
	}
	for _, b := range both {
		if v.enter(b.at, "name", b.at, 0) && sides[b.name] != 2 {
			v.fail(SyntaxError, b.at, "%s must be bound on both sides of |", b.name)
		}
	}
}
