package term

// This file has the forms for records. A label belongs to the latest declared
// record in scope that has it. One that none has makes a structural record,
// whose type is a [types.Record] and whose fields are immutable.

// A Record is {a = x; b = y}, or if Base is not nil, {Base with a = x; b = y}.
// Without a Base it may have no fields.
type Record struct {
	Span
	Base   Term
	Fields []*FieldValue
}

// A FieldValue is one label = value of a [Record].
type FieldValue struct {
	Span
	Label string
	Value Term
}

// A Field is Record.Label.
type Field struct {
	Span
	Record Term
	Label  string
}

// A SetField is Record.Label <- Value.
type SetField struct {
	Span
	Record Term
	Label  string
	Value  Term
}

// An AddField is a structural record with one more field. If Record has one of
// that label already, it is hidden until the new one is removed.
type AddField struct {
	Span
	Record Term
	Label  string
	Value  Term
}

// A RemoveField is a structural record without one of its fields.
type RemoveField struct {
	Span
	Record Term
	Label  string
}

// A RecordPattern fits a record whose named fields fit. It may have others.
type RecordPattern struct {
	Span
	Fields []*FieldPattern
}

// A FieldPattern is one label = pattern of a [RecordPattern].
type FieldPattern struct {
	Span
	Label   string
	Pattern Pattern
}

func (*Record) isTerm()           {}
func (*Field) isTerm()            {}
func (*SetField) isTerm()         {}
func (*AddField) isTerm()         {}
func (*RemoveField) isTerm()      {}
func (*RecordPattern) isPattern() {}
