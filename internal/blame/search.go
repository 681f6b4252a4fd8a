// The search goes down from the root, and enters a term only if the error goes when
// that term is dropped. A part is a suspect if the error goes when it is cut. Any
// errors that are then left are cut where the engine reports them, and counted, so
// that a part which accounts for several is preferred, and so that the engine has a
// whole typing from which to say what the part is and what it should be.

package blame

import (
	"cmp"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// Probe is the type variable through which an engine is asked for a type.
var Probe = types.Var{Name: "?probe"}

// An Infer is an engine's inference of a definition, which must leave no trace.
// It returns the first error, or else what [Probe] stands for, if the definition's
// annotations mention it.
//
// The definition is a copy with holes. Each new node is Implicit, and has the ID
// and the Source of the one that it stands for.
type Infer func(d *core.Decl) (probe types.Type, err *term.Error)

const (
	mostErrors = 10 // in one definition
	notes      = 2  // other suspects, for one error
	// The steps allowed for ranking in one definition, and as many again for finding
	// its other errors, besides so many for each node.
	allowance, allowancePerNode = 2_000_000, 200
)

type search struct {
	*tree
	infer    Infer
	holes    []edit // the places blamed so far
	deadline int    // in steps
}

// Explain returns all the errors of a definition: its Errs, and each independent
// type error, in source order. First is the error that infer gives for d, or nil.
// Unless that proves too much work, it also returns a copy of d that has a type,
// with holes at the places blamed.
//
// The work is charged to b, and stops when half of b's steps are spent.
func Explain(b *budget.Budget, d *core.Decl, first *term.Error, infer Infer) (repaired *core.Decl, errs term.ErrorList) {
	errs = slices.Clone(d.Errs)
	if first != nil && first.Kind == term.LimitError {
		return nil, append(errs, first)
	}
	var found term.ErrorList
	stopped := b.Try(func() {
		s := &search{tree: newTree(b, d), infer: infer}
		for i, err := range errs {
			errs[i] = s.withMissingRec(err)
		}
		repaired = s.explain(first, &found)
	})
	if found == nil && first != nil {
		found = term.ErrorList{first}
	}
	errs = append(errs, found...)
	slices.SortStableFunc(errs, func(a, b *term.Error) int {
		return cmp.Or(cmp.Compare(a.Span.Start.Line, b.Span.Start.Line), cmp.Compare(a.Span.Start.Column, b.Span.Start.Column))
	})
	if stopped != nil && stopped.Cause != nil {
		errs = append(errs, stopped)
	}
	return repaired, errs
}

// explain adds to found an error for err, and for each that is left after it.
func (s *search) explain(err *term.Error, found *term.ErrorList) *core.Decl {
	share := allowance + allowancePerNode*len(s.places)
	s.deadline = s.Spent() + share
	for err != nil {
		if len(*found) == mostErrors || s.Spent() > min(s.deadline+share, s.Limits.Steps/2) {
			return nil
		}
		suspects := s.suspects(err)
		if suspects == nil {
			*found = append(*found, err)
			if s.holes, err = s.cutOut(s.holes, err); s.holes == nil {
				return nil
			}
			continue
		}
		best := report(suspects)
		if best != err && best.Node == err.Node {
			best.Related = append(best.Related, err.Related...)
		}
		*found = append(*found, best)
		s.holes = append(s.holes, suspects[0].edit)
		_, err = s.try(s.holes)
	}
	return s.edited(s.holes)
}

// report returns the error of the best suspect, with the next as notes.
func report(suspects []*suspect) *term.Error {
	err, told := suspects[0].err, suspects[:1:1]
	for _, other := range suspects[1:] {
		repeats := slices.ContainsFunc(told, func(one *suspect) bool { return one.at == other.at || one.shown == other.shown })
		if len(told) <= notes && !repeats {
			told = append(told, other)
			err.Related = append(err.Related, term.Related{Span: other.err.Span, Message: "or the mistake is here: " + other.err.Message})
		}
	}
	return err
}

func (s *search) try(edits []edit) (types.Type, *term.Error) {
	s.Spend(len(s.places))
	probe, err := s.infer(s.edited(edits))
	if err != nil && err.Kind == term.LimitError {
		budget.Abort(err)
	}
	return probe, err
}

func same(a, b *term.Error) bool { return a != nil && b != nil && a.Node == b.Node && a.Span == b.Span }

// cutOut adds to edits what makes an error go, and returns the next error. That is
// to cut its place, or else to drop ever more around it. The edits are nil if
// nothing does.
func (s *search) cutOut(edits []edit, err *term.Error) ([]edit, *term.Error) {
	e := edit{at: s.locate(err), change: cut}
	for e.at >= 0 && s.Spent() < s.Limits.Steps/2 {
		if (e.change == cut || s.places[e.at].term != nil) && !slices.Contains(edits, e) {
			more := append(slices.Clip(edits), e)
			if _, next := s.try(more); !same(next, err) {
				return more, next
			}
		}
		if e.change == drop {
			e.at = s.places[e.at].parent
		}
		e.change = drop
	}
	return nil, err
}

// suspects returns the places that could be at fault for an error, the best first.
// It is nil if the error is no clash of types, or is best left as it is.
func (s *search) suspects(err *term.Error) (all []*suspect) {
	reported := s.locate(err)
	if reported < 0 || s.signed[err.Node] || !slices.Contains([]term.Code{term.Mismatch, term.CyclicType, term.NotAFunction, term.MissingField}, err.Code) {
		return nil
	}
	own := &suspect{edit: edit{at: reported}, shown: reported, err: err}
	_, own.others = s.mend(own.edit, err, mostErrors)
	if own.others < 0 {
		return nil
	}
	for at := 0; at < len(s.places) && s.Spent() < min(s.deadline, s.Limits.Steps/2); at++ {
		p := s.places[at]
		if p.term == nil || !s.involves(at, reported, err) {
			at = p.end - 1
			continue
		}
		// Nobody wrote the f a of f a b, whose fault would be f's or a's.
		if _, given := s.callOf(at); p.term.Base().Implicit || given > 0 && isApp(p.term) {
			continue
		}
		all = append(all, s.examine(edit{at: at, change: cut}, err, own.others)...)
		if op, ok := p.term.(*core.Operation); ok && (op.Op.Kind == core.List || op.Op.Kind == core.Construct || lacksElse(op)) && len(op.Args) > 0 {
			all = append(all, s.examine(edit{at: at, change: loosen}, err, own.others)...)
		}
	}
	if !slices.ContainsFunc(all, func(other *suspect) bool { return other.edit == own.edit }) {
		all = append(all, own)
	}
	s.rank(all, reported)
	return all
}

// involves reports whether an error may depend on the term at a place.
func (s *search) involves(at, reported int, err *term.Error) bool {
	if end := s.places[at].end; end == at+1 || at <= reported && reported < end {
		return true
	}
	_, left := s.try(append(slices.Clip(s.holes), edit{at: at, change: drop}))
	return !same(left, err)
}

// mend returns edits that give the definition a type, beginning with one that is meant
// for err, and the number of other errors that they cut out. That is -1 if err stays,
// or if there are more than most.
func (s *search) mend(e edit, err *term.Error, most int) (edits []edit, others int) {
	edits = append(slices.Clip(s.holes), e)
	_, left := s.try(edits)
	if same(left, err) {
		return nil, -1
	}
	for ; left != nil; others++ {
		if others == most {
			return nil, -1
		}
		if edits, left = s.cutOut(edits, left); edits == nil {
			return nil, -1
		}
	}
	return edits, others
}

// examine returns the suspects that an edit gives, if it leaves at most so many other errors.
func (s *search) examine(e edit, err *term.Error, most int) []*suspect {
	edits, others := s.mend(e, err, most)
	if others < 0 {
		return nil
	}
	edits[len(s.holes)].probed = true
	probe, left := s.try(edits)
	if left != nil || probe == nil {
		return nil
	}
	return s.describe(suspect{edit: e, shown: e.at, others: others}, probe)
}
