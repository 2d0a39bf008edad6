//go:build !purego

#include "textflag.h"

// OUTSIDE sets a bit of out for each of 32 bytes that is not in the rows, Y0.
// Y1 gives the bit for a byte's upper half, Y2 is all 15 and Y3 all zero.
#define OUTSIDE(from, out) \
	VMOVDQU   from, Y4;   \
	VPSHUFB   Y4, Y0, Y5; \
	VPSRLW    $4, Y4, Y4; \
	VPAND     Y2, Y4, Y4; \
	VPSHUFB   Y4, Y1, Y4; \
	VPAND     Y4, Y5, Y4; \
	VPCMPEQB  Y3, Y4, Y4; \
	VPMOVMSKB Y4, out

// func markAVX2(text, marks []byte, set *Set)
TEXT ·markAVX2(SB), NOSPLIT, $0-56
	MOVQ           text_base+0(FP), SI
	MOVQ           text_len+8(FP), CX
	MOVQ           marks_base+24(FP), DI
	MOVQ           set+48(FP), DX
	VBROADCASTI128 (DX), Y0
	MOVQ           16(DX), DX
	NOTQ           DX
	MOVQ           $0x8040201008040201, AX
	VMOVQ          AX, X1
	VPBROADCASTQ   X1, Y1
	MOVQ           $15, AX
	VMOVQ          AX, X2
	VPBROADCASTB   X2, Y2
	VPXOR          Y3, Y3, Y3

block:
	OUTSIDE((SI), AX)
	OUTSIDE(32(SI), BX)
	SHLQ $32, BX
	ORQ  BX, AX
	XORQ DX, AX
	MOVQ AX, (DI)
	ADDQ $64, SI
	ADDQ $8, DI
	SUBQ $64, CX
	JG   block
	VZEROUPPER
	RET
