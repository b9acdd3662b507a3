#include "os/transmit/commands/names.h"

#include <algorithm>

#include "os/services/transmissions.h"
#include "os/tso/scan.h"

namespace os::transmit {
namespace {

using tso::refusal;

constexpr std::size_t most_addressees = 100, most_lists = 100, most_lines = 5000, longest_name = 30;
constexpr std::string_view known_tags =
    "ADDR ALTCTL CC EPILOG LIST LOG LOGLST LOGNAME LOGSEL NAME NICK NODE NOLOG NOLOGLST NONOTIFY NOTIFY PROLOG USERID";

std::string tag_at(std::string_view line, std::size_t colon) {
  return upper_case(line.substr(colon + 1, line.find_first_of(". :", colon + 1) - colon - 1));
}

// A tag of the user's own follows a blank, and has a period. Any other colon is text.
std::size_t next_tag(std::string_view line, std::size_t from) {
  for (auto at = line.find(':', from); at != line.npos; at = line.find(':', at + 1)) {
    const auto tag = tag_at(line, at);
    if (!is_simple_name(tag)) continue;
    if (is_one_of(tag, known_tags)) return at;
    if ((at == 0 || line[at - 1] == ' ') && line.substr(at + 1 + tag.size()).starts_with('.')) return at;
  }
  return line.size();
}

std::string own_name(std::string_view rest) { return join({session_info().user.view(), ".", rest}); }

}  // namespace

Preferences Preferences::over(const Preferences& others) const {
  return {log ? log : others.log, notify ? notify : others.notify, log_list ? log_list : others.log_list,
          log_name.empty() ? others.log_name : log_name};
}

void Names::take_tag(std::string_view tag, std::string_view value, Entry* entry) {
  const auto word = upper_case(trimmed(value));
  auto& preferences = entry ? entry->preferences : preferences_;
  if (tag == "LOG" || tag == "NOLOG") preferences.log = tag == "LOG";
  if (tag == "NOTIFY" || tag == "NONOTIFY") preferences.notify = tag == "NOTIFY";
  if (tag == "LOGLST" || tag == "NOLOGLST") preferences.log_list = tag == "LOGLST";
  if (tag == "LOGNAME") preferences.log_name = word;
  if (!entry) {
    if (tag == "LOGSEL") log_selector_ = word;
    if (tag == "ALTCTL") alternates_.push_back(unquoted(word));
    if (tag == "PROLOG" || tag == "EPILOG")
      (tag == "PROLOG" ? prolog : epilog).emplace_back(without_trailing_blanks(value));
    return;
  }
  if (tag == "NICK") entry->nickname = word;
  if (tag == "NODE") entry->address.node = word;
  if (tag == "USERID") entry->address.user = word;
  if (tag == "NAME") entry->name = trimmed(value).substr(0, longest_name);
  if (tag != "LIST" && tag != "CC") return;
  for (auto& member : words(word, " ,")) entry->members.push_back(std::move(member));
}

// Of an alternate data set, only the nicknames count.
Result<> Names::read(std::string_view dsname, bool is_own) {
  const auto parts = words(dsname, "()");
  if (parts.empty() || !is_data_set_name(parts[0])) return refusal(":ALTCTL.% IS NOT A DATA SET NAME", {dsname});
  tso::OpenFile file;
  TRY(file.open(tso::data_set_named(parts[0], parts.size() > 1 ? parts[1] : ""), Access::Read));
  Entry* entry = nullptr;
  std::string tag;
  std::size_t count = 0;
  for (auto record = file.read(); !record.at_end(); record = file.read()) {
    TRY(record);
    if (++count > most_lines) return refusal("% HAS MORE THAN % LINES", {dsname, decimal(most_lines)});
    const auto text = tso::text_of(*record, file.attributes(), false);
    const std::string_view line = text;
    if (trimmed(line).starts_with('*')) continue;
    auto at = next_tag(line, 0);
    if (entry && (tag == "LIST" || tag == "CC")) take_tag(tag, line.substr(0, at), entry);
    while (at < line.size()) {
      tag = tag_at(line, at);
      const auto start = at + 1 + tag.size();
      at = next_tag(line, start);
      const auto value = line.substr(start, at - start);
      if (tag == "NICK") (entry = &entries_.emplace_back())->address.node = local_node;
      if (entry || is_own) take_tag(tag, value.substr(value.starts_with('.') ? 1 : 0), entry);
    }
  }
  return Done{};
}

Result<> Names::load() {
  const auto own = own_name("NAMES.TEXT");
  if (!find_entry(own)) return Done{};
  TRY(read(own, true));
  for (const auto& alternate : alternates_) TRY(read(alternate, false));
  return Done{};
}

// What a list says goes before what its members' entries say.
Result<> Names::expand(std::string_view name, const Addressee& list, std::vector<const Entry*>& seen,
                       std::vector<Addressee>& addressees) const {
  const auto parts = words(name, "./");
  const auto entry =
      std::find_if(entries_.begin(), entries_.end(), [&](const Entry& each) { return each.nickname == name; });
  Addressee one{{std::string(local_node), std::string(name)}};
  if (parts.size() == 2) one.address = {parts[0], parts[1]};
  if (entry != entries_.end()) one = static_cast<const Addressee&>(*entry);
  one.preferences = list.preferences.over(one.preferences);
  one.list = list.list;
  if (entry != entries_.end() && !entry->members.empty()) {
    if (!one.address.user.empty()) return refusal("NICKNAME % HAS BOTH :USERID AND A LIST", {name});
    if (std::count(seen.begin(), seen.end(), &*entry) != 0) return Done{};
    if (seen.size() == most_lists) return refusal("% HOLDS MORE THAN % LISTS", {one.list, decimal(most_lists)});
    seen.push_back(&*entry);
    if (one.list.empty()) one.list = name;
    for (const auto& member : entry->members) TRY(expand(member, one, seen, addressees));
    return Done{};
  }
  const auto& [node, user] = one.address;
  if (user.empty()) return refusal("NICKNAME % HAS NO :USERID AND NO :LIST", {name});
  if (node.empty() || node.size() > 8 || user.size() > 8 || user.find_first_of("./ ") != user.npos)
    return refusal("% IS NOT A VALID ADDRESSEE: NODE.USERID, A USERID OR A NICKNAME", {name});
  one.preferences = one.preferences.over(preferences_);
  for (const auto& earlier : addressees) {
    if (earlier.address == one.address) return Done{};
  }
  if (addressees.size() == most_addressees) return refusal("THERE ARE OVER % ADDRESSEES", {decimal(most_addressees)});
  addressees.push_back(std::move(one));
  return Done{};
}

Result<> Names::resolve(std::string_view name, std::vector<Addressee>& addressees) const {
  std::vector<const Entry*> seen;
  return expand(name, {}, seen, addressees);
}

Addressee Names::identify(const Address& address) const {
  const auto entry =
      std::find_if(entries_.begin(), entries_.end(), [&](const Entry& each) { return each.address == address; });
  auto found = entry == entries_.end() ? Addressee{address} : static_cast<const Addressee&>(*entry);
  found.preferences = found.preferences.over(preferences_);
  return found;
}

std::string Names::log_data_set(const Preferences& preferences) const {
  return own_name(join({log_selector_, ".", preferences.log_name.empty() ? "MISC" : preferences.log_name.c_str()}));
}

}  // namespace os::transmit
