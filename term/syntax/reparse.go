// A document is cut into chunks: runs of whole lines, each beginning with a phrase
// in the first column. A chunk remembers how far the scanner looked while parsing
// it. After an edit, parsing starts at the first chunk that looked at what has
// changed, and stops as soon as a chunk ends where an old one starts in the
// unchanged tail. Chunks know no offsets, so the others are shared as they are.

package syntax

import (
	"maps"
	"slices"
	"strings"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
)

type chunk struct {
	size, reach int   // in bytes from its start: its own, and all that was looked at
	lines       int32 // that it has, or has a part of
	origin      int32 // the number that its first line has in its trees
	phrases     []phrase
	declared    []string // what it adds to scanner.declared
	known       string   // what was there already, as parser.known has it
}

// A placed is a chunk at an offset and a line of one document.
type placed struct {
	*chunk
	offset int
	line   int32
}

// A watch sees each token of a document, those of a look ahead too.
type watch struct {
	reach int // the offset after the furthest
	// copyNames keeps a few new trees from holding on to a whole version of the text.
	copyNames bool
}

func (w *watch) see(s *scanner) {
	w.reach = max(w.reach, s.offset)
	if w.copyNames {
		s.text = strings.Clone(s.text)
	}
}

// reparse fills in the chunks, of which it takes from old all that it can.
func (d *Document) reparse(b *budget.Budget, old *Document) *term.Error {
	head, tail := commonEnds(old.text, d.text)
	first := max(slices.IndexFunc(old.chunks, func(c placed) bool { return c.offset+c.reach >= head }), 0)
	d.chunks = append(make([]placed, 0, len(old.chunks)+1), old.chunks[:first]...)

	p := &parser{env: d.config.Env, separated: true}
	p.scanner = scanner{budget: b, file: d.file, src: d.text, declared: map[string]bool{}}
	p.watch = &watch{copyNames: len(old.chunks) > 0}
	for _, c := range d.chunks {
		c.declare(p.declared)
	}
	oldDeclared := maps.Clone(p.declared)

	offset, line := d.end()
	origin, rest := old.nextLine, first // old.chunks[rest:] have not been passed
	limit := p.try(func() { p.seek(offset, origin) })
	for synced := false; limit == nil && !synced; {
		var c *chunk
		c, limit = p.chunk(offset, origin)
		d.add(c)
		offset, origin = offset+c.size, origin+c.lines
		inOld := offset - len(d.text) + len(old.text)
		for ; rest < len(old.chunks) && old.chunks[rest].offset < inOld; rest++ {
			old.chunks[rest].declare(oldDeclared)
		}
		inTail := len(d.text)-offset < tail && rest < len(old.chunks) && old.chunks[rest].offset == inOld
		synced = offset == len(d.text) || inTail && maps.Equal(p.declared, oldDeclared)
	}
	if limit != nil {
		limit.Span = shifted(limit.Span, line-old.nextLine)
		return limit
	}
	if offset == len(d.text) {
		rest = len(old.chunks)
	}
	d.keepEqual(d.chunks[first:], old, old.chunks[first:rest])
	for _, c := range old.chunks[rest:] {
		d.add(c.chunk)
	}
	d.nextLine = origin
	return nil
}

// chunk parses phrases up to the next that is in the first column. The error is
// for a limit.
func (p *parser) chunk(offset int, origin int32) (c *chunk, limit *term.Error) {
	c = &chunk{origin: origin, known: p.known()}
	p.noted = nil
	for limit == nil && p.tok != tEOF && (p.start.Column > 1 || c.phrases == nil) {
		var ph phrase
		ph, limit = p.phrase()
		c.phrases = append(c.phrases, ph)
	}
	c.size, c.lines, c.declared = p.begin-offset, p.start.Line-origin, p.noted
	if p.start.Column > 1 { // the text ends in the middle of a line
		c.lines++
	}
	c.reach = p.watch.reach + lookPastToken - offset
	return c, limit
}

// lookPastToken is more than the scanner looks at after a token, to be sure of it.
const lookPastToken = 80

// known returns scanner.declared as one text, to tell whether two chunks were
// read in the same way.
func (p *parser) known() string {
	if len(p.declared) == 0 {
		return ""
	}
	p.budget.Spend(len(p.declared))
	return strings.Join(slices.Sorted(maps.Keys(p.declared)), " ")
}

func (c *chunk) declare(declared map[string]bool) {
	for _, name := range c.declared {
		declared[name] = true
	}
}

// keepEqual gives each chunk that was parsed again the trees that it had in old, if
// its text is the same. Those that are kept stay in their order.
func (d *Document) keepEqual(fresh []placed, old *Document, replaced []placed) {
	if len(replaced) == 0 {
		return
	}
	places := map[string][]int{}
	for i, c := range replaced {
		if text := old.text[c.offset : c.offset+c.size]; c.isSound() {
			places[text] = append(places[text], i)
		}
	}
	least := 0
	for _, c := range fresh {
		same := places[d.text[c.offset:c.offset+c.size]]
		j, _ := slices.BinarySearch(same, least)
		if j < len(same) && c.isSound() && replaced[same[j]].known == c.known {
			c.origin, c.phrases = replaced[same[j]].origin, replaced[same[j]].phrases
			least = same[j] + 1
		}
	}
}

// isSound reports whether the chunk has no fault, and so depends on no text after it.
func (c *chunk) isSound() bool {
	return !slices.ContainsFunc(c.phrases, func(ph phrase) bool { return ph.fault != nil })
}

// commonEnds returns the lengths of the start and the end that two texts share,
// which do not overlap.
func commonEnds(a, b string) (head, tail int) {
	const block = 256
	n := min(len(a), len(b))
	for head+block <= n && a[head:head+block] == b[head:head+block] {
		head += block
	}
	for head < n && a[head] == b[head] {
		head++
	}
	for head+tail+block <= n && a[len(a)-tail-block:len(a)-tail] == b[len(b)-tail-block:len(b)-tail] {
		tail += block
	}
	for head+tail < n && a[len(a)-tail-1] == b[len(b)-tail-1] {
		tail++
	}
	return head, tail
}
