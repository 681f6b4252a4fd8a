// Each key has a slot, with the declarations that offer it and those that have looked
// for it, whether or not they found it. Both are in the order of the program, so the
// readers that one provider serves lie side by side.

package workspace

import (
	"cmp"
	"iter"
	"slices"

	"github.com/meettypes/meet/internal/core"
)

// A sequence is a set of entries, in the order of the program.
type sequence[R any] []*entry[R]

// search returns the number of entries before e, and whether e is the next.
func (s sequence[R]) search(e *entry[R]) (int, bool) {
	if len(s) == 0 || s[len(s)-1].number < e.number {
		return len(s), false
	}
	return slices.BinarySearchFunc(s, e, func(a, b *entry[R]) int { return cmp.Compare(a.number, b.number) })
}

// after returns the entries that come after e.
func (s sequence[R]) after(e *entry[R]) sequence[R] {
	i, found := s.search(e)
	if found {
		i++
	}
	return s[i:]
}

func (s *sequence[R]) add(e *entry[R]) {
	if i, found := s.search(e); !found {
		*s = slices.Insert(*s, i, e)
	}
}

// remove reports whether e was there.
func (s *sequence[R]) remove(e *entry[R]) bool {
	i, found := s.search(e)
	switch {
	case found && i == 0:
		*s = (*s)[1:]
	case found:
		*s = slices.Delete(*s, i, i+1)
	}
	return found
}

type slot[R any] struct {
	key                core.Key
	providers, readers sequence[R]
	stamp              int
}

type index[R any] struct {
	slots map[core.Key]*slot[R]
	all   slot[R]     // its readers have looked at every key
	queue sequence[R] // the stale entries

	// active is the entry at work, and reads has the slots that it has read.
	active *entry[R]
	reads  []*slot[R]
	stamp  int
}

func (x *index[R]) slot(k core.Key) *slot[R] {
	s := x.slots[k]
	if s == nil {
		s = &slot[R]{key: k}
		x.slots[k] = s
	}
	return s
}

// release forgets a slot that is no longer in use.
func (x *index[R]) release(s *slot[R]) {
	if len(s.providers)+len(s.readers) == 0 && x.slots[s.key] == s {
		delete(x.slots, s.key)
	}
}

func (x *index[R]) invalidate(e *entry[R]) {
	if !e.stale {
		e.stale = true
		x.queue.add(e)
	}
}

// note adds a slot to those that the active entry has read.
func (x *index[R]) note(s *slot[R]) {
	if s.stamp != x.stamp {
		s.stamp, x.reads = x.stamp, append(x.reads, s)
	}
}

// Provider and Keys make an entry the [core.Earlier] of its declaration.
func (e *entry[R]) Provider(k core.Key) *core.Piece {
	s := e.index.slots[k]
	if e.index.active == e {
		s = e.index.slot(k)
		e.index.note(s)
	}
	if s == nil {
		return nil
	}
	if i, _ := s.providers.search(e); i > 0 {
		return s.providers[i-1].piece
	}
	return nil
}

func (e *entry[R]) Keys() iter.Seq[core.Key] {
	return func(yield func(core.Key) bool) {
		e.index.note(&e.index.all)
		for k, s := range e.index.slots {
			if len(s.providers) > 0 && s.providers[0].number < e.number && !yield(k) {
				return
			}
		}
	}
}

// read makes e a reader of the given slots, and of no others.
func (x *index[R]) read(e *entry[R], slots []*slot[R]) {
	x.stamp++
	for _, s := range slots {
		s.stamp = x.stamp
		s.readers.add(e)
	}
	for _, s := range e.reads {
		if s.stamp != x.stamp {
			s.readers.remove(e)
			x.release(s)
		}
	}
	e.reads = append(e.reads[:0], slots...)
}

// served returns the readers that find in a slot what e offers, or would if it did.
func (s *slot[R]) served(e *entry[R]) sequence[R] {
	readers := s.readers.after(e)
	if later := s.providers.after(e); len(later) > 0 {
		return readers[:len(readers)-len(readers.after(later[0]))]
	}
	return readers
}
