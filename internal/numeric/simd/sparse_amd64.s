//go:build !purego

#include "textflag.h"

// These loops are scalar, since gather instructions are slower than four loads.
// SI is the index, R14 the values or 0, and DX the vector that is indexed.

// EACH_ENTRY takes the entries AX ≤ k < BX, and leaves AX at BX. It runs FOUR with the
// columns of four entries in R10 to R13, and then ONE with a column in R10.
#define EACH_ENTRY(FOUR, ONE, fours, rest, ones, end) \
	LEAQ -3(BX), R9;        \
	CMPQ AX, R9;            \
	JGE  rest;              \
	PCALIGN $32;            \
fours:                      \
	MOVL (SI)(AX*4), R10;   \
	MOVL 4(SI)(AX*4), R11;  \
	MOVL 8(SI)(AX*4), R12;  \
	MOVL 12(SI)(AX*4), R13; \
	FOUR;                   \
	ADDQ $4, AX;            \
	CMPQ AX, R9;            \
	JLT  fours;             \
rest:                       \
	CMPQ AX, BX;            \
	JGE  end;               \
ones:                       \
	MOVL (SI)(AX*4), R10;   \
	ONE;                    \
	INCQ AX;                \
	CMPQ AX, BX;            \
	JLT  ones;              \
end:

// The sums gather in X0.
#define SUM_ONE VADDSD (DX)(R10*8), X0, X0

#define SUM_FOUR \
	VMOVSD (DX)(R10*8), X1;     \
	VADDSD (DX)(R11*8), X1, X1; \
	VMOVSD (DX)(R12*8), X2;     \
	VADDSD (DX)(R13*8), X2, X2; \
	VADDSD X2, X1, X1;          \
	VADDSD X1, X0, X0

#define DOT_ONE \
	VMOVSD (DX)(R10*8), X1;     \
	VMULSD (R14)(AX*8), X1, X1; \
	VADDSD X1, X0, X0

// The rows come from main memory, and the processor does not fetch them far enough ahead by itself.
#define DOT_FOUR \
	PREFETCHT0 4096(R14)(AX*8);      \
	PREFETCHT0 2048(SI)(AX*4);       \
	VMOVSD    (DX)(R10*8), X1;       \
	VMOVHPD   (DX)(R11*8), X1, X1;   \
	VMOVSD    (DX)(R12*8), X2;       \
	VMOVHPD   (DX)(R13*8), X2, X2;   \
	VMULPD    (R14)(AX*8), X1, X1;   \
	VMULPD    16(R14)(AX*8), X2, X2; \
	VUNPCKHPD X2, X1, X3;            \
	VUNPCKLPD X2, X1, X1;            \
	VADDPD    X3, X1, X1;            \
	VUNPCKHPD X1, X1, X2;            \
	VADDSD    X2, X1, X1;            \
	VADDSD    X1, X0, X0

// The weight is in X0.
#define ADD_TO(column, term) \
	VADDSD (DX)(column*8), term, X1; \
	VMOVSD X1, (DX)(column*8)

#define ADD_SCALED_TO(column, k) \
	VMULSD (8*k)(R14)(AX*8), X0, X1; \
	ADD_TO(column, X1)

#define ADD_ONE         ADD_TO(R10, X0)
#define ADD_FOUR        ADD_ONE; ADD_TO(R11, X0); ADD_TO(R12, X0); ADD_TO(R13, X0)
#define ADD_SCALED_ONE  ADD_SCALED_TO(R10, 0)
#define ADD_SCALED_FOUR ADD_SCALED_ONE; ADD_SCALED_TO(R11, 1); ADD_SCALED_TO(R12, 2); ADD_SCALED_TO(R13, 3)

// NEXT_ROW moves on in the CX rows' numbers at DI and their starts at R8.
#define NEXT_ROW(label) \
	ADDQ $8, DI; \
	ADDQ $8, R8; \
	DECQ CX;     \
	JNZ  label

// func sparseDotsAVX2(dst []float64, start []int, index []int32, value, x []float64)
TEXT ·sparseDotsAVX2(SB), NOSPLIT, $0-120
	MOVQ  dst_base+0(FP), DI
	MOVQ  dst_len+8(FP), CX
	MOVQ  start_base+24(FP), R8
	MOVQ  index_base+48(FP), SI
	MOVQ  value_base+72(FP), R14
	MOVQ  x_base+96(FP), DX
	MOVQ  (R8), AX
	TESTQ R14, R14
	JNZ   rowOfValues

rowOfOnes:
	MOVQ   8(R8), BX
	VXORPD X0, X0, X0
	EACH_ENTRY(SUM_FOUR, SUM_ONE, a1, a2, a3, a4)
	VMOVSD X0, (DI)
	NEXT_ROW(rowOfOnes)
	RET

rowOfValues:
	MOVQ   8(R8), BX
	VXORPD X0, X0, X0
	EACH_ENTRY(DOT_FOUR, DOT_ONE, b1, b2, b3, b4)
	VMOVSD X0, (DI)
	NEXT_ROW(rowOfValues)
	RET

// func sparseAddRowsAVX2(weights []float64, start []int, index []int32, value, dst []float64)
TEXT ·sparseAddRowsAVX2(SB), NOSPLIT, $0-120
	MOVQ  weights_base+0(FP), DI
	MOVQ  weights_len+8(FP), CX
	MOVQ  start_base+24(FP), R8
	MOVQ  index_base+48(FP), SI
	MOVQ  value_base+72(FP), R14
	MOVQ  dst_base+96(FP), DX
	MOVQ  (R8), AX
	TESTQ R14, R14
	JNZ   rowOfValues

rowOfOnes:
	MOVQ   8(R8), BX
	VMOVSD (DI), X0
	EACH_ENTRY(ADD_FOUR, ADD_ONE, a1, a2, a3, a4)
	NEXT_ROW(rowOfOnes)
	RET

rowOfValues:
	MOVQ   8(R8), BX
	VMOVSD (DI), X0
	EACH_ENTRY(ADD_SCALED_FOUR, ADD_SCALED_ONE, b1, b2, b3, b4)
	NEXT_ROW(rowOfValues)
	RET

// NEXT_GRAM_ROW points DX at the Gram matrix's row for entry BX, and selects the entries up to that one.
#define NEXT_GRAM_ROW \
	MOVL  (SI)(BX*4), DX; \
	IMULQ R8, DX;         \
	LEAQ  (DI)(DX*8), DX; \
	MOVQ  CX, AX;         \
	INCQ  BX

// func addOuterAVX2(dst []float64, cols int, index []int32, value []float64, from, to int, weight float64)
TEXT ·addOuterAVX2(SB), NOSPLIT, $0-104
	MOVQ   dst_base+0(FP), DI
	MOVQ   cols+24(FP), R8
	MOVQ   index_base+32(FP), SI
	MOVQ   value_base+56(FP), R14
	MOVQ   from+80(FP), CX
	VMOVSD weight+96(FP), X4
	VMOVAPD X4, X0
	MOVQ   CX, BX
	TESTQ  R14, R14
	JNZ    entryOfValues

entryOfOnes:
	NEXT_GRAM_ROW
	EACH_ENTRY(ADD_FOUR, ADD_ONE, a1, a2, a3, a4)
	CMPQ BX, to+88(FP)
	JLT  entryOfOnes
	RET

entryOfValues:
	VMULSD (R14)(BX*8), X4, X0
	NEXT_GRAM_ROW
	EACH_ENTRY(ADD_SCALED_FOUR, ADD_SCALED_ONE, b1, b2, b3, b4)
	CMPQ   BX, to+88(FP)
	JLT    entryOfValues
	RET
