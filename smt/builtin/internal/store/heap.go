package store

// A Heap is a priority queue of small non-negative numbers, each held at most
// once. Its zero value is empty.
type Heap struct {
	entries []heapEntry
	place   []int32 // one more than the index of each item in entries
}

type heapEntry struct {
	key  float64
	item int32
}

// Len returns the number of items.
func (h *Heap) Len() int { return len(h.entries) }

// Set adds an item, or changes its key.
func (h *Heap) Set(item int32, key float64) {
	for int(item) >= len(h.place) {
		h.place = append(Room(h.place), 0)
	}
	i := int(h.place[item]) - 1
	if i < 0 {
		i, h.entries = len(h.entries), Extend(h.entries)
	}
	h.settle(i, heapEntry{key, item})
}

// Pop removes and returns an item with the least key.
func (h *Heap) Pop() int32 {
	top, last := h.entries[0], h.entries[len(h.entries)-1]
	if h.entries = h.entries[:len(h.entries)-1]; len(h.entries) > 0 {
		h.settle(0, last)
	}
	h.place[top.item] = 0
	return top.item
}

// Clear removes every item.
func (h *Heap) Clear() {
	for _, e := range h.entries {
		h.place[e.item] = 0
	}
	h.entries = h.entries[:0]
}

// settle stores e, moving the hole at i up or down to where e belongs.
func (h *Heap) settle(i int, e heapEntry) {
	for i > 0 && e.key < h.entries[(i-1)/2].key {
		h.put(i, h.entries[(i-1)/2])
		i = (i - 1) / 2
	}
	for child := 2*i + 1; child < len(h.entries); i, child = child, 2*child+1 {
		if child+1 < len(h.entries) && h.entries[child+1].key < h.entries[child].key {
			child++
		}
		if h.entries[child].key >= e.key {
			break
		}
		h.put(i, h.entries[child])
	}
	h.put(i, e)
}

func (h *Heap) put(i int, e heapEntry) { h.entries[i], h.place[e.item] = e, int32(i+1) }
