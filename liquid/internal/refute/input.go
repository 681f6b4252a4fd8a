// An input is a table of integers. Each has a variable that is named for its
// place: the second argument's length, its third element, the fifth read. So a
// value keeps its meaning when the others change, and any table is an input.

package refute

import (
	"context"
	"io"
	"math/big"
	"strings"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/types"
)

// A variable is a hash of a place in the input.
type variable uint64

// The places from which all others are reached.
const (
	entered variable = iota + 1 // which entry is called
	arguments
	readInts
	readLines
	lastLines // whether there is no such line
	randomInts
	randomBools
	answers // of externals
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
	letter // a character, as its distance from the letter a
	choice // among booleans, floats, constructors or entries
	growth // among constructors of which the first is the smallest, and the others may recur
	roles
)

// A slot is a variable that a run has used.
type slot struct {
	variable
	role    role
	depth   uint8 // of a value that may grow, inside others
	text    bool  // it is the length of a string
	choices int32 // how many there are, if it is a choice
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
	cuts   *cuts   // nil unless the input is being shrunk

	values map[variable]eval.Value
	slots  []slot // in order of use
	entry  int
	args   []eval.Value
	counts [answers + 1]int // of the reads of each kind
	parts  int
	// reads has a copy of what was read, if the trial is recorded.
	reads    []eval.Value
	recorded bool
	ended    bool // read_line has met the end of its input

	outcome outcome
	entered bool // the run got as far as its entry
	steps   int
	// unmade is set if some of the input could not be built, and traced if the path is in the tree.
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
	if n, ok := v.Int64(); s.role == letter && (!ok || n < -'a' || n > 255-'a') {
		v = eval.Int(max(n%26, -n%26))
	}
	if n, _ := v.Int64(); s.role == growth && n < 0 { // any constructor but the first
		v = eval.Int(1 + -(n+1)%(bound.Int64()-1))
	}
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
func (t *trial) choose(s slot, count int, kind eval.Kind, value func(int) eval.Value) eval.Value {
	if count == 1 {
		return value(0)
	}
	s.choices = int32(count)
	index := t.integer(s, big.NewInt(int64(count)))
	if t.tracer != nil {
		return t.tracer.choice(index, kind, value(small(index)))
	}
	return value(small(index))
}

func (t *trial) boolean(v variable) eval.Value {
	return t.choose(slot{variable: v, role: choice}, 2, eval.BoolKind, func(i int) eval.Value { return eval.Bool(i == 1) })
}

// small returns the value of a length or a choice, without telling any tracer.
func small(v eval.Value) int {
	n, _ := concrete(v).Int64()
	return int(n)
}

var (
	errTooLarge    = term.Errorf(term.LimitError, term.Span{}, "the input is too large")
	errNoSuchInput = term.Errorf(term.IOError, term.Span{}, "the input cannot be made")
)

// next returns the place of the next value in a stream of reads.
func (t *trial) next(stream variable) variable {
	t.counts[stream]++
	return stream.part(t.counts[stream])
}

// read is the [eval.Input] of the current trial.
func (r *runner) read(_ context.Context, primitive string, arg eval.Value) (v eval.Value, err error) {
	t := r.current
	switch primitive {
	case "Random.bool":
		return r.receive(t.next(randomBools), types.Bool())
	case "read_int":
		return r.receive(t.next(readInts), types.Int())
	case "read_line":
		if t.ended = t.ended || t.boolean(t.next(lastLines)).Bool(); t.ended {
			return v, io.EOF
		}
		if v, err = r.receive(t.next(readLines), types.String()); strings.ContainsAny(concrete(v).Text(), "\r\n") {
			return v, errNoSuchInput
		}
		return v, err
	}
	if err := t.mayRead(); err != nil {
		return v, err
	}
	v = t.integer(slot{variable: t.next(randomInts)}, arg.BigInt())
	if t.recorded {
		t.reads = append(t.reads, v)
	}
	return v, nil
}

// answer gives the result of an external. One whose type has a variable can only
// return what it was given, so no such value is made up.
func (r *runner) answer(_ string, result types.Type) (eval.Value, error) {
	return r.receive(r.current.next(answers), result)
}

// receive builds a value that the program reads.
func (r *runner) receive(v variable, t types.Type) (eval.Value, error) {
	b := builder{trial: r.current, catalogue: r.catalogue, parametric: true}
	if err := b.mayRead(); err != nil {
		return eval.Value{}, err
	}
	value := b.value(t, v, 0)
	if b.failed {
		b.unmade = true
		return eval.Value{}, errNoSuchInput
	}
	if b.recorded { // the run may write to its own copy
		b.reads = append(b.reads, b.value(t, v, 0))
	}
	return value, nil
}

// mayRead counts a read. None can follow the end of the lines, since a replay knows
// that end only as the end of all its reads.
func (t *trial) mayRead() error {
	switch t.parts++; {
	case t.parts > maxParts:
		return errTooLarge
	case t.ended:
		t.unmade = true
		return errNoSuchInput
	}
	return nil
}
