package answer

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestEachExampleShowsItsPoint(t *testing.T) {
	// The verdict, if one is meant, and how many errors the example's own engine finds.
	points := map[string]struct {
		verdict string
		errors  int
	}{
		"01-liquid.ml": {"unsafe", 0}, "02-liquid.ml": {"safe", 0}, "03-rank2.ml": {}, "04-gradual.ml": {"", 1},
		"05-rank2.ml": {"safe", 0}, "06-liquid.ml": {"safe", 0}, "07-liquid.ml": {"safe", 0}, "08-liquid.ml": {"safe", 0},
	}
	files, _ := filepath.Glob("../../programs/*.ml")
	if len(files) != len(points) {
		t.Errorf("the examples are %v", files)
	}
	a := New()
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		name := filepath.Base(file)
		ask := func(what string) Answer {
			return a.Answer(t.Context(), Question{Ask: what, Source: string(text), Engine: strings.TrimSuffix(name[3:], ".ml")})
		}
		errors := slices.DeleteFunc(append(ask("syntax").Problems, ask("types").Problems...), func(p Problem) bool { return p.Warning })
		if len(errors) != points[name].errors || ask("derivation").Tree == nil {
			t.Errorf("%s has the errors %v, or no derivation", name, errors)
		}
		if want := points[name].verdict; want != "" && ask("verdict").Verdict != want {
			t.Errorf("%s: got %+v, want %s", name, ask("verdict"), want)
		}
	}
}

func TestJSON(t *testing.T) {
	for question, want := range map[string]string{
		`{"ask":"syntax","source":"\"😀\"\n)"}`: `{"problems":[{"message":"expected a definition or an expression, found ` +
			"`)`" + `","line":2,"start":5,"end":6}]}`,
		`{"ask":"types","engine":"rank2","source":"let a = g 1"}`:                  `{"bindings":[{"name":"a","typings":["'a\ngiven g : int -\u003e 'a"]}]}`,
		`{"ask":"cursor","engine":"gradual","source":"(\"😀\", true)","offset":11}`: `{"cursor":"true : bool"}`,
		`{"ask":"cursor","engine":"rank2","source":"1  ","offset":99}`:             `{}`,
		`{"ask":"derivation","engine":"rank2","source":"1","binding":1}`:           `{"problems":[{"message":"there is no such typing","line":0,"start":0,"end":0}]}`,
		`{"ask":"types","engine":"other"}`:                                         `{"problems":[{"message":"there is no engine \"other\"","line":0,"start":0,"end":0}]}`,
		`{`:                                                                        `{"problems":[{"message":"unexpected end of JSON input","line":0,"start":0,"end":0}]}`,
	} {
		if diff := cmp.Diff(want, New().JSON(t.Context(), question)); diff != "" {
			t.Errorf("%s:\n%s", question, diff)
		}
	}
}
