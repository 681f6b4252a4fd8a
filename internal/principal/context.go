// A context is a list of uses: each says that a parameter or a free name must
// have a simple type. The list is linked, so that joining two costs nothing, and
// each binder chains its own uses, so that a lambda finds them without a search.
// A use that a binder or a template has taken over stays behind, marked as spent.

package principal

import (
	"slices"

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
	defined                       // every use has a copy of a typing
)

// A binder is what a name stands for within one top-level definition.
type binder struct {
	name    string
	kind    binderKind
	hidden  int32 // the binder in Walker.scope that it shadows, or 0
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

// bind brings a name into scope, until unbind.
func (w *Walker) bind(b binder) int32 {
	if w.recorder != nil {
		hidden := &w.binders[w.inScope(b.name)]
		if b.depth = hidden.depth; hidden.kind == parameter && hidden.name != "" {
			b.depth++
		}
	}
	id := int32(len(w.binders))
	if len(w.bound) >= fewBinders {
		b.hidden, w.scope[b.name] = w.scope[b.name], id
	}
	w.bound = append(unify.Room(w.bound, 1), id)
	return w.newBinder(b)
}

// fewBinders is the number of outermost binders, which are found without a table.
const fewBinders = 8

// inScope returns the innermost binder of a name, or 0.
func (w *Walker) inScope(name string) int32 {
	if len(w.bound) > fewBinders {
		if id := w.scope[name]; id != 0 {
			return id
		}
	}
	for _, id := range slices.Backward(w.bound[:min(len(w.bound), fewBinders)]) {
		if other := w.binders[id].name; other == name {
			return id
		}
	}
	return 0
}

// unbind ends the scope that began when w.bound had the given length.
func (w *Walker) unbind(length int) {
	for i := len(w.bound) - 1; i >= max(length, fewBinders); i-- {
		if b := &w.binders[w.bound[i]]; b.hidden == 0 {
			delete(w.scope, b.name)
		} else {
			w.scope[b.name] = b.hidden
		}
	}
	w.bound = w.bound[:length]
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
		if w.Spend(1); !w.uses[i].spent {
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

// anchor brings the variables of a context down to the current level, so that
// they are not generalised.
func (w *Walker) anchor(list needList) {
	for i := list.first; i != 0; i = w.uses[i].next {
		if w.Spend(1); !w.uses[i].spent {
			w.Lower(w.uses[i].Type, w.Level)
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
