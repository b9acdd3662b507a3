# Runs the sample whose index is in R2, and waits with its checksum there. The runtime's hooks are here too.
	.section .text.entry,"ax"
	.globl	_start,runtime_more_storage,runtime_abort
_start:
	balr	%r9,0
0:	lm	%r14,%r15,.Lsample-0b(%r9)
	balr	%r14,%r14
runtime_abort:
	balr	%r9,0
0:	lpsw	.Lwait-0b(%r9)
runtime_more_storage:
	balr	%r1,0
0:	l	%r3,.Lheap-0b(%r1)
	ar	%r2,%r3
	st	%r2,.Lheap-0b(%r1)
	lr	%r2,%r3
	br	%r14
	.balign	8
.Lwait:
	.long	0x000a0000,0
.Lsample:
	.long	run_sample,0x800000
.Lheap:
	.long	0x810000
