//go:build !purego

#include "textflag.h"
#include "go_asm.h"

// GATHER loads slot BX of the four lanes into Y6.
#define GATHER \
	VMOVSD      (SI)(BX*8), X6;      \
	VMOVHPD     (R8)(BX*8), X6, X6;  \
	VMOVSD      (R9)(BX*8), X7;      \
	VMOVHPD     (R10)(BX*8), X7, X7; \
	VINSERTF128 $1, X7, Y6, Y6

// One lane of x in each quarter of a vector; see tally.advancePortable.
TEXT ·tallyAVX2(SB), NOSPLIT, $32-48
	MOVQ         t+0(FP), DI
	MOVQ         x+8(FP), SI
	MOVQ         width+16(FP), CX
	VBROADCASTSD service+32(FP), Y1
	MOVQ         covered+40(FP), AX
	VBROADCASTSD (AX), Y2
	VBROADCASTSD 8(AX), Y3
	LEAQ         (SI)(CX*8), R8
	LEAQ         (R8)(CX*8), R9
	LEAQ         (R9)(CX*8), R10
	MOVQ         n+24(FP), CX
	VMOVUPD      tally_ends(DI), Y0
	VMOVUPD      tally_work(DI), Y8
	VXORPD       Y4, Y4, Y4          // zero
	VXORPD       Y5, Y5, Y5          // the longest queues
	XORQ         BX, BX

slot:
	GATHER
	VADDPD      Y6, Y8, Y8
	VSUBPD      Y1, Y6, Y6
	VADDPD      Y6, Y0, Y0
	VMAXPD      Y4, Y0, Y0
	VMAXPD      Y0, Y5, Y5

	// The bin is the top bits of the length, counted from the least one covered.
	VMAXPD  Y2, Y0, Y6
	VMINPD  Y3, Y6, Y6
	VPSUBQ  Y2, Y6, Y6
	VPSRLQ  $const_binShift, Y6, Y6
	VMOVDQU Y6, (SP)
	MOVQ    (SP), AX
	MOVQ    8(SP), DX
	MOVQ    16(SP), R11
	MOVQ    24(SP), R12
	INCL    (DI)(AX*4)
	INCL    (4*const_binCount)(DI)(DX*4)
	INCL    (8*const_binCount)(DI)(R11*4)
	INCL    (12*const_binCount)(DI)(R12*4)

	INCQ BX
	CMPQ BX, CX
	JLT  slot

	VMOVUPD Y0, tally_ends(DI)
	VMOVUPD Y8, tally_work(DI)
	VMOVUPD Y5, tally_longest(DI)
	VZEROUPPER
	RET

// See queuePairs.advancePortable.
TEXT ·pairsAVX2(SB), NOSPLIT, $0-32
	MOVQ         t+0(FP), DI
	MOVQ         x+8(FP), AX
	MOVQ         (AX), SI
	MOVQ         8(AX), CX
	MOVQ         24(AX), R8
	MOVQ         48(AX), R9
	MOVQ         72(AX), R10
	VBROADCASTSD service+16(FP), Y1
	VBROADCASTSD buffer+24(FP), Y2
	VMOVUPD      queuePairs_limited(DI), Y0
	VMOVUPD      queuePairs_unlimited(DI), Y3
	VMOVUPD      queuePairs_turnedAway(DI), Y5
	VMOVDQU      queuePairs_over(DI), Y8
	VXORPD       Y4, Y4, Y4
	XORQ         BX, BX

slot:
	GATHER
	VSUBPD Y1, Y6, Y6
	VADDPD Y6, Y3, Y3
	VMAXPD Y4, Y3, Y3
	VCMPPD $1, Y3, Y2, Y7 // −1 where the buffer is less
	VPSUBQ Y7, Y8, Y8
	VADDPD Y6, Y0, Y0
	VMAXPD Y4, Y0, Y7
	VMINPD Y2, Y7, Y0
	VSUBPD Y0, Y7, Y7
	VADDPD Y7, Y5, Y5
	INCQ   BX
	CMPQ   BX, CX
	JLT    slot

	VMOVUPD Y0, queuePairs_limited(DI)
	VMOVUPD Y3, queuePairs_unlimited(DI)
	VMOVUPD Y5, queuePairs_turnedAway(DI)
	VMOVDQU Y8, queuePairs_over(DI)
	VZEROUPPER
	RET
