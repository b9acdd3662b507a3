// Makes transmissions.
#pragma once

#include "os/transmit/netdata.h"
#include "os/transmit/work_files.h"

namespace os::transmit {

struct Address {
  bool operator==(const Address&) const = default;
  std::string text() const { return join({node, ".", user}); }

  std::string node, user;
};

// INMR01
struct Envelope {
  Address from, to;
  std::string time;  // YYYYMMDDHHMMSS
  bool wants_acknowledgment = false;
};

// From this user, now.
Envelope envelope_to(Address addressee);

// A data set, ready to be sent any number of times. Its allocation must outlast it.
class Parcel {
 public:
  struct Choice {
    std::vector<std::string> members = {};  // Their aliases go with them.
    bool sequential = false;                // One member goes as a sequential data set.
    char listing_class = 0;                 // These two as in LibraryCopy.
    std::function<void(std::string_view)> show = {};
  };

  Result<> prepare(std::string_view ddname, Choice choice);
  bool is_library() const { return library_.has_value(); }
  Result<> describe_to(SegmentWriter& writer, std::uint32_t file_number) const;
  Result<> write_to(SegmentWriter& writer) const;

  std::string name;
  std::vector<std::string> members;
  std::uint32_t records = 0, bytes = 0;

 private:
  Result<> unload(const DataSetInfo& library, const Choice& choice);

  std::string ddname_, member_;
  Attributes attributes_;
  std::optional<DataSetInfo> library_;
  HeldFile unloaded_;
};

// There is a message, a parcel or both.
Result<> pack(SegmentWriter& writer, const Envelope& envelope, const std::vector<std::string>& message,
              const Parcel* parcel);
// The same, as cards in a file. Returns how many.
Result<std::uint32_t> pack_into(std::string_view ddname, std::string_view member, const Envelope& envelope,
                                const std::vector<std::string>& message, const Parcel* parcel);
inline constexpr Attributes card_file{Organization::Sequential, recfm::fixed | recfm::blocked, card_size, 3120};

// The transmission that tells the sender what became of his.
std::string acknowledgment(const Envelope& received, std::string_view dsname, std::string_view outcome);

}  // namespace os::transmit
