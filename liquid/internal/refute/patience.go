// A run that is cut off may be endless or only long. Such inputs wait in levels,
// each of which allows four times the steps of the one before, and the levels
// get equal work. So a long run is finished at a logarithmic cost, however many
// endless ones there are.

package refute

import "context"

const (
	levels     = 8
	firstLevel = 8192 // steps
	maxWaiting = 256  // in one level
)

type patience struct {
	runner  *runner
	waiting [levels][]*trial
	spent   [levels]int
	longest int // the steps of the last run that was notable for its length
}

func levelSteps(level int) int { return firstLevel << (2 * level) }

// add keeps a trial for later if it is unfinished, and more steps might end it.
func (p *patience) add(t *trial, allowed int) {
	if t.outcome != unfinished || t.steps <= allowed || allowed >= p.runner.config.Limits.Steps {
		return
	}
	for level := range levels {
		if levelSteps(level) >= 2*allowed {
			// An input of many reads is not worth the memory, unless it is the only one.
			if n := len(p.waiting[level]); n == 0 || n < maxWaiting && len(t.slots) < 1024 {
				p.waiting[level] = append(p.waiting[level], t)
			}
			return
		}
	}
}

// next returns the level that would have had the least work after one more run,
// or -1 if none is waiting.
func (p *patience) next() int {
	best := -1
	for level := range levels {
		if len(p.waiting[level]) > 0 && (best < 0 || p.spent[level]+levelSteps(level) < p.spent[best]+levelSteps(best)) {
			best = level
		}
	}
	return best
}

func (p *patience) ready() bool { return p.next() >= 0 }

func (p *patience) step(ctx context.Context) error {
	level := p.next()
	t := p.runner.run(ctx, p.waiting[level][0].changed(nil), levelSteps(level))
	if ctx.Err() != nil {
		return nil
	}
	p.waiting[level] = p.waiting[level][1:]
	p.spent[level] += t.steps
	p.add(t, levelSteps(level))
	if t.outcome == passed && t.steps > 2*p.longest {
		p.longest = t.steps
		p.runner.note(t)
	}
	if len(t.slots) == 0 && !p.ready() {
		p.runner.closed = true
	}
	return nil
}
