// Enumeration runs every small input, the smallest first. The size of an input is
// the sum of its integers' magnitudes, so it counts elements and constructors too.
// Few inputs of a size are sorted lists or balanced trees, but all of those are met.
//
// An input is spelled by one digit for each slot, in the order of their use. The
// digits advance like an odometer's, and those that a run needs beyond them are 0.

package refute

import (
	"context"

	"github.com/meettypes/meet/term/eval"
)

// maxSize is the size past which the other strategies do better.
const maxSize = 24

type enumerator struct {
	*runner
	size   int
	digits []int
	reads  bool // some run has read a value, so an input's size is known only after it
	// met is set once an input of this size has been run, and cut once any run has been cut off.
	met, cut bool
}

func (e *enumerator) ready() bool { return !e.closed && e.size <= maxSize }

// spell returns the integer that a digit stands for in a slot, and its size.
func spell(s slot, digit int) (n, size int) {
	switch {
	case s.role == length:
		return digit, digit
	case s.role == choice || s.role == growth:
		return digit, min(digit, 1)
	case digit%2 == 0:
		return -digit / 2, digit / 2
	}
	return (digit + 1) / 2, (digit + 1) / 2
}

func (e *enumerator) step(ctx context.Context) error {
	used, size := 0, 0
	t := e.prepare(func(s slot) eval.Value {
		if used++; used > len(e.digits) {
			return eval.Int(0)
		}
		n, more := spell(s, e.digits[used-1])
		size += more
		return eval.Int(int64(n))
	}, nil)
	if arguments := len(t.slots); size == e.size || e.reads {
		e.finish(ctx, e.machine, t, e.allowance())
		e.reads = e.reads || len(t.slots) > arguments
		e.met, e.cut = e.met || size == e.size, e.cut || t.outcome == unfinished
	}
	if ctx.Err() == nil {
		e.advance(t.slots, size)
	}
	return nil
}

// advance moves on from an input, which used these slots and had this size.
func (e *enumerator) advance(slots []slot, size int) {
	e.digits = append(e.digits, make([]int, max(len(slots)-len(e.digits), 0))...)
	for i := len(slots) - 1; i >= 0; i-- {
		_, old := spell(slots[i], e.digits[i])
		_, next := spell(slots[i], e.digits[i]+1)
		size -= old
		if size+next <= e.size && (slots[i].choices == 0 || e.digits[i]+1 < int(slots[i].choices)) {
			e.digits[i]++
			e.digits = e.digits[:i+1]
			return
		}
	}
	// With no input of one size there is none larger, so all have been run.
	e.closed = e.closed || !e.met && !e.cut
	e.size, e.digits, e.met = e.size+1, nil, false
}
