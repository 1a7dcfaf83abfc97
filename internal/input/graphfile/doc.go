// Package graphfile reads graph files into lists of nodes and edges. Package topology makes a graph of those.
//
// Each format has a reader, which adds what it finds to a builder. GraphML, GML, DOT and Matrix Market files identify
// their own format, so one reader runs. For a file of plain rows, the readers of edge lists, adjacency lists and
// matrices each propose a candidate, and readAnyRows chooses between them or reports the ambiguity.
//
// Messages do not name the file. The caller adds its name.
package graphfile
