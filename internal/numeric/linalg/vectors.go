package linalg

// Vectors stores vectors of the same length one after another in a single slice.
type Vectors struct {
	Values []float64
	Length int
}

// NewVectors returns count vectors of zeros.
func NewVectors(count, length int) Vectors { return Vectors{make([]float64, count*length), length} }

// At returns vector i. It shares memory with Values.
func (v Vectors) At(i int) []float64 { return v.Values[i*v.Length:][:v.Length:v.Length] }
