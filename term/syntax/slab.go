package syntax

import (
	"math/big"
	"math/bits"
	"strconv"

	"github.com/meettypes/meet/term"
)

// A slab hands out values from blocks, so that a node costs a fraction of an
// allocation. Blocks start small, since most sources are.
type slab[T any] struct {
	block []T
	used  int
}

// take returns n zero values. Appending to them does not touch their neighbours.
func (s *slab[T]) take(n int) []T {
	if s.used+n > len(s.block) {
		s.grow(n)
	}
	s.used += n
	return s.block[s.used-n : s.used : s.used]
}

func (s *slab[T]) new() *T {
	if s.used == len(s.block) {
		s.grow(1)
	}
	s.used++
	return &s.block[s.used-1]
}

func (s *slab[T]) grow(least int) {
	s.block, s.used = make([]T, max(least, min(2*len(s.block)+4, 1024))), 0
}

// A stack gathers the elements of lists that nest, and moves each finished list
// to a slab.
type stack[T any] struct {
	items []T
	slab  slab[T]
}

func (s *stack[T]) mark() int   { return len(s.items) }
func (s *stack[T]) push(item T) { s.items = append(s.items, item) }

// pop returns what was pushed since mark, or nil if that is nothing.
func (s *stack[T]) pop(mark int) []T {
	if mark == len(s.items) {
		return nil
	}
	list := s.slab.take(len(s.items) - mark)
	copy(list, s.items[mark:])
	s.items = s.items[:mark]
	return list
}

// slabs holds the storage for the commonest nodes.
type slabs struct {
	vars        slab[term.Var]
	ints        slab[term.Int]
	apps        slab[term.App]
	lambdas     slab[term.Lambda]
	lets        slab[term.Let]
	ifs         slab[term.If]
	tuples      slab[term.Tuple]
	bindings    slab[term.Binding]
	definitions slab[term.Definition]
	varPatterns slab[term.VarPattern]
	numbers     slab[big.Int]
	words       slab[big.Word]

	termLists    stack[term.Term]
	patternLists stack[term.Pattern]
	bindingLists stack[*term.Binding]
	caseLists    stack[*term.Case]
}

// number takes an integer token and returns its value.
func (p *parser) number() *big.Int {
	n := p.numbers.new()
	digits, base := splitBase(p.text)
	if small, err := strconv.ParseUint(digits, base, bits.UintSize); err == nil {
		word := p.words.take(1)
		word[0] = big.Word(small)
		n.SetBits(word)
	} else {
		// Conversion is quadratic and cannot be interrupted, so it is paid for first.
		work := int64(len(digits)) * int64(len(digits)) / 256
		p.budget.Spend(int(min(work, 1<<30)))
		n.SetString(digits, base)
	}
	p.next()
	return n
}
