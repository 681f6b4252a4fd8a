// The parser is recursive descent, with precedence climbing for operators. A
// fault unwinds to the enclosing declaration through the budget's abort.

package syntax

import (
	"context"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
)

type parser struct {
	scanner
	slabs
	env *term.Env

	// paperParams counts the binders of each name among the enclosing \ lambdas.
	paperParams map[string]int
	// dotEnds says that a dot ends the head of a \ lambda, and qualifies no name.
	dotEnds bool
	// place is the last a.(i), s.[i] or r.x read, while it can still be the target of <-.
	place term.Term
	// wildcards counts the _ in types, each of which is a variable of its own.
	wildcards int
	// inExpression says that the current top-level phrase is no declaration.
	inExpression bool
	// separated says that the next top-level phrase may be an expression.
	separated bool
	// noted lists what has been added to scanner.declared.
	noted []string

	predicateState
}

func (c Config) newParser(ctx context.Context, file, src string) (*parser, *term.Error) {
	b := budget.New(ctx, c.Limits)
	text, err := decode(b, file, src)
	return &parser{scanner: scanner{budget: b, file: file, src: text, line: 1}, env: c.Env, separated: true}, err
}

// try runs f, and returns the fault that ended it, if any.
func (p *parser) try(f func()) *term.Error {
	err := p.budget.Try(f)
	if err != nil && err.Kind == term.LimitError {
		err.Span = p.here()
	}
	return err
}

func abort(at term.Span, format string, args ...any) {
	budget.Abort(term.Errorf(term.SyntaxError, at, format, args...))
}

func refuse(at term.Span, construct, text string) { budget.Abort(unsupported(at, construct, text)) }

// unexpected returns the error for a token that is not what was wanted.
func (p *parser) unexpected(wanted string) *term.Error {
	switch p.tok {
	case tFault:
		return p.fault
	case tEOF:
		at := term.Span{File: p.file, Start: p.lastEnd, End: p.lastEnd}
		return term.Errorf(term.SyntaxError, at, "expected %s, found the end of the input", wanted)
	}
	return term.Errorf(term.SyntaxError, p.here(), "expected %s, found %s", wanted, quoted(p.src[p.begin:p.offset]))
}

func (p *parser) want(wanted string) { budget.Abort(p.unexpected(wanted)) }

func (p *parser) accept(t token) bool {
	if p.tok != t {
		return false
	}
	p.next()
	return true
}

func (p *parser) expect(t token, wanted string) {
	if !p.accept(t) {
		p.want(wanted)
	}
}

// close takes the token that ends what opener began at start.
func (p *parser) close(t token, wanted, opener string, start term.Pos) {
	if !p.accept(t) {
		p.unmatched(wanted, opener, start)
	}
}

func (p *parser) unmatched(wanted, opener string, start term.Pos) {
	err := p.unexpected(wanted)
	if p.tok != tFault && err.Kind == term.SyntaxError {
		end := term.Pos{Line: start.Line, Column: start.Column + int32(len(opener))}
		err.Related = []term.Related{{Span: term.Span{File: p.file, Start: start, End: end}, Message: "to go with this " + quoted(opener)}}
	}
	budget.Abort(err)
}

// peek returns the token after the current one.
func (p *parser) peek() token {
	ahead := p.scanner
	ahead.next()
	return ahead.tok
}

// peekSecond returns the token after the next.
func (p *parser) peekSecond() token {
	ahead := p.scanner
	ahead.next()
	ahead.next()
	return ahead.tok
}

// noteDeclared notes that the source has declared a name; see scanner.declared.
func (p *parser) noteDeclared(name string) {
	if p.declared == nil {
		p.declared = map[string]bool{}
	}
	p.declared[name], p.noted = true, append(p.noted, name)
}

// deepen checks the length of a chain that a loop builds, each link of which
// makes the tree one level deeper.
func (p *parser) deepen(links int) {
	if links > p.budget.Limits.Depth {
		p.tooDeep()
	}
}

func (p *parser) tooDeep() { budget.Abort(budget.Exceeded(p.here(), "Depth", p.budget.Limits.Depth)) }
