package simplex

// Variables, their bounds and values, and scopes.

import (
	"iter"
	"slices"

	"github.com/meettypes/meet/smt/builtin/internal/arith"
	"github.com/meettypes/meet/smt/builtin/internal/sat"
	"github.com/meettypes/meet/smt/builtin/internal/store"
)

// A Tableau holds variables, bounds on them, and a value for each. The values
// always satisfy the rows, and those of non-basic variables their bounds too.
type Tableau struct {
	Meter *store.Meter

	columns  []column
	rows     []row
	spare    []int32     // rows not in use
	active   []arith.Var // the slacks that are in the tableau, oldest first
	size     int         // the number of terms in their definitions
	suspects store.Heap  // includes every basic variable that is out of bounds

	replaced []replacedBound
	moved    []movedValue
	epoch    int // changes whenever a scope opens or closes

	conflict sat.Conflict
	scratch  arith.Form
}

// A Bound limits a variable on one side, if it is Set.
type Bound struct {
	Value  arith.Int
	Reason sat.Lit
	Set    bool
}

type column struct {
	bounds [2]Bound
	// The variable's value is value/scale, and scale is 1 unless it is basic.
	value, scale arith.Int
	definition   arith.Form // of a slack, over variables that are not slacks
	uses         []int32    // the rows whose forms mention it
	row          int32      // of which it is the basic variable, or none
	dormant      bool       // a slack that is not in the tableau
	savedIn      int        // the epoch in which its old value was last saved
}

const none = -1

// A row says that the basic variable, times its scale, equals the form.
type row struct {
	basic arith.Var
	form  arith.Form
}

type replacedBound struct {
	x    arith.Var
	side arith.Side
	old  Bound
}

type movedValue struct {
	x        arith.Var
	old      arith.Int
	wasBasic bool
}

// Len returns the number of variables.
func (t *Tableau) Len() int { return len(t.columns) }

// Size returns a measure of the constraints that are in the tableau.
func (t *Tableau) Size() int { return len(t.columns) + t.size }

// NewVar returns a new variable. If it has a definition it is a slack, which
// stands for that form of other variables and may not itself occur in one.
func (t *Tableau) NewVar(definition arith.Form) arith.Var {
	t.Meter.Spend(5)
	t.columns = store.Extend(t.columns)
	c := &t.columns[len(t.columns)-1]
	*c = column{scale: arith.One, definition: definition, uses: c.uses[:0], row: none, dormant: definition != nil, savedIn: t.epoch}
	return arith.Var(len(t.columns) - 1)
}

// Definition returns the form that x stands for, or nil if it is no slack.
func (t *Tableau) Definition(x arith.Var) arith.Form { return t.columns[x].definition }

// Bound returns the tightest bound asserted on one side of x.
func (t *Tableau) Bound(x arith.Var, side arith.Side) Bound { return t.columns[x].bounds[side] }

// Fixed reports whether the bounds of x leave it one value.
func (t *Tableau) Fixed(x arith.Var) bool {
	b := &t.columns[x].bounds
	return b[arith.Lower].Set && b[arith.Upper].Set && b[arith.Lower].Value.Equal(b[arith.Upper].Value)
}

// Bounded yields the variables that have a bound.
func (t *Tableau) Bounded() iter.Seq[arith.Var] {
	return func(yield func(arith.Var) bool) {
		t.Meter.Spend(len(t.columns))
		for x := range t.columns {
			if b := &t.columns[x].bounds; (b[arith.Lower].Set || b[arith.Upper].Set) && !yield(arith.Var(x)) {
				return
			}
		}
	}
}

// Value returns the value of x, rounded down. It is exact if no variable is fractional.
func (t *Tableau) Value(x arith.Var) arith.Int {
	c := &t.columns[x]
	if c.dormant {
		return t.Eval(arith.Sum{Form: c.definition})
	}
	return c.value.Floor(c.scale)
}

// Eval returns the value of a sum, by [Tableau.Value].
func (t *Tableau) Eval(s arith.Sum) arith.Int {
	total := s.Const
	for _, term := range s.Form {
		total = total.Add(term.Coef.Mul(t.Value(term.Var)))
	}
	t.Meter.Spend(len(s.Form) * total.Cost())
	return total
}

// Assert tightens a bound. It must be tighter than the one that x has there.
func (t *Tableau) Assert(x arith.Var, side arith.Side, value arith.Int, reason sat.Lit) sat.Conflict {
	t.Meter.Spend(4)
	c := &t.columns[x]
	if other := c.bounds[side.Opposite()]; other.Set && side.Beyond(other.Value, value) {
		t.conflict = append(t.conflict[:0], reason, other.Reason)
		return t.conflict
	}
	if c.dormant {
		t.active, t.size = append(store.Room(t.active), x), t.size+len(c.definition)
		t.addRow(x)
	}
	t.replaced = append(store.Room(t.replaced), replacedBound{x, side, c.bounds[side]})
	c.bounds[side] = Bound{value, reason, true}
	if c.row != none {
		t.suspect(x)
	} else if side.Beyond(c.value, value) {
		t.move(x, value)
	}
	return nil
}

// Mark names the bounds so far.
func (t *Tableau) Mark() int { return len(t.replaced) }

// Undo takes back the bounds asserted since the mark.
func (t *Tableau) Undo(mark int) {
	for _, r := range slices.Backward(t.replaced[mark:]) {
		t.columns[r.x].bounds[r.side] = r.old
	}
	t.replaced = t.replaced[:mark]
}

// breaks returns the side on which c would be out of bounds at value/c.scale.
func (c *column) breaks(value arith.Int) (arith.Side, bool) {
	if b := &c.bounds[arith.Lower]; b.Set && value.Less(b.Value.Mul(c.scale)) {
		return arith.Lower, true
	}
	b := &c.bounds[arith.Upper]
	return arith.Upper, b.Set && b.Value.Mul(c.scale).Less(value)
}

// clamp returns the value within the bounds of c that is nearest to the given one.
func (c *column) clamp(value arith.Int) arith.Int {
	for side, b := range c.bounds {
		if b.Set && arith.Side(side).Beyond(value, b.Value) {
			return b.Value
		}
	}
	return value
}

func (t *Tableau) suspect(x arith.Var) {
	c := &t.columns[x]
	if _, broken := c.breaks(c.value); broken {
		t.suspects.Set(int32(x), -float64(x))
	}
}

// save notes the value of x before its first change in this scope.
func (t *Tableau) save(x arith.Var) {
	if c := &t.columns[x]; c.savedIn != t.epoch {
		c.savedIn, t.moved = t.epoch, append(store.Room(t.moved), movedValue{x, c.value.Floor(c.scale), c.row != none})
	}
}

// move gives a value to the non-basic variable x.
func (t *Tableau) move(x arith.Var, value arith.Int) {
	c := &t.columns[x]
	delta := value.Sub(c.value)
	if delta.IsZero() {
		return
	}
	t.Meter.Spend(1 + 3*len(c.uses)*delta.Cost())
	t.save(x)
	c.value = value
	for _, r := range c.uses {
		row := &t.rows[r]
		t.save(row.basic)
		basic := &t.columns[row.basic]
		basic.value = basic.value.Add(delta.Mul(row.form.Coef(x)))
		t.suspect(row.basic)
	}
}

// A Scope is the state that [Tableau.Close] goes back to.
type Scope struct{ columns, active, replaced, moved int }

// Open begins a scope.
func (t *Tableau) Open() Scope {
	t.epoch++
	return Scope{len(t.columns), len(t.active), len(t.replaced), len(t.moved)}
}

// Close deletes the variables, rows and bounds that came since the scope was
// opened. It also takes the values back to about where they were, which keeps
// them small however many queries pass.
func (t *Tableau) Close(scope Scope) {
	t.Undo(scope.replaced)
	leaving := t.active[scope.active:]
	t.active = t.active[:scope.active]
	for _, x := range leaving {
		t.size -= len(t.columns[x].definition)
	}
	// Rows that need no pivot go first, so that no pivot has to update them.
	for _, x := range slices.Backward(leaving) {
		if t.columns[x].row != none {
			t.dropRow(x)
		}
	}
	for _, x := range slices.Backward(leaving) {
		if !t.columns[x].dormant {
			t.dropRow(x)
		}
	}
	if t.size > largeSize {
		t.restoreBasis(t.moved[scope.moved:])
	}
	for _, m := range slices.Backward(t.moved[scope.moved:]) {
		if c := &t.columns[m.x]; int(m.x) < scope.columns && c.row == none && !c.dormant {
			t.move(m.x, c.clamp(m.old))
		}
	}
	t.columns, t.moved = t.columns[:scope.columns], t.moved[:scope.moved]
	t.epoch++
}

// largeSize is the size from which pivots are undone with their scope, since a
// few from each of many queries would add up to a dense tableau.
const largeSize = 400

// restoreBasis brings back into the basis the slacks that have left it.
func (t *Tableau) restoreBasis(moved []movedValue) {
	for _, m := range slices.Backward(moved) {
		if c := &t.columns[m.x]; m.wasBasic && c.row == none && c.definition != nil && !c.dormant {
			if r := t.bestRow(m.x); t.columns[t.rows[r].basic].definition == nil {
				t.exchange(r, m.x)
			}
		}
	}
}
