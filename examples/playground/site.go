package main

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"embed"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

//go:embed static programs
var embedded embed.FS

// A site has the contents of each file, by name.
type site map[string][]byte

func build() (site, error) {
	fmt.Fprintln(os.Stderr, "compiling the engines to WebAssembly")
	files := site{}
	static, err := readFolder("static")
	if err != nil {
		return nil, err
	}
	for _, f := range static {
		files[f.Name] = []byte(f.Text)
	}
	for name, produce := range map[string]func() ([]byte, error){"programs.json": programs, "wasm_exec.js": glue, "meet.wasm.gz": engines} {
		if files[name], err = produce(); err != nil {
			return nil, err
		}
	}
	return files, nil
}

type file struct {
	Name string `json:"name"`
	Text string `json:"text"`
}

func readFolder(folder string) (files []file, err error) {
	entries, err := embedded.ReadDir(folder)
	for _, e := range entries {
		text, err := embedded.ReadFile(folder + "/" + e.Name())
		if err != nil {
			return nil, err
		}
		files = append(files, file{e.Name(), string(text)})
	}
	return files, err
}

// programs lists the examples. Each is named NUMBER-ENGINE.ml, and has its title
// in a comment on its first line.
func programs() ([]byte, error) {
	files, err := readFolder("programs")
	if err != nil {
		return nil, err
	}
	return json.Marshal(files)
}

// glue returns the script that runs Go's WebAssembly, which must be the compiler's own.
func glue() ([]byte, error) {
	root, err := goTool("env", "GOROOT")
	if err != nil {
		return nil, err
	}
	return os.ReadFile(filepath.Join(strings.TrimSpace(root), "lib", "wasm", "wasm_exec.js"))
}

// engines returns the WebAssembly, compressed here so that no host needs to do it.
func engines() ([]byte, error) {
	scratch, err := os.MkdirTemp("", "playground")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	built := filepath.Join(scratch, "meet.wasm")
	// Without inlining the download is an eighth smaller.
	_, err = goTool("build", "-trimpath", "-gcflags=all=-l", "-ldflags=-s -w", "-o", built, "github.com/meettypes/meet/examples/playground/wasm")
	if err != nil {
		return nil, err
	}
	wasm, err := os.ReadFile(built)
	if err != nil {
		return nil, err
	}
	var packed bytes.Buffer
	w, _ := gzip.NewWriterLevel(&packed, gzip.BestCompression)
	w.Write(wasm) // into memory, which cannot fail
	w.Close()
	return packed.Bytes(), nil
}

// goTool runs the go command for WebAssembly, and returns its output.
func goTool(args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), "GOOS=js", "GOARCH=wasm"), os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s, which must be run inside meet's module: %w", args[0], err)
	}
	return string(out), nil
}

func (s site) write(folder string) error {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	for name, contents := range s {
		if err := os.WriteFile(filepath.Join(folder, name), contents, 0o666); err != nil {
			return err
		}
	}
	return nil
}

func (s site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	name := cmp.Or(strings.TrimPrefix(r.URL.Path, "/"), "index.html")
	if contents, ok := s[name]; ok {
		http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(contents))
	} else {
		http.NotFound(w, r)
	}
}
