// Package topology holds simple undirected graphs.
//
// [New] makes one from a list of edges, [Generate] from a named family, and
// [Parse] from the text of a GraphML, GML, DOT or edge-list file.
package topology
