// Little of what a top-level definition allocates outlives it, so it takes its
// memory from slabs that the next one uses again. Its scheme is a snapshot, and
// has no graph but for lasting nodes, which point to no others. A definition that
// leaves goals or weak variables pins its memory instead.

package infer

// A slab is a block, whose spare capacity is yet to be handed out.
type slab[T any] []T

func (s *slab[T]) take(n int) []T {
	const longestBlock = 512
	if len(*s)+n > cap(*s) {
		*s = make([]T, 0, max(n, min(2*cap(*s)+8, longestBlock)))
	}
	from, to := len(*s), len(*s)+n
	*s = (*s)[:to]
	return (*s)[from:to:to]
}

func (s *slab[T]) new() *T { return &s.take(1)[0] }

// takeUnless allocates instead, for what must last.
func (s *slab[T]) takeUnless(lasting bool, n int) []T {
	if lasting {
		return make([]T, n)
	}
	return s.take(n)
}

// renew takes back what the block has handed out, or if that is pinned, gives it up.
func (s *slab[T]) renew(pinned bool) {
	if pinned {
		*s = (*s)[len(*s):]
		return
	}
	clear(*s)
	*s = (*s)[:0]
}

type memory struct {
	pinned bool

	nodes     slab[node]
	lists     slab[*node]
	meets     slab[meet]
	meetHeads slab[head]
	members   slab[member]
	binders   slab[binder]
	parts     slab[part]
	subjects  slab[subject]
	instances slab[instance]
	copies    slab[thawed]
	demands   slab[demand]
	schemes   slab[schemeParts]
	cellSlab  slab[cell]

	lastingNodes slab[node]
	lastingLists slab[*node]

	// Only a workbench, on which nothing outlasts the term, uses these.
	constants   slab[binder]
	declareds   slab[declared]
	definitions slab[Definition]
}

// renew begins a top-level definition, or a question.
func (m *memory) renew() {
	m.nodes.renew(m.pinned)
	m.lists.renew(m.pinned)
	m.meets.renew(m.pinned)
	m.meetHeads.renew(m.pinned)
	m.members.renew(m.pinned)
	m.binders.renew(m.pinned)
	m.parts.renew(m.pinned)
	m.subjects.renew(m.pinned)
	m.instances.renew(m.pinned)
	m.copies.renew(m.pinned)
	m.demands.renew(m.pinned)
	m.schemes.renew(m.pinned)
	m.cellSlab.renew(m.pinned)
	m.pinned = false
}

// lastingCon is con for arguments that are ground, and last.
func (e *engine) lastingCon(h *head, args []*node) *node {
	if len(args) == 0 {
		return h.leaf
	}
	n := e.lastingNodes.new()
	*n = *e.con(h, args...)
	n.args, n.lasting = append(e.lastingLists.take(len(args))[:0], n.args...), true
	return n
}

// lastingCopy returns that of a ground type that has just been built.
func (e *engine) lastingCopy(t *node) *node {
	if t.lasting {
		return t
	}
	args := e.lists.take(len(t.args))
	for i, arg := range t.args {
		args[i] = e.lastingCopy(arg)
	}
	return e.lastingCon(t.head, args)
}

// put adds an entry to a map that may be nil.
func put[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}
