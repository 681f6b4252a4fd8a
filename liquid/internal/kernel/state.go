package kernel

// Mutable state. The derivation says of each new cell or array whether it is
// tracked. A tracked one has a location, whose exact value is in the store. That is
// sound because every alias is a value that names the location: it meets no type,
// and code that is known only by a type never touches it. Any other is shared. It
// has one type at all times, and what was last read or written there is known
// until something may write it.

import (
	"slices"

	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/types"
)

// A state is what is known of the cells and arrays at a point.
type state struct {
	store *refine.Table[*stored] // by the serial numbers of locations
	known []*knowledge
}

// A stored is the outcome of one write. Its value is nil if that is not known.
type stored struct{ value refine.Value }

// A knowledge says that where cond holds, a shared cell or array has a value at an
// index. The holder may also be the elements of a tracked array, which never change.
type knowledge struct {
	holder      refine.Value
	index, cond *smt.Term
	value       refine.Value
}

// maxKnown is how many of the latest reads and writes of shared state are kept.
const maxKnown = 6

// effects is what the walk of a declaration has done so far, on any path.
type effects struct {
	locations []*refine.Location
	named     map[string]*refine.Location
	accesses  []access
	region    *region
	// made counts the places that may make state, and inputs those that may read input.
	made, inputs int
	// overwrites counts those that may write shared state.
	overwrites int
	// direction is the order of a function and its argument, on a way that has chosen it.
	direction []int
	// meeting is set while a value is shown to have one of several arms.
	meeting bool
}

type access struct {
	location *refine.Location
	write    bool
}

// shared stands in accesses for all the state that is not tracked.
var shared = &refine.Location{Serial: -1}

// A region is the derivation of an arm, which stands for calls at other times. Of
// the locations that were made before it, it may write only those in written, and
// read only those from the serial number sealed on.
type region struct {
	born, sealed int
	written      []*refine.Location
	under        *Hypothesis // the innermost that is being derived
	depth        int         // counts the arms of function types that are being derived
}

func (r *Rules) escapes(l *refine.Location, why *Duty) {
	r.guide.Object(Objection{Fault: Escapes, Duty: why, Location: l})
}

// Holds returns what a location holds, or nil if that is not known here.
func (r *Rules) Holds(l *refine.Location) refine.Value {
	if s := r.Here.store.Get(uint64(l.Serial)); s != nil {
		return s.value
	}
	return nil
}

// Location returns the location of that name, or nil.
func (r *Rules) Location(name string) *refine.Location { return r.named[name] }

// Locations returns how many locations there have been.
func (r *Rules) Locations() int { return len(r.locations) }

func (r *Rules) load(at Site, l *refine.Location) refine.Value {
	v := r.Holds(l)
	r.accesses = append(r.accesses, access{l, false})
	if v == nil || l.Serial < r.region.sealed {
		r.escapes(l, at.Duty(Element))
	}
	if v == nil {
		return never
	}
	return v
}

func (r *Rules) save(at Site, l *refine.Location, v refine.Value) {
	r.writable(at, l)
	r.put(l, v)
}

func (r *Rules) writable(at Site, l *refine.Location) {
	switch {
	case l.Serial < r.region.sealed:
		r.escapes(l, at.Duty(Element))
	case l.Serial < r.region.born && !slices.Contains(r.region.written, l):
		r.guide.Object(Objection{Fault: Unlisted, Duty: at.Duty(Element), Location: l})
	}
}

func (r *Rules) put(l *refine.Location, v refine.Value) {
	r.Budget.Spend(4)
	r.accesses = append(r.accesses, access{l, true})
	r.Here.store = r.Here.store.With(uint64(l.Serial), &stored{v})
}

// forget notes that any shared state may have been written.
func (r *Rules) forget() {
	if r.Program.UsesState {
		r.overwrites++
		r.accesses, r.Here.known = append(r.accesses, access{shared, true}), nil
	}
}

func (r *Rules) learn(k *knowledge) {
	if known := r.Here.known; !slices.Contains(known, k) && !logic.IsFalse(k.cond) {
		r.Here.known = append(slices.Clip(known[max(0, len(known)+1-maxKnown):]), k)
	}
}

func (k knowledge) where(cond *smt.Term) *knowledge {
	k.cond = logic.And(k.cond, cond)
	return &k
}

// joinStates returns the state that is a where cond holds and b elsewhere.
func (r *Rules) joinStates(cond *smt.Term, a, b state, since int) state {
	here := r.Here.state
	r.Here.state = state{store: a.store}
	if a.store != b.store {
		r.Budget.Spend(len(r.accesses) - since)
		done := map[*refine.Location]bool{shared: true}
		for _, access := range r.accesses[since:] {
			if key := uint64(access.location.Serial); access.write && !done[access.location] {
				done[access.location], r.Here.store = true, r.Here.store.With(key, joinStored(cond, a.store.Get(key), b.store.Get(key)))
			}
		}
	}
	for _, k := range a.known {
		if !slices.Contains(b.known, k) {
			k = k.where(cond)
		}
		r.learn(k)
	}
	for _, k := range b.known {
		if !slices.Contains(a.known, k) {
			r.learn(k.where(logic.Not(cond)))
		}
	}
	joined := r.Here.state
	r.Here.state = here
	return joined
}

// joinStored joins what a location holds on two ways. It is nil on a way that did not make it.
func joinStored(cond *smt.Term, a, b *stored) *stored {
	switch {
	case a == b || b == nil:
		return a
	case a == nil:
		return b
	case a.value == nil || b.value == nil:
		return &stored{}
	}
	return &stored{refine.Join(cond, a.value, b.value)}
}

// allocate returns a new location that holds exact, or else the one type of a
// shared cell or of an array's elements, which the initial values must have.
func (r *Rules) allocate(at Site, field int, exact refine.Value, initial []refine.Value, near ...refine.Value) (*refine.Location, []refine.Type) {
	r.made++
	step := r.guide.Allocate(at, field, append(near, initial...)...)
	if step.Rule == refine.RuleTrack {
		return r.locate(step.Name, exact), nil
	}
	r.require(len(step.Types) == 1, "a cell or array needs one type")
	for _, v := range initial {
		r.subsume(v, step.Types[0], at.Duty(Element))
	}
	return nil, step.Types
}

// newCell returns the cell for a field of the record that is built at a site.
func (r *Rules) newCell(at Site, field int, v refine.Value) refine.Value {
	l, one := r.allocate(at, field, v, []refine.Value{v})
	if l != nil {
		return l
	}
	cell := &refine.Base{Name: refine.CellName, Args: one, Term: zero}
	r.wrote(cell, zero, v)
	return cell
}

// Elements is what a tracked array holds: Value at Index, and at the other indices
// what Others has. With no Index it has Value at all of them.
type Elements struct {
	refine.Code
	Index         *smt.Term
	Value, Others refine.Value
}

// newArray returns an array of the given elements, or of one that is repeated.
func (r *Rules) newArray(at Site, length *smt.Term, elems []refine.Value, repeated bool) refine.Value {
	exact := &Elements{Value: never}
	for i, v := range elems {
		if exact = (&Elements{Value: v, Others: exact}); !repeated {
			exact.Index = smt.Int(int64(i))
		}
	}
	l, one := r.allocate(at, 0, exact, elems, refine.Scalar(length))
	if l != nil {
		return &refine.Array{Len: length, Elements: l}
	}
	return &refine.Base{Name: types.ArrayName, Args: one, Term: length}
}

// element returns what a tracked array's elements have at an index that is in range.
func (r *Rules) element(at Site, elems refine.Value, index *smt.Term) refine.Value {
	return r.resolve(elems, func(elems refine.Value) refine.Value {
		switch e := elems.(type) {
		case refine.Never:
			return never
		case *Elements:
			if e.Index == nil {
				return e.Value
			}
			return r.branch(nil, logic.Eq(index, e.Index), just(e.Value), func() refine.Value { return r.element(at, e.Others, index) })
		}
		return r.recollect(elems, index, func() refine.Value {
			return r.call(at, as[*refine.Fun](r, elems).Arms, []refine.Value{refine.Scalar(index)}, nil)
		})
	})
}

// read returns what a cell holds, or an array at an index that is in range. The
// index of a cell is zero.
func (r *Rules) read(at Site, holder refine.Value, index *smt.Term) refine.Value {
	return r.resolve(holder, func(holder refine.Value) refine.Value {
		switch h := holder.(type) {
		case *refine.Location:
			return r.load(at, h)
		case *refine.Array:
			return r.element(at, r.load(at, h.Elements), index)
		}
		one := r.sharedHolder(holder).Args[0]
		r.accesses = append(r.accesses, access{shared, false})
		return r.recollect(holder, index, func() refine.Value { return r.inhabit(one) })
	})
}

func (r *Rules) sharedHolder(v refine.Value) *refine.Base {
	b := as[*refine.Base](r, v)
	r.shaped(b.Is(refine.CellName) || b.Is(types.ArrayName))
	return b
}

// recollect returns what a holder is known to have at an index, or else a new value
// that agrees with all that is known.
func (r *Rules) recollect(holder refine.Value, index *smt.Term, unknown func() refine.Value) refine.Value {
	for _, k := range r.Here.known {
		if k.holder == holder && logic.IsTrue(k.cond) && smt.Equal(k.index, index) {
			return k.value
		}
	}
	v := unknown()
	if v == never {
		return never
	}
	for _, k := range r.Here.known {
		if k.holder == holder {
			r.assume(logic.Implies(logic.And(k.cond, logic.Eq(k.index, index)), sameLeaves(v, k.value)))
		}
	}
	r.learn(&knowledge{holder, index, yes, v})
	return v
}

// write is read's counterpart.
func (r *Rules) write(at Site, holder refine.Value, index *smt.Term, v refine.Value) refine.Value {
	return r.resolve(holder, func(holder refine.Value) refine.Value {
		switch h := holder.(type) {
		case *refine.Location:
			r.save(at, h, v)
		case *refine.Array:
			r.save(at, h.Elements, &Elements{Index: index, Value: v, Others: r.load(at, h.Elements)})
		default:
			r.writeShared(at, r.sharedHolder(holder), index, v)
		}
		return refine.Unit()
	})
}

// writeShared keeps what is known of the holder's other indices. Any other holder
// of its shape may be the same one.
func (r *Rules) writeShared(at Site, holder *refine.Base, index *smt.Term, v refine.Value) {
	r.subsume(v, holder.Args[0], at.Duty(Element))
	known := r.Here.known
	r.forget()
	for _, k := range known {
		switch other, isShared := k.holder.(*refine.Base); {
		case !isShared || other.Name != holder.Name || differ(other.Args[0].Value, holder.Args[0].Value):
			r.learn(k)
		case other == holder:
			r.learn(k.where(logic.Compare(smt.OpNe, k.index, index)))
		}
	}
	r.wrote(holder, index, v)
}

// wrote remembers a write to shared state, unless it is of a function. That is known
// only by the holder's type, whose preconditions bind those who call it.
func (r *Rules) wrote(holder *refine.Base, index *smt.Term, v refine.Value) {
	if !r.Contents(holder.Args[0].Value).Functions {
		r.learn(&knowledge{holder, index, yes, v})
	}
}

// differ reports whether two types have no value in common, whatever their variables stand for.
func differ(a, b refine.Value) bool {
	head := func(v refine.Value) string {
		switch v := v.(type) {
		case *refine.Base:
			if !v.Variable {
				return v.Name
			}
		case *refine.List:
			return types.ListName
		case *refine.Tuple:
			return types.TupleName
		}
		return ""
	}
	return head(a) != "" && head(b) != "" && head(a) != head(b)
}

// adopt may track an argument of an entry, if it is an array whose elements hold no
// state. No other argument may give access to any, and the program may have no
// external or host primitive, so it has no alias.
func (r *Rules) adopt(at Site, v refine.Value) refine.Value {
	array, ok := v.(*refine.Base)
	if !ok || !array.Is(types.ArrayName) || r.Contents(array.Args[0].Value).State() {
		return v
	}
	step := r.guide.Adopt(at, refine.Shape(array.Args[0].Value))
	if step.Rule != refine.RuleTrack {
		return v
	}
	index := refine.Scalar(r.Binder("", smt.IntSort))
	elements := &refine.Fun{Arms: []refine.Arm{{Params: []refine.Value{index}, Pre: yes, Result: array.Args[0]}}}
	return &refine.Array{Len: array.Term, Elements: r.locate(step.Name, elements)}
}

// locate returns a new location that holds v.
func (r *Rules) locate(name string, v refine.Value) *refine.Location {
	l := &refine.Location{Name: name, Serial: len(r.locations)}
	r.locations, r.named[name] = append(r.locations, l), l
	r.put(l, v)
	return l
}
