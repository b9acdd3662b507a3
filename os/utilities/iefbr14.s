# IEFBR14 does nothing, so that a step's DD statements take effect.
	.text
	.globl	_start
_start:
	sr	%r15,%r15
	br	%r14
