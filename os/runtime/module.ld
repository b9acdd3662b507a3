/* One contiguous image, for the nucleus and for load modules. The link gives `origin`. */
ENTRY(_start)
SECTIONS {
  . = origin;
  .text : { KEEP(*(.text.entry)) *(.text .text.*) }
  .rodata : { *(.rodata .rodata.*) }
  .init_array : { __init_array_start = .; KEEP(*(.init_array)) __init_array_end = .; }
  .data : { *(.data .data.*) }
  .bss : { __bss_start = .; *(.bss .bss.* COMMON) }
  _end = .;
  /DISCARD/ : { *(.comment .note.* .eh_frame .gnu.attributes) }
}
