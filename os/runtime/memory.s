# memcpy, memmove, memset and memcmp.
	.text
	.globl	memcpy,memmove,memset,memcmp
memcpy:
memmove:
	balr	%r1,0
0:	ltr	%r4,%r4
	bzr	%r14
	lr	%r0,%r2
	sr	%r0,%r3
	clr	%r0,%r4
	bl	2f-0b(%r1)
	c	%r4,.Lshort-0b(%r1)
	bh	1f-0b(%r1)
	bctr	%r4,0
	ex	%r4,.Lmove-0b(%r1)
	br	%r14
1:	lr	%r0,%r2
	lr	%r1,%r4
	lr	%r5,%r4
	lr	%r4,%r3
	mvcl	%r0,%r4
	br	%r14
# The target starts inside the source, so the bytes go from the right.
2:	bctr	%r3,0
	lr	%r5,%r2
	bctr	%r5,0
3:	ic	%r0,0(%r4,%r3)
	stc	%r0,0(%r4,%r5)
	bct	%r4,3b-0b(%r1)
	br	%r14
.Lmove:
	mvc	0(1,%r2),0(%r3)
	.balign	4
.Lshort:
	.long	256

memset:
	lr	%r0,%r2
	lr	%r1,%r4
	lr	%r5,%r3
	sll	%r5,24
	mvcl	%r0,%r4
	br	%r14

memcmp:
	lr	%r0,%r2
	lr	%r1,%r4
	lr	%r5,%r4
	lr	%r4,%r3
	la	%r2,0
	clcl	%r0,%r4
	ber	%r14
	la	%r2,1
	bhr	%r14
	lcr	%r2,%r2
	br	%r14
