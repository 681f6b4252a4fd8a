// A few dozen nodes can have a typing of exponential size. Such a term is of no
// use as a test, so the work on it is counted, and abandoned past a bound.

package deduce

// A fuel counts the steps of one derivation, or of one walk over a type.
type fuel int

const maxSteps = 50_000

type exhausted struct{}

func (f *fuel) spend() {
	if *f++; *f > maxSteps {
		panic(exhausted{})
	}
}

// Try calls work, and reports whether it ended within the bound. Every use of
// this package on a generated term belongs inside it.
func Try(work func()) (ended bool) {
	defer func() {
		if r := recover(); r != nil && r != (exhausted{}) {
			panic(r)
		}
	}()
	work()
	return true
}
