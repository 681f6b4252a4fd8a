package term

import "github.com/meettypes/meet/types"

// A patternLevel says how tightly a pattern binds. These are loosest first.
type patternLevel uint8

const (
	aliasLevel patternLevel = iota
	alternativeLevel
	consPatternLevel
	constructLevel
	simpleLevel
)

func levelOfPattern(pat Pattern) patternLevel {
	switch pat := pat.(type) {
	case *AliasPattern:
		return aliasLevel
	case *OrPattern:
		return alternativeLevel
	case *ConstructPattern:
		if isCons(pat.Name, len(pat.Args)) {
			return consPatternLevel
		}
		if len(pat.Args) > 0 {
			return constructLevel
		}
	case *ExceptionPattern:
		return constructLevel
	}
	if isNegative(pat) {
		return constructLevel
	}
	return simpleLevel
}

func (p *printer) pattern(pat Pattern, least patternLevel) {
	if !p.enter(pat) {
		return
	}
	wrap := levelOfPattern(pat) < least
	if wrap {
		p.text("(")
	}
	switch pat := pat.(type) {
	case *WildPattern:
		p.text("_")
	case *VarPattern:
		p.text(valueName(pat.Name))
	case *TuplePattern:
		p.patterns("(", pat.Elems, ", ", ")", consPatternLevel)
	case *ListPattern:
		p.patterns("[", pat.Elems, "; ", "]", aliasLevel)
	case *ArrayPattern:
		p.patterns("[|", pat.Elems, "; ", "|]", aliasLevel)
	case *RangePattern:
		p.text(quoteChar(pat.Low), "..", quoteChar(pat.High))
	case *RecordPattern:
		p.text("{")
		printEach(p, pat.Fields, "; ")
		if len(pat.Fields) == 0 {
			p.text("_")
		}
		p.text("}")
	case *ExceptionPattern:
		p.text("exception ")
		p.pattern(pat.Pattern, constructLevel)
	case *SchemePattern:
		p.scheme(pat)
	case *ConstructPattern:
		switch {
		case isCons(pat.Name, len(pat.Args)):
			p.pattern(pat.Args[0], constructLevel)
			p.text(" :: ")
			p.pattern(pat.Args[1], consPatternLevel)
		case len(pat.Args) == 0:
			p.text(valueName(pat.Name))
		case len(pat.Args) == 1:
			p.patterns(valueName(pat.Name)+" ", pat.Args, "", "", simpleLevel)
		default:
			p.patterns(pat.Name+" (", pat.Args, ", ", ")", consPatternLevel)
		}
	case *OrPattern:
		p.pattern(pat.Left, alternativeLevel)
		p.text(" | ")
		p.pattern(pat.Right, consPatternLevel)
	case *AliasPattern:
		p.pattern(pat.Pattern, aliasLevel)
		p.text(" as ", valueName(pat.Name))
	case *AnnotatedPattern:
		p.text("(")
		p.pattern(pat.Pattern, aliasLevel)
		p.annotation(pat.Type)
		p.text(")")
	default:
		p.literal(pat)
	}
	if wrap {
		p.text(")")
	}
	p.leave()
}

func (p *printer) patterns(open string, pats []Pattern, between, end string, least patternLevel) {
	p.text(open)
	for i := 0; i < len(pats) && !p.cut; i++ {
		p.text(separator(i, between))
		p.pattern(pats[i], least)
	}
	p.text(end)
}

func (p *printer) fieldPattern(f *FieldPattern) {
	p.text(f.Label, " = ")
	p.pattern(f.Pattern, aliasLevel)
}

// scheme writes f : 'a. T. The syntax needs a variable, so a scheme that has none
// is given one that it does not use.
func (p *printer) scheme(pat *SchemePattern) {
	p.pattern(pat.Name, simpleLevel)
	p.text(" :")
	for _, name := range pat.Scheme.Vars {
		p.text(" '", name)
	}
	if len(pat.Scheme.Vars) == 0 {
		p.text(" '_unused")
	}
	p.text(". ")
	p.typ(pat.Scheme.Type, func(types.Type, string) bool { return false })
}
