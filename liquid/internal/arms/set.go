package arms

import (
	"iter"
	"math/bits"
	"strings"
)

// A set is an immutable set of small numbers, one to a bit, with no zero byte at
// its end. So sets can be compared, and be keys.
type set string

func setOf(members ...int) set {
	var b []byte
	for _, i := range members {
		b = append(b, make([]byte, max(0, i/8+1-len(b)))...)
		b[i/8] |= 1 << (i % 8)
	}
	return set(b)
}

func (s set) has(i int) bool { return i/8 < len(s) && s[i/8]&(1<<(i%8)) != 0 }

func (s set) combine(t set, op func(a, b byte) byte) set {
	b := make([]byte, max(len(s), len(t)))
	copy(b, s)
	for i := range b {
		var other byte
		if i < len(t) {
			other = t[i]
		}
		b[i] = op(b[i], other)
	}
	return set(strings.TrimRight(string(b), "\x00"))
}

func (s set) or(t set) set    { return s.combine(t, func(a, b byte) byte { return a | b }) }
func (s set) and(t set) set   { return s.combine(t, func(a, b byte) byte { return a & b }) }
func (s set) minus(t set) set { return s.combine(t, func(a, b byte) byte { return a &^ b }) }

func (s set) meets(t set) bool {
	for i := range min(len(s), len(t)) {
		if s[i]&t[i] != 0 {
			return true
		}
	}
	return false
}

func (s set) within(t set) bool {
	if len(s) > len(t) {
		return false
	}
	for i := range len(s) {
		if s[i]&^t[i] != 0 {
			return false
		}
	}
	return true
}

func (s set) size() (n int) {
	for i := range len(s) {
		n += bits.OnesCount8(s[i])
	}
	return n
}

func (s set) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := range len(s) {
			for b := s[i]; b != 0; b &= b - 1 {
				if !yield(8*i + bits.TrailingZeros8(b)) {
					return
				}
			}
		}
	}
}
