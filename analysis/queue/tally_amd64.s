//go:build !purego

#include "textflag.h"
#include "go_asm.h"

// One lane of x in each quarter of a vector; see tally.advancePortable.
TEXT ·tallyAVX2(SB), NOSPLIT, $32-64
	MOVQ         counts+0(FP), DI
	MOVQ         x+8(FP), SI
	MOVQ         width+16(FP), CX
	VBROADCASTSD service+24(FP), Y1
	MOVQ         covered+32(FP), AX
	VBROADCASTSD (AX), Y2
	VBROADCASTSD 8(AX), Y3
	LEAQ         (SI)(CX*8), R8
	LEAQ         (R8)(CX*8), R9
	LEAQ         (R9)(CX*8), R10
	MOVQ         n+56(FP), CX
	MOVQ         ends+40(FP), AX
	VMOVUPD      (AX), Y0            // the queues
	VXORPD       Y4, Y4, Y4          // zero
	VXORPD       Y5, Y5, Y5          // the longest queues
	XORQ         BX, BX

slot:
	VMOVSD      (SI)(BX*8), X6
	VMOVHPD     (R8)(BX*8), X6, X6
	VMOVSD      (R9)(BX*8), X7
	VMOVHPD     (R10)(BX*8), X7, X7
	VINSERTF128 $1, X7, Y6, Y6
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

	MOVQ    ends+40(FP), AX
	VMOVUPD Y0, (AX)
	MOVQ    longest+48(FP), AX
	VMOVUPD Y5, (AX)
	VZEROUPPER
	RET

// The two queues are the halves of X0, and neither needs a branch; see twin.advancePortable.
TEXT ·twinSSE2(SB), NOSPLIT, $0-48
	MOVQ     t+0(FP), DI
	MOVQ     x_base+8(FP), SI
	MOVQ     x_len+16(FP), CX
	MOVSD    service+32(FP), X1
	MOVSD    buffer+40(FP), X2
	MOVQ     $0x7ff0000000000000, AX
	MOVQ     AX, X3
	MOVAPD   X2, X4
	UNPCKLPD X3, X4                  // the most that each may hold
	MOVUPD   twin_limited(DI), X0
	MOVSD    twin_turnedAway(DI), X5
	XORPD    X3, X3
	XORPD    X6, X6                  // counts, in its upper half
	UNPCKLPD X2, X2
	TESTQ    CX, CX
	JZ       done

slot:
	MOVSD    (SI), X7
	SUBSD    X1, X7
	UNPCKLPD X7, X7
	ADDPD    X7, X0
	MAXPD    X3, X0
	MOVAPD   X0, X7
	MINPD    X4, X0
	MOVAPD   X2, X8
	CMPPD    X7, X8, $1 // all ones where the buffer is less
	PSUBQ    X8, X6
	SUBSD    X0, X7
	ADDSD    X7, X5
	ADDQ     $8, SI
	DECQ     CX
	JNZ      slot

done:
	MOVUPD X0, twin_limited(DI)
	MOVSD  X5, twin_turnedAway(DI)
	PSRLO  $8, X6
	MOVQ   X6, AX
	ADDQ   AX, twin_over(DI)
	RET
