// A name that is not declared is compared with those of its kind that are, and the
// error suggests the nearest if it is near enough to be a slip.

package core

import (
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/meettypes/meet/term"
)

// mostSuggestions bounds the searches in one program, each of which reads every name.
const mostSuggestions = 50

// unbound reports a name that is not among the candidates.
func (l *lowerer) unbound(code term.Code, at term.Node, name, format string, candidates ...iter.Seq[string]) {
	if l.env.Library != nil && l.lacks(name) {
		l.fault(term.NotInLibrary, at, name, "%s is not supported: OCaml's library has it, and this one does not", name).Kind = term.UnsupportedError
		return
	}
	err := l.fault(code, at, name, format, name)
	if l.suggestions++; l.suggestions > mostSuggestions {
		return
	}
	// A short name is near too many others.
	nearest := min((len(unqualified(name))+1)/4, 2)
	for _, names := range candidates {
		for candidate := range names {
			l.Spend(1)
			d := l.distance(name, candidate, nearest)
			if candidate != name && (d < nearest || d == nearest && (err.Suggestion == "" || candidate < err.Suggestion)) {
				err.Suggestion, nearest = candidate, d
			}
		}
	}
	if err.Suggestion != "" {
		err.Message += "; did you mean " + err.Suggestion + "?"
	}
}

// lacks reports whether a name may be one that the library lacks, in a module that
// is open or renamed too.
func (l *lowerer) lacks(name string) bool {
	_, outside := find(l.scope, name, values, 0)
	return outside != "" && l.env.Library.Lacks(outside) || slices.ContainsFunc(l.scope.layers, func(layer *namespace) bool {
		return layer.outside != "" && l.env.Library.Lacks(layer.outside+name)
	})
}

// distance returns the least number of letters to insert, delete, change or swap
// to turn a into b, or anything above limit if that is more.
func (l *lowerer) distance(a, b string, limit int) int {
	for ; a != "" && b != "" && a[0] == b[0]; a, b = a[1:], b[1:] {
		l.Spend(1)
	}
	if a == "" || b == "" {
		return len(a) + len(b)
	}
	if limit == 0 {
		return 1
	}
	least := min(l.distance(a[1:], b, limit-1), l.distance(a, b[1:], limit-1), l.distance(a[1:], b[1:], limit-1))
	if len(a) > 1 && len(b) > 1 && a[0] == b[1] && a[1] == b[0] {
		least = min(least, l.distance(a[2:], b[2:], limit-1))
	}
	return least + 1
}

func namesIn[T any](s *scope, of table[T]) iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, layer := range s.layers {
			for name := range *of.in(layer) {
				if !yield(name) {
					return
				}
			}
		}
		if len(s.layers) == 0 || s.layers[0].earlier == nil {
			return
		}
		for k := range s.layers[0].earlier.Keys() {
			if k.space == of.space && !yield(k.name) {
				return
			}
		}
	}
}

// valueNames returns the names of the values that could stand in place of one.
func (l *lowerer) valueNames(name string) iter.Seq[string] {
	return func(yield func(string) bool) {
		names := slices.AppendSeq(slices.Collect(namesIn(l.scope, values)), l.env.PrimitiveNames())
		for _, b := range l.scope.locals {
			names = append(names, b.Name)
		}
		if l.env.Library != nil {
			names = slices.AppendSeq(names, l.env.Library.Names())
		}
		if path, qualified := strings.CutSuffix(name, "."+unqualified(name)); qualified {
			if m, _ := find(l.scope, path, modules, 0); m != nil && m.outside == "" {
				names = nil
				for member := range maps.Keys(m.values) {
					names = append(names, path+"."+member)
				}
			}
		}
		slices.Values(names)(yield)
	}
}
