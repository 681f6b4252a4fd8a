// Records have scoped labels (Leijen, "Extensible records with scoped labels",
// 2005): fields of different labels commute, and those of one label do not. So a
// stable sort by label is a normal form, and two records are matched by merging.

package types

import (
	"cmp"
	"slices"
)

// rebuild returns r with the given parts. A record in the place of the row
// variable is spliced in, behind r's own fields.
func (r *Record) rebuild(parts []Type) *Record {
	built := &Record{Fields: slices.Clone(r.Fields), Row: r.Row}
	for i := range built.Fields {
		built.Fields[i].Type = parts[i]
	}
	if r.Row != nil {
		switch rest := parts[len(r.Fields)].(type) {
		case *Var:
			built.Row = rest
		case *Record:
			built.Fields, built.Row = append(built.Fields, rest.Fields...), rest.Row
		}
	}
	return built
}

// sorted returns r's labels, and the classes of its parts, in normal form.
func (r *Record) sorted(parts []class) ([]string, []class) {
	order := make([]int, len(r.Fields))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int {
		return cmp.Or(cmp.Compare(r.Fields[i].Label, r.Fields[j].Label), i-j)
	})
	labels, moved := make([]string, len(order)), slices.Clone(parts)
	for to, from := range order {
		labels[to], moved[to] = r.Fields[from].Label, parts[from]
	}
	return labels, moved
}

// pairFields queues each field of the record pattern with its field of target, and
// the pattern's row variable with the record of the rest. It reports whether each
// field has a partner.
func (m *matcher) pairFields(pattern, target entry) bool {
	var (
		rest  Record
		parts []class
		next  int
	)
	for i, label := range target.labels {
		c := target.parts[i]
		if next < len(pattern.labels) && pattern.labels[next] == label {
			m.pairs = append(m.pairs, [2]class{pattern.parts[next], c})
			next++
			continue
		}
		rest.Fields, parts = append(rest.Fields, Field{label, m.entries[c].example}), append(parts, c)
	}
	if rest.Row = target.example.(*Record).Row; rest.Row != nil {
		parts = append(parts, target.parts[len(target.labels)])
	}
	switch {
	case next < len(pattern.labels):
		return false
	case next == len(pattern.parts): // it has no row variable
		return len(parts) == 0
	case rest.Fields == nil && rest.Row != nil:
		m.pairs = append(m.pairs, [2]class{pattern.parts[next], parts[0]})
		return true
	}
	m.pairs = append(m.pairs, [2]class{pattern.parts[next], m.enter(&rest, parts)})
	return true
}
