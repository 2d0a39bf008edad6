//go:build !purego

#include "textflag.h"

// LOOP extends four values of a width to 64 bits, adds Y0 as integers, and takes Y1 away by SUBTRACT.
#define LOOP(name, EXTEND, width, SUBTRACT) \
name: \
	EXTEND   (SI)(AX*width), Y2; \
	PREFETCHT0 2048(SI)(AX*width); \
	VPADDQ   Y0, Y2, Y2; \
	SUBTRACT Y1, Y2, Y2; \
	VMOVDQU  Y2, (DI)(AX*8); \
	ADDQ     $4, AX; \
	CMPQ     AX, CX; \
	JLT      name; \
	VZEROUPPER; \
	RET

// func widenAVX2(into, stored unsafe.Pointer, count, width int, least int64, toFloat bool)
TEXT ·widenAVX2(SB), NOSPLIT, $0-41
	MOVQ         into+0(FP), DI
	MOVQ         stored+8(FP), SI
	MOVQ         count+16(FP), CX
	MOVQ         width+24(FP), BX
	VPBROADCASTQ least+32(FP), Y0
	XORQ         AX, AX
	CMPB         toFloat+40(FP), $0
	JNE          floats

	VPXOR Y1, Y1, Y1
	CMPQ  BX, $2
	JEQ   integers2
	JGT   integers4
	LOOP(integers1, VPMOVZXBQ, 1, VPSUBQ)
	LOOP(integers2, VPMOVZXWQ, 2, VPSUBQ)
	LOOP(integers4, VPMOVZXDQ, 4, VPSUBQ)

floats:
	MOVQ         $0x4330000000000000, DX // 2^52
	VMOVQ        DX, X1
	VPBROADCASTQ X1, Y1
	CMPQ         BX, $2
	JEQ          floats2
	JGT          floats4
	LOOP(floats1, VPMOVZXBQ, 1, VSUBPD)
	LOOP(floats2, VPMOVZXWQ, 2, VSUBPD)
	LOOP(floats4, VPMOVZXDQ, 4, VSUBPD)
