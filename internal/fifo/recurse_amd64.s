//go:build !purego

#include "textflag.h"

// func recurse(gaps, sizes []float64, drain, v float64) (last, highest float64)
TEXT ·recurse(SB), NOSPLIT, $0-80
	MOVQ  gaps_base+0(FP), SI
	MOVQ  gaps_len+8(FP), CX
	MOVQ  sizes_base+24(FP), DI
	MOVSD drain+48(FP), X0
	MOVSD v+56(FP), X1
	XORPS X2, X2 // the size before
	XORPS X3, X3 // highest
	XORPS X4, X4 // zero
	XORQ  AX, AX
	JMP   test

next:
	MOVSD (SI)(AX*8), X5
	MULSD X0, X5
	SUBSD X5, X2
	ADDSD X2, X1
	MAXSD X4, X1
	MOVSD X1, (SI)(AX*8)
	MOVSD (DI)(AX*8), X2
	MOVAPS X2, X6
	ADDSD X1, X6
	MAXSD X6, X3
	INCQ  AX

test:
	CMPQ  AX, CX
	JLT   next
	ADDSD X2, X1
	MOVSD X1, last+64(FP)
	MOVSD X3, highest+72(FP)
	RET
