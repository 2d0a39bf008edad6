//go:build !purego

#include "textflag.h"

// INSIDE turns each byte of v that is in the rows, V0, into its bit of V3, and any other into zero.
// V1 gives the bit for a byte's upper half, and V2 is all 15.
#define INSIDE(v) \
	VUSHR  $4, v.B16, V8.B16;        \
	VAND   V2.B16, v.B16, v.B16;     \
	VTBL   V8.B16, [V1.B16], V8.B16; \
	VTBL   v.B16, [V0.B16], v.B16;   \
	VCMTST V8.B16, v.B16, v.B16;     \
	VAND   V3.B16, v.B16, v.B16

// func mark(text, marks []byte, set *Set)
TEXT ·mark(SB), NOSPLIT, $0-56
	MOVD  text_base+0(FP), R0
	MOVD  text_len+8(FP), R1
	MOVD  marks_base+24(FP), R2
	MOVD  set+48(FP), R3
	VLD1  (R3), [V0.B16]
	MOVD  16(R3), R3
	MOVD  $0x8040201008040201, R4
	VMOVI $0, V1.B16
	VMOV  R4, V1.D[0]
	VMOVI $15, V2.B16
	VDUP  R4, V3.D2

block:
	VLD1.P 64(R0), [V4.B16, V5.B16, V6.B16, V7.B16]
	INSIDE(V4)
	INSIDE(V5)
	INSIDE(V6)
	INSIDE(V7)
	VADDP  V5.B16, V4.B16, V4.B16
	VADDP  V7.B16, V6.B16, V6.B16
	VADDP  V6.B16, V4.B16, V4.B16
	VADDP  V4.B16, V4.B16, V4.B16
	VMOV   V4.D[0], R4
	EOR    R3, R4
	MOVD.P R4, 8(R2)
	SUBS   $64, R1
	BGT    block
	RET
