#include "os/tso/account/uads.h"

namespace os::tso {

Result<> Uads::open(std::string_view ddname) {
  ddname_ = ddname;
  if (ddname == "SYSUADS" && !allocation_of(ddname)) {
    TRY(held_.hold(data_set_named("SYS1.UADS")));
    ddname_ = held_.ddname();
  }
  const auto allocation = allocation_of(ddname_);
  if (!allocation || allocation->medium != Medium::DataSet)
    return refusal("FILE % MUST BE ALLOCATED TO A LIBRARY", {ddname});
  place_ = {allocation->dsname.view(), allocation->volume.view()};
  return Done{};
}

Result<std::vector<std::string>> Uads::users() const {
  auto members = list_members(place_);
  if (!members) return members.error();
  std::vector<std::string> names;
  for (const auto& member : *members) names.emplace_back(member.name.view());
  return names;
}

Result<Account> Uads::read(std::string_view user) const {
  OpenFile file;
  if (auto opened = file.open(ddname_, Access::Read, user); !opened)
    return opened.failed_with(Cause::NotFound) ? refusal("THERE IS NO USER %", {user}) : opened.error();
  std::string text;
  for (std::size_t count = 0; count < most_account_records; ++count) {
    auto record = file.read();
    if (record.at_end()) break;
    if (!record) return record.error();
    text.append(without_trailing_blanks(*record)) += ' ';
  }
  if (auto account = parse_account(text)) return std::move(*account);
  return refusal("%(%) IS NOT AN ACCOUNT IN THIS SYSTEM'S FORMAT", {place_.dsname.view(), user});
}

Result<> Uads::write(std::string_view user, const Account& account) const {
  const auto records = account_records(account);
  if (records.size() > most_account_records) return refusal("THE ENTRY OF % WOULD BE TOO LARGE", {user});
  OpenFile file;
  TRY(file.open(ddname_, Access::Write, user, {Organization::Partitioned, recfm::fixed | recfm::blocked, 80, 800}));
  for (const auto& record : records) TRY(file.write(record));
  return file.close();
}

}  // namespace os::tso
