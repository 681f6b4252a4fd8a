package syntax

import "github.com/meettypes/meet/term"

// record parses {a = x; b}, {r with a = x}, and {r with +a = x; -b}, which adds
// and removes fields.
func (p *parser) record() term.Term {
	brace := p.start
	p.next()
	t := &term.Record{}
	if p.tok != tRBrace && !p.atField() {
		p.budget.Enter()
		t.Base = p.atom()
		p.budget.Leave()
		p.close(tWith, "`with`", "{", brace)
		if p.tok == tPlus || p.tok == tMinus {
			return p.reshaped(brace, t.Base)
		}
		if p.tok == tRBrace {
			p.want("the name of a field")
		}
	}
	for p.tok != tRBrace {
		t.Fields = append(t.Fields, p.fieldValue())
		if !p.accept(tSemi) {
			break
		}
	}
	p.close(tRBrace, "`;` or `}`", "{", brace)
	t.Span = p.from(brace)
	return t
}

// atField tells a label from the record before "with".
func (p *parser) atField() bool {
	before := p.scanner
	p.modules()
	field := p.accept(tName) && p.tok != tWith && p.tok != tDot
	p.scanner = before
	return field
}

func (p *parser) fieldValue() *term.FieldValue {
	start := p.start
	f := &term.FieldValue{Label: p.label()}
	f.Value = &term.Var{Span: p.from(start), Name: unqualified(f.Label)}
	var annotated *term.Annotated
	if p.accept(tColon) {
		annotated = &term.Annotated{Type: p.typ()}
	}
	if p.accept(tEqual) {
		f.Value = p.expr(assignLevel)
	}
	f.Span = p.from(start)
	if annotated != nil {
		annotated.Span, annotated.Term, f.Value = f.Span, f.Value, annotated
	}
	return f
}

// reshaped parses the additions and removals after "with", which apply in order.
func (p *parser) reshaped(brace term.Pos, t term.Term) term.Term {
	var last *term.Span
	for links := 1; p.tok != tRBrace; links++ {
		p.deepen(links)
		if p.accept(tPlus) {
			f := p.fieldValue()
			added := &term.AddField{Span: p.from(brace), Record: t, Label: f.Label, Value: f.Value}
			t, last = added, &added.Span
		} else {
			p.expect(tMinus, "`+` or `-`")
			label := p.label()
			removed := &term.RemoveField{Span: p.from(brace), Record: t, Label: label}
			t, last = removed, &removed.Span
		}
		if !p.accept(tSemi) {
			break
		}
	}
	p.close(tRBrace, "`;` or `}`", "{", brace)
	last.End = p.lastEnd
	return t
}

// recordPattern parses {a = p; b; _}. The _ changes nothing.
func (p *parser) recordPattern() term.Pattern {
	brace := p.start
	p.next()
	pat := &term.RecordPattern{}
	for p.tok != tRBrace {
		if p.accept(tUnderscore) {
			p.accept(tSemi)
			break
		}
		pat.Fields = append(pat.Fields, p.fieldPattern())
		if !p.accept(tSemi) {
			break
		}
	}
	p.close(tRBrace, "`;` or `}`", "{", brace)
	pat.Span = p.from(brace)
	return pat
}

func (p *parser) fieldPattern() *term.FieldPattern {
	start := p.start
	f := &term.FieldPattern{Label: p.label()}
	f.Pattern = &term.VarPattern{Span: p.from(start), Name: unqualified(f.Label)}
	var annotated *term.AnnotatedPattern
	if p.accept(tColon) {
		annotated = &term.AnnotatedPattern{Type: p.typ()}
	}
	if p.accept(tEqual) {
		f.Pattern = p.pattern()
	}
	f.Span = p.from(start)
	if annotated != nil {
		annotated.Span, annotated.Pattern, f.Pattern = f.Span, f.Pattern, annotated
	}
	return f
}
