// The logic of signs, in which liquid samples are derived. An arm is a choice of
// signs for the parameters under which the body is safe, and a call has the meet
// of the arms that admit its argument.

package termtest

import (
	"slices"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A sign says what an expression may do besides giving 0. Fewer bits say more.
type sign uint8

const (
	positive sign = 1 << iota // alone, v >= 0
	negative                  // alone, v <= 0
	mayFail
	anySign = positive | negative
)

// domains are the signs that an arm may ask of a parameter, weakest first.
var domains = [...]sign{anySign, positive, negative}

func (s sign) within(t sign) bool { return s&^t == 0 }

func (s sign) negated() sign { return s&mayFail | s&positive<<1 | s&negative>>1 }

func (s sign) times(t sign) sign {
	product := (s | t) & mayFail
	if t&positive != 0 {
		product |= s
	}
	if t&negative != 0 {
		product |= s.negated()
	}
	return product
}

func (s sign) refinement() types.Type {
	qualifiers := Qualifiers()
	switch s {
	case positive:
		return refined(qualifiers[0])
	case negative:
		return refined(qualifiers[1])
	case 0:
		return refined(smt.And(qualifiers...))
	}
	return types.Int()
}

// An arm is the signs of the parameters, and that of the result.
type arm struct {
	params []sign
	result sign
}

func (a arm) implies(b arm) bool {
	return a.result.within(b.result) && slices.EqualFunc(b.params, a.params, sign.within)
}

// A slot is a name in scope, with what is known of it under the arm in hand.
type slot struct {
	name string
	sign sign
	arms *[len(domains)]sign // of a function
	arg  *slot               // of a recursive function: it is applied only to arg - 1
}

// result returns the sign of a call.
func (f *slot) result(arg sign) sign {
	result := anySign | mayFail
	for i, d := range domains {
		if arg.within(d) && f.arms[i]&mayFail == 0 {
			result &= f.arms[i]
		}
	}
	return result
}

// assuming returns the sign of e where x has the sign s.
func (x *slot) assuming(s sign, e signed) sign {
	defer func(old sign) { x.sign = old }(x.sign)
	x.sign = s & anySign
	return e.sign() | s&mayFail
}

type signed struct {
	term.Term
	sign func() sign
}
