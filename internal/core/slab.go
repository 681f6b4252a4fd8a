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
}

// A slab is a block, whose spare capacity is yet to be handed out.
type slab[T any] []T

func (s *slab[T]) new() *T { return &s.take(1)[0] }

func (s *slab[T]) take(n int) []T {
	const longestBlock = 512
	if len(*s)+n > cap(*s) {
		*s = make([]T, 0, max(n, min(3*cap(*s)+4, longestBlock)))
	}
	from, to := len(*s), len(*s)+n
	*s = (*s)[:to]
	return (*s)[from:to:to]
}
