// What an engine may ask of the declarations as they stand, if it infers one from the
// source of those that it needs and not from summaries alone.

package workspace

import (
	"cmp"
	"slices"

	"github.com/meettypes/meet/term"
)

// A Graph is a workspace as such an engine sees it, during [Engine.Infer].
type Graph interface {
	// Active returns the declaration that is being inferred.
	Active() term.Decl
	// Needs returns the declarations in which d, which is not after the active one,
	// finds its names, types and signatures.
	Needs(d term.Decl) []term.Decl
	// Declarers returns the declarations of types and exceptions before the active one.
	Declarers() []term.Decl
	// Sort puts declarations in the order of the program.
	Sort(decls []term.Decl)
	// Reset makes every declaration stale. It is for use between questions.
	Reset()
}

// GraphOf returns the graph of a workspace that [New] made.
func GraphOf[R any](w term.Workspace[R]) Graph { return w.(Graph) }

func (w *workspace[R, S]) Active() term.Decl { return w.active.decl }

func (w *workspace[R, S]) Needs(d term.Decl) (needed []term.Decl) {
	e := w.entries[d]
	reads := e.reads
	if e == w.active {
		reads = w.reads
	}
	for _, s := range reads {
		if i, _ := s.providers.search(e); i > 0 && !s.providers[i-1].piece.Blank(s.key) {
			needed = append(needed, s.providers[i-1].decl)
		}
	}
	return needed
}

func (w *workspace[R, S]) Declarers() (decls []term.Decl) {
	before, _ := w.declarers.search(w.active)
	for _, e := range w.declarers[:before] {
		decls = append(decls, e.decl)
	}
	return decls
}

func (w *workspace[R, S]) Sort(decls []term.Decl) {
	slices.SortFunc(decls, func(a, b term.Decl) int { return cmp.Compare(w.entries[a].number, w.entries[b].number) })
}

func (w *workspace[R, S]) Reset() { w.session = nil }
