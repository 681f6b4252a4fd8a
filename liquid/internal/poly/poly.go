// Package poly is the abstract domain of convex polyhedra, in machine words.
//
// A polyhedron is kept both as constraints and as generators, and Chernikova's
// algorithm turns either into the other. An operation reports failure, rather
// than a wrong result, when a number overflows or the generators are too many.
package poly

import (
	"slices"

	"github.com/meettypes/meet/liquid/internal/logic"
)

// A Vec is a constraint or a generator. As a constraint it compares
// v[0] + v[1]*x1 + ... with zero. As a generator it is the point v[1:] / v[0],
// or a direction if v[0] is zero.
type Vec []int64

// A Poly is a polyhedron that is not empty.
type Poly struct {
	Equalities   []Vec // each is zero
	Inequalities []Vec // each is at least zero
	lines, rays  []Vec
}

// A Space computes with polyhedra of one dimension, and counts its work.
type Space struct {
	Dim  int
	Work int
}

// Dot returns the scalar product, and false if it overflows.
func Dot(a, b Vec) (int64, bool) {
	var sum int64
	for i, x := range a {
		if x != 0 && b[i] != 0 {
			var ok bool
			if sum, ok = logic.MulAdd(sum, x, b[i]); !ok {
				return 0, false
			}
		}
	}
	return sum, true
}

// Negate returns -v.
func (v Vec) Negate() Vec {
	w := make(Vec, len(v))
	for i, x := range v {
		w[i] = -x
	}
	return w
}

// Shift returns the constraint v with n added to its constant.
func (v Vec) Shift(n int64) Vec {
	w := slices.Clone(v)
	if sum, ok := logic.MulAdd(w[0], 1, n); ok {
		w[0] = sum
	}
	return w
}

// Complement returns the inequality that holds of exactly the integer points
// where v does not.
func (v Vec) Complement() Vec { return v.Negate().Shift(-1) }

// Tighten returns the strongest inequality with the integer points of v.
func (v Vec) Tighten() Vec {
	g := gcd(v[1:])
	if g <= 1 {
		return v
	}
	w := make(Vec, len(v))
	for i, x := range v {
		w[i] = x / g
	}
	if v[0]%g < 0 {
		w[0]--
	}
	return w
}

// Constant reports whether the constraint mentions no variable.
func (v Vec) Constant() bool { return gcd(v[1:]) == 0 }

func gcd(v Vec) int64 {
	var g int64
	for _, x := range v {
		for x = max(x, -x); x != 0; {
			g, x = x, g%x
		}
		if g == 1 {
			break
		}
	}
	return g
}

// cancel returns |q|*v - sign(q)*p*w in lowest terms. So if p and q are the
// values of one linear function at v and w, it is zero at the result.
func cancel(v Vec, p int64, w Vec, q int64) (Vec, bool) {
	if p == 0 {
		return v, true
	}
	g := gcd(Vec{p, q})
	if p, q = p/g, q/g; q < 0 {
		p, q = -p, -q
	}
	sum := make(Vec, len(v))
	for i := range sum {
		x, ok := logic.MulAdd(0, q, v[i])
		y, fits := logic.MulAdd(x, -p, w[i])
		if !ok || !fits {
			return nil, false
		}
		sum[i] = y
	}
	if g := gcd(sum); g > 1 {
		for i := range sum {
			sum[i] /= g
		}
	}
	return sum, true
}

// New returns the polyhedron of the given constraints.
func (s *Space) New(equalities, inequalities []Vec) (*Poly, bool) {
	positive := make(Vec, s.Dim+1)
	positive[0] = 1
	lines, rays, ok := s.dual(equalities, append([]Vec{positive}, inequalities...))
	if !ok || !slices.ContainsFunc(rays, func(r Vec) bool { return r[0] > 0 }) {
		return nil, false
	}
	return s.generate(lines, rays)
}

// generate returns the polyhedron of the given generators. Its equalities are
// solved for the last variables, which its inequalities then do not mention.
func (s *Space) generate(lines, rays []Vec) (*Poly, bool) {
	equalities, inequalities, ok := s.dual(lines, rays)
	for i := 0; ok && i < len(equalities); i++ {
		last := func(v Vec) int {
			return len(v) - 1 - slices.IndexFunc(reversed(v), func(x int64) bool { return x != 0 })
		}
		slices.SortStableFunc(equalities[i:], func(a, b Vec) int { return last(b) - last(a) })
		pivot, column := equalities[i], last(equalities[i])
		for _, rows := range [][]Vec{equalities[:i], equalities[i+1:], inequalities} {
			for j := 0; ok && j < len(rows); j++ {
				rows[j], ok = cancel(rows[j], rows[j][column], pivot, pivot[column])
			}
		}
	}
	if !ok {
		return nil, false
	}
	return &Poly{equalities, slices.DeleteFunc(inequalities, Vec.Constant), lines, rays}, true
}

func reversed(v Vec) Vec {
	w := slices.Clone(v)
	slices.Reverse(w)
	return w
}

// Implies reports whether every point of p satisfies the inequality.
func (s *Space) Implies(p *Poly, inequality Vec) bool {
	s.Work += 1 + len(p.rays)*s.Dim/32
	return !slices.ContainsFunc(p.lines, func(l Vec) bool { d, ok := Dot(l, inequality); return !ok || d != 0 }) &&
		!slices.ContainsFunc(p.rays, func(r Vec) bool { d, ok := Dot(r, inequality); return !ok || d < 0 })
}

// Halfspaces returns p's constraints as inequalities, two for an equality.
func (p *Poly) Halfspaces() []Vec {
	all := slices.Clone(p.Inequalities)
	for _, e := range p.Equalities {
		all = append(all, e, e.Negate())
	}
	return all
}

// maxCoefficient bounds the inequalities that a hull keeps. Larger ones are
// accidents of the points seen so far, and slow the solver down.
const maxCoefficient = 128

// Hull returns a polyhedron that contains p and q: the least one, but for
// inequalities with large coefficients.
func (s *Space) Hull(p, q *Poly) (*Poly, bool) {
	hull, ok := s.generate(slices.Concat(p.lines, q.lines), slices.Concat(p.rays, q.rays))
	if !ok {
		return nil, false
	}
	return s.New(hull.Equalities, slices.DeleteFunc(hull.Inequalities, func(v Vec) bool {
		return slices.ContainsFunc(v.Tighten()[1:], func(x int64) bool { return max(x, -x) > maxCoefficient })
	}))
}

// Widen extrapolates from p to next, which contains it. It keeps the
// constraints of p that still hold, those of next that could replace one of
// p's, and the first of each list of thresholds that holds of next.
func (s *Space) Widen(p, next *Poly, thresholds [][]Vec) (*Poly, bool) {
	touched := func(c Vec) []bool {
		on := make([]bool, len(p.rays))
		for i, r := range p.rays {
			d, ok := Dot(r, c)
			on[i] = ok && d == 0
		}
		return on
	}
	var kept []Vec
	var faces [][]bool
	for _, c := range p.Halfspaces() {
		if faces = append(faces, touched(c)); s.Implies(next, c) {
			kept = append(kept, c)
		}
	}
	for _, c := range next.Inequalities {
		if face := touched(c); slices.ContainsFunc(faces, func(f []bool) bool { return slices.Equal(f, face) }) {
			kept = append(kept, c)
		}
	}
	for _, ladder := range thresholds {
		if i := slices.IndexFunc(ladder, func(c Vec) bool { return s.Implies(next, c) }); i >= 0 {
			kept = append(kept, ladder[i])
		}
	}
	return s.New(next.Equalities, kept)
}
