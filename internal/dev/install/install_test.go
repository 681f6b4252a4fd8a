//go:build !race

package install

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
)

const version = "v0.0.1"

func TestSlowBuildsForOtherSystems(t *testing.T) {
	testenv.Slow(t)
	library := []string{"./smt/...", "./types/...", "./term/..."}
	for _, name := range engines {
		library = append(library, "./"+name)
	}
	for _, target := range []struct {
		os, arch string
		packages []string
	}{
		{"js", "wasm", library},
		{"windows", "amd64", []string{"./cmd/meet"}},
		{"darwin", "arm64", []string{"./cmd/meet"}},
	} {
		env := []string{"GOOS=" + target.os, "GOARCH=" + target.arch}
		run(t, testenv.Root(t), env, append([]string{"go", "build"}, target.packages...)...)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func write(t *testing.T, path string, contents []byte) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o700))
	must(t, os.WriteFile(path, contents, 0o600))
}

// moduleFiles returns the contents of the working tree, without what is hidden, or is
// in a module of its own.
func moduleFiles(t *testing.T) map[string][]byte {
	files, root := map[string][]byte{}, os.DirFS(testenv.Root(t))
	must(t, fs.WalkDir(root, ".", func(path string, entry fs.DirEntry, err error) error {
		_, noManifest := fs.Stat(root, path+"/go.mod")
		switch hidden := path != "." && (strings.HasPrefix(filepath.Base(path), ".") || noManifest == nil); {
		case err != nil:
		case hidden && entry.IsDir():
			return fs.SkipDir
		case !hidden && entry.Type().IsRegular():
			files[path], err = fs.ReadFile(root, path)
		}
		return err
	}))
	return files
}

func fileURL(dir string) string { return "file:///" + strings.TrimPrefix(filepath.ToSlash(dir), "/") }

// publishToGit makes a repository, and returns the settings that lead go to it.
func publishToGit(t *testing.T, dependencies string) []string {
	repository := t.TempDir()
	for path, contents := range moduleFiles(t) {
		write(t, filepath.Join(repository, path), contents)
	}
	env := []string{
		"GOPROXY=" + dependencies, "GONOPROXY=" + module,
		"GIT_ALLOW_PROTOCOL=file", "GIT_CONFIG_GLOBAL=" + os.DevNull, "GIT_CONFIG_COUNT=1",
		"GIT_CONFIG_KEY_0=url." + fileURL(repository) + ".insteadOf", "GIT_CONFIG_VALUE_0=https://" + module,
	}
	for _, command := range []string{"init -q", "add .", "-c user.name=test -c user.email=test commit -q -m Release", "tag " + version} {
		run(t, repository, env, strings.Fields("git "+command)...)
	}
	return env
}

// publishAsZip makes a proxy's folder, and returns the settings that lead go to it.
func publishAsZip(t *testing.T, dependencies string) []string {
	var archive bytes.Buffer
	w, files := zip.NewWriter(&archive), moduleFiles(t)
	for path, contents := range files {
		f, err := w.Create(module + "@" + version + "/" + path)
		must(t, err)
		_, err = f.Write(contents)
		must(t, err)
	}
	must(t, w.Close())
	proxy := t.TempDir()
	for name, contents := range map[string][]byte{
		"list": []byte(version), version + ".info": []byte(`{"Version":"` + version + `"}`),
		version + ".mod": files["go.mod"], version + ".zip": archive.Bytes(),
	} {
		write(t, filepath.Join(proxy, module, "@v", name), contents)
	}
	return []string{"GOPROXY=" + fileURL(proxy) + "," + dependencies, "GONOPROXY=none"}
}

func TestSlowInstallsAndImports(t *testing.T) {
	testenv.Slow(t)
	run(t, testenv.Root(t), nil, "go", "mod", "download")
	cache := strings.TrimSpace(run(t, testenv.Root(t), nil, "go", "env", "GOMODCACHE"))
	user, err := os.ReadFile("testdata/user.go")
	must(t, err)
	for name, publish := range map[string]func(*testing.T, string) []string{"git": publishToGit, "zip": publishAsZip} {
		t.Run(name, func(t *testing.T) {
			dir, bin := t.TempDir(), t.TempDir()
			env := append(publish(t, fileURL(filepath.Join(cache, "cache", "download"))),
				"GOMODCACHE="+t.TempDir(), "GOBIN="+bin, "GOSUMDB=off", "GOTOOLCHAIN=local",
				"GOFLAGS=-modcacherw -trimpath") // so that the build cache serves every run

			run(t, dir, env, "go", "install", module+"/cmd/meet@"+version)
			meet := filepath.Join(bin, "meet")
			if got := run(t, dir, nil, meet, "--version"); !strings.HasPrefix(got, "meet "+version+" ") {
				t.Errorf("meet --version prints %q", got)
			}
			if got := run(t, dir, nil, meet, "check", "-e", "let main n = assert (abs n >= 0)"); got != "safe\n" {
				t.Errorf("meet check prints %q", got)
			}

			write(t, filepath.Join(dir, "go.mod"), []byte("module user\ngo 1.26.0\nrequire "+module+" "+version+"\n"))
			write(t, filepath.Join(dir, "user.go"), user)
			if got, want := run(t, dir, env, "go", "run", "-mod=mod", "."), strings.Repeat("bool\n", len(engines)); got != want {
				t.Errorf("a program that imports the engines prints %q, want %q", got, want)
			}
		})
	}
}
