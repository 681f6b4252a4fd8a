// Package fresh is the liquid paper's Fresh, taken apart so that it need not be
// enumerated: a [Skeleton] is a shape with a slot at each base type, and
// [Skeleton.Literals] gives the qualifiers that are well formed in a slot.
package fresh

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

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
	state  bool
	outer  refine.Lookup
	typ    refine.Type
}

// The most slots in a skeleton, and the most parameters that one sees.
const (
	maxSlots = 256
	maxSeen  = 16
	// maxParts is the most parts of one tuple or record that a slot sees.
	maxParts = 8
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
	// Invariant is whether the slot describes what an array or reference holds, which
	// the function must also keep true.
	Invariant bool
	// Sees are the slots of the parameters, and of the earlier parts of its own tuple,
	// that the refinement may mention.
	Sees []int
	// Holds are the slots inside the elements of a list or variant.
	Holds []int
	// Annotation is what the user's annotation already says here.
	Annotation *smt.Term
}

// A place is what a part of the skeleton inherits from the parts around it.
type place struct {
	assumed, nested     bool
	inDomain, invariant bool
	sees                []int
	siblings            *[]int // the slots so far of the tuple that it is directly in
	path                string // by which the user would name it, if at all
	lookup              refine.Lookup
}

// New returns the skeleton of a shape. The code of the value, which may be nil,
// gives the parameters their names and annotations, and outer is its scope.
// What an array or a reference holds is invariant, and gets slots only in a
// parameter, and only if state is set.
func New(reader refine.Reader, shape types.Type, code core.Term, outer refine.Lookup, state bool) *Skeleton {
	s := &Skeleton{reader: reader, outer: outer, state: state}
	s.typ = s.build(shape, nil, code, place{lookup: outer})
	return s
}

func (s *Skeleton) build(shape types.Type, p core.Pattern, code core.Term, at place) refine.Type {
	s.reader.Budget.Enter()
	defer s.reader.Budget.Leave()
	at.path = cmp.Or(at.path, Name(p))
	if t, ok := s.annotated(shape, p, at); ok {
		return s.refineParts(t, at)
	}
	switch shape := shape.(type) {
	case *types.Arrow:
		at.siblings, at.path = nil, ""
		return s.arrow(shape, code, at)
	case *types.Record:
		t := s.tuple(refine.WrittenParts(shape), nil, refine.Labels(shape), at)
		t.Value = refine.Structural(refine.Labels(shape), t.Value.(*refine.Tuple).Elems)
		return t
	case *types.Con:
		if shape.Name == types.TupleName {
			return s.tuple(shape.Args, p, nil, at)
		}
		if d := s.reader.Datatype(shape.Name); d == nil || d.Record == nil {
			return s.container(shape, at)
		}
		return s.record(shape, at)
	}
	return s.refineParts(s.reader.Unrefined(shape, at.path), at)
}

// tuple builds the parts of a tuple, or the fields with the given labels and then a row.
func (s *Skeleton) tuple(shapes []types.Type, p core.Pattern, labels []string, at place) refine.Type {
	if at.siblings == nil {
		at.siblings = new([]int)
	}
	elems, whole := make([]refine.Type, len(shapes)), at.path
	for i, part := range Parts(p, len(shapes)) {
		label := strconv.Itoa(i + 1)
		if i < len(labels) {
			label = labels[i]
		}
		if i >= maxParts { // the rest of a wide tuple is refined part by part
			at.siblings = nil
		}
		at.path = ""
		if whole != "" {
			at.path = whole + "." + label
		}
		if labels != nil && (i == len(labels) || i > 0 && labels[i-1] == label) { // no predicate can name it
			elems[i] = s.reader.Unrefined(shapes[i], "")
		} else {
			elems[i] = s.build(shapes[i], part, nil, at)
		}
	}
	return s.reader.Construct(types.TupleName, "", elems)
}

// container builds a type that has one leaf, and perhaps other types inside.
func (s *Skeleton) container(shape *types.Con, at place) refine.Type {
	first, args := len(s.Slots), make([]refine.Type, len(shape.Args))
	for i, arg := range shape.Args {
		switch {
		case shape.Name == types.ListName || s.reader.Datatype(shape.Name).Varies(i):
			args[i] = s.build(arg, nil, nil, at.inside())
		case shape.Name == types.ArrayName:
			args[i] = s.held(arg, at)
		default:
			args[i] = s.reader.Unrefined(arg, "")
		}
	}
	inside := len(s.Slots)
	t := s.refineParts(s.reader.Construct(shape.Name, at.path, args), at)
	b, _ := t.Value.(*refine.Base)
	isContainer := b == nil || b.Variant
	for i := first; i < inside && inside < len(s.Slots) && isContainer; i++ {
		s.Slots[inside].Holds = append(s.Slots[inside].Holds, i)
	}
	return t
}

func (at place) inside() place {
	at.nested, at.siblings, at.path = true, nil, ""
	return at
}

// held builds what an array or a reference holds.
func (s *Skeleton) held(shape types.Type, at place) refine.Type {
	if _, function := shape.(*types.Arrow); function || !s.state || !at.assumed || at.nested && !at.invariant {
		return s.reader.Unrefined(shape, "")
	}
	at.invariant = true
	return s.build(shape, nil, nil, at.inside())
}

// record builds a declared record. A type does not show the types of its fields, so
// only the fields themselves get slots, and what a reference holds.
func (s *Skeleton) record(shape *types.Con, at place) refine.Type {
	t, named := s.reader.Unrefined(shape, ""), refine.Subst{}
	for _, part := range refine.PartsOf(t.Value, at.path) {
		for _, b := range refine.Bound(part.Value) {
			if path := part.Path.String(); at.path != "" && strings.HasPrefix(path, at.path+".") {
				named[b.Name()] = s.reader.Binder(path, b.Sort())
			}
		}
	}
	t = named.Mapper().Type(t)
	if s.reader.Datatype(shape.Name).Builtin == "ref" {
		t.Value.(*refine.Tuple).Elems[0].(*refine.Base).Args[0] = s.held(shape.Args[0], at)
	}
	return s.refineParts(t, at)
}

// refineParts gives a slot to each part of t that a predicate can name.
func (s *Skeleton) refineParts(t refine.Type, at place) refine.Type {
	if at.siblings == nil {
		at.siblings = new([]int)
	}
	given := t.Pred
	for _, part := range refine.PartsOf(t.Value, "") {
		if own := s.slot(part.Value, at); !logic.IsTrue(own) {
			s.Slots[len(s.Slots)-1].Annotation, t.Pred = given, logic.And(t.Pred, own)
		}
	}
	return t
}

func (s *Skeleton) arrow(shape *types.Arrow, code core.Term, at place) refine.Type {
	at.nested = at.nested || at.assumed
	param, body := Parameter(code)
	flipped := at
	flipped.assumed, flipped.inDomain = !at.assumed, true
	flipped.siblings = new([]int)
	domain := s.build(shape.Domain, param, nil, flipped)
	at.sees = slices.Concat(at.sees, *flipped.siblings)
	if extra := len(at.sees) - maxSeen; extra > 0 {
		at.sees, s.Partial = at.sees[extra:], true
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
	s.Slots = append(s.Slots, &Slot{
		Value: v, Assumed: at.assumed, Nested: at.nested, Passed: at.inDomain && !at.assumed,
		Invariant: at.invariant, Sees: slices.Concat(at.sees, *at.siblings),
	})
	if len(*at.siblings) < maxParts {
		*at.siblings = append(*at.siblings, len(s.Slots)-1)
	}
	return smt.Var(slotPrefix+strconv.Itoa(len(s.Slots)-1), smt.BoolSort)
}

// FixRows gives a length to the rows, in the skeleton of an array of arrays.
func (s *Skeleton) FixRows(length *smt.Term) {
	row := &s.typ.Value.(*refine.Base).Args[0]
	row.Pred = smt.Eq(refine.Leaf(row.Value), length)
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
	case *refine.List, *refine.Base:
		for _, part := range refine.Parts(v) {
			number(part.Value, label)
		}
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
