package logic

import (
	"slices"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
)

// Facts is a conjunction, newest first: the paper's ⟦Γ⟧. The nil Facts is true.
type Facts struct {
	Formula *smt.Term
	Older   *Facts
	// Test is the condition in the program whose outcome this is, if any.
	Test    term.Term
	Outcome bool
	// Proved marks a fact that was an obligation.
	Proved bool

	count  int
	absurd bool
}

// With returns f and one more fact, whose Older it ignores.
func (f *Facts) With(fact Facts) *Facts {
	if IsTrue(fact.Formula) {
		return f
	}
	fact.Older, fact.count, fact.absurd = f, f.Count()+1, f.Absurd() || IsFalse(fact.Formula)
	return &fact
}

// Count returns the number of facts that [Facts.With] has joined.
func (f *Facts) Count() int {
	if f == nil {
		return 0
	}
	return f.count
}

// Absurd reports whether [Facts.With] has joined false to them.
func (f *Facts) Absurd() bool { return f != nil && f.absurd }

// Formulas returns the facts, oldest first.
func (f *Facts) Formulas() []*smt.Term { return f.after(nil) }

// Since returns the conjunction of the facts that f has beyond older.
func (f *Facts) Since(older *Facts) *smt.Term { return And(f.after(older)...) }

func (f *Facts) after(older *Facts) (all []*smt.Term) {
	for ; f != older; f = f.Older {
		all = append(all, f.Formula)
	}
	slices.Reverse(all)
	return all
}
