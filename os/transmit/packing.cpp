#include "os/transmit/packing.h"

#include <algorithm>

#include "disks/geometry.h"
#include "os/services/transmissions.h"

namespace os::transmit {
namespace {

using tso::refusal;

// The second byte of INMRECFM.
constexpr std::uint32_t transmission_format = 0x01, without_descriptors = 0x02;
constexpr Attributes message_attributes{Organization::Sequential, recfm::variable | recfm::blocked, 255, 3120};

ControlBuilder header(const Envelope& envelope) {
  ControlBuilder record(Control::Header);
  record.number(Key::RecordLength, card_size, 1);
  record.text(Key::FromNode, envelope.from.node).text(Key::FromUser, envelope.from.user);
  record.text(Key::ToNode, envelope.to.node).text(Key::ToUser, envelope.to.user).text(Key::Time, envelope.time);
  return record;
}

ControlBuilder description(std::uint32_t file_number, std::uint32_t bytes, Attributes attributes) {
  const bool library = attributes.organization == Organization::Partitioned;
  ControlBuilder record(Control::File, file_number);
  record.text(Key::Utility, library ? "IEBCOPY" : "INMCOPY").number(Key::Size, bytes);
  record.number(Key::Organization, static_cast<std::uint32_t>(attributes.organization) << 8, 2);
  record.number(Key::RecordLength, attributes.record_length).number(Key::BlockSize, attributes.block_size);
  record.number(Key::RecordFormat, attributes.format << 8 | (library ? 0 : without_descriptors), 2);
  return record;
}

ControlBuilder data_start(std::uint32_t bytes) {
  ControlBuilder record(Control::Data);
  record.number(Key::Size, bytes);
  record.number(Key::Organization, static_cast<std::uint32_t>(Organization::Sequential) << 8, 2);
  record.number(Key::RecordLength, card_size, 2).number(Key::RecordFormat, transmission_format, 2);
  return record;
}

Result<std::vector<std::string>> with_aliases(const DataSetInfo& library, const std::vector<std::string>& members) {
  auto entries = list_members({library.dsname.view(), library.volume.view()});
  TRY(entries);
  std::map<std::uint32_t, bool> whole;  // By address: whether the member's own name was given.
  for (const auto& member : members) {
    auto entry = find_member({library.dsname.view(), library.volume.view()}, member);
    TRY(entry);
    whole[entry->ttr] |= !entry->alias;
  }
  std::vector<std::string> names;
  for (const auto& entry : *entries) {
    const auto name = entry.name.view();
    if (std::count(members.begin(), members.end(), name) != 0 || (entry.alias && whole[entry.ttr]))
      names.emplace_back(name);
  }
  return names;
}

}  // namespace

Envelope envelope_to(Address addressee) {
  const auto session = session_info();
  const auto& now = session.now;
  return {{std::string(local_node), std::string((session.user.empty() ? session.job : session.user).view())},
          std::move(addressee),
          join({decimal(now.year, 4), decimal(now.month, 2), decimal(now.day, 2), decimal(now.hour, 2),
                decimal(now.minute, 2), decimal(now.second, 2)})};
}

Result<> Parcel::unload(const DataSetInfo& library, const Choice& choice) {
  library_ = library;
  members = choice.members;
  auto selected = members.empty() ? members : with_aliases(library, members);
  TRY(selected);
  const std::uint32_t most = library.tracks_used * hw::find_geometry(library.device_type)->largest_record;
  TRY(unloaded_.take(space_for(most, 0)));
  TRY(copy_library({ddname_, unloaded_.ddname(), *selected, choice.listing_class, choice.show}));
  ddname_ = unloaded_.ddname();
  return Done{};
}

Result<> Parcel::prepare(std::string_view ddname, Choice choice) {
  const auto dd = allocation_of(ddname);
  if (!dd) return refusal("FILE % IS NOT ALLOCATED", {ddname});
  if (dd->medium == Medium::Terminal) return refusal("FILE % IS THE TERMINAL, FOR WHICH THERE IS TERMINAL", {ddname});
  ddname_ = ddname;
  auto info = dd->medium == Medium::DataSet ? describe({dd->dsname.view(), dd->volume.view()}) : end_of_data();
  if (dd->medium == Medium::DataSet && !dd->temporary) name = dd->dsname.view();
  if (is_simple_name(dd->member.view())) choice.members.emplace_back(dd->member.view());
  const auto organization = info ? info->attributes.organization : Organization::Sequential;
  if (organization == Organization::Direct || organization == Organization::Indexed)
    return refusal(tso::message::unsupported, {join({"DSORG ", organization_text(organization)})});
  if (organization != Organization::Partitioned) {
    if (!choice.members.empty()) return refusal("% HAS NO MEMBERS", {name.empty() ? ddname : name});
  } else if (!choice.sequential) {
    TRY(unload(*info, choice));
  } else if (choice.members.size() == 1) {
    member_ = choice.members[0];
  } else {
    return refusal("SEQUENTIAL TAKES ONE MEMBER OF %", {name});
  }
  tso::OpenFile file;
  TRY(file.open(ddname_, Access::Read, member_));
  attributes_ = file.attributes();
  attributes_.organization = Organization::Sequential;
  if (attributes_.format == 0) attributes_ = card_file;
  for (auto record = file.read(); !record.at_end(); record = file.read(), ++records) {
    TRY(record);
    bytes += record->size();
  }
  return Done{};
}

Result<> Parcel::describe_to(SegmentWriter& writer, std::uint32_t file_number) const {
  auto record = description(file_number, bytes, library_ ? library_->attributes : attributes_);
  if (library_) record.number(Key::DirectoryBlocks, library_->directory_blocks, 3);
  if (!name.empty()) record.list(Key::DataSetName, words(name, "."));
  if (!members.empty()) record.list(Key::Members, members);
  TRY(writer.write(record));
  return library_ ? writer.write(description(file_number, bytes, attributes_)) : Done{};
}

Result<> Parcel::write_to(SegmentWriter& writer) const {
  tso::OpenFile file;
  TRY(file.open(ddname_, Access::Read, member_));
  TRY(writer.write(data_start(bytes)));
  for (auto record = file.read(); !record.at_end(); record = file.read()) {
    TRY(record);
    TRY(writer.write(*record));
  }
  return Done{};
}

Result<> pack(SegmentWriter& writer, const Envelope& envelope, const std::vector<std::string>& message,
              const Parcel* parcel) {
  const std::uint32_t files = (message.empty() ? 0 : 1) + (parcel ? 1 : 0);
  std::uint32_t message_bytes = 0;
  for (const auto& line : message) message_bytes += line.size();
  auto first = header(envelope);
  first.number(Key::FileCount, files, 1);
  if (envelope.wants_acknowledgment) first.list(Key::Acknowledge, {});
  TRY(writer.write(first));
  if (!message.empty()) TRY(writer.write(description(1, message_bytes, message_attributes).list(Key::IsMessage, {})));
  if (parcel) TRY(parcel->describe_to(writer, files));
  if (!message.empty()) TRY(writer.write(data_start(message_bytes)));
  for (const auto& line : message) TRY(writer.write(padded(line, 1)));
  if (parcel) TRY(parcel->write_to(writer));
  return writer.finish();
}

Result<std::uint32_t> pack_into(std::string_view ddname, std::string_view member, const Envelope& envelope,
                                const std::vector<std::string>& message, const Parcel* parcel) {
  tso::OpenFile file;
  TRY(file.open(ddname, Access::Write, member, card_file));
  if (!file.attributes().is(recfm::fixed) || file.attributes().record_length != card_size)
    return refusal("THE OUTPUT MUST HAVE FIXED RECORDS OF 80 BYTES", {});
  SegmentWriter writer([&](std::string_view card) { return file.write(card); }, card_size);
  TRY(pack(writer, envelope, message, parcel));
  TRY(file.close());
  return writer.cards();
}

std::string acknowledgment(const Envelope& received, std::string_view dsname, std::string_view outcome) {
  std::string bytes;
  const auto append = [&](std::string_view card) -> Result<> {
    bytes += card;
    return Done{};
  };
  SegmentWriter writer(append, card_size);
  ControlBuilder notice(Control::Notice);
  notice.text(Key::Outcome, outcome).text(Key::Time, received.time);
  dsname.empty() ? notice.list(Key::IsMessage, {}) : notice.list(Key::DataSetName, words(dsname, "."));
  (void)writer.write(header(envelope_to(received.from)));
  (void)writer.write(notice);
  (void)writer.finish();
  return bytes;
}

}  // namespace os::transmit
