// Package experiment turns scenarios into result folders. [Run] simulates one
// scenario, with the algorithm that it names or with one of your own.
package experiment
