// The value restriction, which holds under the state switch. A term that is no
// syntactic value may make state, so it is inferred once, and only those of its
// variables are generalised that its context lacks and at which no value can be
// stored (Garrigue, Relaxing the value restriction, 2004).
//
// At top level the others are weak: each stands for one type, which a later
// definition may settle. In a graph they are the variables at weakLevel. Between
// graphs they are weakVars, which a template has as extra roots. When all is
// inferred, the typings that have any are finished again, with what was learnt.

package principal

import (
	"slices"
	"strconv"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/unify"
	"github.com/meettypes/meet/term"
)

// The levels of the weak variables, and of those that a top-level name generalises.
const (
	weakLevel       = unify.Outermost
	definitionLevel = weakLevel + 1
)

// A scheme is a template whose last roots are weak variables.
type scheme struct {
	template unify.Template
	weak     []*weakVar
}

type weakVar struct {
	solution *scheme
	name     string // once it is known to stay unsolved
}

type weakness struct {
	// weak lists the weak variables in the graph, whose nodes are in weakNodes.
	weak      []*weakVar
	weakNodes map[*weakVar]unify.Node
	// weakRoots is the inverse, or nil. Whatever reads types out of the graph drops it
	// first, since unification outdates it.
	weakRoots  map[unify.Node]*weakVar
	restricted bool // a top-level value has been restricted

	// The rest lasts from one attempt to the next.
	unsettled []*Definition // those that have weak variables
	entangled bool          // one of them has been made or used
	prefix    string        // for the names of weak variables, once they may be named
	count     int
}

// expansive reports whether t is under the value restriction.
func (w *Walker) expansive(t core.Term) bool { return w.core.State && !t.Base().Value }

// restrict brings the variables of a type at which a value can be stored down to a level.
func (w *Walker) restrict(t unify.Node, level int32) { w.Restrict(t, level, w.core.Covariant) }

// weaken makes weak the variables of a top-level value that cannot be generalised.
func (w *Walker) weaken(v *value) {
	w.restricted = true
	w.simplify(v, weakLevel)
	for _, need := range v.needs {
		w.Lower(need.Type, weakLevel)
		w.need(need)
	}
	v.context, w.context = w.context, needList{}
	for _, t := range w.roots(v) {
		w.restrict(t, weakLevel)
	}
}

// capture prepares the template of a scheme for some types, as [unify.Graph.Scheme]
// does. It returns the scheme's weak variables, and the key.
func (w *Walker) capture(roots []unify.Node) (weak []*weakVar, key []byte) {
	if w.restricted || len(w.weak) > 0 {
		for _, v := range w.Variables(unify.Ground, roots...) {
			if w.LevelOf(v) == weakLevel {
				w.Narrow(v)
				weak, roots = append(weak, w.weakVarOf(v)), append(roots, v)
			}
		}
	}
	return weak, w.Scheme(roots...)
}

// revive returns new nodes for the types of a scheme.
func (w *Walker) revive(s *scheme) []unify.Node {
	copies := w.Instantiate(s.template)
	own := len(copies) - len(s.weak)
	for i, v := range s.weak {
		w.Link(copies[own+i], w.weakNode(v))
	}
	return copies[:own]
}

// weakNode returns the node that a weak variable has in this graph.
func (w *Walker) weakNode(v *weakVar) unify.Node {
	if n := w.weakNodes[v]; n != 0 {
		return n
	}
	var n unify.Node
	if v.solution == nil {
		n = w.Fresh(unify.Var)
	} else {
		w.Enter()
		n = w.revive(v.solution)[0]
		w.Leave()
	}
	w.Lower(n, weakLevel)
	w.enlist(v, n)
	return n
}

func (w *Walker) enlist(v *weakVar, n unify.Node) {
	if w.weakNodes == nil {
		w.weakNodes = map[*weakVar]unify.Node{}
	}
	w.weak, w.weakNodes[v], w.entangled = append(w.weak, v), n, true
}

// weakVarOf returns the first unsolved weak variable that equals a node, or a new one.
func (w *Walker) weakVarOf(n unify.Node) *weakVar {
	if w.weakRoots == nil {
		w.Spend(len(w.weak))
		w.weakRoots = make(map[unify.Node]*weakVar, len(w.weak))
		for _, v := range slices.Backward(w.weak) {
			if v.solution == nil {
				w.weakRoots[w.Find(w.weakNodes[v])] = v
			}
		}
	}
	n = w.Find(n)
	if w.weakRoots[n] == nil {
		w.weakRoots[n] = &weakVar{}
		w.enlist(w.weakRoots[n], n)
	}
	return w.weakRoots[n]
}

// weakName returns the name of a variable at weakLevel.
func (w *Walker) weakName(n unify.Node) string {
	v := w.weakVarOf(n)
	if w.prefix == "" {
		return core.WeakPrefix
	}
	if v.name == "" {
		w.count++
		v.name = w.prefix + strconv.Itoa(w.count)
	}
	return v.name
}

// learn keeps what an attempt that succeeded found out about weak variables.
func (w *Walker) learn() {
	w.weakRoots = nil
	solutions := make([]*scheme, len(w.weak))
	for i := range solutions {
		v := w.weak[i]
		if n := w.weakNodes[v]; v.solution == nil && (w.Kind(n) > unify.Sequence || w.weakVarOf(n) != v) {
			weak, _ := w.capture([]unify.Node{n})
			solutions[i] = &scheme{w.Frozen(), weak}
		}
	}
	for i, s := range solutions {
		if s != nil {
			w.weak[i].solution = s
		}
	}
}

// settleAll gives the definitions that have weak variables their final typings.
// If that fails, those that are left have none.
func (w *Walker) settleAll() *term.Error {
	w.prefix, w.count = core.WeakPrefix, 0
	var err *term.Error
	for _, d := range w.unsettled {
		if err == nil {
			w.At = d.Span
			err = w.attempt(func() {
				typ := w.instance(d)
				w.finish(d, w.take(w.context), typ)
			})
		}
		if err != nil {
			d.broken, d.Warnings = true, append(d.Warnings, err) // a workspace has given out its errors
		}
	}
	w.prefix, w.unsettled = "", nil
	return err
}
