// A failing input is made small in three ways, for as long as it still fails: an
// element is dropped from a sequence, a tree is replaced by one of its subtrees,
// and an integer is moved toward 0. The first two change no integer's variable.
// They are kept as cuts, which tell the builder where to look instead.

package refute

import (
	"context"
	"iter"
	"math/big"
	"slices"

	"github.com/meettypes/meet/internal/core"
)

// shrinkWork is the work allowed for shrinking, beyond some runs of the candidate.
const shrinkWork = 30_000

type cuts struct {
	dropped map[variable]bool
	hoisted map[variable]variable
	// possible has the further cuts that the builder has met since it was last emptied.
	possible []cut
}

// A cut drops a part from the sequence at whole, or puts a part in the place of that tree.
type cut struct {
	whole, part variable
	drop        bool
}

// elements yields the places of the first n elements of the sequence at v.
func (b *builder) elements(v variable, n int) iter.Seq2[int, variable] {
	return func(yield func(int, variable) bool) {
		for i, found := 0, 0; found < n; i++ {
			if b.cuts != nil && b.cuts.dropped[v.part(i)] {
				continue
			}
			if b.cuts != nil {
				b.cuts.possible = append(b.cuts.possible, cut{v, v.part(i), true})
			}
			if !yield(found, v.part(i)) {
				return
			}
			found++
		}
	}
}

// A subtree is the place of a value of a recursive type.
type subtree struct {
	data *core.Data
	at   variable
}

// subtree notes that the builder enters the tree at v, and returns the place that stands for it.
func (b *builder) subtree(d *core.Data, v variable) variable {
	if b.cuts != nil {
		for b.cuts.hoisted[v] != 0 {
			v = b.cuts.hoisted[v]
		}
		for _, outer := range slices.Backward(b.around) {
			if outer.data == d {
				b.cuts.possible = append(b.cuts.possible, cut{outer.at, v, false})
				break
			}
		}
	}
	b.around = append(b.around, subtree{d, v})
	return v
}

// A shrinker holds the smallest failing trial so far.
type shrinker struct {
	*runner
	ctx          context.Context
	best         *trial
	possible     []cut // in the best trial's input
	steps, limit int
}

// shrink returns a failing trial whose input, with r.cuts, is no larger than t's.
func (r *runner) shrink(ctx context.Context, t *trial) *trial {
	s := &shrinker{runner: r, ctx: ctx, best: t, steps: 2*t.steps + firstLevel}
	s.limit = r.work + shrinkWork + min(256*t.steps/stepsPerUnit, 30*shrinkWork)
	s.fails(t.changed(nil))
	for before := (*trial)(nil); before != s.best; {
		before = s.best
		for i := 0; i < len(s.best.slots); i++ {
			if s.best.slots[i].role == length {
				s.lessen(s.best.slots[i].variable)
			}
		}
		for i := 0; i < len(s.possible) && s.spare(); {
			if !s.cut(s.possible[i]) {
				i++
			}
		}
		for i := 0; i < len(s.best.slots); i++ {
			s.lessen(s.best.slots[i].variable)
		}
	}
	return s.best
}

func (s *shrinker) spare() bool { return s.work < s.limit && s.ctx.Err() == nil }

// fails tries an input, and keeps it if it fails and is no longer.
func (s *shrinker) fails(input source) bool {
	if !s.spare() {
		return false
	}
	s.cuts.possible = nil
	t := s.run(s.ctx, input, s.steps)
	if t.outcome != failed || len(t.slots) > len(s.best.slots) {
		return false
	}
	s.best, s.possible = t, s.cuts.possible
	return true
}

// cut makes a cut if the input still fails, and reports whether it does.
func (s *shrinker) cut(c cut) bool {
	input := s.best.changed(nil)
	if c.drop {
		s.cuts.dropped[c.part], input = true, s.best.with(c.whole, sum(s.best.values[c.whole].BigInt(), minusOne))
	} else {
		s.cuts.hoisted[c.whole] = c.part
	}
	if s.fails(input) {
		return true
	}
	if c.drop {
		delete(s.cuts.dropped, c.part)
	} else {
		delete(s.cuts.hoisted, c.whole)
	}
	return false
}

// lessen moves one integer toward 0, by bisection.
func (s *shrinker) lessen(v variable) {
	bad, good := s.best.values[v].BigInt(), zero
	// Bisection could pass over these, if what fails is no interval.
	for n := range int64(3) {
		near := big.NewInt(n * int64(bad.Sign()))
		if near.Cmp(bad) == 0 || s.fails(s.best.with(v, near)) {
			return
		}
		good = near
	}
	for s.spare() {
		middle := sum(good, bad)
		middle.Quo(middle, big.NewInt(2))
		switch {
		case middle.Cmp(good) == 0:
			return
		case s.fails(s.best.with(v, middle)):
			bad = middle
		default:
			good = middle
		}
	}
}
