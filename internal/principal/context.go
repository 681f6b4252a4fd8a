// A context is a list of uses: each says that a parameter or a free name must
// have a simple type. The list is linked, so that joining two costs nothing, and
// each binder chains its own uses, so that a lambda finds them without a search.
// A use that a binder or a template has taken over stays behind, marked as spent.

package principal

import (
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
)

type use struct {
	unify.Need
	next    int32 // in the context
	earlier int32 // of the same binder
	spent   bool
}

// A needList is a context: the first and last of its uses, or zeros.
type needList struct{ first, last int32 }

type binderKind uint8

const (
	parameter   binderKind = iota // its uses go to the context
	monomorphic                   // every use has the one type
	generalised                   // every use has an instance of a scheme
	assumed                       // every use has an instance of the signature that the value is checked against
	defined                       // every use has a copy of a typing
)

// A binder is what a name stands for within one top-level definition.
type binder struct {
	name    string // of a free name, and of a parameter if steps are recorded
	kind    binderKind
	seen    int32 // the number of its uses so far
	depth   int32 // the number of parameters of this name that it shadows
	lastUse int32
	typ     unify.Node // if monomorphic
	index   int32      // otherwise, which of the value's names it is
	value   *value
}

func (w *Walker) newBinder(b binder) int32 {
	w.binders = append(unify.Room(w.binders, 1), b)
	return int32(len(w.binders) - 1)
}

// bind gives a meaning to a name of the core, which is nil for _.
func (w *Walker) bind(name *core.Binder, b binder) int32 {
	id := w.newBinder(b)
	if name != nil {
		for int(name.ID-w.firstBinder) >= len(w.locals) {
			w.locals = append(w.locals, 0)
		}
		w.locals[name.ID-w.firstBinder] = id
	}
	return id
}

// inScope returns the binder for a name of the declaration at hand, or 0.
func (w *Walker) inScope(name *core.Binder) int32 {
	if i := name.ID - w.firstBinder; i >= 0 && int(i) < len(w.locals) {
		return w.locals[i]
	}
	return 0
}

// bindParameter binds a name whose uses go to the context, until unbindParameter.
func (w *Walker) bindParameter(name *core.Binder) int32 {
	var b binder
	if w.recorder != nil && name != nil {
		b.name = name.Written()
		b.depth = w.parameters[b.name]
		w.parameters[b.name]++
	}
	return w.bind(name, b)
}

func (w *Walker) unbindParameter(id int32) {
	if w.recorder != nil {
		w.parameters[w.binders[id].name]--
	}
}

// freeBinder returns the binder of a name that nothing defines.
func (w *Walker) freeBinder(name string) int32 {
	if w.free[name] == 0 {
		w.free[name] = w.newBinder(binder{name: name, depth: -1})
	}
	return w.free[name]
}

// place makes at the origin of the nodes that follow, and returns its number.
func (w *Walker) place(at term.Node) int32 {
	w.places = append(unify.Room(w.places, 1), at)
	w.Origin = int32(len(w.places) - 1)
	return w.Origin
}

// need adds a member to the context.
func (w *Walker) need(n unify.Need) {
	b, id := &w.binders[n.Name], int32(len(w.uses))
	w.uses = append(unify.Room(w.uses, 1), use{Need: n, earlier: b.lastUse})
	b.lastUse = id
	w.join(needList{id, id})
}

// use returns a fresh type for an occurrence of a name that goes to the context.
func (w *Walker) use(binder int32) unify.Node {
	typ := w.Fresh(unify.Var)
	w.need(unify.Need{Name: binder, Type: typ, At: w.Origin})
	return typ
}

// join adds a whole list to the context.
func (w *Walker) join(more needList) {
	switch {
	case more.first == 0:
	case w.context.first == 0:
		w.context = more
	default:
		w.uses[w.context.last].next, w.context.last = more.first, more.last
	}
}

// open starts on a term whose typing may be copied: it gets a context and a
// level of its own. The result is for close.
func (w *Walker) open() (outer needList) {
	outer, w.context = w.context, needList{}
	w.Level++
	return outer
}

// close returns the context of the term that open began.
func (w *Walker) close(outer needList) (inner needList) {
	w.Level--
	inner, w.context = w.context, outer
	return inner
}

// discharge takes a binder's uses out of the context, and returns them in
// order. The slice is good until the next call.
func (w *Walker) discharge(binder int32) []unify.Need {
	count := 0
	for i := w.binders[binder].lastUse; i != 0; i = w.uses[i].earlier {
		if !w.uses[i].spent {
			count++
		}
	}
	w.discharged = unify.Room(w.discharged[:0], count)[:count]
	for i := w.binders[binder].lastUse; count > 0; i = w.uses[i].earlier {
		if u := &w.uses[i]; !u.spent {
			count--
			u.spent, w.discharged[count] = true, u.Need
		}
	}
	return w.discharged
}

// take returns the members of a context, and leaves them spent.
func (w *Walker) take(list needList) []unify.Need {
	count := 0
	for i := list.first; i != 0; i = w.uses[i].next {
		w.Spend(1)
		if !w.uses[i].spent {
			count++
		}
	}
	needs := w.needLists.take(count)[:0]
	for i := list.first; len(needs) < count; i = w.uses[i].next {
		if u := &w.uses[i]; !u.spent {
			u.spent, needs = true, append(needs, u.Need)
		}
	}
	return needs
}

// A slab hands out slices that never move. Emptying it lets its last block be
// used again.
type slab[T any] []T

func (s *slab[T]) take(n int) []T {
	const longestBlock = 1024
	if len(*s)+n > cap(*s) {
		*s = make([]T, 0, max(n, min(2*cap(*s)+4, longestBlock)))
	}
	from, to := len(*s), len(*s)+n
	*s = (*s)[:to]
	clear((*s)[from:])
	return (*s)[from:to:to]
}

// anchor brings the variables of a context down to a level, so that they are not
// generalised.
func (w *Walker) anchor(list needList, level int32) {
	for i := list.first; i != 0; i = w.uses[i].next {
		w.Spend(1)
		if !w.uses[i].spent {
			w.Lower(w.uses[i].Type, level)
		}
	}
}

// typesOf returns the types of needs, and then those in more.
func (w *Walker) typesOf(needs []unify.Need, more ...unify.Node) []unify.Node {
	nodes := w.Nodes(len(needs) + len(more))
	for i, n := range needs {
		nodes[i] = n.Type
	}
	copy(nodes[len(needs):], more)
	return nodes
}

// A typing is a context and a type, ready to be copied.
type typing struct {
	needs    []unify.Need
	template unify.Template
}

func (w *Walker) freeze(level int32, needs []unify.Need, typ unify.Node, others ...unify.Node) typing {
	return typing{needs, w.Freeze(level, w.typesOf(needs, typ), others...)}
}

// thaw adds a copy of a typing's context to the current one, and returns the
// copies of its type and of the others that were frozen with it.
func (w *Walker) thaw(t typing) (typ unify.Node, others []unify.Node) {
	copies := w.Copy(t.template)
	for i, n := range t.needs {
		n.Type = copies[i]
		w.need(n)
	}
	return copies[len(t.needs)], copies[len(t.needs)+1:]
}
