package types

import "strings"

// How tightly each form binds, loosest first.
const (
	arrowLevel = iota
	intersectionLevel
	tupleLevel
	atomLevel
)

// String methods end in an ellipsis past these bounds, which no type within
// the engines' default limits reaches. They keep a cyclic or exponentially
// shared type from exhausting the stack or memory.
const (
	maxPrintDepth = 500_000
	maxPrintBytes = 32 << 20
)

func (t *Var) String() string          { return format(t) }
func (t *Con) String() string          { return format(t) }
func (t *Arrow) String() string        { return format(t) }
func (t *Intersection) String() string { return format(t) }
func (t *Refined) String() string      { return format(t) }
func (t *Record) String() string       { return format(t) }
func (t *Raises) String() string       { return format(t) }
func (Dyn) String() string             { return "dyn" }

func format(t Type) string {
	var p printer
	p.print(t, arrowLevel, 0)
	if p.cut {
		p.WriteString("…")
	}
	return p.String()
}

type printer struct {
	strings.Builder
	cut bool
}

func (p *printer) text(s string) {
	if !p.cut {
		p.WriteString(s)
	}
}

func level(t Type) int {
	switch t := t.(type) {
	case *Arrow:
		return arrowLevel
	case *Intersection:
		return intersectionLevel
	case *Con:
		if t.Name == TupleName {
			return tupleLevel
		}
	}
	return atomLevel
}

func isNil(t Type) bool {
	switch t := t.(type) {
	case *Var:
		return t == nil
	case *Con:
		return t == nil
	case *Arrow:
		return t == nil
	case *Intersection:
		return t == nil
	case *Refined:
		return t == nil
	}
	return t == nil
}

// print writes t, in parentheses if it binds less tightly than least.
func (p *printer) print(t Type, least, depth int) {
	if p.cut = p.cut || depth > maxPrintDepth || p.Len() > maxPrintBytes; p.cut {
		return
	}
	if isNil(t) {
		p.text("<nil>")
		return
	}
	wrap := level(t) < least
	if wrap {
		p.text("(")
	}
	switch t := t.(type) {
	case *Var:
		if t.Sequence {
			p.text("'")
		}
		p.text("'")
		p.text(t.Name)
	case *Con:
		p.con(t, depth+1)
	case *Arrow:
		if t.Param != "" {
			p.text(t.Param)
			p.text(":")
		}
		p.print(t.Domain, intersectionLevel, depth+1)
		p.text(" -> ")
		p.print(t.Result, arrowLevel, depth+1)
	case *Intersection:
		p.list(t.Members, ` /\ `, tupleLevel, depth+1)
	case *Refined:
		p.text("{" + t.Name + ":")
		p.print(t.Base, arrowLevel, depth+1)
		p.text(" | " + t.Predicate.String() + "}")
	default:
		p.text("dyn")
	}
	if wrap {
		p.text(")")
	}
}

func (p *printer) con(t *Con, depth int) {
	switch {
	case t.Name == TupleName:
		p.list(t.Args, " * ", atomLevel, depth)
		return
	case len(t.Args) == 1:
		p.print(t.Args[0], atomLevel, depth)
		p.text(" ")
	case len(t.Args) > 1:
		p.text("(")
		p.list(t.Args, ", ", arrowLevel, depth)
		p.text(") ")
	}
	p.text(t.Name)
}

func (p *printer) list(ts []Type, separator string, least, depth int) {
	for i, t := range ts {
		if p.cut {
			return
		}
		if i > 0 {
			p.text(separator)
		}
		p.print(t, least, depth)
	}
}
