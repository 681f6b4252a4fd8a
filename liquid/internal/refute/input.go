// An input is a table of integers. Each has a variable that is named for its
// place: the second argument's length, its third element, the fifth read. So a
// value keeps its meaning when the others change, and any table is an input.

package refute

import (
	"context"
	"maps"
	"math/big"
	"slices"

	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/types"
)

// A variable is a hash of a place in the input.
type variable uint64

// The places from which all others are reached.
const (
	arguments variable = iota + 1
	readInts
	randomInts
	randomBools
)

func (v variable) part(i int) variable { return variable(mix(mix(0, uint64(v)), uint64(i))) }

func mix(h, x uint64) uint64 {
	h = (h ^ x + 0x632be59bd9b4e019) * 0x9e3779b97f4a7c15
	return h ^ h>>29
}

func hashBig(n *big.Int) uint64 {
	if n.IsInt64() {
		return uint64(n.Int64())
	}
	h := uint64(n.Sign())
	for _, b := range n.Bytes() {
		h = mix(h, uint64(b))
	}
	return h
}

// A role is what an integer of the input decides.
type role uint8

const (
	number role = iota
	length
	choice // among booleans, strings or constructors
	roles
)

// A slot is a variable that a run has used.
type slot struct {
	variable
	role role
}

// A source gives the integer for a slot, which is then brought into its range.
type source func(slot) eval.Value

const (
	// maxLength is the longest list or array in an input.
	maxLength = 1 << 16
	// maxParts is the most values in one input.
	maxParts = 1 << 18
	// maxNesting is the deepest value in an input.
	maxNesting = 64
)

// A trial is one run of the program.
type trial struct {
	source source
	tracer *tracer // nil unless the run is symbolic

	values      map[variable]eval.Value
	slots       []slot // in order of use
	args, reads []eval.Value
	counts      [randomBools + 1]int // of the reads of each kind
	parts       int

	outcome outcome
	phase   phase
	steps   int
	// unmade is set if the arguments could not be built, and traced if the path is in the tree.
	unmade, traced bool
	// routine is set for a sample that is kept only for variety.
	routine bool
}

// changed returns t's input with some values replaced. What is in neither is 0.
func (t *trial) changed(changes map[variable]eval.Value) source {
	values := t.values
	return func(s slot) eval.Value {
		if v, ok := changes[s.variable]; ok {
			return v
		}
		return values[s.variable]
	}
}

func (t *trial) with(v variable, n *big.Int) source {
	return t.changed(map[variable]eval.Value{v: eval.BigInt(n)})
}

// take returns the integer of a slot. It is at least 0 and below bound, unless
// that is nil.
func (t *trial) take(s slot, bound *big.Int) eval.Value {
	v := t.source(s)
	if bound != nil {
		if n, ok := v.Int64(); !ok || n < 0 || bound.IsInt64() && n >= bound.Int64() {
			n := v.BigInt()
			v = eval.BigInt(n.Mod(n.Abs(n), bound))
		}
	}
	t.values[s.variable], t.slots = v, append(t.slots, s)
	return v
}

// integer is take, for a value that symbolic execution may follow.
func (t *trial) integer(s slot, bound *big.Int) eval.Value {
	v := t.take(s, bound)
	if t.tracer != nil {
		return t.tracer.input(s.variable, v, bound)
	}
	return v
}

// choose returns one of count values of a kind.
func (t *trial) choose(v variable, count int, kind eval.Kind, value func(int) eval.Value) eval.Value {
	index := t.integer(slot{v, choice}, big.NewInt(int64(count)))
	if t.tracer != nil {
		return t.tracer.choice(index, kind, value)
	}
	return value(small(index))
}

func (t *trial) boolean(v variable) eval.Value {
	return t.choose(v, 2, eval.BoolKind, func(i int) eval.Value { return eval.Bool(i == 1) })
}

// small returns the value of a length or a choice, without telling any tracer.
func small(v eval.Value) int {
	n, _ := concrete(v).Int64()
	return int(n)
}

var errTooLarge = term.Errorf(term.LimitError, term.Span{}, "the input is too large")

// read is the [eval.Input] of a trial.
func (t *trial) read(_ context.Context, primitive string, arg eval.Value) (v eval.Value, _ error) {
	if t.parts++; t.parts > maxParts {
		return v, errTooLarge
	}
	next := func(stream variable) variable {
		t.counts[stream]++
		return stream.part(t.counts[stream])
	}
	switch primitive {
	case "Random.bool":
		v = t.boolean(next(randomBools))
	case "Random.int":
		v = t.integer(slot{next(randomInts), number}, arg.BigInt())
	default:
		v = t.integer(slot{next(readInts), number}, nil)
	}
	t.reads = append(t.reads, v)
	return v, nil
}

// A builder makes the arguments of one trial.
type builder struct {
	*trial
	env     *term.Env
	strings []string
	// failed is set if a value is too large, or of a type that only the host can make.
	failed bool
}

var lengthBound = big.NewInt(maxLength + 1)

func (b *builder) value(t types.Type, v variable, depth int) eval.Value {
	if b.parts++; b.parts > maxParts || depth > maxNesting {
		b.failed = true
	}
	if b.failed {
		return eval.Unit()
	}
	switch t := t.(type) {
	case *types.Arrow:
		b.tracer.approximate()
		return newConstantFunction(b.value(t.Result, v, depth+1))
	case *types.Con:
		return b.constructed(t, v, depth+1)
	}
	// Integers serve for a type variable, since they can be told apart and ordered.
	return b.integer(slot{v, number}, nil)
}

func (b *builder) all(ts []types.Type, v variable, depth int) []eval.Value {
	values := make([]eval.Value, len(ts))
	for i, t := range ts {
		values[i] = b.value(t, v.part(i), depth)
	}
	return values
}

func (b *builder) constructed(t *types.Con, v variable, depth int) eval.Value {
	switch t.Name {
	case "int":
		return b.integer(slot{v, number}, nil)
	case "bool":
		return b.boolean(v)
	case "unit":
		return eval.Unit()
	case "string":
		b.tracer.approximate()
		return b.choose(v, len(b.strings), eval.StringKind, func(i int) eval.Value { return eval.String(b.strings[i]) })
	case types.TupleName:
		return eval.Tuple(b.all(t.Args, v, depth)...)
	case types.ListName, types.ArrayName:
		size := b.integer(slot{v, length}, lengthBound)
		elems := b.all(slices.Repeat(t.Args, small(size)), v, depth)
		switch {
		case t.Name == types.ArrayName:
			return b.tracer.array(eval.Array(elems...), size)
		case b.tracer != nil:
			return b.tracer.list(elems, sumOf(size))
		}
		return eval.List(elems...)
	}
	return b.data(t, v, depth)
}

// data builds a value of one of the host's types, if it has constructors.
func (b *builder) data(t *types.Con, v variable, depth int) eval.Value {
	b.tracer.approximate()
	var names []string
	if b.env != nil {
		for _, name := range slices.Sorted(maps.Keys(b.env.Constructors)) {
			c := b.env.Constructors[name]
			if result, ok := c.Result.(*types.Con); ok && result.Name == t.Name && !slices.ContainsFunc(c.Args, refine.HasRefinement) {
				names = append(names, name)
			}
		}
		b.parts += len(b.env.Constructors)
	}
	if len(names) == 0 {
		b.failed = true
		return eval.Unit()
	}
	// The choice 0, which is the default, should end a recursive type.
	slices.SortStableFunc(names, func(x, y string) int { return len(b.env.Constructors[x].Args) - len(b.env.Constructors[y].Args) })
	index := b.choose(v, len(names), eval.IntKind, func(i int) eval.Value { return eval.Int(int64(i)) })
	name := names[small(index)]
	c, instance := b.env.Constructors[name], types.Substitution{}
	for i, param := range c.Result.(*types.Con).Args {
		if param, ok := param.(*types.Var); ok && instance[*param] == nil {
			instance[*param] = t.Args[i]
		} else {
			b.failed = true
		}
	}
	args := make([]types.Type, len(c.Args))
	for i, arg := range c.Args {
		args[i] = instance.Apply(types.Erase(arg))
	}
	return eval.Construct(name, b.all(args, v.part(small(index)), depth)...)
}

// A constantFunction stands for a functional argument, and prints as its source.
type constantFunction struct{ result, function eval.Value }

func newConstantFunction(result eval.Value) eval.Value {
	return eval.Host(&constantFunction{result, eval.Function(1, func([]eval.Value) (eval.Value, error) { return result, nil })})
}

func (*constantFunction) Kind() eval.Kind { return eval.FunctionKind }

func (f *constantFunction) Resolve() eval.Value { return f.function }

func (*constantFunction) Operate(_ string, args []eval.Value, ordinary func([]eval.Value) eval.Value) eval.Value {
	return ordinary(args)
}

func (f *constantFunction) String() string { return "(fun _ -> " + f.result.String() + ")" }
