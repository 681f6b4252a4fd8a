package core

// slabs make the commonest nodes many at a time.
type slabs struct {
	declarations slab[Decl]
	binders      slab[Binder]
	vars         slab[Var]
	lambdas      slab[Lambda]
	apps         slab[App]
	lets         slab[Let]
	operations   slab[Operation]
	names        slab[NamePattern]
	cases        slab[Case]
	pairs        slab[Binding]
	termLists    slab[Term]
	caseLists    slab[*Case]
	pairLists    slab[*Binding]
	binderLists  slab[*Binder]
	matches      slab[Match]
	shapes       slab[OpPattern]
	patternLists slab[Pattern]
}

func (s *slabs) empty() {
	s.declarations.empty()
	s.binders.empty()
	s.vars.empty()
	s.lambdas.empty()
	s.apps.empty()
	s.lets.empty()
	s.operations.empty()
	s.names.empty()
	s.cases.empty()
	s.pairs.empty()
	s.termLists.empty()
	s.caseLists.empty()
	s.pairLists.empty()
	s.binderLists.empty()
	s.matches.empty()
	s.shapes.empty()
	s.patternLists.empty()
}

// A slab is a block, whose spare capacity is yet to be handed out.
type slab[T any] []T

func (s *slab[T]) new() *T { return &s.take(1)[0] }

// empty takes back what the block has handed out.
func (s *slab[T]) empty() {
	clear(*s)
	*s = (*s)[:0]
}

func (s *slab[T]) take(n int) []T {
	const longestBlock = 512
	if len(*s)+n > cap(*s) {
		*s = make([]T, 0, max(n, min(3*cap(*s)+4, longestBlock)))
	}
	from, to := len(*s), len(*s)+n
	*s = (*s)[:to]
	return (*s)[from:to:to]
}
