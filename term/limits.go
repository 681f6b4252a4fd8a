package term

// Limits bounds what the parser, an engine or the evaluator may spend. A field
// that is zero or negative takes its default. Going past a limit gives a
// [LimitError] that names the field.
type Limits struct {
	// SourceSize is the most bytes in one source. The default is 64 MiB.
	SourceSize int
	// Depth is the deepest nesting of a term, pattern or type. The default,
	// 250,000, is also the most: it is what fits in a goroutine's stack.
	Depth int
	// TypeSize is the most nodes in one type when it is written out. The
	// default is 2,000,000.
	TypeSize int
	// Typings is the most typings of one definition. The default is 10,000.
	Typings int
	// Steps is the most units of work in one call, a unit being about one
	// visit to a node. The default is 200,000,000.
	Steps int
	// SolverWork is the most units of SMT work spent on one definition's
	// type, or on one verdict. The default is 100,000,000.
	SolverWork int
}

// WithDefaults returns l with every field set to the value that is in force.
func (l Limits) WithDefaults() Limits {
	or := func(n, fallback int) int {
		if n > 0 {
			return n
		}
		return fallback
	}
	const maxDepth = 250_000
	return Limits{
		SourceSize: or(l.SourceSize, 64<<20),
		Depth:      min(or(l.Depth, maxDepth), maxDepth),
		TypeSize:   or(l.TypeSize, 2_000_000),
		Typings:    or(l.Typings, 10_000),
		Steps:      or(l.Steps, 200_000_000),
		SolverWork: or(l.SolverWork, 100_000_000),
	}
}
