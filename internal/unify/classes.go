// Classes number types from the leaves up, through a hash table, so that two
// simple types get the same number exactly when they are equal. Records are
// flattened, and otherwise the graph is left as it is, with its origins.

package unify

import (
	"math"
	"slices"
)

type class int32

type classInfo struct {
	example      Node
	first, count int32
	hash         uint32
	size         int32 // written out
	level        int32 // the highest of the variables inside
	seen         int32 // the last intersection that had it as a member
}

// classes is valid from reset until the graph's next traversal.
type classes struct {
	graph *Graph
	info  []classInfo
	parts []class
	table []class // open addressing; its length is a power of two
	stack []class
	stamp int32
}

const smallestTable = 32

func (cs *classes) reset() {
	cs.graph.visit++
	cs.info, cs.parts, cs.stack, cs.stamp = append(cs.info[:0], classInfo{}), cs.parts[:0], cs.stack[:0], 0
	cs.resize(smallestTable)
}

func (cs *classes) resize(slots int) {
	cs.table = slices.Grow(cs.table[:0], slots)[:slots]
	clear(cs.table)
	for c := 1; c < len(cs.info); c++ {
		if info := &cs.info[c]; cs.graph.cells[info.example].kind >= Con {
			slot := int(info.hash) & (slots - 1)
			for cs.table[slot] != 0 {
				slot = (slot + 1) & (slots - 1)
			}
			cs.table[slot] = class(c)
		}
	}
}

func (cs *classes) partsOf(c class) []class {
	info := &cs.info[c]
	return cs.parts[info.first : info.first+info.count]
}

// of returns the class of n. Repeated members of an intersection count once.
func (cs *classes) of(n Node) class {
	g := cs.graph
	n = g.Find(n)
	switch g.cells[n].kind {
	case Record:
		n = g.flatten(n)
	case fieldTree:
		g.force(n)
	}
	c := &g.cells[n]
	if c.visit == g.visit {
		return class(c.memo)
	}
	g.Enter()
	g.Spend(int(c.count))
	base := len(cs.stack)
	for _, part := range g.Parts(n) {
		p := cs.of(part)
		cs.stack = append(cs.stack, p)
	}
	g.Leave()
	c = &g.cells[n] // a record inside may have moved the cells
	parts := cs.stack[base:]
	if c.kind == Set {
		cs.stamp++
		parts = slices.DeleteFunc(parts, cs.repeated)
	}
	var result class
	switch {
	case c.kind < Con:
		result = cs.add(classInfo{example: n, size: 1, level: c.level})
	case c.kind == Set && len(parts) == 1:
		result = parts[0]
	default:
		result = cs.compound(n, parts)
	}
	c.visit, c.memo, cs.stack = g.visit, int32(result), cs.stack[:base]
	return result
}

// repeated reports whether it has been asked about c since stamp last changed.
func (cs *classes) repeated(c class) bool {
	seen := cs.info[c].seen == cs.stamp
	cs.info[c].seen = cs.stamp
	return seen
}

func (cs *classes) add(info classInfo) class {
	cs.info = append(Room(cs.info, 1), info)
	return class(len(cs.info) - 1)
}

func (cs *classes) compound(n Node, parts []class) class {
	if 2*len(cs.info) > len(cs.table) {
		slots := 2 * len(cs.table)
		for slots < 4*len(cs.info) {
			slots *= 2
		}
		cs.resize(slots)
	}
	const multiplier = 0x9e3779b1
	c := &cs.graph.cells[n]
	info := classInfo{example: n, first: int32(len(cs.parts)), count: int32(len(parts)), size: c.ownSize()}
	info.hash = (uint32(c.name)<<4 | uint32(c.kind)) * multiplier
	for _, p := range parts {
		info.hash = (info.hash ^ info.hash>>15 + uint32(p)) * multiplier
		info.size = int32(min(int64(info.size)+int64(cs.info[p].size), math.MaxInt32))
		info.level = max(info.level, cs.info[p].level)
	}
	info.hash ^= info.hash >> 15
	mask := len(cs.table) - 1
	slot := int(info.hash) & mask
	for ; cs.table[slot] != 0; slot = (slot + 1) & mask {
		known := cs.table[slot]
		if cs.info[known].hash != info.hash {
			continue
		}
		other := &cs.graph.cells[cs.info[known].example]
		if other.kind == c.kind && other.name == c.name && slices.Equal(cs.partsOf(known), parts) {
			return known
		}
	}
	cs.parts = append(Room(cs.parts, len(parts)), parts...)
	cs.table[slot] = cs.add(info)
	return cs.table[slot]
}

// Distinct returns the members of a domain, each once.
func (g *Graph) Distinct(domain Node) []Node {
	if g.Kind(domain) != Set {
		return g.Members(domain)
	}
	cs := &g.classes
	cs.reset()
	cs.stamp++
	distinct := g.Nodes(len(g.Parts(domain)))[:0]
	for _, m := range g.Parts(domain) {
		if !cs.repeated(cs.of(m)) {
			distinct = append(distinct, m)
		}
	}
	return distinct
}
