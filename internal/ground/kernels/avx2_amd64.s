//go:build !purego

#include "textflag.h"

// TERM folds the broadcast x[r] (Y4) times eight entries of the matrix row (R11) into ACC.
#define TERM(OP, OFFSET, ACC) VMULPS OFFSET(R11), Y4, Y5; OP Y5, ACC, ACC

// NEXT moves to the next row, and loops while any remain.
#define NEXT(LOOP) ADDQ R8, R10; ADDQ R9, R11; DECQ R12; JNZ LOOP

// MATRIX is the body of vecMat and maxMat. It takes 32 columns at a time, then the last 24, 16 or 8.
// DI is out, CX the columns left, SI x, R8 its stride, DX the matrix, R9 its stride, BX the rows, Y15 the start.
#define MATRIX(OP) \
	SHLQ $2, R8; SHLQ $2, R9 \
block: \
	VMOVAPS Y15, Y0; VMOVAPS Y15, Y1; VMOVAPS Y15, Y2; VMOVAPS Y15, Y3 \
	MOVQ SI, R10; MOVQ DX, R11; MOVQ BX, R12 \
	CMPQ CX, $24; JEQ three \
	CMPQ CX, $16; JEQ two; JLT one \
four: \
	VBROADCASTSS (R10), Y4 \
	TERM(OP, 0, Y0); TERM(OP, 32, Y1); TERM(OP, 64, Y2); TERM(OP, 96, Y3) \
	NEXT(four) \
	VMOVUPS Y0, (DI); VMOVUPS Y1, 32(DI); VMOVUPS Y2, 64(DI); VMOVUPS Y3, 96(DI) \
	ADDQ $128, DI; ADDQ $128, DX; SUBQ $32, CX; JGT block \
	JMP done \
three: \
	VBROADCASTSS (R10), Y4 \
	TERM(OP, 0, Y0); TERM(OP, 32, Y1); TERM(OP, 64, Y2) \
	NEXT(three) \
	VMOVUPS Y0, (DI); VMOVUPS Y1, 32(DI); VMOVUPS Y2, 64(DI) \
	JMP done \
two: \
	VBROADCASTSS (R10), Y4 \
	TERM(OP, 0, Y0); TERM(OP, 32, Y1) \
	NEXT(two) \
	VMOVUPS Y0, (DI); VMOVUPS Y1, 32(DI) \
	JMP done \
one: \
	VBROADCASTSS (R10), Y4 \
	TERM(OP, 0, Y0) \
	NEXT(one) \
	VMOVUPS Y0, (DI) \
done: \
	VZEROUPPER

// TOTAL adds the lanes of Y0 into X0, in the order of lanes.total.
#define TOTAL \
	VEXTRACTF128 $1, Y0, X1; VADDPS X1, X0, X0 \
	VMOVHLPS X0, X0, X1; VADDPS X1, X0, X0 \
	VMOVSHDUP X0, X1; VADDSS X1, X0, X0

TEXT ·vecMatAVX2(SB), NOSPLIT, $0-60
	MOVQ out+0(FP), DI
	MOVQ n+8(FP), CX
	MOVQ x+16(FP), SI
	MOVQ xStride+24(FP), R8
	MOVQ mat+32(FP), DX
	MOVQ stride+40(FP), R9
	MOVQ rows+48(FP), BX
	VBROADCASTSS start+56(FP), Y15
	MATRIX(VADDPS)
	RET

TEXT ·maxMatAVX2(SB), NOSPLIT, $0-60
	MOVQ out+0(FP), DI
	MOVQ n+8(FP), CX
	MOVQ x+16(FP), SI
	MOVQ xStride+24(FP), R8
	MOVQ mat+32(FP), DX
	MOVQ stride+40(FP), R9
	MOVQ rows+48(FP), BX
	VBROADCASTSS start+56(FP), Y15
	MATRIX(VMAXPS)
	RET

TEXT ·dotAVX2(SB), NOSPLIT, $0-28
	MOVQ a+0(FP), SI
	MOVQ b+8(FP), DX
	MOVQ n+16(FP), CX
	VXORPS Y0, Y0, Y0
	XORQ AX, AX
loop:
	VMOVUPS (SI)(AX*4), Y1
	VMULPS (DX)(AX*4), Y1, Y1
	VADDPS Y1, Y0, Y0
	ADDQ $8, AX
	CMPQ AX, CX
	JLT loop
	TOTAL
	VMOVSS X0, ret+24(FP)
	VZEROUPPER
	RET

TEXT ·productAVX2(SB), NOSPLIT, $0-44
	MOVQ out+0(FP), DI
	MOVQ a+8(FP), SI
	MOVQ b+16(FP), DX
	MOVQ n+24(FP), CX
	VBROADCASTSS k+32(FP), Y2
	VXORPS Y0, Y0, Y0
	XORQ AX, AX
loop:
	VMOVUPS (SI)(AX*4), Y1
	VMULPS (DX)(AX*4), Y1, Y1
	VMULPS Y2, Y1, Y1
	VMOVUPS Y1, (DI)(AX*4)
	VADDPS Y1, Y0, Y0
	ADDQ $8, AX
	CMPQ AX, CX
	JLT loop
	TOTAL
	VMOVSS X0, ret+40(FP)
	VZEROUPPER
	RET

TEXT ·mixAVX2(SB), NOSPLIT, $0-40
	MOVQ out+0(FP), DI
	MOVQ a+8(FP), SI
	MOVQ b+16(FP), DX
	MOVQ n+24(FP), CX
	VBROADCASTSS ka+32(FP), Y2
	VBROADCASTSS kb+36(FP), Y3
	XORQ AX, AX
loop:
	VMULPS (SI)(AX*4), Y2, Y0
	VMULPS (DX)(AX*4), Y3, Y1
	VADDPS Y1, Y0, Y0
	VMOVUPS Y0, (DI)(AX*4)
	ADDQ $8, AX
	CMPQ AX, CX
	JLT loop
	VZEROUPPER
	RET

TEXT ·smoothAVX2(SB), NOSPLIT, $0-52
	MOVQ out+0(FP), DI
	MOVQ counts+8(FP), BX
	MOVQ a+16(FP), SI
	MOVQ b+24(FP), DX
	MOVQ n+32(FP), CX
	VBROADCASTSS ka+40(FP), Y2
	VBROADCASTSS prior+44(FP), Y3
	VBROADCASTSS kb+48(FP), Y4
	XORQ AX, AX
loop:
	VMOVUPS (BX)(AX*4), Y0
	VMULPS (SI)(AX*4), Y0, Y0
	VMULPS Y2, Y0, Y0
	VMULPS (DI)(AX*4), Y3, Y1
	VADDPS Y1, Y0, Y0
	VMULPS (DX)(AX*4), Y0, Y0
	VMULPS Y4, Y0, Y0
	VMOVUPS Y0, (DI)(AX*4)
	ADDQ $8, AX
	CMPQ AX, CX
	JLT loop
	VZEROUPPER
	RET

// above has no branch that depends on the values. It stores eight indexes at a time, those that are wanted first,
// and moves on by their number.
TEXT ·aboveAVX2(SB), NOSPLIT, $0-40
	MOVQ out+0(FP), DI
	MOVQ values+8(FP), SI
	MOVQ n+16(FP), CX
	VBROADCASTSS least+24(FP), Y2
	LEAQ ·setBits(SB), R8
	MOVL $8, AX
	VMOVD AX, X4
	VPBROADCASTD X4, Y4
	VPXOR Y3, Y3, Y3
	XORQ AX, AX
	XORQ BX, BX
loop:
	VCMPPS $1, (SI)(AX*4), Y2, Y0
	VMOVMSKPS Y0, DX
	VPMOVZXBD (R8)(DX*8), Y1
	VPADDD Y3, Y1, Y1
	VMOVDQU Y1, (DI)(BX*4)
	POPCNTL DX, DX
	ADDQ DX, BX
	VPADDD Y4, Y3, Y3
	ADDQ $8, AX
	CMPQ AX, CX
	JLT loop
	MOVQ BX, ret+32(FP)
	VZEROUPPER
	RET

TEXT ·softMaxAVX2(SB), NOSPLIT, $0-48
	MOVQ out+0(FP), DI
	MOVQ x+8(FP), SI
	MOVQ n+16(FP), CX
	MOVQ table+32(FP), DX
	VMOVUPS (SI), Y7
	XORQ AX, AX
largest:
	VMAXPS (SI)(AX*4), Y7, Y7
	ADDQ $8, AX
	CMPQ AX, CX
	JLT largest
	VPERM2F128 $1, Y7, Y7, Y1; VMAXPS Y1, Y7, Y7
	VPERMILPS $0x4e, Y7, Y1; VMAXPS Y1, Y7, Y7
	VPERMILPS $0xb1, Y7, Y1; VMAXPS Y1, Y7, Y7
	VMOVSS X7, top+40(FP)

	VBROADCASTSS scale+24(FP), Y6
	VBROADCASTSS 0(DX), Y8; VBROADCASTSS 4(DX), Y9
	VBROADCASTSS 8(DX), Y10; VBROADCASTSS 12(DX), Y11; VBROADCASTSS 16(DX), Y12
	VBROADCASTSS 20(DX), Y13; VBROADCASTSS 24(DX), Y14
	VXORPS Y0, Y0, Y0
	XORQ AX, AX
powers:
	VMOVUPS (SI)(AX*4), Y1
	VSUBPS Y7, Y1, Y1; VMULPS Y6, Y1, Y1; VMAXPS Y8, Y1, Y1 // t
	VADDPS Y9, Y1, Y2                                      // rounded
	VSUBPS Y9, Y2, Y3; VSUBPS Y3, Y1, Y1                   // f
	VMULPS Y10, Y1, Y3; VADDPS Y11, Y3, Y3
	VMULPS Y1, Y3, Y3; VADDPS Y12, Y3, Y3
	VMULPS Y1, Y3, Y3; VADDPS Y13, Y3, Y3
	VMULPS Y1, Y3, Y3; VADDPS Y14, Y3, Y3
	VPSLLD $23, Y2, Y2; VPADDD Y2, Y3, Y3
	VMOVUPS Y3, (DI)(AX*4)
	VADDPS Y3, Y0, Y0
	ADDQ $8, AX
	CMPQ AX, CX
	JLT powers
	TOTAL
	VMOVSS X0, sum+44(FP)
	VZEROUPPER
	RET

TEXT ·countGreaterAVX2(SB), NOSPLIT, $0-24
	MOVQ out+0(FP), DI
	MOVQ values+8(FP), SI
	MOVQ n+16(FP), CX
	XORQ AX, AX
sixteen:
	VMOVUPS (SI)(AX*4), Y0; VMOVUPS 32(SI)(AX*4), Y1
	VPXOR Y2, Y2, Y2; VPXOR Y3, Y3, Y3
	XORQ BX, BX
other:
	VBROADCASTSS (SI)(BX*4), Y4
	VCMPPS $1, Y4, Y0, Y5; VPSUBD Y5, Y2, Y2 // a lane is −1 where its value is less than the other
	VCMPPS $1, Y4, Y1, Y6; VPSUBD Y6, Y3, Y3
	INCQ BX
	CMPQ BX, CX
	JLT other
	VMOVDQU Y2, (DI)(AX*4); VMOVDQU Y3, 32(DI)(AX*4)
	ADDQ $16, AX
	CMPQ AX, CX
	JLT sixteen
	VZEROUPPER
	RET
