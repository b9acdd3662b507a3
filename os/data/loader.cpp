#include "os/data/loader.h"

#include <list>

#include "disks/directory.h"
#include "disks/load_module.h"
#include "os/data/blocks.h"
#include "os/data/directory.h"

namespace os {
namespace {

constexpr unsigned most_idle_modules = 6, most_sections = 200;
constexpr std::uint32_t not_loaded = 0x1060F;

// A module as it was when it had just been loaded.
struct Resident {
  unsigned library_id;
  std::uint32_t ttr, size;
  std::shared_ptr<SharedPages> code;
  std::string rest;
};

std::list<Resident> residents;  // The last used is first.

struct Placement {
  Region& region;
  std::uint32_t origin, size;
  std::uint32_t text_size = 0, read_only_size = 0;
  std::vector<Module::Section> sections = {};

  bool holds(std::uint32_t offset, std::uint32_t length) const { return offset + length <= size; }
};

bool relocate(const Placement& module, hw::RldItem item) {
  if ((item.flags & hw::RldItem::type_mask) > hw::RldItem::v_type) return true;  // Not an address.
  if (!module.holds(item.address, item.length())) return false;
  std::uint32_t carry = item.flags & hw::RldItem::subtract ? -module.origin : module.origin;
  for (unsigned index = item.length(); index-- > 0; carry >>= 8) {
    char* byte = module.region.resolve(module.origin + item.address + index);
    if (!byte) return false;
    carry += static_cast<std::uint8_t>(*byte);
    *byte = static_cast<char>(carry);
  }
  return true;
}

bool relocate_all(const Placement& module, std::string_view items) {
  for (bool has_pointers = true; items.size() >= sizeof(hw::RldItem) + (has_pointers ? sizeof(hw::RldPointers) : 0);) {
    if (has_pointers) items.remove_prefix(sizeof(hw::RldPointers));
    const auto item = from_bytes<hw::RldItem>(items);
    items.remove_prefix(sizeof item);
    if (!relocate(module, item)) return false;
    has_pointers = !(item.flags & hw::RldItem::same_pointers);
  }
  return true;
}

void note_symbols(Placement& module, std::string_view record) {
  if (static_cast<std::uint8_t>(record[0]) != hw::CesdRecord::id) return;
  for (std::size_t at = sizeof(hw::CesdRecord); at + sizeof(hw::CesdEntry) <= record.size();
       at += sizeof(hw::CesdEntry)) {
    const auto name = from_bytes<Name<8>>(record.substr(at));
    const auto entry = from_bytes<hw::CesdEntry>(record.substr(at));
    if (name.view() == hw::CesdEntry::variables) module.read_only_size = entry.address;
    if (entry.type == hw::CesdEntry::section && module.sections.size() < most_sections)
      module.sections.push_back({name, module.origin + entry.address, entry.length});
  }
}

Result<> read_module(Placement& module, DataSet& library, const MemberEntry& member, const Error& damaged) {
  BlockReader reader(library, ttr_of(member.ttr));
  for (;;) {
    auto block = reader.read();
    if (!block) return block.at_end() ? damaged : block.error();
    const std::string_view bytes = block->data;
    const auto record = from_bytes<hw::ControlRecord>(bytes);
    if (record.type & hw::ControlRecord::other_record_mask) {
      note_symbols(module, bytes);
      continue;
    }
    if (bytes.size() < sizeof record) return damaged;
    if ((record.type & hw::ControlRecord::rld) && !relocate_all(module, bytes.substr(sizeof record, record.rld_length)))
      return damaged;
    if (record.type & hw::ControlRecord::control) {
      auto text = reader.read();
      if (!text || !module.holds(record.text_address, text->data.size()) ||
          !module.region.store(module.origin + record.text_address, text->data))
        return damaged;
      module.text_size = std::max<std::uint32_t>(module.text_size, record.text_address + text->data.size());
    }
    if (record.type & hw::ControlRecord::end_of_module) return Done{};
  }
}

void keep_idle_modules(unsigned most) {
  unsigned idle = 0;
  residents.remove_if([&](const Resident& module) { return module.code.use_count() == 1 && ++idle > most; });
}

void make_resident(const Placement& module, unsigned library_id, std::uint32_t ttr) {
  constexpr std::uint32_t most_kept_apart = 4 * page_size;
  if (module.read_only_size < page_size || module.read_only_size > module.text_size ||
      module.text_size - module.read_only_size > most_kept_apart)
    return;
  const std::uint32_t pages = module.read_only_size / page_size;
  if (storage_is_short(pages)) return;
  auto code = module.region.share(pages);
  if (code->frames.size() != pages) return;
  const std::uint32_t shared = pages * page_size;
  if (auto rest = module.region.fetch(module.origin + shared, module.text_size - shared))
    residents.push_front({library_id, ttr, module.size, std::move(code), std::move(*rest)});
  keep_idle_modules(most_idle_modules);
}

std::uint8_t authorization_of(const MemberEntry& member) {
  using Data = hw::LoadModuleData;
  constexpr std::size_t alias_length = 11, ssi_length = 4;
  const auto flags = from_bytes<Data>(member.user_data()).flags;
  std::size_t at = Data::basic_length + member.alias * alias_length;
  if (flags & Data::has_ssi) at += at % 2 + ssi_length;
  return (flags & Data::has_authorization) && at + 1 < member.data_length ? member.data[at + 1] : 0;
}

Result<Module> load(Region& region, DataSet& library, const MemberEntry& member, const Placer& place) {
  using Data = hw::LoadModuleData;
  const auto refusal = [&](std::string_view why, std::uint32_t abend) {
    return Error{Cause::Invalid, join({library.name(), "(", member.name.view(), ") ", why}), abend};
  };
  const auto damaged = refusal("IS NOT A SOUND LOAD MODULE", not_loaded);
  const auto data = from_bytes<Data>(member.user_data());
  if (!library.attributes().is(recfm::undefined) || data.storage_size == 0) return damaged;
  if (!(data.attributes & Data::executable))
    return refusal("IS MARKED NOT EXECUTABLE, SINCE LINKING IT GAVE ERRORS", 0x70604);
  if (data.attributes & Data::overlay) return refusal("HAS OVERLAYS: LINK IT AGAIN HERE", not_loaded);
  const auto origin = place ? place(data.storage_size) : region.grow(data.storage_size);
  const Error too_large{Cause::NoSpace, join({"THERE IS NOT ENOUGH STORAGE FOR MODULE ", member.name.view()}),
                        not_loaded};
  if (!origin) return too_large;
  Module loaded{{member.name, library.name(), std::string_view(library.volume().serial), *origin, data.storage_size,
                 *origin + data.entry_point}};
  loaded.authorization = authorization_of(member);
  loaded.reentrant = data.attributes & Data::reentrant;
  loaded.reusable = data.attributes & Data::reusable;
  for (auto known = residents.begin(); !place && known != residents.end(); ++known) {
    if (known->library_id != library.id || known->ttr != member.ttr || known->size != data.storage_size) continue;
    residents.splice(residents.begin(), residents, known);
    region.map(known->code);
    if (!region.store(*origin + known->code->frames.size() * page_size, known->rest)) return too_large;
    loaded.compiled = true;
    return loaded;
  }
  Placement module{region, *origin, data.storage_size};
  TRY(read_module(module, library, member, damaged));
  if (library.pinned && !place) make_resident(module, library.id, member.ttr);
  loaded.compiled = module.read_only_size != 0;
  loaded.sections = std::move(module.sections);
  return loaded;
}

}  // namespace

void drop_idle_modules() { keep_idle_modules(0); }

Result<Module> load_module(Region& region, const std::vector<Use>& libraries, std::string_view name,
                           const Placer& place) {
  for (const auto& library : libraries) {
    auto member = find_member(*library, name);
    if (member) return load(region, *library, *member, place);
    if (member.error().cause != Cause::NotFound) return Error{member.error().cause, member.error().text, not_loaded};
  }
  return Error{Cause::NotFound, join({"MODULE ", name, " NOT FOUND"}), 0x80604};
}

}  // namespace os
