// The types that casts go by. A choice that only dyn has settled must be left to
// the run, so for casts the program is inferred again with each written
// intersection blurred into what its members have in common. That program is less
// precise, so it has a type too. It has no choices, so each of its terms has one
// principal type, of which all the types that the term has in any typing are
// instances, but for dyn.

package infer

import (
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/types"
)

// A Note says one thing of the term or pattern with some ID.
type Note struct {
	ID   int32
	Type types.Type
}

// Notes are the types of a blurred program. A node may have several.
type Notes struct {
	// Terms has those of terms. Shapes has the static type of some patterns, under the first.
	Terms, Shapes []Note
	// Members has the intersection, or the part that its arguments leave, of a
	// term that may have any of its members.
	Members []Note
}

type notes struct {
	terms, shapes []noted
	members       []Note
}

type noted struct {
	id  int32
	typ *node
}

func (e *engine) note(t core.Term, typ *node) *node {
	if e.notes != nil && t.Base().ID >= 0 {
		e.notes.terms = append(e.notes.terms, noted{t.Base().ID, typ})
	}
	return typ
}

func (e *engine) noteMembers(t core.Term, d *declared) {
	if e.notes != nil && len(d.written) > 1 {
		e.notes.members = append(e.notes.members, Note{t.Base().ID, &types.Intersection{Members: slices.Clip(d.written)}})
	}
}

// Blurred returns the notes of a well-typed program. It may abort.
func Blurred(b *budget.Budget, p *core.Program) Notes {
	s := newSession(p, b.Limits)
	e := &s.engine
	e.Budget, e.notes = b, new(notes)
	for _, decl := range p.Decls {
		if errs := s.declare(decl).errs; errs != nil {
			budget.Abort(errs[0])
		}
	}
	x := newExporter(e)
	export := func(all []noted) []Note {
		exported := make([]Note, len(all))
		for i, n := range all {
			exported[i] = Note{n.id, x.export(n.typ)}
		}
		return exported
	}
	return Notes{export(e.notes.terms), export(e.notes.shapes), e.notes.members}
}
