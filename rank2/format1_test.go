package rank2_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/meettypes/meet/rank2"
)

// The JSON files in testdata/format1 were saved by the first release, from the
// sources beside them. They are never to be saved again.
func released(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", "format1", name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func linkReleased(t *testing.T, names ...string) (*rank2.Module, error) {
	t.Helper()
	var modules []*rank2.Module
	for _, name := range names {
		m, err := config.Load(t.Context(), name, released(t, name))
		if err != nil {
			t.Fatal(err)
		}
		modules = append(modules, m)
	}
	return config.Link(t.Context(), modules...)
}

func TestReleasedFilesLinkAsTheyDid(t *testing.T) {
	linked, err := linkReleased(t, "lib.json", "app.json")
	if diff := cmp.Diff(string(released(t, "linked.json")), string(save(t, linked))); diff != "" || err != nil {
		t.Error(diff, err)
	}
	if diff := cmp.Diff(describe(linked, nil), describe(linkReleased(t, "lib.json", "set.json"))); diff != "" {
		t.Error(diff)
	}
	want := []string{
		`bad.ml:1:11: in bad: twice is defined with type ('a -> 'b) /\ ('c -> 'a) -> 'c -> 'b, but this use needs int -> 'd; int is not 'a -> 'b`,
		`lib.ml:2:5 twice is defined here, with type ('a -> 'b) /\ ('c -> 'a) -> 'c -> 'b`,
		"a file that does not see the definition of twice can use it only at simple types; the files joined may have a typing",
		`bad.ml:2:16: in worse: zero has type int /\ string, but this use needs int -> 'a; no member of int /\ string fits int -> 'a`,
		"bad.ml:2:13 the type int -> 'a comes from here",
		"lib.ml:3:1 zero is defined here",
	}
	_, err = linkReleased(t, "lib.json", "bad.json")
	if diff := cmp.Diff(want, describe(nil, err)); diff != "" {
		t.Error(diff)
	}
}

func TestOldSourcesAreSavedAsTheyWere(t *testing.T) {
	for _, name := range []string{"lib", "app", "bad"} {
		m, err := compile(t, name+".ml", string(released(t, name+".ml")))
		if diff := cmp.Diff(string(released(t, name+".json")), string(save(t, m))); diff != "" || err != nil {
			t.Error(name, diff, err)
		}
	}
}
