// Package topology holds simple graphs, undirected or directed.
//
// [New] or [NewDirected] makes one from a list of edges, [Generate] from a named family, and [Read] from the text of a
// file in any [Format].
//
// GraphML, GML, DOT and Matrix Market files identify their own format. A file of plain rows does not, so Read tries it
// as an edge list, as an adjacency list and as a matrix, with each separator. It accepts a reading that explains every
// line and cell, provided that no other likely reading gives a different graph. Otherwise the error names the [Options]
// field that resolves the ambiguity.
package topology
