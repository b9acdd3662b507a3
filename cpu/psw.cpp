#include "cpu/psw.h"

namespace hw {

Psw Psw::unpack(Doubleword bits) {
  Psw psw;
  psw.system_mask = bits >> 56;
  psw.key = bits >> 52 & 15;
  psw.extended = bits >> 51 & 1;
  psw.machine_check = bits >> 50 & 1;
  psw.wait = bits >> 49 & 1;
  psw.problem = bits >> 48 & 1;
  const Word masks = bits >> (psw.extended ? 40 : 24);
  psw.cc = masks >> 4 & 3;
  psw.program_mask = masks & 15;
  psw.address = bits & address_mask;
  psw.unassigned = psw.extended ? bits & 0x0000C0FFFF000000 : 0;
  return psw;
}

Doubleword Psw::pack(Halfword code, Word length) const {
  const Doubleword state = system_mask << 8 | key << 4 | extended << 3 | machine_check << 2 | wait << 1 | problem;
  const Doubleword masks = cc << 4 | program_mask;
  if (extended) return state << 48 | masks << 40 | unassigned | address;
  return state << 48 | Doubleword{code} << 32 | Doubleword{length / 2} << 30 | masks << 24 | address;
}

}  // namespace hw
