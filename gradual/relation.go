// Definitions 1 and 2, and pattern matching. The right side is taken apart while
// the members of the left that can still serve are carried along, which covers
// the rule that distributes an arrow over an intersection without any search.

package gradual

import (
	"context"
	"slices"

	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// Subtype reports whether a ≤ b by the paper's Definition 1, in which dyn is a
// base type like any other. Constructors and records are covariant, and refinements are
// ignored. The error says that a type is malformed or too large, or that ctx has ended.
func Subtype(ctx context.Context, a, b types.Type) (bool, error) {
	return relate(ctx, a, b, false)
}

// ConsistentSubtype reports whether a ≲ b by the paper's Definition 2: as
// [Subtype] does, except that dyn is both below and above every type. The
// relation is not transitive.
func ConsistentSubtype(ctx context.Context, a, b types.Type) (bool, error) {
	return relate(ctx, a, b, true)
}

// Match is the paper's t ▷ domain -> result: an arrow matches itself, dyn matches
// dyn -> dyn, and no other type matches.
func Match(t types.Type) (domain, result types.Type, ok bool) {
	if arrow, is := t.(*types.Arrow); is && arrow != nil {
		return arrow.Domain, arrow.Result, true
	}
	if written.IsDyn(t) {
		return t, t, true
	}
	return nil, nil, false
}

func relate(ctx context.Context, a, b types.Type, consistent bool) (holds bool, err error) {
	defer budget.Catch(&err)
	r := relation{budget.New(ctx, term.Limits{}), consistent}
	r.Poll()
	return r.holds(admit(r.Budget, a), admit(r.Budget, b)), nil
}

// admit returns a caller's type without its refinements. It aborts if the type
// is malformed or beyond the limits.
func admit(b *budget.Budget, t types.Type) types.Type {
	size := 0
	var visit func(types.Type)
	visit = func(t types.Type) {
		size++
		if size > b.Limits.TypeSize {
			budget.Abort(budget.Exceeded(b.At, "TypeSize", b.Limits.TypeSize))
		}
		b.Enter()
		for _, part := range partsOf(t, b.At) {
			visit(part)
		}
		b.Leave()
	}
	visit(t)
	return types.Erase(t)
}

// partsOf is [written.Parts] for a type that may be malformed.
func partsOf(t types.Type, at term.Span) []types.Type {
	ok := written.IsDyn(t)
	switch t := t.(type) {
	case *types.Var:
		ok = t != nil
	case *types.Con:
		ok = t != nil
	case *types.Arrow:
		ok = t != nil
	case *types.Refined:
		ok = t != nil
	case *types.Record:
		ok = t != nil
	case *types.Raises:
		ok = t != nil
	case *types.Intersection:
		ok = t != nil && len(t.Members) > 0
	}
	if !ok {
		budget.Abort(term.Errorf(term.SyntaxError, at, "a type has a part that is nil, empty or not of package types"))
	}
	return written.Parts(t)
}

type relation struct {
	*budget.Budget
	consistent bool
}

func (r relation) holds(a, b types.Type) bool { return a == b || r.below(types.Members(a), b) }

// below reports whether the intersection of as is below b.
func (r relation) below(as []types.Type, b types.Type) bool {
	if len(as) == 0 {
		return false
	}
	r.Enter()
	defer r.Leave()
	if all, ok := b.(*types.Intersection); ok {
		for _, member := range all.Members {
			if !r.below(as, member) {
				return false
			}
		}
		return true
	}
	arrow, isArrow := b.(*types.Arrow)
	var results []types.Type
	for _, a := range as {
		r.Spend(1)
		switch {
		case a == b, r.consistent && (written.IsDyn(a) || written.IsDyn(b)):
			return true
		case !written.SameHead(a, b):
		case !isArrow:
			if r.each(written.Parts(a), written.Parts(b)) {
				return true
			}
		case r.holds(arrow.Domain, written.Parts(a)[0]):
			results = append(results, types.Members(written.Parts(a)[1])...)
		}
	}
	return isArrow && r.below(results, arrow.Result)
}

func (r relation) each(as, bs []types.Type) bool {
	return slices.EqualFunc(as, bs, r.holds)
}
