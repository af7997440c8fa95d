//go:build race

#include "textflag.h"

// func loadMapped(at *uint32) uint32
TEXT ·loadMapped(SB), NOSPLIT, $0-12
	MOVQ at+0(FP), SI
	MOVL (SI), AX
	MOVL AX, ret+8(FP)
	RET

// func compareAndSwapMapped(at *uint32, old, next uint32) bool
TEXT ·compareAndSwapMapped(SB), NOSPLIT, $0-17
	MOVQ  at+0(FP), SI
	MOVL  old+8(FP), AX
	MOVL  next+12(FP), DX
	LOCK
	CMPXCHGL DX, (SI)
	SETEQ ret+16(FP)
	RET
