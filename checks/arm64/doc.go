// Package arm64 checks that the program gives the same results on arm64, where the compiler fuses multiplications
// with additions, as on the machine that runs the tests. Its test needs the build tag qemu, and qemu-aarch64 on PATH.
package arm64
