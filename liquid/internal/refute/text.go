// A symbolic character is its code, and a symbolic string is its length and the
// codes of the characters that it has in this run. Comparing two strings branches
// on each position in turn, so the solver spells out a wanted one letter by letter.

package refute

import (
	"math/big"
	"slices"

	"github.com/meettypes/meet/term/eval"
)

type character struct {
	proxy
	value, code eval.Value
}

func (*character) Kind() eval.Kind { return eval.CharKind }

func (c *character) Resolve() eval.Value {
	c.approximate()
	return c.value
}

type text struct {
	proxy
	value, length eval.Value
	codes         []eval.Value
}

func (*text) Kind() eval.Kind { return eval.StringKind }

func (t *text) Resolve() eval.Value {
	t.approximate()
	return t.value
}

// maxText is the longest string that is followed.
const maxText = 256

// letter returns the code of a character of the input, given its distance from a.
func (tr *tracer) letter(distance eval.Value) eval.Value {
	value := eval.Int(int64(small(distance)) + 'a')
	if tr == nil {
		return value
	}
	code := sumOf(distance).plus(one, constant(big.NewInt('a')))
	tr.branch(code.times(minusOne), assumed, true)
	tr.branch(code.plus(one, constant(big.NewInt(-255))), assumed, true)
	return tr.integer(value, code)
}

func (tr *tracer) character(code eval.Value) eval.Value {
	value := eval.Char(byte(small(code)))
	if code.Data() == nil {
		return value
	}
	return eval.Host(&character{proxy{tr}, value, code})
}

// text returns a string, whose length and codes are only followed if it is short.
func (tr *tracer) text(value, length eval.Value, codes func() []eval.Value) eval.Value {
	if tr == nil || small(length) > maxText {
		tr.approximate()
		return value
	}
	tr.work += small(length) / 8
	return eval.Host(&text{proxy{tr}, value, length, codes()})
}

func codeOf(v eval.Value) eval.Value {
	if c, ok := v.Data().(*character); ok {
		return c.code
	}
	return eval.Int(int64(v.Char()))
}

func lengthOf(s eval.Value) eval.Value {
	if t, ok := s.Data().(*text); ok {
		return t.length
	}
	return eval.Int(int64(len(s.Text())))
}

// codesOf returns those of a string's characters from one index up to another.
func codesOf(s eval.Value, from, to int) (codes []eval.Value) {
	if t, ok := s.Data().(*text); ok {
		return t.codes[from:to]
	}
	for _, b := range []byte(s.Text()[from:to]) {
		codes = append(codes, eval.Int(int64(b)))
	}
	return codes
}

// onText runs a primitive of characters or strings. Which part a symbolic index
// picks is not modelled.
func (tr *tracer) onText(name string, args []eval.Value, ordinary primitive) eval.Value {
	args = slices.Clone(args)
	plainly := func() eval.Value {
		plain := make([]eval.Value, len(args))
		for i, arg := range args {
			plain[i] = concrete(arg)
		}
		return ordinary(plain)
	}
	negative := func(n eval.Value) bool { return tr.test(n, "<", eval.Int(0)) }
	add := func(a, b eval.Value) eval.Value {
		return tr.integer(eval.BigInt(sum(concrete(a).BigInt(), concrete(b).BigInt())), sumOf(a).plus(one, sumOf(b)))
	}
	whole := func(s eval.Value) []eval.Value { return codesOf(s, 0, small(lengthOf(s))) }
	switch name {
	case "Char.code":
		return codeOf(args[0])
	case "String.length":
		return lengthOf(args[0])
	case "Char.unsafe_chr":
		if !negative(args[0]) && tr.test(args[0], "<=", eval.Int(255)) {
			return tr.character(args[0])
		}
		return ordinary(args)
	case "^":
		return tr.text(plainly(), add(lengthOf(args[0]), lengthOf(args[1])), func() []eval.Value { return slices.Concat(whole(args[0]), whole(args[1])) })
	case "String.make":
		negative(args[0])
		return tr.text(plainly(), args[0], func() []eval.Value { return slices.Repeat([]eval.Value{codeOf(args[1])}, small(args[0])) })
	}
	s, from, count := args[0], args[1], eval.Int(1)
	if name == "String.sub" {
		count = args[2]
	}
	if !negative(from) && !negative(count) {
		tr.test(add(from, count), ">", lengthOf(s))
	}
	if from.Data() != nil {
		tr.approximate()
	}
	value := plainly()
	codes := func() []eval.Value { return codesOf(s, small(from), small(from)+small(count)) }
	if name == "String.get" {
		return tr.character(codes()[0])
	}
	return tr.text(value, count, codes)
}

// compareText compares two characters, or two strings.
func (tr *tracer) compareText(a eval.Value, relation string, b eval.Value) bool {
	if a.Kind() == eval.CharKind {
		return tr.test(codeOf(a), relation, codeOf(b))
	}
	holds := relations[relation]
	if ordering := holds(-1) != holds(1); !ordering && tr.test(lengthOf(a), "<>", lengthOf(b)) {
		return holds(1)
	}
	for i := 0; ; i++ {
		index := eval.Int(int64(i))
		if endsA, endsB := tr.test(lengthOf(a), "<=", index), tr.test(lengthOf(b), "<=", index); endsA || endsB {
			return tr.test(lengthOf(a), relation, lengthOf(b))
		}
		if x, y := codesOf(a, i, i+1)[0], codesOf(b, i, i+1)[0]; tr.test(x, "<>", y) {
			return tr.test(x, relation, y)
		}
	}
}
