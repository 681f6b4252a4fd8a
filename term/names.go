package term

import "slices"

// BoundNames returns the names that a pattern binds, in source order, each with
// the place that binds it. An [OrPattern] gives those of its left side, and an
// [AliasPattern] gives a new node with the alias's span.
func BoundNames(p Pattern) []*VarPattern {
	if v, ok := p.(*VarPattern); ok && v != nil {
		return []*VarPattern{v}
	}
	var names []*VarPattern
	for pending := []Node{p}; len(pending) > 0; {
		last := len(pending) - 1
		node := pending[last]
		if pending = pending[:last]; isNil(node) {
			continue
		}
		switch n := node.(type) {
		case *VarPattern:
			names = append(names, n)
		case *OrPattern:
			pending = append(pending, n.Left)
		case *AliasPattern:
			pending = append(pending, &VarPattern{n.Span, n.Name}, n.Pattern)
		default:
			pending = appendParts(pending, node)
			slices.Reverse(pending[last:])
		}
	}
	return names
}

// FreeNames returns the first use of each name that t uses and does not bind,
// in source order. Operators and other primitives are among them, and so are
// those that a [LetOpen] may bring into scope. The tree must be finite, as one that passes [Validate] is.
func FreeNames(t Term) []*Var {
	var free []*Var
	seen := map[string]bool{}
	walkFree(t, func(node Node, isFree bool) bool {
		if v, _ := node.(*Var); isFree && !seen[v.Name] {
			seen[v.Name] = true
			free = append(free, v)
		}
		return true
	})
	return free
}

// A scopeChange stands among the nodes still to be visited, where the names of
// a pattern come into scope (+1) or go out of it (-1).
type scopeChange struct {
	Pattern
	by int
}

// walkFree calls visit on the terms in t until it returns false, and tells it
// which are free uses of a name.
func walkFree(t Term, visit func(node Node, isFree bool) bool) {
	binders := map[string]int{}
	pending := []Node{t}
	change := func(bindings []*Binding, by int) {
		for _, b := range bindings {
			if b != nil {
				pending = append(pending, scopeChange{b.Pattern, by})
			}
		}
	}
	for len(pending) > 0 {
		last := len(pending) - 1
		node := pending[last]
		if pending = pending[:last]; isNil(node) {
			continue
		}
		isFree := false
		switch n := node.(type) {
		case scopeChange:
			for _, v := range BoundNames(n.Pattern) {
				binders[v.Name] += n.by
			}
			continue
		case *Var:
			isFree = binders[n.Name] == 0
		case *Lambda:
			pending = append(pending, scopeChange{n.Param, +1}, n.Body, scopeChange{n.Param, -1})
		case *Case:
			pending = append(pending, scopeChange{n.Pattern, +1}, n.Guard, n.Body, scopeChange{n.Pattern, -1})
		case *For:
			pending = append(pending, n.From, n.To, scopeChange{n.Index, +1}, n.Body, scopeChange{n.Index, -1})
		case *Binding:
			pending = append(pending, n.Value)
		case *Let:
			if n.Rec {
				change(n.Bindings, +1)
			}
			pending = appendNodes(pending, n.Bindings)
			if !n.Rec {
				change(n.Bindings, +1)
			}
			pending = append(pending, n.Body)
			change(n.Bindings, -1)
		default:
			pending = appendParts(pending, node)
		}
		slices.Reverse(pending[last:])
		if !visit(node, isFree) {
			return
		}
	}
}
