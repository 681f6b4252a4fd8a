// A structural record's type is a constructor over a row: a chain of fields that
// ends in an unknown, or in EndName. Fields of different labels may be swapped,
// and those of one label may not.

package deduce

import (
	"slices"
	"strings"

	"github.com/meettypes/meet/types"
)

// The constructors of a record, and of a row without fields.
const (
	RecordName = "{}"
	EndName    = "{end}"
)

// Record returns the type of the records that have a row.
func Record(row *Type) *Type { return Con(RecordName, row) }

// Field returns the row that has a field before the rest.
func Field(label string, t, rest *Type) *Type { return Con("."+label, t, rest) }

func (t *Type) label() (string, bool) { return strings.CutPrefix(t.Name, ".") }

// Fields returns the labels and types of a row, and what ends it.
func (t *Type) Fields() (labels []string, fields []*Type, end *Type) {
	for t = t.Head(); ; t = t.Args[1].Head() {
		label, ok := t.label()
		if !ok {
			return labels, fields, t
		}
		labels, fields = append(labels, label), append(fields, t.Args[0])
	}
}

// Row is the inverse of [Type.Fields].
func Row(labels []string, fields []*Type, end *Type) *Type {
	for i, label := range slices.Backward(labels) {
		end = Field(label, fields[i], end)
	}
	return end
}

// unifyRows finds the first field of a in b, and unifies what is left of the two.
func (s *State) unifyRows(a, b *Type) bool {
	label, _ := a.label()
	labels, fields, end := b.Fields()
	i := slices.Index(labels, label)
	if i >= 0 {
		return s.Unify(a.Args[0], fields[i]) && s.Unify(a.Args[1], Row(slices.Delete(labels, i, i+1), slices.Delete(fields, i, i+1), end))
	}
	// Were the two to end alike, each would need the other's fields for ever.
	if _, _, own := a.Fields(); own == end {
		return false
	}
	rest := Unknown()
	return s.Unify(end, Field(label, a.Args[0], rest)) && s.Unify(a.Args[1], Row(labels, fields, rest))
}

func (vars Variables) importRecord(t *types.Record) *Type {
	row := Con(EndName)
	if t.Row != nil {
		row = vars.Import(t.Row)
	}
	for _, f := range slices.Backward(t.Fields) {
		row = Field(f.Label, vars.Import(f.Type), row)
	}
	return Record(row)
}

func (names Names) exportRecord(row *Type, f *fuel) types.Type {
	record := &types.Record{}
	labels, fields, end := row.Fields()
	for i, label := range labels {
		record.Fields = append(record.Fields, types.Field{Label: label, Type: names.export(fields[i], f)})
	}
	slices.SortStableFunc(record.Fields, func(a, b types.Field) int { return strings.Compare(a.Label, b.Label) })
	if end.Name == "" {
		record.Row = names.export(end, f).(*types.Var)
	}
	return record
}
