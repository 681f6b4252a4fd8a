// Package install holds the tests that use the module from outside: that it
// installs and imports from a git URL and from a module zip, that it builds for
// other systems, and that its imports run one way.
//
// They fetch nothing but the module's own dependencies, once, into the ordinary
// module cache. The slow ones are left out by -short and by -race.
package install
