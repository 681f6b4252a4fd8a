// Derivations. The definition is inferred again with a record of each sub-term.
// A scheme is then read once for each different copy that was made of it: the
// choices of that copy are followed, the scheme's variables are given the types
// that the copy's have, and the record is exported. A let-bound scheme takes
// only the variables of its context from the copy, and stays general in the rest.

package infer

import (
	"encoding/binary"
	"slices"

	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A proof records the inference of a term. One without a term belongs to a
// scheme, or stands among a let's premises for the names that it defines.
type proof struct {
	term     core.Term
	typ      *node
	premises []*proof
	binder   *binder     // of a name
	copies   []*instance // of a let-bound name, an argument, or an unused definition
	supply   *supply     // has more copies of the argument
	names    []member    // the types of the names that it binds, with their patterns

	defines   []*binder
	recursive []*binder // the names of a group, with their recursive uses
	uses      []meet
	variables []variable // of a top-level definition's annotations, or of an inner signature
}

// premise adds to a record, unless that is nil, one for a sub-term.
func (e *engine) premise(parent *proof, t core.Term) *proof {
	if parent == nil {
		return nil
	}
	e.Spend(4 * nodeCost)
	p := &proof{term: t}
	parent.premises = append(parent.premises, p)
	return p
}

func (e *engine) noteDefinition(names []*binder) {
	if e.proof != nil {
		e.proof.premises = append(e.proof.premises, &proof{defines: names})
	}
}

func (e *engine) notePart(name *core.Binder, t *node) {
	if e.proof == nil || name == nil {
		return
	}
	if _, isWritten := name.At.(term.Pattern); isWritten { // and is no part of a loop
		e.proof.names = append(e.proof.names, member{t, name.At})
	}
}

// A Reading is a derivation as it stands before the default to dyn.
type Reading struct {
	Derivation *term.Derivation
	// Default maps the variables that are in G to dyn.
	Default types.Substitution
	// Types has the types of each term that the user wrote, and of each pattern that
	// binds a name.
	Types map[term.Node][]types.Type
}

// TypeOf returns the type of a node in Types, after the default.
func (r *Reading) TypeOf(n term.Node) types.Type {
	if all := r.Types[n]; len(all) == 1 && len(r.Default) == 0 {
		return all[0]
	}
	return types.Erase(r.Default.Apply(types.Intersect(r.Types[n]...)))
}

// A version is a copy of a scheme, in exported terms.
type version struct {
	versionKey
	solutions []int
	values    [][]types.Type // by factor and cell; nil where the variable stays general
}

// A versionKey is the same only for equal versions.
type versionKey struct {
	scheme *scheme
	text   string
}

type reader struct {
	*exporter
	Reading
	context  map[string][]types.Type
	versions map[*scheme][]version          // of the let-bound schemes in scope
	moved    map[*binder][]*term.Derivation // the values of moved names, read where they are used
	noted    map[versionKey]bool
}

// Read returns the derivation of a typing, or of the first if c has only its Definition.
func (c Choice) Read(b *budget.Budget) (reading *Reading, err error) {
	d := c.Definition
	err = d.session.with(b, d.batch, func(e *engine) {
		reading = e.read(d, c.digits)
		reading.Derivation.Program = e.program.Around(d.Decl, reading.Derivation.Term)
	})
	return reading, err
}

func (e *engine) read(d *Definition, digits []int) *Reading {
	e.proof = new(proof)
	s, _ := e.top(d)
	e.proof = nil
	if len(digits) != len(s.factors) { // or only the first typing was kept
		digits = e.nextTyping(s, nil)
	}
	for i, f := range s.factors {
		e.has(f, digits[i])
	}
	r := &reader{exporter: newExporter(e), context: map[string][]types.Type{}, versions: map[*scheme][]version{}, noted: map[versionKey]bool{}}
	r.gradual, r.shared, r.numbers = types.Substitution{}, map[string]types.Type{}, map[types.Type]int{}
	r.moved, r.rigid = map[*binder][]*term.Derivation{}, map[*node]types.Type{}
	r.Default, r.Types = r.gradual, map[term.Node][]types.Type{}
	return r.top(d, e.instantiate(s, digits, nil))
}

func appendDigits(key []byte, digits []int) []byte {
	for _, digit := range digits {
		key = binary.AppendUvarint(key, uint64(digit))
	}
	return key
}

func (r *reader) top(d *Definition, in *instance) *Reading {
	whole := r.typing(d, in, true).Type // names the variables as the typing does
	v, outer := r.version(in), r.known
	r.within(v, func(p *proof) {
		for i, h := range in.scheme.rigid {
			r.rigid[h.leaf] = outer[in.rigid[i]]
		}
		r.Derivation = r.read(p.premises[0])
		for _, v := range p.variables {
			r.context[v.name] = []types.Type{r.export(v.typ)}
		}
	})
	if d.overloaded() {
		r.Derivation.Typing.Type = whole
	}
	r.Derivation.Typing.Context = nil
	for name, members := range r.context {
		put(&r.Derivation.Typing.Context, name, r.intersect(members))
	}
	return &r.Reading
}

func (r *reader) version(in *instance) (v version) {
	var key []byte
	for _, t := range in.thawed {
		r.Spend(len(t.nodes))
		values := make([]types.Type, len(t.nodes))
		for i, n := range t.nodes {
			if n != nil && t.cells[i].kind == varKind && (in.purpose != binding || int32(i) < t.inContext) {
				values[i] = r.export(n)
			}
		}
		v.solutions, v.values = append(v.solutions, t.solution), append(v.values, values)
		key = r.appendKey(appendDigits(key, []int{t.solution}), values)
	}
	v.versionKey = versionKey{in.scheme, string(key)}
	return v
}

// within calls f on a scheme's record while the graph stands as a version says.
func (r *reader) within(v version, f func(*proof)) {
	outer := r.known
	r.known = map[*node]types.Type{}
	r.tentatively(func() {
		for _, silent := range v.scheme.silent {
			r.start(silent.plan).follow(silent.solutions[0].path)
		}
		for i, factor := range v.scheme.factors { // the first has holes only until the others run
			r.start(factor.plan).follow(factor.solutions[v.solutions[i]].path)
			frozen := r.freeze(factor.plan.outcome(), v.scheme.purpose)
			for cell, value := range v.values[i] {
				if value != nil {
					r.known[frozen.origins[cell]] = value
				}
			}
			if v.scheme.purpose == binding {
				frozen.retract(frozen.inContext)
			} else {
				frozen.retract(int32(len(frozen.cells)))
			}
		}
		f(v.scheme.proof)
	})
	r.known = outer
}

func (r *reader) read(p *proof) *term.Derivation {
	r.Spend(4 * nodeCost)
	d := &term.Derivation{Rule: rule(p), Term: p.term.Base().Source, Typing: types.Typing{Type: r.export(p.typ)}}
	if !p.term.Base().Implicit {
		r.Types[d.Term] = append(r.Types[d.Term], d.Typing.Type)
	}
	r.readNames(p)
	switch t := p.term.(type) {
	case *core.Var:
		r.name(p, d)
	case *core.Let:
		d.Premises = r.let(p)
	case *core.App:
		d.Premises = []*term.Derivation{r.read(p.premises[0]), r.each(p, p.premises[1:], t.Arg)}
	case *core.Annotated:
		d.Premises = []*term.Derivation{r.each(p, p.premises, t.Term)}
	case *written.Signed:
		d.Premises = []*term.Derivation{r.each(p, p.premises, t.Term)}
		for _, v := range p.variables {
			put(&d.Typing.Context, v.name, r.export(v.typ))
		}
	default:
		d.Premises = r.all(p.premises)
	}
	return d
}

func (r *reader) readNames(p *proof) {
	for _, name := range p.names {
		r.Types[name.at] = append(r.Types[name.at], r.export(name.typ))
	}
}

func (r *reader) all(proofs []*proof) []*term.Derivation {
	var ds []*term.Derivation
	for _, p := range proofs {
		ds = append(ds, r.read(p))
	}
	return ds
}

// each returns the derivation of a term that may have been typed several times.
func (r *reader) each(p *proof, direct []*proof, t core.Term) *term.Derivation {
	ds, copies := r.all(direct), p.copies
	if g := p.supply; g != nil {
		copies = slices.Concat(copies, g.copies[:g.to.bag.served])
	}
	seen := map[versionKey]bool{}
	for _, in := range copies {
		if v := r.version(in); !seen[v.versionKey] {
			seen[v.versionKey] = true
			r.within(v, func(p *proof) { ds = append(ds, r.read(p.premises[0])) })
		}
	}
	if len(ds) == 1 {
		return ds[0]
	}
	var members []types.Type
	for _, d := range ds {
		members = append(members, d.Typing.Type)
	}
	return &term.Derivation{Rule: "T-Gen", Term: t.Base().Source, Typing: types.Typing{Type: r.intersect(members)}, Premises: ds}
}

// remember keeps a copy of a let-bound scheme for its let to read.
func (r *reader) remember(in *instance) {
	if v := r.version(in); !r.noted[v.versionKey] {
		r.noted[v.versionKey] = true
		r.versions[in.scheme] = append(r.versions[in.scheme], v)
	}
}

func (r *reader) let(p *proof) []*term.Derivation {
	for _, unused := range p.copies {
		r.remember(unused)
	}
	last := len(p.premises) - 1
	body := r.read(p.premises[last])
	var ds []*term.Derivation
	for _, premise := range p.premises[:last] {
		if premise.term != nil {
			ds = append(ds, r.read(premise))
		}
		for _, b := range premise.defines {
			ds = append(append(ds, r.moved[b]...), r.definition(b.scheme)...)
			delete(r.moved, b)
		}
	}
	return append(ds, body)
}

// definition reads each version of a let-bound scheme, which then leaves scope.
func (r *reader) definition(s *scheme) (ds []*term.Derivation) {
	versions := r.versions[s]
	delete(r.versions, s)
	for _, v := range versions {
		delete(r.noted, v.versionKey)
		r.within(v, func(p *proof) {
			values := r.all(p.premises)
			r.readNames(p)
			if p.recursive == nil {
				ds = append(ds, values[0])
				return
			}
			uses := map[string]types.Type{}
			for i, b := range p.recursive {
				if members := p.uses[i].members(); len(members) > 0 {
					uses[b.name] = r.intersection(members)
				}
			}
			typing := types.Typing{Context: uses, Type: values[0].Typing.Type}
			ds = append(ds, &term.Derivation{Rule: "T-Rec", Term: values[0].Term, Typing: typing, Premises: values})
		})
	}
	return ds
}

func (r *reader) name(p *proof, d *term.Derivation) {
	b := p.binder
	switch {
	case b.global != nil:
		d.Premises = []*term.Derivation{{Rule: "Assumed", Term: d.Term, Typing: r.assume(b.global, p)}}
	case b.kind == letBound:
		r.remember(p.copies[0])
	case b.kind == moved:
		value := r.read(b.deferred.proof.premises[0])
		r.moved[b] = append(r.moved[b], value)
		r.readNames(b.deferred.proof)
	case d.Rule == "T-Var":
		d.Typing.Context = map[string]types.Type{b.name: d.Typing.Type}
		if b.kind == freeName {
			r.context[b.name] = append(r.context[b.name], d.Typing.Type)
		}
	}
}

// assume returns the typing of an earlier definition that a use has copied. A weak
// variable is in its context, as dyn if that is in what has settled it.
func (r *reader) assume(d *Definition, p *proof) types.Typing {
	if d.binder.kind == constant {
		return types.Typing{Type: d.stated}
	}
	in := p.copies[0]
	var digits []int
	for _, t := range in.thawed {
		digits = append(digits, t.solution)
	}
	typing := newExporter(r.engine).typing(d, r.instantiate(d.scheme, digits, nil), false)
	for i, t := range in.thawed {
		for j, index := range in.factors[i].demands {
			b := in.binders[index]
			if b != nil && b.kind == weakVariable && !r.duplicate(b.live, map[*node]*node{}).static {
				typing.Context[b.name] = types.Dyn{}
				continue
			}
			for k := 0; b != nil && k < len(t.meets[j]); k++ {
				r.context[b.name] = append(r.context[b.name], r.export(t.node(t.meets[j][k].cell)))
			}
		}
	}
	return typing
}

func rule(p *proof) string {
	switch p.term.(type) {
	case *core.Var:
		return nameRule(p.binder)
	case *written.Signed:
		return "T-Val"
	}
	return written.Rule(p.term)
}

func nameRule(b *binder) string {
	switch {
	case b.kind == constant && b.global == nil && b.source.Scheme != nil:
		return "T-Const"
	case b.kind == constant, b.kind == letBound, b.kind == moved:
		return "T-Inst"
	case b.kind == component:
		return "T-Part"
	}
	return "T-Var"
}
