//go:build !purego

#include "textflag.h"

// In each kernel DI is out, SI and DX are the inputs, CX is their length and AX the index.
// VMINPD and VMAXPD give their first operand, as written here, if the other is NaN.

// NEXT moves to the next four costs, and loops while any remain.
#define NEXT(LOOP) ADDQ $4, AX; CMPQ AX, CX; JLT LOOP

// COMBINE sets out = a OP b, and folds the results into the low lane of X0 by FOLD, from the value whose bits are START.
#define COMBINE(OP, FOLD, START) \
	MOVQ $START, AX; VMOVQ AX, X0; VBROADCASTSD X0, Y0 \
	XORQ AX, AX \
loop: \
	VMOVUPD (SI)(AX*8), Y1 \
	OP (DX)(AX*8), Y1, Y1 \
	VMOVUPD Y1, (DI)(AX*8) \
	FOLD Y0, Y1, Y0 \
	NEXT(loop) \
	VEXTRACTF128 $1, Y0, X1; FOLD X0, X1, X0 \
	VUNPCKHPD X0, X0, X1; FOLD X0, X1, X0 \
	VZEROUPPER

TEXT ·lowerAVX2(SB), NOSPLIT, $0-32
	MOVQ out+0(FP), DI
	MOVQ a+8(FP), SI
	MOVQ n+16(FP), CX
	VBROADCASTSD k+24(FP), Y0
	XORQ AX, AX
loop:
	VADDPD (SI)(AX*8), Y0, Y1
	VMINPD (DI)(AX*8), Y1, Y1
	VMOVUPD Y1, (DI)(AX*8)
	NEXT(loop)
	VZEROUPPER
	RET

TEXT ·shiftAVX2(SB), NOSPLIT, $0-32
	MOVQ out+0(FP), DI
	MOVQ a+8(FP), SI
	MOVQ n+16(FP), CX
	VBROADCASTSD k+24(FP), Y0
	XORQ AX, AX
loop:
	VADDPD (SI)(AX*8), Y0, Y1
	VMOVUPD Y1, (DI)(AX*8)
	NEXT(loop)
	VZEROUPPER
	RET

TEXT ·addMinAVX2(SB), NOSPLIT, $0-40
	MOVQ out+0(FP), DI
	MOVQ a+8(FP), SI
	MOVQ b+16(FP), DX
	MOVQ n+24(FP), CX
	COMBINE(VADDPD, VMINPD, 0x7ff0000000000000)
	MOVSD X0, ret+32(FP)
	RET

TEXT ·subtractMaxAVX2(SB), NOSPLIT, $0-40
	MOVQ out+0(FP), DI
	MOVQ a+8(FP), SI
	MOVQ b+16(FP), DX
	MOVQ n+24(FP), CX
	COMBINE(VSUBPD, VMAXPD, 0xfff0000000000000)
	MOVSD X0, ret+32(FP)
	RET

// belowAVX2 writes four indexes at a time, from the table setBits, and keeps as many as there are costs below the limit.
TEXT ·belowAVX2(SB), NOSPLIT, $0-40
	MOVQ out+0(FP), DI
	MOVQ costs+8(FP), SI
	MOVQ n+16(FP), CX
	VBROADCASTSD limit+24(FP), Y0
	LEAQ ·setBits(SB), R8
	MOVQ $4, AX; VMOVQ AX, X3; VPBROADCASTD X3, X3
	VPXOR X2, X2, X2
	XORQ AX, AX
	XORQ BX, BX
loop:
	VCMPPD $0x1e, (SI)(AX*8), Y0, Y1 // limit > cost
	VMOVMSKPD Y1, DX
	VPMOVZXBD (R8)(DX*8), X1
	VPADDD X2, X1, X1
	VMOVDQU X1, (DI)(BX*4)
	POPCNTL DX, DX
	ADDQ DX, BX
	VPADDD X3, X2, X2
	NEXT(loop)
	VZEROUPPER
	MOVQ BX, ret+32(FP)
	RET
