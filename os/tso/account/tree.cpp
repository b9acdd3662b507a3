#include "os/tso/account/tree.h"

#include <algorithm>

#include "os/services/administration.h"
#include "os/tso/messages.h"

namespace os::tso {
namespace {

bool takes_all(const Nodes& nodes, Level level) { return nodes.size() <= level || nodes[level] == "*"; }
std::string or_none(const std::string& value) { return value == "*" ? "" : value; }
std::string or_standard(const std::string& name) { return name == "*" ? std::string(standard_procedure) : name; }

// A password that the entry has keeps its salt, by which its branches are known to be alike.
Result<Secret> secret_for(const Account& account, const std::string& value) {
  for (const auto& known : account.passwords) {
    if (known.secret.matches(or_none(value))) return known.secret;
  }
  auto salt = make_salt();
  if (!salt) return salt.error();
  return Secret::of(or_none(value), *salt);
}

template <typename Item>
void append(std::vector<Item>& list, const std::vector<Item>& more) {
  for (const auto& item : more) list.push_back(item);
}

// The first of those with one key stays, and absorbs the others.
template <typename Item, typename Key, typename Absorb>
void join_alike(std::vector<Item>& items, Key key, Absorb absorb) {
  std::vector<Item> joined;
  for (auto& item : items) {
    const auto first = std::ranges::find(joined, key(item), key);
    first == joined.end() ? joined.push_back(std::move(item)) : absorb(*first, item);
  }
  items = std::move(joined);
}

void join_branches(Account& account) {
  join_alike(
      account.passwords, [](const Password& password) { return password.secret.digest; },
      [](Password& first, const Password& other) { append(first.accounts, other.accounts); });
  for (auto& password : account.passwords) {
    join_alike(
        password.accounts, [](const AccountNumber& number) { return number.number; },
        [](AccountNumber& first, const AccountNumber& other) { append(first.procedures, other.procedures); });
    for (auto& number : password.accounts) {
      join_alike(
          number.procedures, [](const LogonProcedure& procedure) { return procedure.name; },
          [](LogonProcedure&, const LogonProcedure&) {});
    }
  }
}

}  // namespace

Result<> check_node(std::size_t level, std::string_view value) {
  if (value == "*") return Done{};
  if (level == password_level) return check_new_password(value);
  if (level == number_level && (value.empty() || value.size() > 40 || value.find_first_of(" \t\"',;") != value.npos))
    return refusal("AN ACCOUNT NUMBER HAS 1 TO 40 CHARACTERS AND NO BLANK, COMMA, SEMICOLON OR QUOTATION MARK", {});
  if (level == number_level || is_simple_name(value)) return Done{};
  return refusal("A % HAS 1 TO % LETTERS, DIGITS OR @#$, AND NO DIGIT FIRST",
                 {level == user_level ? "USERID" : "PROCEDURE NAME", level == user_level ? "7" : "8"});
}

bool each_procedure(Account& account, const Nodes& nodes,
                    const std::function<void(Password&, AccountNumber&, LogonProcedure&)>& visit) {
  bool found = false;
  for (auto& password : account.passwords) {
    if (!takes_all(nodes, password_level) && !password.secret.matches(nodes[password_level])) continue;
    for (auto& number : password.accounts) {
      if (!takes_all(nodes, number_level) && number.number != nodes[number_level]) continue;
      for (auto& procedure : number.procedures) {
        if (!takes_all(nodes, procedure_level) && procedure.name != nodes[procedure_level]) continue;
        visit(password, number, procedure);
        found = true;
      }
    }
  }
  return found;
}

// Each new path becomes a branch of its own, and is then joined with the old ones.
Result<bool> add_below(Account& account, const Nodes& nodes, const std::vector<Nodes>& data,
                       const LogonProcedure& model) {
  const auto given = [&](Level level) -> const Nodes& { return data[level - nodes.size()]; };
  std::uint64_t paths = 1;
  for (const auto& list : data) paths *= list.size();
  if (paths > most_account_records) return refusal("THE ENTRY WOULD BE TOO LARGE", {});
  std::vector<LogonProcedure> procedures;
  for (const auto& name : given(procedure_level)) procedures.push_back({or_standard(name), model.unit, model.size});
  std::vector<AccountNumber> numbers;
  for (const auto& number : nodes.size() <= number_level ? given(number_level) : Nodes())
    numbers.push_back({or_none(number), procedures});
  std::vector<Password> branches;
  const void* last = nullptr;
  if (nodes.size() > password_level) {
    each_procedure(account, nodes, [&](Password& password, AccountNumber& number, LogonProcedure&) {
      const void* place = numbers.empty() ? static_cast<const void*>(&number) : &password;
      if (std::exchange(last, place) == place) return;
      branches.push_back({password.secret, numbers});
      if (numbers.empty()) branches.back().accounts.push_back({number.number, procedures});
    });
    if (branches.empty()) return false;
    append(account.passwords, branches);
  } else {
    for (const auto& password : given(password_level)) {
      auto secret = secret_for(account, password);
      if (!secret) return secret.error();
      account.passwords.push_back({*secret, numbers});
    }
  }
  join_branches(account);
  return true;
}

Result<bool> replace_node(Account& account, const Nodes& nodes, const std::string& value) {
  const auto level = nodes.size() - 1;
  auto secret = level == password_level ? secret_for(account, value) : Secret{};
  if (!secret) return secret.error();
  const bool found =
      each_procedure(account, nodes, [&](Password& password, AccountNumber& number, LogonProcedure& procedure) {
        if (level == password_level) password.secret = *secret;
        if (level == number_level) number.number = or_none(value);
        if (level == procedure_level) procedure.name = or_standard(value);
      });
  join_branches(account);
  return found;
}

bool remove_node(Account& account, const Nodes& nodes) {
  const bool found =
      each_procedure(account, nodes, [](Password&, AccountNumber&, LogonProcedure& procedure) { procedure.name = {}; });
  for (auto& password : account.passwords) {
    for (auto& number : password.accounts)
      std::erase_if(number.procedures, [](const LogonProcedure& procedure) { return procedure.name.empty(); });
    std::erase_if(password.accounts, [](const AccountNumber& number) { return number.procedures.empty(); });
  }
  std::erase_if(account.passwords, [](const Password& password) { return password.accounts.empty(); });
  return found;
}

}  // namespace os::tso
