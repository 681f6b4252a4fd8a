//go:build !linux

package cli

// preferHugePages is for Linux, the one system that takes such advice.
func preferHugePages(int) {}
