// Loading a document from a data set or a member, and saving it.
#pragma once

#include "os/edit/document.h"
#include "os/tso/files.h"

namespace os::edit {

// The layout must be set, and the document empty. With Cause::Invalid, it has no valid line numbers and is empty again.
Result<> load(Document& document, const tso::Value& name);
// Makes the data set if need be. The old data stays unless all goes well. A member gets ISPF's statistics.
Result<> save(const Document& document, const tso::Value& name);
// Of what saving would replace. It is 0 only if there is no such member, or the data set has no records.
std::uint32_t checksum_of(const tso::Value& name);
// Space that suits the document.
Allocation space_for(const Document& document, Attributes attributes);

}  // namespace os::edit
