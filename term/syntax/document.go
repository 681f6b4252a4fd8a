// Trees are immutable, so one that is kept over an edit cannot have its lines
// renumbered. Each parse therefore numbers its lines on from where the last one
// stopped. A line of a tree then belongs to one chunk of the text (reparse.go),
// and a table says where that chunk now is.

package syntax

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
)

// A Document is a text that is being edited, with as much of a program as it has.
// It is immutable: [Document.Reparse] gives a new one, in which the declarations
// whose lines are unchanged are the same nodes, as a [term.Workspace] needs.
//
// Since a declaration keeps its spans when it moves, a span in a document's trees
// is not a place in the text until it has been through [Document.Locate].
type Document struct {
	config     Config
	file, text string
	chunks     []placed
	runs       []run // by origin
	nextLine   int32 // the first that no tree has used
	reading
}

// A run is a stretch of lines, numbered as in the trees, that have moved together.
type run struct{ origin, end, shift int32 }

// ParseDocument parses a text in UTF-8. Faults in it are no error here: they are
// the document's [Document.Errors]. The error is a [*term.Error] for a limit.
func (c Config) ParseDocument(ctx context.Context, file, text string) (*Document, error) {
	return (&Document{config: c, file: file, nextLine: 1}).Reparse(ctx, text)
}

// Program returns the declarations that could be read, in order. The caller must
// not change the list.
func (d *Document) Program() *term.Program { return &term.Program{Decls: slices.Clip(d.decls)} }

// Errors returns the fault of each declaration that could not be read. Their spans
// are places in the text.
func (d *Document) Errors() term.ErrorList { return slices.Clip(d.errs) }

// Locate returns the place in the text of a span from one of the document's trees.
// It fails for any other span, and so for a declaration that an edit has ended.
func (d *Document) Locate(at term.Span) (term.Span, bool) {
	i := sort.Search(len(d.runs), func(i int) bool { return d.runs[i].end > at.Start.Line })
	if i == len(d.runs) || at.Start.Line < d.runs[i].origin || at.File != d.file {
		return term.Span{}, false
	}
	return shifted(at, d.runs[i].shift), true
}

// DeclAt returns the declaration that holds a place in the text, or ends there,
// and the same place as its spans have it. The declaration is nil if there is none.
func (d *Document) DeclAt(at term.Pos) (term.Decl, term.Pos) {
	i := sort.Search(len(d.decls), func(i int) bool {
		span, _ := d.Locate(d.decls[i].Location())
		return comparePos(span.Start, at) > 0
	})
	if i == 0 {
		return nil, term.Pos{}
	}
	own := d.decls[i-1].Location()
	span, _ := d.Locate(own)
	if comparePos(span.End, at) < 0 {
		return nil, term.Pos{}
	}
	return d.decls[i-1], term.Pos{Line: at.Line - span.Start.Line + own.Start.Line, Column: at.Column}
}

func comparePos(a, b term.Pos) int {
	return cmp.Or(cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
}

func shifted(at term.Span, lines int32) term.Span {
	at.Start.Line += lines
	at.End.Line += lines
	return at
}

// Reparse returns the document for a new version of the text, and parses only
// around what has changed. The error is as for [Config.ParseDocument]; d can then
// still be used for a later version.
func (d *Document) Reparse(ctx context.Context, text string) (*Document, error) {
	b := budget.New(ctx, d.config.Limits)
	b.At = term.Span{File: d.file}
	if len(text) > b.Limits.SourceSize {
		return nil, budget.Exceeded(b.At, "SourceSize", b.Limits.SourceSize)
	}
	if err := b.Try(func() { text = unifyNewlines(b, text) }); err != nil {
		return nil, err
	}
	if text == d.text {
		return d, nil
	}
	if len(text) >= math.MaxInt32-int(d.nextLine) && d.nextLine > 1 { // the numbers have run out
		return d.config.ParseDocument(ctx, d.file, text)
	}
	next := &Document{config: d.config, file: d.file, text: text}
	if err := next.reparse(b, d); err != nil {
		return nil, err
	}
	next.index()
	return next, nil
}

// end returns the offset and the line that follow the chunks so far.
func (d *Document) end() (offset int, line int32) {
	if len(d.chunks) == 0 {
		return 0, 1
	}
	last := d.chunks[len(d.chunks)-1]
	return last.offset + last.size, last.line + last.lines
}

func (d *Document) add(c *chunk) {
	offset, line := d.end()
	d.chunks = append(d.chunks, placed{c, offset, line})
}

// index works out the declarations, the errors and the runs from the chunks.
func (d *Document) index() {
	d.decls = make([]term.Decl, 0, len(d.chunks))
	for _, c := range d.chunks {
		shift := c.line - c.origin
		for _, ph := range c.phrases {
			if ph.fault != nil {
				ph.fault = shiftedError(*ph.fault, shift)
			}
			d.reading.add(ph)
		}
		if last := len(d.runs) - 1; last >= 0 && d.runs[last].end == c.origin {
			d.runs[last].end += c.lines
		} else {
			d.runs = append(d.runs, run{c.origin, c.origin + c.lines, shift})
		}
	}
	slices.SortFunc(d.runs, func(a, b run) int { return cmp.Compare(a.origin, b.origin) })
}

func shiftedError(e term.Error, lines int32) *term.Error {
	e.Span, e.Related = shifted(e.Span, lines), slices.Clone(e.Related)
	for i := range e.Related {
		e.Related[i].Span = shifted(e.Related[i].Span, lines)
	}
	return &e
}
