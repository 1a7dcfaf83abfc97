package linalg

// solveShort is SolveCholesky for rows so short that a function call per row would dominate. It gives the same bits.
func solveShort(l []float64, stride int, x []float64) {
	if len(x) == 10 && stride == 10 {
		solve10((*[100]float64)(l), (*[10]float64)(x))
		return
	}
	for i := range x {
		row := l[i*stride:][:i+1]
		x[i] = (x[i] - plainDot(x[:i], row)) / row[i]
	}
	for i := len(x) - 1; i >= 0; i-- {
		row := l[i*stride:][:i+1]
		solved := x[i] / row[i]
		x[i] = solved
		for j, v := range row[:i] {
			x[j] -= solved * v
		}
	}
}

// solve10 is solveShort unrolled, for the size that the quadratic's prox unrolls too.
func solve10(l *[10 * 10]float64, x *[10]float64) {
	// The sums start from 0 as plainDot's do, which keeps the sign of a zero.
	x0 := x[0] / l[0]
	x1 := (x[1] - (0 + x0*l[10])) / l[11]
	x2 := (x[2] - (0 + x0*l[20] + x1*l[21])) / l[22]
	x3 := (x[3] - (0 + x0*l[30] + x1*l[31] + x2*l[32])) / l[33]
	x4 := (x[4] - (0 + x0*l[40] + x1*l[41] + x2*l[42] + x3*l[43])) / l[44]
	x5 := (x[5] - (0 + x0*l[50] + x1*l[51] + x2*l[52] + x3*l[53] + x4*l[54])) / l[55]
	x6 := (x[6] - (0 + x0*l[60] + x1*l[61] + x2*l[62] + x3*l[63] + x4*l[64] + x5*l[65])) / l[66]
	x7 := (x[7] - (0 + x0*l[70] + x1*l[71] + x2*l[72] + x3*l[73] + x4*l[74] + x5*l[75] + x6*l[76])) / l[77]
	x8 := (x[8] - (0 + x0*l[80] + x1*l[81] + x2*l[82] + x3*l[83] + x4*l[84] + x5*l[85] + x6*l[86] + x7*l[87])) / l[88]
	x9 := (x[9] - (0 + x0*l[90] + x1*l[91] + x2*l[92] + x3*l[93] + x4*l[94] + x5*l[95] + x6*l[96] + x7*l[97] +
		x8*l[98])) / l[99]

	x9 /= l[99]
	x8 = (x8 - x9*l[98]) / l[88]
	x7 = (x7 - x9*l[97] - x8*l[87]) / l[77]
	x6 = (x6 - x9*l[96] - x8*l[86] - x7*l[76]) / l[66]
	x5 = (x5 - x9*l[95] - x8*l[85] - x7*l[75] - x6*l[65]) / l[55]
	x4 = (x4 - x9*l[94] - x8*l[84] - x7*l[74] - x6*l[64] - x5*l[54]) / l[44]
	x3 = (x3 - x9*l[93] - x8*l[83] - x7*l[73] - x6*l[63] - x5*l[53] - x4*l[43]) / l[33]
	x2 = (x2 - x9*l[92] - x8*l[82] - x7*l[72] - x6*l[62] - x5*l[52] - x4*l[42] - x3*l[32]) / l[22]
	x1 = (x1 - x9*l[91] - x8*l[81] - x7*l[71] - x6*l[61] - x5*l[51] - x4*l[41] - x3*l[31] - x2*l[21]) / l[11]
	x0 = (x0 - x9*l[90] - x8*l[80] - x7*l[70] - x6*l[60] - x5*l[50] - x4*l[40] - x3*l[30] - x2*l[20] - x1*l[10]) / l[0]
	*x = [10]float64{x0, x1, x2, x3, x4, x5, x6, x7, x8, x9}
}
