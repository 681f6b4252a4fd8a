package poly

// Projection of a system of constraints, guided by one of its integer points.
// Equalities are substituted. A variable with few bounds is then eliminated by
// Fourier and Motzkin's method, and one with many by setting it to the lower
// bound that is tightest at the point, which never adds constraints.

import "slices"

// Project eliminates all but the space's first variables from the constraints.
// The point, whose first entry is 1, satisfies them. The result holds of the
// point, and usually of the whole projection.
func (s *Space) Project(equalities, inequalities []Vec, point Vec) (*Poly, bool) {
	ok := true
	substitute := func(rows []Vec, pivot Vec, column int) {
		s.Work += len(rows) / 16
		for i := 0; ok && i < len(rows); i++ {
			if rows[i][column] != 0 {
				s.Work += 1 + len(pivot)/16
				rows[i], ok = cancel(rows[i], rows[i][column], pivot, pivot[column])
			}
		}
	}
	var kept []Vec
	for ; ok && len(equalities) > 0; equalities = equalities[1:] {
		e, column := equalities[0], 0
		for i := s.Dim + 1; i < len(e); i++ {
			if e[i] != 0 && (column == 0 || max(e[i], -e[i]) < max(e[column], -e[column])) {
				column = i
			}
		}
		if column == 0 {
			kept = append(kept, e[:s.Dim+1])
			continue
		}
		substitute(equalities[1:], e, column)
		substitute(inequalities, e, column)
	}
	for column := len(point) - 1; ok && column > s.Dim; column-- {
		var lower, upper, rest []Vec
		for _, v := range inequalities {
			switch {
			case v[column] > 0:
				lower = append(lower, v.Tighten())
			case v[column] < 0:
				upper = append(upper, v.Tighten())
			default:
				rest = append(rest, v)
			}
		}
		lower, upper = strongest(lower), strongest(upper)
		if len(lower)*len(upper) > len(lower)+len(upper)+4 {
			best := tightest(lower, column, point)
			upper = append(upper, slices.Delete(slices.Clone(lower), best, best+1)...)
			lower = lower[best : best+1]
		}
		for _, l := range lower {
			rows := slices.Clone(upper)
			substitute(rows, l, column)
			rest = append(rest, rows...)
		}
		inequalities = rest
	}
	if !ok {
		return nil, false
	}
	for i, v := range inequalities {
		inequalities[i] = v[:s.Dim+1].Tighten()
	}
	return s.New(kept, strongest(inequalities))
}

// strongest keeps the strongest of the inequalities with each direction.
func strongest(rows []Vec) []Vec {
	slices.SortFunc(rows, func(a, b Vec) int {
		if c := slices.Compare(a[1:], b[1:]); c != 0 {
			return c
		}
		return slices.Compare(a[:1], b[:1])
	})
	return slices.CompactFunc(rows, func(a, b Vec) bool { return slices.Equal(a[1:], b[1:]) })
}

// tightest returns the lower bound on a variable that is highest at the point.
// Rounding could pick another; callers check that their result has the point.
func tightest(lower []Vec, column int, point Vec) int {
	best, least := 0, 0.0
	for i, l := range lower {
		slack, _ := Dot(l, point)
		if distance := float64(slack) / float64(l[column]); i == 0 || distance < least {
			best, least = i, distance
		}
	}
	return best
}
