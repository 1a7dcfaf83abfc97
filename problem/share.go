package problem

// Share counts the rows of data that a node holds for one function, and whose
// targets lie from Low to High. For a class label, Low equals High.
type Share struct {
	Function, Node int
	Low, High      float64
	Rows           int
}
