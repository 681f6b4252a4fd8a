// Suspects are ranked by the sum of a few reasons, which docs/errors.md explains.
// They look at forms and types, never at what a name is called. Of two that tie,
// the earlier in the source comes first.

package blame

import (
	"cmp"
	"slices"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// The weights of the reasons.
const (
	perOtherError = -3 // one mistake is likelier than two
	plainSlip     = 4  // a call has too many arguments, an if lacks its else, or a hint says how to mend it
	writtenOut    = 3  // data that is written out, or an if without else, chooses its own type
	operation     = 2  // so does an operator, but it agrees with its operands
	parameter     = 3  // nothing but its uses says what it is
	defined       = -2 // its type was given by a definition
	wrongOutright = 2  // the types differ at the top, not deep inside
	innermost     = 1  // it explains the error as well as a suspect around it does
	reportedThere = 1  // it disagrees with all that comes before it
)

func (s *search) rank(all []*suspect, reported int) {
	s.Spend(len(all) * len(all))
	for _, one := range all {
		t, call := s.places[one.shown].term, one.shown != one.at
		add := func(weight int, holds bool) {
			if holds {
				one.score += weight
			}
		}
		one.score = perOtherError * one.others
		add(s.weightOfForm(t), !call || one.hint != "") // an operand is likelier wrong than its operator
		add(plainSlip, call && one.err.Code == term.NotAFunction || one.hint != "" && call || one.change == loosen && (one.hint != "" || lacksElse(t)))
		add(wrongOutright, differOutright(one.err.Actual, one.err.Expected))
		add(innermost, slices.ContainsFunc(all, func(outer *suspect) bool { return s.encloses(outer, one) }))
		add(reportedThere, one.shown == reported)
	}
	slices.SortStableFunc(all, func(a, b *suspect) int { return cmp.Or(cmp.Compare(b.score, a.score), cmp.Compare(a.shown, b.shown)) })
}

func (s *search) weightOfForm(t core.Term) int {
	switch t := t.(type) {
	case *core.Var:
		if s.parameters[t.Binder] {
			return parameter
		}
		return defined
	case *core.App:
		head := t.Func
		for isApp(head) {
			head = head.(*core.App).Func
		}
		if isOperator(head) {
			return operation
		}
	case *core.Operation:
		if slices.Contains([]core.Kind{core.Literal, core.List, core.Array, core.Construct, core.Record}, t.Op.Kind) || lacksElse(t) {
			return writtenOut
		}
	}
	return 0
}

func (s *search) encloses(outer, inner *suspect) bool {
	return outer.change == cut && outer.shown == outer.at && outer.others <= inner.others &&
		outer.at < inner.shown && inner.shown < s.places[outer.at].end
}

func differOutright(a, b types.Type) bool {
	return head(a) != head(b) && head(a) != "" && head(b) != ""
}

// head names the outermost form of a type. It is empty for a variable, or for none.
func head(t types.Type) string {
	switch t := t.(type) {
	case *types.Con:
		return t.Name
	case *types.Arrow:
		return "->"
	case *types.Record:
		return "{}"
	}
	return ""
}
