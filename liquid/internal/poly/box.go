package poly

// Template polyhedra. A general polyhedron in many dimensions has too many
// generators, so a box keeps only its equations and one bound in each of some
// fixed directions. Its operations take polynomial time, and it can grow only
// finitely often, so it needs no widening.

import (
	"encoding/binary"
	"slices"
)

// A Box is an affine space, cut by at most one inequality from each of its ladders.
type Box struct {
	flat    *Poly
	ladders [][]Vec // what is left of each, strongest first
}

// Point returns the polyhedron of one point, whose first entry is 1.
func (s *Space) Point(point Vec) (*Poly, bool) { return s.generate(nil, []Vec{point}) }

// Box returns the least box with the given ladders that contains p. A ladder is a
// list of inequalities with one direction, strongest first.
func (s *Space) Box(p *Poly, ladders [][]Vec) (*Box, bool) { return s.Join(&Box{p, ladders}, p) }

// Join returns the least box with b's ladders that contains b and p.
func (s *Space) Join(b *Box, p *Poly) (*Box, bool) {
	equalities, _, ok := s.dual(slices.Concat(b.flat.lines, b.flat.rays, p.lines, p.rays), nil)
	if !ok {
		return nil, false
	}
	joined := &Box{}
	for _, ladder := range b.ladders {
		if i := slices.IndexFunc(ladder, func(v Vec) bool { return s.Implies(p, v) }); i >= 0 {
			joined.ladders = append(joined.ladders, ladder[i:])
		}
	}
	joined.flat, ok = s.New(equalities, nil)
	return joined, ok
}

// Constraints returns b's equalities, and the inequalities that they do not imply
// by themselves or with one other.
func (s *Space) Constraints(b *Box) (equalities, inequalities []Vec) {
	places := map[string]int{} // by the values of an inequality along the lines
	var slacks []int64
	var key []byte
	slope := make(Vec, len(b.flat.lines))
	for _, ladder := range b.ladders {
		s.Work += 2 + len(b.flat.lines)*s.Dim/64
		slack, exact := Dot(b.flat.rays[0], ladder[0])
		for i, line := range b.flat.lines {
			var ok bool
			slope[i], ok = Dot(line, ladder[0])
			exact = exact && ok
		}
		if !exact || gcd(slope) == 0 {
			continue
		}
		key = key[:0]
		for _, x := range slope {
			key = binary.AppendVarint(key, x)
		}
		if at, seen := places[string(key)]; !seen {
			places[string(key)], inequalities, slacks = len(slacks), append(inequalities, ladder[0]), append(slacks, slack)
		} else if slack < slacks[at] {
			inequalities[at], slacks[at] = ladder[0], slack
		}
	}
	return b.flat.Equalities, inequalities
}
