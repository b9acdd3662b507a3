// The control blocks that describe allocations and their devices.
#pragma once

#include "os/access/layouts.h"
#include "os/data/allocation.h"
#include "os/mvs/caller.h"

namespace os::mvs {

// UCBTYP.
std::uint32_t unit_type(const Allocations::Entry& entry);
// DCBDEVT.
std::uint8_t device_code(const Allocations::Entry& entry);

Jfcb jfcb_for(const AddressSpace& space, const Allocation& request);
// Takes from a JFCB what OPEN TYPE=J may change.
Result<> apply_jfcb(AddressSpace& space, const Jfcb& jfcb, Allocations::Entry& entry);

// Of the entry for that part of the concatenation.
std::uint32_t tiot_offset(Caller& caller, const Name<8>& ddname, unsigned part);
std::string deb_for(Caller& caller, std::uint32_t dcb, std::uint8_t options, const Allocations::Entry& entry);

}  // namespace os::mvs
