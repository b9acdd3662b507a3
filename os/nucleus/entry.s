# The nucleus's start, interruption entry, context switch and privileged instructions; machine.h declares them.
	.set	external_old,0x18
	.set	svc_old,0x20
	.set	program_old,0x28
	.set	io_old,0x38
	.set	csw,0x40
	.set	caw,0x48
	.set	external_new,0x58
	.set	program_new,0x68
	.set	svc_code,0x88
	.set	program_code,0x8c
	.set	translation_address,0x90
	.set	io_code,0xb8
	.set	saved_registers,0x200
	.set	resume_psw,0x240
	.set	current_state,0x248
	.set	nucleus_stack,0x24c
	.set	scratch,0x250

	.section .text.entry,"ax"
	.globl	_start
_start:
	balr	%r9,0
0:	lm	%r2,%r3,.Lbss-0b(%r9)
	sr	%r3,%r2
	sr	%r5,%r5
	mvcl	%r2,%r4
# Storage ends at the first megabyte that gives an addressing exception.
	mvc	program_new(8),.Lprobe_psw-0b(%r9)
	sr	%r2,%r2
1:	a	%r2,.Lmegabyte-0b(%r9)
	c	%r2,.Llargest-0b(%r9)
	be	.Lprobed-0b(%r9)
	cli	0(%r2),0
	b	1b-0b(%r9)
.Lprobed:
	mvc	external_new(40),.Lnew_psws-0b(%r9)
	xc	current_state(4),current_state
	lctl	%c0,%c2,.Lcontrol-0b(%r9)
	lctl	%c9,%c11,.Lrecording-0b(%r9)
	l	%r15,.Lstack-0b(%r9)
	l	%r1,.Lmain-0b(%r9)
	balr	%r14,%r1
	.balign	8
.Lprobe_psw:
	.long	0x00080000,.Lprobed
.Lnew_psws:
	.long	0x00080000,external_entry
	.long	0x00080000,svc_entry
	.long	0x00080000,program_entry
	.long	0x000a0000,0x00000bad
	.long	0x00080000,io_entry
# 4K pages, 64K segments, CPU timer interruptions; every channel.
.Lcontrol:
	.long	0x00800400,0,0xffffffff
# Under a PSW that asks for it, every instruction is an event.
.Lrecording:
	.long	0x40000000,0,0xffffff
.Lbss:
	.long	__bss_start,_end
.Lmegabyte:
	.long	0x100000
.Llargest:
	.long	0x1000000
.Lstack:
	.long	dispatcher_stack-96
.Lmain:
	.long	nucleus_main

	.text
	.globl	resume
resume:
	stm	%r6,%r14,24(%r15)
	st	%r15,nucleus_stack
	st	%r2,current_state
	mvc	resume_psw(8),64(%r2)
	ld	%f0,88(%r2)
	ld	%f2,96(%r2)
	ld	%f4,104(%r2)
	ld	%f6,112(%r2)
	lm	%r0,%r15,0(%r2)
	lpsw	resume_psw

# Each entry leaves R2 the class, R3 the old PSW's address and R4 the interruption code.
external_entry:
	stm	%r0,%r15,saved_registers
	la	%r2,0
	la	%r3,external_old
	balr	%r9,0
0:	b	.Linterrupted-0b(%r9)
svc_entry:
	stm	%r0,%r15,saved_registers
	la	%r2,1
	la	%r3,svc_old
	l	%r4,svc_code
	balr	%r9,0
0:	b	.Linterrupted-0b(%r9)
program_entry:
	stm	%r0,%r15,saved_registers
	la	%r2,2
	la	%r3,program_old
	l	%r4,program_code
	balr	%r9,0
0:	tm	program_old+1,1
	bo	.Linterrupted-0b(%r9)
	cli	program_code+3,0x80
	bne	.Linterrupted-0b(%r9)
# The event of an SVC comes on top of the SVC's own interruption.
	lm	%r0,%r15,saved_registers
	lpsw	program_old
io_entry:
	stm	%r0,%r15,saved_registers
	la	%r2,3
	la	%r3,io_old
	l	%r4,io_code
.Linterrupted:
	balr	%r9,0
0:	l	%r1,current_state
	ltr	%r1,%r1
	bz	.Lin_nucleus-0b(%r9)
	mvc	0(64,%r1),saved_registers
	mvc	64(8,%r1),0(%r3)
	st	%r4,72(%r1)
	mvc	76(4,%r1),translation_address
	mvc	80(8,%r1),csw
	std	%f0,88(%r1)
	std	%f2,96(%r1)
	std	%f4,104(%r1)
	std	%f6,112(%r1)
	xc	current_state(4),current_state
	l	%r15,nucleus_stack
	lm	%r6,%r14,24(%r15)
	br	%r14
.Lin_nucleus:
	l	%r2,4(%r3)
	lr	%r3,%r4
	lm	%r14,%r15,.Lfault-0b(%r9)
	br	%r14
	.balign	4
.Lfault:
	.long	nucleus_fault,dispatcher_stack-4096

	.globl	switch_stack
switch_stack:
	stm	%r6,%r14,24(%r15)
	st	%r15,0(%r2)
	lr	%r15,%r3
	lm	%r6,%r14,24(%r15)
	br	%r14

	.globl	start_io
start_io:
	st	%r3,caw
	xc	csw(8),csw
	.insn	s,0x9c000000,0(%r2)
	balr	%r2,0
	mvc	0(8,%r4),csw
	sll	%r2,2
	srl	%r2,30
	br	%r14

	.globl	test_io
test_io:
	.insn	s,0x9d000000,0(%r2)
	balr	%r2,0
	mvc	0(8,%r3),csw
	sll	%r2,2
	srl	%r2,30
	br	%r14

	.globl	set_storage_key
set_storage_key:
	.insn	rr,0x0800,%r3,%r2
	br	%r14

	.globl	storage_key
storage_key:
	lr	%r1,%r2
	sr	%r2,%r2
	.insn	rr,0x0900,%r2,%r1
	br	%r14

	.globl	call_nucleus
call_nucleus:
	svc	0

	.globl	set_segment_table
set_segment_table:
	st	%r2,scratch
	lctl	%c1,%c1,scratch
	br	%r14

	.globl	purge_tlb
purge_tlb:
	ptlb
	br	%r14

	.globl	store_clock
store_clock:
	stck	scratch
	lm	%r2,%r3,scratch
	br	%r14

	.globl	set_cpu_timer
set_cpu_timer:
	stm	%r2,%r3,scratch
	spt	scratch
	br	%r14

	.globl	load_psw
load_psw:
	stm	%r2,%r3,scratch
	lpsw	scratch

	.bss
	.balign	8
	.space	16384
dispatcher_stack:
