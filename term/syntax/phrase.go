// A source is read one top-level phrase at a time. A fault ends its phrase, and
// the parser moves on to the next ;; or the next declaration that starts a line.
// How a phrase is read never depends on the faults before it, which is what lets
// a Document parse some again and keep the rest. Whether it is believed does.

package syntax

import "github.com/meettypes/meet/term"

// A phrase is a declaration, a fault, or if it has neither, a ;;.
type phrase struct {
	decl  term.Decl
	fault *term.Error
	// expression says that it is no declaration, and end that it is the word "end".
	expression, end bool
}

// phrase parses the next one. The error is for a limit.
func (p *parser) phrase() (phrase, *term.Error) {
	begin := p.begin
	ph := phrase{end: p.tok == tEnd}
	p.wildcards = 0
	ph.fault = p.try(func() {
		if !p.accept(tSemiSemi) {
			ph.decl = p.decl(p.separated)
			ph.expression = p.inExpression
		}
	})
	p.separated = separates(ph.decl)
	switch {
	case ph.fault == nil:
		return ph, nil
	case ph.fault.Kind == term.LimitError:
		return ph, ph.fault
	}
	ph.expression = p.inExpression
	return ph, p.try(func() { p.skipDecl(begin) })
}

// separates reports whether an expression may follow d, which is nil for a ;;.
func separates(d term.Decl) bool {
	_, closed := d.(*term.Qualifiers)
	return closed || d == nil
}

// skipDecl moves past the faulty declaration that starts at the offset begin.
func (p *parser) skipDecl(begin int) {
	clear(p.paperParams)
	clear(p.sorts)
	p.dotEnds = false
	for p.tok != tEOF && p.tok != tSemiSemi && !(p.atLineDecl() && p.begin > begin) {
		p.next()
	}
}

func (p *parser) atLineDecl() bool { return p.tok.startsDecl() && p.start.Column == 1 }

// missingIn reports a local let that has no "in". If it starts a line and could
// be a whole declaration, it more likely is one, and follows one that is
// unfinished; the parser then goes back to it.
func (p *parser) missingIn(let term.Pos, begin int) {
	if let.Column != 1 || p.tok != tEOF && p.tok != tSemiSemi && !p.atLineDecl() {
		p.unmatched("`in`", "let", let)
	}
	p.seek(begin, let.Line)
	abort(p.here(), "expected the rest of the definition above this `let`, or an `in` to go with it")
}

// seek scans the token at or after an offset, which starts a line.
func (s *scanner) seek(offset int, line int32) {
	s.offset, s.origin, s.line = offset, offset, line
	s.next()
}

// A reading gathers the phrases that can be believed. After a fault, an
// expression may be the rest of the faulty declaration, and an "end" may be that
// of a module which had the fault.
type reading struct {
	decls []term.Decl
	errs  term.ErrorList
	lost  bool
}

func (r *reading) add(ph phrase) {
	doubtful := r.lost && ph.expression || ph.end && len(r.errs) > 0
	switch {
	case doubtful:
	case ph.fault != nil:
		r.errs = append(r.errs, ph.fault)
	case ph.decl != nil:
		r.decls = append(r.decls, ph.decl)
	}
	r.lost = doubtful || ph.fault != nil
}

// maxErrors bounds the report on a file that is not a program at all.
const maxErrors = 20

func (p *parser) program() (*term.Program, error) {
	var r reading
	limit := p.try(p.next)
	for limit == nil && p.tok != tEOF && len(r.errs) < maxErrors {
		var ph phrase
		ph, limit = p.phrase()
		if ph.fault != limit || limit == nil {
			r.add(ph)
		}
	}
	if limit != nil {
		r.errs = append(r.errs, limit)
	}
	if len(r.errs) > 0 {
		return nil, r.errs
	}
	return &term.Program{Decls: r.decls}, nil
}
