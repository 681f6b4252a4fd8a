package types

import (
	"cmp"
	"strings"
)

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
	hookDepth     = 10 // what a level counts for when the host's stack is in it
)

func (t *Var) String() string          { return format(t) }
func (t *Con) String() string          { return format(t) }
func (t *Arrow) String() string        { return format(t) }
func (t *Intersection) String() string { return format(t) }
func (t *Refined) String() string      { return format(t) }
func (t *Record) String() string       { return format(t) }
func (t *Raises) String() string       { return format(t) }
func (Dyn) String() string             { return "dyn" }

func format(t Type) string { return Notation{}.Format(t) }

// A Notation says how a host writes types and names. The zero Notation is ours.
type Notation struct {
	// Type is offered each part of a type, from the outside in. It returns the
	// part's text, for which it may call format on the types inside, or else ""
	// to have the part written our way. No parentheses are put around its text.
	Type func(t Type, format func(Type) string) string

	// Name returns the host's spelling of the name of a value, or "" to keep it.
	Name func(name string) string
}

// Format returns t as n writes it.
func (n Notation) Format(t Type) string {
	p := printer{hook: n.Type}
	p.print(t, arrowLevel, 0)
	if p.cut {
		p.out = append(p.out, "…"...)
	}
	return string(p.out)
}

// FormatName returns the name of a value as n writes it.
func (n Notation) FormatName(name string) string {
	if n.Name == nil {
		return name
	}
	return cmp.Or(n.Name(name), name)
}

type printer struct {
	hook    func(Type, func(Type) string) string
	out     []byte
	written int // counts what went through the hook each time that it did
	cut     bool
}

func (p *printer) text(s string) {
	if !p.cut {
		p.out = append(p.out, s...)
		p.written += len(s)
	}
}

// hosted returns what the hook makes of t.
func (p *printer) hosted(t Type, depth int) string {
	inner := *p
	inner.out = nil
	text := p.hook(t, func(part Type) string {
		inner.out = inner.out[:0]
		inner.print(part, arrowLevel, depth+hookDepth)
		return string(inner.out)
	})
	p.written, p.cut = inner.written, inner.cut
	return text
}

func level(t Type) int {
	switch t := t.(type) {
	case *Arrow, *Raises:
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
	case *Record:
		return t == nil
	case *Raises:
		return t == nil
	}
	return t == nil
}

// print writes t, in parentheses if it binds less tightly than least.
func (p *printer) print(t Type, least, depth int) {
	p.cut = p.cut || depth > maxPrintDepth || p.written > maxPrintBytes
	if p.cut {
		return
	}
	if isNil(t) {
		p.text("<nil>")
		return
	}
	if p.hook != nil {
		if text := p.hosted(t, depth); text != "" {
			p.text(text)
			return
		}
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
	case *Record:
		p.record(t, depth+1)
	case *Raises:
		p.print(t.Type, intersectionLevel, depth+1)
		p.text(" raises (" + strings.Join(t.Exceptions, ", ") + ")")
	case Dyn:
		p.text("dyn")
	default:
		p.text("<unknown>")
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

func (p *printer) record(t *Record, depth int) {
	p.text("{")
	separator := ""
	for _, f := range t.Fields {
		if p.cut {
			return
		}
		p.text(separator + f.Label + " : ")
		p.print(f.Type, arrowLevel, depth)
		separator = "; "
	}
	if t.Row != nil {
		p.text(separator + "..")
		p.print(t.Row, atomLevel, depth)
	}
	p.text("}")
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
