// Package fresh is the liquid paper's Fresh, taken apart so that it need not be
// enumerated: a [Skeleton] is a shape with a slot at each base type, and
// [Skeleton.Literals] gives the qualifiers that are well formed in a slot.
package fresh

import (
	"slices"
	"strconv"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/types"
)

// A Skeleton is one arm of a type, with its refinements left open.
type Skeleton struct {
	// Slots are in the order in which the type is written.
	Slots []*Slot
	// Partial is set if the shape is too large for every place to have a slot that
	// sees all the parameters before it.
	Partial bool

	reader refine.Reader
	outer  refine.Lookup
	typ    refine.Type
}

// The most slots in a skeleton, and the most parameters that one sees.
const (
	maxSlots = 256
	maxSeen  = 16
)

// A Slot is the place of one refinement.
type Slot struct {
	// Value is the base value or list that the refinement describes.
	Value refine.Value
	// Assumed is whether the slot is in a domain: a promise made to the
	// function, not by it.
	Assumed bool
	// Nested is whether the slot describes many values: the elements of a list,
	// or the arguments or results of a function that is passed or held.
	Nested bool
	// Passed is whether the slot is a promise about what a functional
	// parameter is called with.
	Passed bool
	// Sees are the slots of the parameters that the refinement may mention.
	Sees []int
	// Holds are the slots inside a list's elements.
	Holds []int
	// Annotation is what the user's annotation already says here, or nil.
	Annotation *smt.Term
}

// A place is what a part of the skeleton inherits from the parts around it.
type place struct {
	assumed, nested bool
	inDomain        bool
	sees            []int
	lookup          refine.Lookup
}

// New returns the skeleton of a shape. The code of the value, which may be nil,
// gives the parameters their names and annotations, and outer is its scope.
// What an array or a host's type holds is invariant, and gets no slots.
func New(reader refine.Reader, shape types.Type, code core.Term, outer refine.Lookup) *Skeleton {
	s := &Skeleton{reader: reader, outer: outer}
	s.typ = s.build(shape, nil, code, place{lookup: outer})
	return s
}

func (s *Skeleton) build(shape types.Type, p core.Pattern, code core.Term, at place) refine.Type {
	s.reader.Budget.Enter()
	defer s.reader.Budget.Leave()
	if t, ok := s.annotated(shape, p, at); ok {
		if refine.Leaf(t.Value) != nil && len(refine.Binders(t.Value)) == 1 {
			if own := s.slot(t.Value, at); !logic.IsTrue(own) {
				s.Slots[len(s.Slots)-1].Annotation, t.Pred = t.Pred, logic.And(t.Pred, own)
			}
		}
		return t
	}
	inside := at
	inside.nested = true
	switch shape := shape.(type) {
	case *types.Arrow:
		return s.arrow(shape, code, at)
	case *types.Con:
		if shape.Name == types.TupleName {
			parts := Parts(p, len(shape.Args))
			elems := make([]refine.Type, len(parts))
			for i, part := range parts {
				elems[i] = s.build(shape.Args[i], part, nil, at)
			}
			return s.reader.Construct(shape.Name, "", elems)
		}
		if shape.Name == types.ListName {
			first := len(s.Slots)
			t := s.reader.Construct(shape.Name, Name(p), []refine.Type{s.build(shape.Args[0], nil, nil, inside)})
			if t.Pred = s.slot(t.Value, at); logic.IsTrue(t.Pred) {
				return t
			}
			for list, i := s.Slots[len(s.Slots)-1], first; i < len(s.Slots)-1; i++ {
				list.Holds = append(list.Holds, i)
			}
			return t
		}
	}
	t := s.reader.Unrefined(shape, Name(p))
	t.Pred = logic.And(t.Pred, s.slot(t.Value, at))
	return t
}

func (s *Skeleton) arrow(shape *types.Arrow, code core.Term, at place) refine.Type {
	at.nested = at.nested || at.assumed
	param, body := Parameter(code)
	flipped := at
	flipped.assumed, flipped.inDomain = !at.assumed, true
	domain := s.build(shape.Domain, param, nil, flipped)
	if last := len(s.Slots) - 1; last >= 0 && s.Slots[last].Value == domain.Value {
		if at.sees = append(slices.Clip(at.sees), last); len(at.sees) > maxSeen {
			at.sees, s.Partial = at.sees[1:], true
		}
	}
	if name := Name(param); name != "" {
		at.lookup = at.lookup.With(name, domain.Value)
	}
	result := s.build(shape.Result, nil, body, at)
	return refine.Plain(&refine.Fun{Arms: []refine.Arm{{Params: []refine.Value{domain.Value}, Pre: domain.Pred, Result: result}}})
}

// annotated returns the refined type that the user gave a parameter, if any.
func (s *Skeleton) annotated(shape types.Type, p core.Pattern, at place) (t refine.Type, ok bool) {
	a, ok := p.(*core.AnnotatedPattern)
	if !ok || !refine.HasRefinement(a.Type.Type) {
		return t, false
	}
	// Read as a domain, the type takes the parameter's name.
	written := &types.Arrow{Param: Name(p), Domain: a.Type.Type, Result: types.Unit()}
	var scheme *refine.Scheme
	if s.reader.Budget.Try(func() { scheme = s.reader.Scheme(written, a.Type.Span, at.lookup) }) != nil {
		return t, false // it mentions a local name
	}
	arm := scheme.Type.Value.(*refine.Fun).Arms[0]
	shapes, instances := map[string]types.Type{}, map[string]refine.Type{}
	refine.MatchShape(s.reader.Budget, refine.Shape(arm.Params[0]), shape, shapes)
	for _, name := range scheme.Vars {
		instances[name] = s.reader.Unrefined(shapes[name], "")
	}
	return s.reader.Instantiate(refine.Type{Value: arm.Params[0], Pred: arm.Pre}, instances)
}

const slotPrefix = refine.ConstantMark + "slot"

func (s *Skeleton) slot(v refine.Value, at place) *smt.Term {
	if refine.Leaf(v) == nil || len(refine.Binders(v)) == 0 {
		return smt.Bool(true)
	}
	if len(s.Slots) == maxSlots {
		s.Partial = true
		return smt.Bool(true)
	}
	s.Slots = append(s.Slots, &Slot{Value: v, Assumed: at.assumed, Nested: at.nested, Passed: at.inDomain && !at.assumed, Sees: at.sees})
	return smt.Var(slotPrefix+strconv.Itoa(len(s.Slots)-1), smt.BoolSort)
}

// Fill returns the type that has refinements[i] in slot i. A nil stands for true.
func (s *Skeleton) Fill(refinements []*smt.Term) refine.Type {
	filling := refine.Subst{}
	for i := range s.Slots {
		filling[slotPrefix+strconv.Itoa(i)] = smt.Bool(true)
		if i < len(refinements) && refinements[i] != nil {
			filling[slotPrefix+strconv.Itoa(i)] = refinements[i]
		}
	}
	s.reader.Budget.Spend(len(s.Slots))
	return filling.Mapper().Type(s.typ)
}

// Intersect returns the intersection of the skeleton's fillings, with a label of
// its own on each arm.
func (s *Skeleton) Intersect(fillings [][]*smt.Term) refine.Type {
	members := make([]refine.Type, len(fillings))
	label := 0
	for i, filling := range fillings {
		members[i] = s.Fill(filling)
		number(members[i].Value, &label)
	}
	// The members have one shape and the same invariant parts, so this succeeds.
	t, _ := s.reader.Intersect(members, slices.Repeat([]*smt.Term{smt.Bool(true)}, len(members)))
	return t
}

// number labels the arms of a type that nothing else refers to yet.
func number(v refine.Value, label *int) {
	switch v := v.(type) {
	case *refine.Tuple:
		for _, elem := range v.Elems {
			number(elem, label)
		}
	case *refine.List:
		number(v.Elem.Value, label)
	case *refine.Fun:
		for i := range v.Arms {
			*label++
			v.Arms[i].Label = *label
			number(v.Arms[i].Params[0], label)
			number(v.Arms[i].Result.Value, label)
		}
	}
}

// Parameter returns the parameter and the body of the function that code ends
// in. Either is nil if the code does not show it.
func Parameter(code core.Term) (core.Pattern, core.Term) {
	for {
		switch t := code.(type) {
		case *core.Lambda:
			if t.ByCases {
				return nil, nil
			}
			return t.Cases[0].Pattern, t.Cases[0].Body
		case *core.Annotated:
			code = t.Term
		case *core.Let:
			code = t.Body
		default:
			return nil, nil
		}
	}
}

// Name returns the name that a pattern gives to the whole value, or "".
func Name(p core.Pattern) string {
	if p, ok := core.Bare(p).(*core.NamePattern); ok && p.Binder != nil {
		return p.Binder.Name
	}
	return ""
}

// Parts returns the patterns that p has for the n elements of a tuple, or nils.
func Parts(p core.Pattern, n int) []core.Pattern {
	if tuple, ok := core.Bare(p).(*core.OpPattern); ok && tuple.Op.Kind == core.Tuple && len(tuple.Args) == n {
		return tuple.Args
	}
	return make([]core.Pattern, n)
}
