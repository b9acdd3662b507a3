// SVC 99: dynamic allocation.
#include <algorithm>

#include "os/access/access.h"
#include "os/access/services.h"
#include "os/access/text_units.h"
#include "os/data/catalog.h"
#include "os/data/maintenance.h"
#include "os/data/units.h"
#include "os/nucleus/storage.h"

namespace os::mvs {
namespace dynalloc {
namespace {

using Entry = Allocations::Entry;

struct RequestBlock {
  std::uint8_t length, verb;
  std::uint16_t flags, error, information;
  std::uint32_t units, unused, authorized_flags;
};
static_assert(sizeof(RequestBlock) == 20);

enum Reason : std::uint16_t {
  NoStorage = 0x0204,
  DataSetInUse = 0x0210,
  NoUnitFree = 0x0214,
  VolumeNotMounted = 0x0218,
  UnknownUnit = 0x021C,
  DeleteOfShared = 0x0358,
  BadParameter = 0x035C,
  BadKey = 0x0360,
  LibraryDdname = 0x0364,
  NeedsAuthority = 0x0368,
  BadList = 0x036C,
  BadNumber = 0x0374,
  DuplicateKey = 0x0378,
  BadLength = 0x037C,
  ExclusiveKeys = 0x0380,
  InclusiveKeyMissing = 0x0384,
  KeyMissing = 0x0388,
  DuplicateDdname = 0x038C,
  DdnameInUse = 0x0410,
  IsOpen = 0x0420,
  DeconcatenationClashes = 0x0424,
  NoSuchDdname = 0x0438,
  NoSuchDataSet = 0x0440,
  NoSuchEntry = 0x0444,
  ExistsAlready = 0x0448,
  TooManyAllocations = 0x0450,
  NoModelDdname = 0x0454,
  NoModelDataSet = 0x0458,
  NotCataloged = 0x1708,
  DuplicateOnVolume = 0x4704,
  NoSpaceOnVolume = 0x4714,
  NotPermitted = 0x47AC,
  NotOnVolume = 0x6708
};

// Zero for success.
struct Outcome {
  explicit operator bool() const { return error != 0; }

  std::uint16_t error = 0, information = 0;
};

bool is_library_ddname(std::string_view ddname) {
  return ddname == "STEPLIB" || ddname == "JOBLIB" || ddname == "STEPCAT" || ddname == "JOBCAT";
}

class Request {
 public:
  explicit Request(Caller& caller) : caller_(caller), allocations_(caller.space.allocations) {}

  Outcome perform(const RequestBlock& block) {
    if (block.length != sizeof block || block.verb < Allocate || block.verb > Inform) return {BadList};
    if (block.authorized_flags != 0) return {NeedsAuthority};
    const auto verb = static_cast<Verb>(block.verb);
    if (auto bad = read_units(block.units, rules_for(verb))) return bad;
    switch (verb) {
      case Allocate:
        return allocate();
      case Unallocate:
        return unallocate();
      case Concatenate:
        return concatenate();
      case Deconcatenate:
        return deconcatenate();
      case UseDdname:
        return use_ddname();
      case Inform:
        return inform();
      case RemoveInUse:
        break;  // No allocation is ever marked so.
    }
    return {};
  }

 private:
  Outcome read_units(std::uint32_t pointers, std::span<const Rule> rules) {
    constexpr unsigned most_pointers = 1000;
    for (unsigned index = 0; index < most_pointers; ++index) {
      const auto pointer = caller_.load(pointers + index * sizeof pointers);
      if (caller_.failed()) break;
      if (auto bad = (pointer & address_mask) == 0 ? Outcome{} : read_unit(pointer & address_mask, rules)) return bad;
      if ((pointer & last_in_list) && !caller_.failed()) return {};
    }
    return {BadList};
  }

  Outcome read_unit(std::uint32_t address, std::span<const Rule> rules) {
    Unit unit{address, halfword(address), halfword(address + 2), {}};
    const std::uint16_t key = unit.key;
    if (key == 0) return {};
    const auto rule = std::ranges::find(rules, key, &Rule::key);
    if (rule == rules.end()) return {BadKey, key};
    if (find(key)) return {DuplicateKey, key};
    const unsigned usual = rule->longest != 0;
    if (rule->several ? unit.count < 2 || unit.count > 255
                      : unit.count != usual && !(rule->optional && unit.count == 0))
      return {BadNumber, key};
    if (unit.count != 0) {
      const unsigned length = halfword(address + 4);
      if (length == 0 || length > rule->longest) return {BadLength, key};
      unit.value = caller_.fetch(address + 6, length);
    }
    units_.push_back(std::move(unit));
    return {};
  }

  std::uint16_t halfword(std::uint32_t address) { return caller_.load<std::uint16_t>(address); }

  const Unit* find(std::uint16_t key) const {
    const auto found = std::ranges::find(units_, key, &Unit::key);
    return found == units_.end() ? nullptr : &*found;
  }

  void give(std::uint16_t key, std::string_view value) {
    const Unit* unit = find(key);
    if (!unit) return;
    value = value.substr(0, unit->value.size());
    caller_.store(unit->address + 4, join({bytes_of(static_cast<std::uint16_t>(value.size())), value}));
  }

  std::string organization_of(const Entry& entry) {
    const auto& request = entry.request;
    auto organization =
        request.medium == Medium::DataSet && !entry.tape ? request.attributes.organization : Organization::Sequential;
    if (request.medium == Medium::DataSet && !entry.tape) {
      auto data_set = Maintenance(allocations_).look_at({request.dsname.view(), request.volume.view()});
      if (data_set) organization = (*data_set)->attributes().organization;
    }
    return {static_cast<char>(organization), 0};
  }

  Outcome check_combination() const {
    constexpr std::uint8_t exclusive[][2] = {{Tracks, Cylinders},  {Tracks, BlockLength}, {Cylinders, BlockLength},
                                             {Sysout, StatusKey},  {Sysout, Normal},      {Sysout, Abnormal},
                                             {Expires, Retention}, {Volume, VolumeLike},  {LikeDataSet, LikeDdname}};
    for (auto [one, other] : exclusive) {
      if (find(one) && find(other)) return {ExclusiveKeys, other};
    }
    if (find(Member) && !find(Dsname)) return {InclusiveKeyMissing, Member};
    if (find(Primary) && !find(Tracks) && !find(Cylinders) && !find(BlockLength)) return {InclusiveKeyMissing, Primary};
    return {};
  }

  Outcome borrow(Allocation& request) {
    Attributes like;
    if (const Unit* unit = find(LikeDdname)) {
      const Entry* entry = allocations_.find(unit->text());
      if (!entry) return {NoModelDdname};
      like = entry->request.attributes;
    } else if ((unit = find(LikeDataSet))) {
      auto model = Maintenance(allocations_).look_at(unit->text());
      if (!model) return {NoModelDataSet};
      like = (*model)->attributes();
      like.organization = Organization::Unknown;
    }
    request.attributes = merged(request.attributes, like);
    if (const Unit* unit = find(VolumeLike)) {
      const CatalogEntry* entry = catalog_entry(true_name(unit->text()));
      if (!entry) return {NoModelDataSet};
      request.volume = entry->volume;
    }
    return {};
  }

  Outcome refusal(const Allocation& request, const Error& error) const {
    const bool cataloged = catalog_entry(request.dsname.view());
    switch (error.cause) {
      case Cause::InUse:
        return {DataSetInUse};
      case Cause::Exists:
        return {cataloged && request.volume.empty() ? ExistsAlready : DuplicateOnVolume};
      case Cause::NotFound:
        return cataloged || !request.volume.empty() ? Outcome{NotOnVolume} : Outcome{NotCataloged, 2};
      case Cause::NotAuthorized:
        return {NotPermitted};
      case Cause::NoSpace:
        return {allocations_.is_full() ? TooManyAllocations : NoSpaceOnVolume};
      case Cause::Device:
        return {is_tape_unit(request.unit.view()) ? NoUnitFree : VolumeNotMounted};
      default:
        return volumes_for(request.unit.view(), {}).failed_with(Cause::Invalid) ? Outcome{UnknownUnit}
                                                                                : Outcome{BadParameter};
    }
  }

  Outcome allocate() {
    if (auto bad = check_combination()) return bad;
    Allocation request;
    for (const auto& unit : units_) {
      if (!apply(unit, request)) return {BadParameter, unit.key};
    }
    if (const Unit* password = find(DataSetPassword);
        password && allocations_.offer_password(true_name(request.dsname.view()), password->text())
                        .failed_with(Cause::NotAuthorized))
      return {NotPermitted, DataSetPassword};
    if (auto bad = borrow(request)) return bad;
    if (is_library_ddname(request.ddname.view())) return {LibraryDdname, Ddname};
    if (!request.ddname.empty() && allocations_.has(request.ddname.view())) return {DdnameInUse};
    if (storage_is_short()) return {NoStorage};
    // In a job, TERM is passed over for what else the request says.
    if (request.medium == Medium::Terminal && !caller_.space.terminal)
      request.medium = find(Sysout) ? Medium::Sysout : Medium::Dummy;
    if (find(Dummy)) request.medium = Medium::Dummy;
    if (!find(StatusKey) && !find(Primary) && catalog_entry(request.dsname.view())) request.status = Status::Old;
    auto ddname = allocations_.allocate(request);
    if (!ddname) return refusal(request, ddname.error());
    const Entry entry = *allocations_.find(ddname->view());
    give(ReturnDdname, ddname->view());
    give(ReturnDsname, entry.request.dsname.view());
    give(ReturnVolume, entry.request.volume.view());
    if (find(ReturnDsorg)) give(ReturnDsorg, organization_of(entry));
    return {};
  }

  // All the entries that the request names, by a ddname, a data set or both.
  Outcome select(std::vector<const Entry*>& found) const {
    const Unit *ddname = find(Ddname), *dsname = find(Dsname), *member = dsname ? find(Member) : nullptr;
    if (!ddname && !dsname) return {KeyMissing};
    for (const auto& entry : allocations_.entries()) {
      const auto& request = entry.request;
      if ((!ddname || request.ddname.view() == ddname->text()) &&
          (!dsname || request.dsname.view() == dsname->text()) && (!member || request.member.view() == member->text()))
        found.push_back(&entry);
    }
    if (!found.empty()) return {};
    return {ddname && !allocations_.has(ddname->text()) ? NoSuchDdname : NoSuchDataSet};
  }

  Outcome unallocate() {
    constexpr std::uint16_t disposition_failed = 0x0031;
    Allocation changes;
    const Unit* wanted = find(OtherDisposition);
    if (wanted && !set_disposition(changes.normal, *wanted)) return {BadParameter, wanted->key};
    for (const auto& unit : units_) {
      if (!apply_to_sysout(unit, changes)) return {BadParameter, unit.key};
    }
    if (find(NotHeld)) changes.hold = Hold::No;
    std::vector<const Entry*> found;
    if (auto bad = select(found)) return bad;
    std::vector<Name<8>> ddnames;
    for (const Entry* entry : found) {
      const auto& request = entry->request;
      if (is_library_ddname(request.ddname.view())) return {LibraryDdname, Ddname};
      if (entry->in_use.use_count() > 1) return {IsOpen};
      if (changes.normal == Disposition::Delete && request.status == Status::Shared) return {DeleteOfShared};
      if (ddnames.empty() || ddnames.back() != request.ddname) ddnames.push_back(request.ddname);
    }
    if (find(OnlyInUseMark)) return {};
    Outcome outcome;
    for (const auto& ddname : ddnames) {
      // By its ddname, only the first of a concatenation that was not made for good is freed.
      if (find(Ddname) && !allocations_.deconcatenate(ddname)) return {DeconcatenationClashes};
      const auto freed = allocations_.unallocate(ddname.view(), changes.normal, changes.sysout_class, changes.hold);
      if (!freed && allocations_.has(ddname.view())) return {freed.failed_with(Cause::InUse) ? IsOpen : NotPermitted};
      if (!freed) outcome.information = disposition_failed;
    }
    return outcome;
  }

  Outcome concatenate() {
    const Unit* unit = find(Ddname);
    if (!unit) return {KeyMissing};
    std::vector<Name<8>> ddnames;
    for (std::uint32_t at = unit->address + 4; ddnames.size() < unit->count;) {
      const unsigned length = halfword(at);
      if (length == 0 || length > sizeof(Name<8>)) return {BadLength, Ddname};
      const Name<8> ddname(caller_.fetch(at + 2, length));
      const Entry* entry = allocations_.find(ddname.view());
      if (std::ranges::count(ddnames, ddname) != 0) return {DuplicateDdname};
      if (!entry) return {NoSuchDdname};
      if (is_library_ddname(ddname.view())) return {LibraryDdname, Ddname};
      if (entry->in_use.use_count() > 1) return {IsOpen};
      if (entry->request.medium == Medium::Sysout || entry->request.medium == Medium::AttributeList)
        return {BadParameter, Ddname};
      ddnames.push_back(ddname);
      at += 2 + length;
    }
    for (unsigned index = 1; index < ddnames.size(); ++index)
      allocations_.concatenate(ddnames[0], ddnames[index], find(ForGood));
    return {};
  }

  Outcome deconcatenate() {
    std::vector<const Entry*> found;
    if (auto bad = select(found)) return bad;
    const auto parted = allocations_.deconcatenate(Name<8>(found.front()->request.ddname));
    return parted ? Outcome{} : Outcome{parted.failed_with(Cause::InUse) ? IsOpen : DeconcatenationClashes};
  }

  Outcome use_ddname() {
    const Unit* unit = find(Ddname);
    const Entry* entry = unit ? allocations_.find(unit->text()) : nullptr;
    if (!entry) return {unit ? NoSuchDdname : KeyMissing};
    give(ReturnDummy, std::string(1, entry->request.medium == Medium::Dummy ? '\x80' : 0));
    return {};
  }

  Outcome inform() {
    constexpr char types[] = {0, 0x10, 0x40, '\x80', 0x20, '\x80'};  // By Medium.
    constexpr char in_use_and_permanent = 0x60;
    const auto& entries = allocations_.entries();
    std::vector<const Entry*> found;
    if (const Unit* relative = find(EntryNumber)) {
      if (find(Ddname) || find(Dsname)) return {ExclusiveKeys, EntryNumber};
      if (relative->number() - 1 >= entries.size()) return {NoSuchEntry};
      found.push_back(&entries[relative->number() - 1]);
    } else if (auto bad = select(found)) {
      return bad;
    }
    const auto& request = found.front()->request;
    give(TellDdname, request.concatenate ? "" : request.ddname.view());
    give(TellDsname, request.dsname.view());
    give(TellMember, request.member.view());
    give(TellStatus, value_for(request.status));
    give(TellNormal, value_for(request.normal));
    give(TellAbnormal, value_for(request.abnormal));
    if (find(TellDsorg)) give(TellDsorg, organization_of(*found.front()));
    give(TellExcess, bytes_of(std::uint16_t{0}));
    give(TellAttributes, bytes_of(in_use_and_permanent));
    give(TellIfLast, std::string(1, found.front() == &entries.back() ? '\x80' : 0));
    give(TellType, bytes_of(types[static_cast<unsigned>(request.medium)]));
    return {};
  }

  Caller& caller_;
  Allocations& allocations_;
  std::vector<Unit> units_;
};

}  // namespace
}  // namespace dynalloc

void dynalloc_svc(Caller& caller) {
  using namespace dynalloc;
  const std::uint32_t address = caller.load(caller.gpr(1));
  const auto block = caller.load<RequestBlock>(address);
  const auto outcome = Request(caller).perform(block);
  caller.store(address + offsetof(RequestBlock, error), bytes_of(outcome));
  caller.gpr(15) = !outcome ? 0 : outcome.error >> 8 == 3 ? 12 : 4;
  if (block.verb < RemoveInUse) refresh_tiot(caller);
}

}  // namespace os::mvs
