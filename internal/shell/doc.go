// Package shell writes commands that a user can paste into a POSIX shell.
package shell
