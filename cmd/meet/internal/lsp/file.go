// A file keeps a workspace in step with a text. The parser says which declarations
// are unchanged by giving the same nodes again, and the others are replaced.
//
// A declaration is unfinished for much of the time that it is being typed. Its last
// readable version then stays in the workspace, unseen, so that what uses it keeps
// its type and is not inferred again at every key.

package lsp

import (
	"context"
	"errors"
	"path"
	"slices"
	"sort"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
)

// A snapshot is one version of a file. It is immutable.
type snapshot struct {
	uri     string
	version int
	text    text
}

type file struct {
	snapshot
	published bool // its diagnostics have been sent
	verdict   *verdict

	syntax    syntax.Config
	parsed    *syntax.Document // of the last version that was looked at
	workspace Workspace
	held      []term.Decl                  // by the workspace, in order
	findings  map[term.Decl]term.ErrorList // of those that have any
}

func newFile(c Config, uri string, version int, t text) *file {
	return &file{
		snapshot:  snapshot{uri, version, t},
		syntax:    c.Syntax,
		workspace: c.Workspace(),
		findings:  map[term.Decl]term.ErrorList{},
	}
}

func (f *file) edit(version int, changes []change) {
	for _, c := range changes {
		f.text = f.text.with(c)
	}
	f.version, f.published = version, false
}

// name is what spans call the file: the last part of its address.
func (s snapshot) name() string { return path.Base(s.uri) }

// catchUp brings the parsed document and the workspace to the current text.
func (f *file) catchUp(ctx context.Context) error {
	var parsed *syntax.Document
	var err error
	if f.parsed == nil {
		parsed, err = f.syntax.ParseDocument(ctx, f.name(), f.text.source)
	} else {
		parsed, err = f.parsed.Reparse(ctx, f.text.source)
	}
	if err != nil || parsed == f.parsed {
		return err
	}
	f.parsed = parsed
	return f.hold(parsed.Program().Decls)
}

// hold edits the workspace to have the wanted declarations. Those that it has
// already are in the same order there.
func (f *file) hold(wanted []term.Decl) error {
	head, tail := sharedEnds(f.held, wanted)
	lists := map[term.Decl]int{} // how many of the two have it
	for _, d := range slices.Concat(f.held[head:len(f.held)-tail], wanted[head:len(wanted)-tail]) {
		lists[d]++
	}
	isKept := func(d term.Decl) bool { return lists[d] == 2 }
	held := append(make([]term.Decl, 0, len(wanted)+1), wanted[:head]...)
	gaps := f.gaps()
	var err error
	for i, j := head, head; j <= len(wanted)-tail; i, j = i+1, j+1 {
		gone, fresh := upTo(f.held[i:len(f.held)-tail], isKept), upTo(wanted[j:len(wanted)-tail], isKept)
		i, j = i+len(gone), j+len(fresh)
		next := wanted[j:min(j+1, len(wanted))]
		if _, unfinished := slices.BinarySearch(gaps, j); unfinished && len(fresh) == 0 {
			held = append(held, gone...)
		} else {
			err = errors.Join(err, f.exchange(gone, fresh, next))
		}
		held = append(append(held, fresh...), next...)
	}
	f.held = append(held, wanted[min(len(wanted)-tail+1, len(wanted)):]...)
	return err
}

// sharedEnds returns the lengths of the start and the end that two lists share.
func sharedEnds(a, b []term.Decl) (head, tail int) {
	n := min(len(a), len(b))
	for head < n && a[head] == b[head] {
		head++
	}
	for head+tail < n && a[len(a)-tail-1] == b[len(b)-tail-1] {
		tail++
	}
	return head, tail
}

func upTo(decls []term.Decl, stop func(term.Decl) bool) []term.Decl {
	if i := slices.IndexFunc(decls, stop); i >= 0 {
		return decls[:i]
	}
	return decls
}

// exchange puts fresh in the place of gone. They come before the one declaration
// in next, or if it has none, last.
func (f *file) exchange(gone, fresh, next []term.Decl) (err error) {
	for i, d := range gone {
		delete(f.findings, d)
		if i >= len(fresh) {
			err = errors.Join(err, f.workspace.Remove(d))
		}
	}
	for i, d := range fresh {
		switch {
		case i < len(gone):
			err = errors.Join(err, f.workspace.Replace(gone[i], d))
		case len(next) > 0:
			err = errors.Join(err, f.workspace.Insert(d, next[0]))
		default:
			err = errors.Join(err, f.workspace.Add(d))
		}
	}
	return err
}

// gaps returns in order, for each stretch of text that could not be read, the index
// of the declaration after it.
func (f *file) gaps() (gaps []int) {
	decls := f.parsed.Program().Decls
	for _, e := range f.parsed.Errors() {
		// A fault is often found at the first word of the next declaration.
		gaps = append(gaps, sort.Search(len(decls), func(i int) bool { return !before(f.place(decls[i]).Start, e.Span.Start) }))
	}
	slices.Sort(gaps)
	return slices.Compact(gaps)
}

// place returns where a node of the parsed document is in the text.
func (f *file) place(n term.Node) term.Span {
	at, _ := f.parsed.Locate(n.Location())
	return at
}
