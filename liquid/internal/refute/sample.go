// Sampling draws inputs at random, from a fixed seed. Most faults show on small
// values, on values next to a constant of the program, or on two values that are
// nearly equal, so those are favoured; larger ones come in as the samples go on.

package refute

import (
	"context"
	"math/big"
	"math/bits"
	"math/rand/v2"

	"github.com/meettypes/meet/term/eval"
)

type sampler struct {
	*runner
	random  *rand.Rand
	samples int
	// tried holds hashes of the arguments that made up a whole input.
	tried map[uint64]bool
}

// maxTried bounds the memory of tried inputs.
const maxTried = 1 << 18

func newSampler(r *runner) *sampler {
	return &sampler{runner: r, random: rand.New(rand.NewPCG(1, 2)), tried: map[uint64]bool{}}
}

func (s *sampler) ready() bool { return !s.closed }

func (s *sampler) step(ctx context.Context) error {
	s.samples++
	t := s.prepare(s.source(), nil)
	var key uint64
	for _, slot := range t.slots {
		key = mix(key, hashBig(t.values[slot.variable].BigInt()))
	}
	if s.tried[key] {
		return nil
	}
	arguments, steps := len(t.slots), s.allowance()
	s.finish(ctx, s.machine, t, steps)
	if len(t.slots) == arguments && len(s.tried) < maxTried {
		s.tried[key] = true
	}
	s.patience.add(t, steps)
	// A few samples give the other strategies somewhere new to start.
	if s.samples&(s.samples-1) == 0 || s.samples%512 == 0 {
		t.routine = true
		s.note(t)
	}
	return nil
}

func (s *sampler) oneIn(n int) bool { return s.random.IntN(n) == 0 }

// source returns a fresh input, or a notable one with a few fresh values.
func (s *sampler) source() source {
	fresh := s.fresh()
	if len(s.notable) == 0 || !s.oneIn(3) {
		return fresh
	}
	base := s.notable[s.random.IntN(len(s.notable))]
	return func(at slot) eval.Value {
		v, ok := base.values[at.variable]
		switch {
		case ok && !s.oneIn(max(len(base.slots), 2)):
			return v
		case ok && s.oneIn(2):
			return s.near(v)
		}
		return fresh(at)
	}
}

// fresh returns an input whose values have one scale, and one tendency to repeat.
// Repeating is what keeps a loop going that ends at random.
func (s *sampler) fresh() source {
	widest := bits.Len(uint(s.samples))
	width := 1 + min(s.random.IntN(widest), s.random.IntN(widest+2))
	if s.samples > 64 && s.oneIn(32) {
		width = s.random.IntN(40)
	}
	streak := 1
	if s.oneIn(4) {
		streak = 2 << s.random.IntN(widest)
	}
	var last [roles]*eval.Value
	var numbers []eval.Value
	echo := s.random.IntN(3) // of four numbers, so many repeat an earlier one, as a key that is looked up does
	var word string          // what is left to spell of one of the program's strings
	sequences, height := 0, 1+s.random.IntN(min(1+widest/2, 6))
	return func(at slot) (v eval.Value) {
		switch previous := last[at.role]; {
		case at.text && len(s.strings) > 0 && s.oneIn(2):
			word = s.strings[s.random.IntN(len(s.strings))]
			return eval.Int(int64(len(word)))
		case at.role == letter && word != "":
			v, word = eval.Int(int64(word[0])-'a'), word[1:]
			return v
		case at.role == growth && (int(at.depth) >= height || s.oneIn(5)):
			return eval.Int(0)
		case at.role == growth:
			return eval.Int(-1 - s.random.Int64N(1<<30))
		case previous != nil && !s.oneIn(streak):
			v = *previous
		case previous != nil && at.role != choice && s.oneIn(6):
			v = s.near(*previous)
		case at.role == number && len(numbers) > 0 && s.random.IntN(4) < echo:
			return numbers[s.random.IntN(len(numbers))]
		case at.variable == entered && s.oneIn(2): // the first entry is main, which uses the others
			return eval.Int(0)
		case at.role == letter:
			v = eval.Int(int64(s.letters[s.random.IntN(len(s.letters))]) - 'a')
		case at.role == choice:
			v = eval.Int(s.random.Int64N(1 << 30))
		case len(s.integers) > 0 && s.oneIn(5):
			v = s.near(s.integers[s.random.IntN(len(s.integers))])
		default:
			v = eval.Int(s.random.Int64N(1<<width + 1))
		}
		if n, ok := v.Int64(); at.role == length {
			// Lists of lists must not multiply without end.
			if sequences++; !ok || n > int64(s.allowance()/sequences/16) {
				v = eval.Int(s.random.Int64N(4))
			}
		} else if at.role == number && streak == 1 && s.oneIn(4) {
			v = eval.BigInt(new(big.Int).Neg(v.BigInt()))
		}
		last[at.role] = &v
		if at.role == number {
			numbers = append(numbers, v)
		}
		return v
	}
}

func (s *sampler) near(v eval.Value) eval.Value {
	offsets := [...]int64{0, 0, 0, 1, 1, -1, -1, 2, -2}
	n := v.BigInt()
	return eval.BigInt(n.Add(n, big.NewInt(offsets[s.random.IntN(len(offsets))])))
}
