// Telling snapshots apart. A key spells a snapshot with its variables numbered
// as they appear and its members sorted by a hash that ignores the names of
// variables, so equal keys mean equal up to renaming. The converse fails only
// where members tie, and then the snapshots still have the same fingerprint.

package infer

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strconv"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/typevar"
	"github.com/meettypes/meet/types"
)

// A speller keeps its buffers from one key to the next.
type speller struct {
	*snapshot
	text    []byte
	numbers []uint64 // by cell: the order of its first appearance, from 1
	count   uint64
	hashes  []uint64
	sorted  []entry
}

// key returns the key of s, which lasts until the next call, and its fingerprint.
func (k *speller) key(s *snapshot, prefix int) (key []byte, fingerprint uint64) {
	k.snapshot, k.count = s, 0
	k.text = binary.AppendUvarint(k.text[:0], uint64(prefix))
	k.numbers, k.hashes = resized(k.numbers, len(s.cells), 0), k.hashes[:0]
	for _, root := range s.roots {
		k.spell(root)
	}
	for i, c := range s.cells {
		hash := c.hash
		if c.kind == varKind {
			hash = mix(hash, 2*k.numbers[i]+bit(c.gradual && !c.row)) // a typing does not show that a row is in G
		}
		for _, arg := range c.args {
			hash = mix(hash+1, k.hashes[arg])
		}
		k.hashes = append(k.hashes, hash)
	}
	for _, root := range s.roots {
		fingerprint = mix(fingerprint+1, k.hashes[root])
	}
	for _, entries := range s.meets {
		k.sorted = append(k.sorted[:0], entries...)
		slices.SortStableFunc(k.sorted, func(a, b entry) int { return cmp.Compare(k.hashes[a.cell], k.hashes[b.cell]) })
		k.text = binary.AppendUvarint(k.text, uint64(len(entries)))
		fingerprint++
		for _, m := range k.sorted {
			k.spell(m.cell)
			fingerprint = mix(fingerprint+1, k.hashes[m.cell])
		}
	}
	return k.text, fingerprint
}

func bit(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}

func (k *speller) spell(index int32) {
	if number := k.numbers[index]; number > 0 {
		k.text = binary.AppendUvarint(k.text, number<<1|1)
		return
	}
	c := &k.cells[index]
	k.count++
	k.numbers[index] = k.count
	k.text = binary.AppendUvarint(k.text, uint64(c.id)<<2|bit(c.gradual)<<1)
	for _, arg := range c.args {
		k.spell(arg)
	}
}

// unknownShare extends the function of that name to a snapshot. The members of
// an intersection share one weight.
func (s *snapshot) unknownShare() float64 {
	shares := make([]float64, len(s.cells))
	for i, c := range s.cells {
		sum := c.unknown + float64(bit(c.gradual))
		for _, arg := range c.args {
			sum += shares[arg]
		}
		shares[i] = sum / float64(len(c.args)+1)
	}
	total := 0.0
	for _, root := range s.roots {
		total += shares[root]
	}
	for _, entries := range s.meets {
		for _, m := range entries {
			total += shares[m.cell] / float64(len(entries))
		}
	}
	return total
}

// equivalent decides whether two solutions of one factor are the same typing.
func (e *engine) equivalent(a, b *snapshot) bool {
	e.Spend(16 * nodeCost * (len(a.cells) + len(b.cells)))
	same, err := types.Equivalent(e.Context(), a.asTyping(), b.asTyping())
	if err != nil {
		budget.Abort(budget.Cancelled(e.At, err))
	}
	return same
}

func (s *snapshot) asTyping() types.Typing {
	all := make([]types.Type, len(s.cells))
	at := func(indices []int32) (ts []types.Type) {
		for _, index := range indices {
			ts = append(ts, all[index])
		}
		return ts
	}
	for i, c := range s.cells {
		if all[i] = (&types.Con{Name: strconv.Itoa(c.id), Args: at(c.args)}); c.kind == varKind {
			all[i] = &types.Var{Name: typevar.Name(i)}
		}
	}
	t := types.Typing{Context: map[string]types.Type{}, Type: &types.Con{Name: types.TupleName, Args: at(s.roots)}}
	for i, entries := range s.meets {
		members := []types.Type{&types.Con{Name: "none"}}
		if len(entries) > 0 {
			members = nil
		}
		for _, m := range entries {
			members = append(members, all[m.cell])
		}
		t.Context[strconv.Itoa(i)] = types.Intersect(members...)
	}
	return t
}
