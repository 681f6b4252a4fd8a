package store

import "slices"

// An Arena hands out slices from large blocks. Its zero value is empty.
type Arena[T any] struct {
	block []T
	base  int // how much was handed out from earlier blocks
}

// Copy returns a copy of items that lasts until it is released.
func (a *Arena[T]) Copy(items []T) []T {
	if len(a.block)+len(items) > cap(a.block) {
		a.base += len(a.block)
		a.block = make([]T, 0, max(len(items), 32, min(2*cap(a.block), 1<<14)))
	}
	start := len(a.block)
	a.block = append(a.block, items...)
	return slices.Clip(a.block[start:])
}

// Mark returns the point that Release goes back to.
func (a *Arena[T]) Mark() int { return a.base + len(a.block) }

// Release takes back all that was handed out since the mark.
func (a *Arena[T]) Release(mark int) {
	a.base = min(a.base, mark)
	a.block = a.block[:mark-a.base]
}

// A Table is a hash table that forgets its newest items first. The caller
// hashes and compares them. Its zero value is empty.
type Table[T any] struct {
	// Items is in order of arrival.
	Items   []T
	links   []link
	buckets []int32 // one more than the index of the newest item in each
}

type link struct {
	hash uint32
	next int32
}

// Mix adds a word to a hash.
func Mix(hash, word uint64) uint64 {
	hash = (hash ^ word) * 0x9e3779b97f4a7c15
	return hash ^ hash>>32
}

func (t *Table[T]) bucket(hash uint32) *int32 { return &t.buckets[hash&uint32(len(t.buckets)-1)] }

// Find returns the newest item with that hash that matches, or nil. The pointer
// is good until the next Add.
func (t *Table[T]) Find(hash uint64, matches func(*T) bool) *T {
	if len(t.Items) == 0 {
		return nil
	}
	for i := *t.bucket(uint32(hash)); i != 0; i = t.links[i-1].next {
		if t.links[i-1].hash == uint32(hash) && matches(&t.Items[i-1]) {
			return &t.Items[i-1]
		}
	}
	return nil
}

// Add adds an item.
func (t *Table[T]) Add(hash uint64, item T) {
	t.Items, t.links = append(Room(t.Items), item), append(Room(t.links), link{hash: uint32(hash)})
	first := len(t.links) - 1
	if len(t.links) > len(t.buckets) {
		t.buckets, first = make([]int32, max(16, 4*len(t.buckets))), 0
	}
	for i := first; i < len(t.links); i++ {
		head := t.bucket(t.links[i].hash)
		t.links[i].next, *head = *head, int32(i+1)
	}
}

// Truncate forgets all but the n oldest items.
func (t *Table[T]) Truncate(n int) {
	for _, l := range slices.Backward(t.links[n:]) {
		*t.bucket(l.hash) = l.next
	}
	t.Items, t.links = t.Items[:n], t.links[:n]
}

// Room returns s with room for one more element. It doubles a full slice, which
// copies much less in all than append does.
func Room[T any](s []T) []T {
	if len(s) < cap(s) {
		return s
	}
	return append(make([]T, 0, max(8, 2*len(s))), s...)
}

// Extend lengthens s by one element, which keeps what it held before s was last
// cut short, so that its buffers can be used again.
func Extend[T any](s []T) []T { return Room(s)[:len(s)+1] }
