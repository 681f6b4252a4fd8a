package main

import (
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"
)

func TestServing(t *testing.T) {
	files := site{"index.html": []byte("<p>"), "page.js": []byte("1")}
	for path, want := range map[string]string{"/": "text/html", "/page.js": "javascript", "/../go.mod": "404", "/static/": "404"} {
		w := httptest.NewRecorder()
		files.ServeHTTP(w, httptest.NewRequest("GET", path, nil))
		if got := w.Result().Status + w.Header().Get("Content-Type"); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", path, got, want)
		}
	}
}

func TestProgramsHaveWhatThePageReads(t *testing.T) {
	files, err := readFolder("programs")
	if err != nil || len(files) == 0 {
		t.Fatalf("%d programs: %v", len(files), err)
	}
	form := regexp.MustCompile(`^\d\d-(liquid|rank2|setunify|gradual)\.ml \(\* .+ \*\)\n`)
	for _, f := range files {
		if !form.MatchString(f.Name + " " + f.Text) {
			t.Errorf("%s lacks an engine in its name, or a title", f.Name)
		}
	}
}
