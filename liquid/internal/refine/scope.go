package refine

// A Scope is a persistent map from a program's names to their values. The nil
// Scope is empty. It is a digital search tree on the names' hashes.
type Scope struct {
	name     string
	value    Value
	children [2]*Scope
}

func hash(name string) uint64 {
	h := uint64(14695981039346656037)
	for i := range len(name) {
		h = (h ^ uint64(name[i])) * 1099511628211
	}
	return h ^ h>>32
}

// Lookup returns the value of name, or nil.
func (s *Scope) Lookup(name string) Value {
	for h := hash(name); s != nil; s, h = s.children[h&1], h>>1 {
		if s.name == name {
			return s.value
		}
	}
	return nil
}

// With returns s with name bound to v.
func (s *Scope) With(name string, v Value) *Scope { return s.with(name, hash(name), v) }

func (s *Scope) with(name string, h uint64, v Value) *Scope {
	if s == nil {
		return &Scope{name: name, value: v}
	}
	t := *s
	if s.name == name {
		t.value = v
	} else {
		t.children[h&1] = s.children[h&1].with(name, h>>1, v)
	}
	return &t
}
