package lsp

import (
	"context"
	"strings"
	"testing"

	"github.com/meettypes/meet/liquid"
	"github.com/meettypes/meet/term"
)

func onLiquid() Config {
	engine := liquid.Config{Env: env}
	return Config{Workspace: func() Workspace { return Adapt(engine.Workspace()) }, Verify: engine.Verify}
}

func TestVerdictsFollowTypeErrors(t *testing.T) {
	c, found := start(t, onLiquid(), "let half n = n / 2\nlet main n = assert (half n <> -3)\n")
	check(t, "types", found, "")
	verdict := c.published()
	if len(verdict) != 1 || c.show(verdict[0].Range) != "2 «assert (half n <> -3)»" || !strings.Contains(verdict[0].Message, "input: main (-") {
		t.Errorf("the verdict is %+v", verdict)
	}
	c.replace("half n <> -3", "half 4 = 2")
	check(t, "types after the edit", c.diagnostics(), "")
	check(t, "verdict", c.diagnostics(), "2 «main» safe/3")
	c.replace("4", "true")
	check(t, "ill typed", c.diagnostics(), "2 «true» mismatch/1")
}

func TestAnEditCancelsTheVerdict(t *testing.T) {
	config, started, ended := onRank2(), make(chan bool), make(chan bool)
	config.Verify = func(ctx context.Context, p *term.Program) (*liquid.Report, error) {
		if strings.Contains(p.String(), "slow") {
			close(started)
			<-ctx.Done()
			defer close(ended)
		}
		return &liquid.Report{Verdict: liquid.Safe}, nil
	}
	c, _ := start(t, config, "let main slow = 1")
	<-started
	check(t, "meanwhile", c.hover("1"), "1 «1» int")
	c.replace("let main slow", "\nlet main quick")
	<-ended
	for _, want := range []string{`"version":1,"diagnostics":[]`, `"version":1,"diagnostics":[{"range":{"start":{"line":1,`} {
		if got := string(c.next().Params); !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAVerdictSupersedesDoubts(t *testing.T) {
	at := func(line int, code string) diagnostic {
		return diagnostic{Range: extent{Start: position{Line: line}}, Code: code, Message: code}
	}
	known := []diagnostic{at(1, "unproved"), at(2, "limit"), at(1, "missing-case")}
	for want, found := range map[string][]diagnostic{
		"limit missing-case unsafe":                    {at(1, "unsafe")},
		"missing-case safe":                            {at(3, "safe")},
		"unproved limit missing-case not-reached safe": {at(0, "not-reached"), at(3, "safe")},
	} {
		var codes []string
		for _, d := range merge(known, found) {
			codes = append(codes, d.Code)
		}
		check(t, "merged", strings.Join(codes, " "), want)
	}
}
