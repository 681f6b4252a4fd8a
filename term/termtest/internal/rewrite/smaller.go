// A term shrinks by putting something simpler in place of one of its parts. No
// care is taken over scope or types: the caller drops what it cannot use.

package rewrite

import (
	"cmp"
	"iter"
	"slices"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/termtest/internal/signature"
)

// Parts returns t and the terms in it, in source order.
func Parts(t term.Term) []term.Term {
	var parts []term.Term
	patterns := map[term.Node]bool{} // a literal in a pattern is not a term
	term.Inspect(t, func(n term.Node) bool {
		switch n := n.(type) {
		case *term.Lambda:
			patterns[n.Param] = true
		case *term.Case:
			patterns[n.Pattern] = true
		case *term.Binding:
			patterns[n.Pattern] = true
		}
		if part, ok := n.(term.Term); ok && !patterns[n] {
			parts = append(parts, part)
		}
		return !patterns[n]
	})
	return parts
}

// Size returns the number of nodes in t.
func Size(t term.Term) (size int) {
	term.Inspect(t, func(term.Node) bool {
		size++
		return true
	})
	return size
}

// Smaller yields terms with fewer nodes than t, or as many and a shorter text.
// They are made of t's own parts, the given leaves and functions.
func Smaller(t term.Term, leaves ...term.Term) iter.Seq[term.Term] {
	var at term.At
	return func(yield func(term.Term) bool) {
		size, text := Size(t), term.Format(t)
		seen := map[string]bool{}
		offer := func(old, replacement term.Term) bool {
			u := Changes{Old: old, New: replacement}.Copy(t)
			shown := term.Format(u)
			if seen[shown] || cmp.Or(Size(u)-size, len(shown)-len(text)) >= 0 {
				return true
			}
			seen[shown] = true
			return yield(u)
		}
		parts := Parts(t)
		for _, part := range slices.Backward(parts) {
			closed := part
			for _, v := range term.FreeNames(part) {
				if signature.Scheme(v.Name) == nil {
					closed = at.Lambda(v.Name, closed)
				}
			}
			if !offer(t, closed) {
				return
			}
		}
		names := boundNames(t)
		for _, part := range parts {
			for _, replacement := range slices.Concat(leaves, names, Parts(part)[1:], trimmed(part)) {
				if !offer(part, replacement) {
					return
				}
			}
		}
	}
}

// boundNames returns a use of each name that t binds.
func boundNames(t term.Term) (uses []term.Term) {
	seen := map[string]bool{}
	term.Inspect(t, func(n term.Node) bool {
		if p, ok := n.(*term.VarPattern); ok && !seen[p.Name] {
			seen[p.Name], uses = true, append(uses, &term.Var{Name: p.Name})
		}
		return true
	})
	return uses
}

// trimmed returns simpler forms of t that keep most of its parts.
func trimmed(t term.Term) (forms []term.Term) {
	switch t := t.(type) {
	case *term.Lambda:
		for _, p := range simplerPatterns(t.Param) {
			forms = append(forms, &term.Lambda{Param: p, Body: t.Body})
		}
	case *term.Function:
		for _, c := range t.Cases {
			forms = append(forms, &term.Lambda{Param: c.Pattern, Body: c.Body})
		}
		for _, cases := range simplerCases(t.Cases) {
			forms = append(forms, &term.Function{Cases: cases})
		}
	case *term.Match:
		for _, cases := range simplerCases(t.Cases) {
			forms = append(forms, &term.Match{Subject: t.Subject, Cases: cases})
		}
	case *term.Try:
		for _, cases := range simplerCases(t.Cases) {
			forms = append(forms, &term.Try{Body: t.Body, Cases: cases})
		}
	case *term.Record:
		for _, fields := range varied(t.Fields, nil) {
			forms = append(forms, &term.Record{Base: t.Base, Fields: fields})
		}
	case *term.Array:
		for _, elems := range varied(t.Elems, nil) {
			forms = append(forms, &term.Array{Elems: elems})
		}
	case *term.Let:
		forms = append(forms, &term.Let{Bindings: t.Bindings, Body: t.Body})
		for _, bindings := range varied(t.Bindings, func(b *term.Binding) (simpler []*term.Binding) {
			for _, p := range simplerPatterns(b.Pattern) {
				simpler = append(simpler, &term.Binding{Pattern: p, Value: b.Value})
			}
			return simpler
		}) {
			forms = append(forms, &term.Let{Rec: t.Rec, Bindings: bindings, Body: t.Body})
		}
	case *term.Tuple:
		for _, elems := range varied(t.Elems, nil) {
			forms = append(forms, &term.Tuple{Elems: elems})
		}
	case *term.List:
		for _, elems := range varied(t.Elems, nil) {
			forms = append(forms, &term.List{Elems: elems})
		}
	}
	return forms
}

// varied returns the lists that have one of the items left out, or made simpler.
func varied[T any](items []T, simpler func(T) []T) (lists [][]T) {
	for i, item := range items {
		if lists = append(lists, slices.Concat(items[:i], items[i+1:])); simpler == nil {
			continue
		}
		for _, s := range simpler(item) {
			lists = append(lists, slices.Concat(items[:i], []T{s}, items[i+1:]))
		}
	}
	return lists
}

func simplerCases(cases []*term.Case) [][]*term.Case {
	return varied(cases, func(c *term.Case) []*term.Case {
		simpler := []*term.Case{{Pattern: c.Pattern, Body: c.Body}}
		for _, p := range simplerPatterns(c.Pattern) {
			simpler = append(simpler, &term.Case{Pattern: p, Guard: c.Guard, Body: c.Body})
		}
		return simpler
	})
}

// simplerPatterns returns the patterns inside p, and a name to stand for it.
func simplerPatterns(p term.Pattern) []term.Pattern {
	simpler := []term.Pattern{&term.VarPattern{Name: "x"}}
	term.Inspect(p, func(n term.Node) bool {
		if alias, ok := n.(*term.AliasPattern); ok {
			simpler = append(simpler, &term.VarPattern{Name: alias.Name})
		}
		if inner, ok := n.(term.Pattern); ok {
			simpler = append(simpler, inner)
		}
		return true
	})
	return simpler
}
