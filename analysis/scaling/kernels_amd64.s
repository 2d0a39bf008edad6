//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// FOLD combines Y0 to Y3 into total with the instruction OP.
#define FOLD(OP, total) \
	OP Y0, Y1, Y4; \
	OP Y2, Y3, Y5; \
	OP Y4, Y5, Y5; \
	OP Y5, total, total

// func extentAVX2(lo, hi, sum *[4]float64, values []float64)
TEXT ·extentAVX2(SB), NOSPLIT, $0-48
	MOVQ    values_base+24(FP), SI
	MOVQ    values_len+32(FP), CX
	VMOVUPD (SI), Y6
	VMOVAPD Y6, Y7
	VXORPD  Y8, Y8, Y8

group:
	VMOVUPD (SI), Y0
	VMOVUPD 32(SI), Y1
	VMOVUPD 64(SI), Y2
	VMOVUPD 96(SI), Y3
	FOLD(VMINPD, Y6)
	FOLD(VMAXPD, Y7)
	FOLD(VADDPD, Y8)
	ADDQ    $(8*const_extentGroup), SI
	SUBQ    $const_extentGroup, CX
	JG      group

	MOVQ    lo+0(FP), AX
	VMOVUPD Y6, (AX)
	MOVQ    hi+8(FP), AX
	VMOVUPD Y7, (AX)
	MOVQ    sum+16(FP), AX
	VMOVUPD Y8, (AX)
	VZEROUPPER
	RET

// func sumPairsAVX2(dst, src []float64, offset float64)
TEXT ·sumPairsAVX2(SB), NOSPLIT, $0-56
	MOVQ         dst_base+0(FP), DI
	MOVQ         src_base+24(FP), SI
	MOVQ         src_len+32(FP), CX
	VBROADCASTSD offset+48(FP), Y1

group:
	VMOVUPD (SI), Y0
	VHADDPD 32(SI), Y0, Y0 // the sums of pairs 0, 2, 1, 3
	VPERMPD $0b11011000, Y0, Y0
	VSUBPD  Y1, Y0, Y0
	VMOVUPD Y0, (DI)
	ADDQ    $(4*const_pairGroup), DI
	ADDQ    $(8*const_pairGroup), SI
	SUBQ    $const_pairGroup, CX
	JG      group
	VZEROUPPER
	RET

// ROOT sets root and power to √|gain·k| for four blocks; gain is in Y14.
#define ROOT(offset, root, power) \
	VANDPD  offset(SI), Y15, root; \
	VMULPD  Y14, root, root;       \
	VSQRTPD root, root;            \
	VMOVAPD root, power

// func addPowersAVX2(lanes *[orders][4]float64, blocks []float64, gain float64)
// Y0 to Y5 hold the roots of 24 blocks, and Y6 to Y11 their current powers.
TEXT ·addPowersAVX2(SB), NOSPLIT, $0-40
	MOVQ         lanes+0(FP), DI
	MOVQ         blocks_base+8(FP), SI
	MOVQ         blocks_len+16(FP), CX
	VBROADCASTSD gain+32(FP), Y14
	VPCMPEQQ     Y15, Y15, Y15
	VPSRLQ       $1, Y15, Y15 // every bit but the signs
	LEAQ         (32*const_orders)(DI), DX

group:
	ROOT(0, Y0, Y6)
	ROOT(32, Y1, Y7)
	ROOT(64, Y2, Y8)
	ROOT(96, Y3, Y9)
	ROOT(128, Y4, Y10)
	ROOT(160, Y5, Y11)
	MOVQ DI, AX

order:
	VADDPD  Y6, Y7, Y12
	VADDPD  Y8, Y9, Y13
	VADDPD  Y10, Y12, Y12
	VADDPD  Y11, Y13, Y13
	VADDPD  (AX), Y12, Y12
	VADDPD  Y13, Y12, Y12
	VMOVUPD Y12, (AX)
	VMULPD  Y0, Y6, Y6
	VMULPD  Y1, Y7, Y7
	VMULPD  Y2, Y8, Y8
	VMULPD  Y3, Y9, Y9
	VMULPD  Y4, Y10, Y10
	VMULPD  Y5, Y11, Y11
	ADDQ    $32, AX
	CMPQ    AX, DX
	JB      order

	ADDQ $(8*const_powerGroup), SI
	SUBQ $const_powerGroup, CX
	JG   group
	VZEROUPPER
	RET
