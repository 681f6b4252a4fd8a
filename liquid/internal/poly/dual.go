package poly

// Chernikova's algorithm. It starts from the whole space, as lines, and cuts it
// with one constraint at a time. A constraint that a line crosses uses that
// line up. Otherwise each ray that is cut off is combined with each adjacent
// ray that stays, to give a ray on the new boundary.

import "slices"

// The most rays, and the most inequalities that cut a cone.
const (
	maxRays = 300
	maxCuts = 64 * len(saturation{})
)

// A saturation is the set of the inequalities so far that a ray lies on.
type saturation [6]uint64

func (a *saturation) add(i int) { a[i/64] |= 1 << (i % 64) }

func (a saturation) and(b saturation) saturation {
	for i := range a {
		a[i] &= b[i]
	}
	return a
}

func (a *saturation) contains(b *saturation) bool {
	for i := range a {
		if b[i]&^a[i] != 0 {
			return false
		}
	}
	return true
}

type ray struct {
	v    Vec
	on   saturation
	side int64 // its product with the constraint at hand
}

type cone struct {
	space *Space
	lines []Vec
	rays  []ray
	cuts  int
	all   saturation // of the cuts so far
}

// dual returns the generators of the cone with the given constraints, or,
// which is the same, the constraints of the cone with the given generators.
func (s *Space) dual(equalities, inequalities []Vec) (lines, rays []Vec, ok bool) {
	c := cone{space: s}
	for i := range s.Dim + 1 {
		line := make(Vec, s.Dim+1)
		line[i] = 1
		c.lines = append(c.lines, line)
	}
	for _, e := range equalities { // there are no rays yet
		if _, _, ok := c.useLine(e); !ok {
			return nil, nil, false
		}
	}
	for _, v := range inequalities {
		if !c.cut(v) {
			return nil, nil, false
		}
	}
	for _, r := range c.rays {
		rays = append(rays, r.v)
	}
	return c.lines, rays, true
}

// useLine removes a line that crosses the constraint, if there is one, and makes
// the other lines parallel to the constraint.
func (c *cone) useLine(constraint Vec) (line Vec, side int64, ok bool) {
	c.space.Work += 1 + len(c.lines)*len(constraint)/16
	kept := c.lines[:0]
	for _, l := range c.lines {
		d, ok := Dot(l, constraint)
		if ok && d != 0 && line == nil {
			line, side = l, d
			continue
		}
		if ok {
			l, ok = cancel(l, d, line, side)
		}
		if !ok {
			return nil, 0, false
		}
		kept = append(kept, l)
	}
	c.lines = kept
	return line, side, true
}

func (c *cone) cut(constraint Vec) bool {
	line, side, ok := c.useLine(constraint)
	outside := false
	for i := 0; ok && i < len(c.rays); i++ {
		r := &c.rays[i]
		if r.side, ok = Dot(r.v, constraint); ok && line != nil {
			r.v, ok = cancel(r.v, r.side, line, side)
			r.side = 0
		}
		outside = outside || r.side < 0
	}
	c.space.Work += len(c.rays) * len(constraint) / 16
	switch {
	case !ok || c.cuts == maxCuts:
		return false
	case line != nil:
		if side < 0 {
			line = line.Negate()
		}
		c.rays = append(c.rays, ray{line, c.all, 1})
	case !outside:
		return true
	case !c.combine():
		return false
	}
	for i := range c.rays {
		if c.rays[i].side == 0 {
			c.rays[i].on.add(c.cuts)
		}
	}
	c.all.add(c.cuts)
	c.cuts++
	return true
}

// combine replaces the rays that are cut off. Two rays are adjacent when no
// third lies on every inequality that they both lie on.
func (c *cone) combine() bool {
	var boundary []ray
	for i, out := range c.rays {
		for j, in := range c.rays {
			if out.side >= 0 || in.side <= 0 {
				continue
			}
			common := out.on.and(in.on)
			adjacent := true
			k := 0
			for ; adjacent && k < len(c.rays); k++ {
				adjacent = k == i || k == j || !c.rays[k].on.contains(&common)
			}
			if c.space.Work += 1 + k/32; !adjacent {
				continue
			}
			v, ok := cancel(out.v, out.side, in.v, in.side)
			if boundary = append(boundary, ray{v, common, 0}); !ok || len(boundary) > maxRays {
				return false
			}
		}
	}
	c.rays = append(slices.DeleteFunc(c.rays, func(r ray) bool { return r.side < 0 }), boundary...)
	return len(c.rays) <= maxRays
}
