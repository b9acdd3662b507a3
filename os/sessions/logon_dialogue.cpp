#include "os/sessions/logon_dialogue.h"

#include <algorithm>

#include "os/nucleus/address_space.h"
#include "os/sessions/accounts.h"
#include "os/tso/logon_syntax.h"
#include "os/tso/operands.h"

namespace os {
namespace {

constexpr unsigned most_tries = 5;

Error refused(std::string text) { return {Cause::NotAuthorized, std::move(text)}; }
Error unknown_user(std::string_view user) {
  return refused(join({"IKJ56420I USERID ", user, " NOT AUTHORIZED TO USE TSO"}));
}

void take_procedure(Logon& logon, const Account& account, const AccountNumber& number,
                    const LogonProcedure& procedure) {
  logon.authority = account.authority;
  logon.procedure = procedure.name;
  logon.standing = {std::string_view(number.number), std::string_view(procedure.unit),
                    std::string_view(account.destination), account.user_data,
                    procedure.size != 0 ? procedure.size : account.most_size};
}

class Dialogue final : tso::Session {
 public:
  Dialogue(Terminal& terminal, const PrePrompt& given) : terminal_(terminal), given_(given) {}

  Result<Logon> run() {
    auto rest = take_identity(given_.operands);
    if (logon_.user.empty()) {
      auto answer = ask("IKJ56700A ENTER USERID -");
      if (!answer) return answer.error();
      rest += " " + take_identity(*answer);
      terminal_.clear();
    }
    // What was typed for a userid may have been a password.
    if (!is_simple_name(logon_.user)) return refused("IKJ56710I INVALID USERID");
    if (given_.no_uads) return without_account(rest);
    const auto account = find_account(logon_.user);
    if (!account) return unknown_user(logon_.user);
    auto password = identify(*account);
    if (!password) return password.error();
    auto operands = tso::parse_operands(tso::logon_syntax, rest, *this);
    if (!operands) return operands.error();
    take_options(*operands);
    if (!logon_.reconnect) TRY(choose(*account, **password, *operands));
    return logon_;
  }

 private:
  void write_line(std::string_view line) override { terminal_.write(line); }
  void tell(std::string_view message) override { terminal_.write(message.substr(0, message.find('\n'))); }
  Result<std::string> ask(std::string_view message) override {
    if (given_.no_prompt) return refused("IKJ56425I LOGON REJECTED, THE INSTALLATION'S EXIT GAVE TOO LITTLE");
    tell(message);
    auto answer = terminal_.read(shutting_down);
    return answer && trimmed(*answer).empty() ? end_of_data() : answer;
  }

  // Returns the other operands. A password may have any character that the parser would take for syntax.
  std::string take_identity(std::string_view line) {
    const auto capitals = upper_case(trimmed(line));
    const auto operands = std::string_view(capitals).substr(capitals.starts_with("LOGON ") ? sizeof "LOGON" : 0);
    if (const auto fields = tso::tss_logon_fields(operands)) {
      logon_.user = fields->front();
      password_ = fields->back();
      return (*fields)[1].empty() ? "PROC(TSS)" : join({"PROC(TSS) ACCT(", (*fields)[1], ")"});
    }
    auto items = words(capitals, " ,");
    if (!items.empty() && items.front() == "LOGON") items.erase(items.begin());
    std::string rest;
    for (const auto& item : items) {
      const auto slash = std::min(item.find('/'), item.size());
      if (!logon_.user.empty() || item.find('(') < slash) {
        rest += item + " ";
      } else {
        logon_.user = item.substr(0, slash);
        password_ = item.substr(std::min(slash + 1, item.size()));
      }
    }
    return rest;
  }

  void take_options(const tso::Operands& operands) {
    logon_.reconnect = operands.has("RECONNECT");
    logon_.mail = !operands.has("NOMAIL");
    logon_.notices = !operands.has("NONOTICES");
  }

  Result<Logon> without_account(std::string_view rest) {
    auto operands = tso::parse_operands(tso::logon_syntax, rest, *this);
    if (!operands) return operands.error();
    logon_.procedure = operands->has("PROC") ? operands->text("PROC") : standard_procedure;
    logon_.standing.account = std::string_view(operands->text("ACCT"));
    logon_.standing.size = operands->number("SIZE");
    take_options(*operands);
    return logon_;
  }

  Result<const Password*> identify(const Account& account) {
    const bool needs_none =
        std::ranges::any_of(account.passwords, [](const Password& known) { return known.secret.is_none(); });
    if (password_.empty() && !needs_none && !given_.no_prompt) {
      tell(join({"IKJ56714A ENTER CURRENT PASSWORD FOR ", logon_.user, " -"}));
      auto typed = terminal_.read_hidden(shutting_down);
      if (!typed) return typed.error();
      password_ = *typed;
    }
    // It may be OLD/NEW, unless the slash is part of it.
    const auto slash = password_.find('/');
    const bool changes = slash != password_.npos && std::ranges::none_of(account.passwords, [&](const Password& known) {
                           return known.secret.matches(password_);
                         });
    const Password* matched =
        match_password(logon_.user, account, password_.substr(0, changes ? slash : password_.npos));
    if (!matched) return refused("IKJ56421I PASSWORD NOT AUTHORIZED FOR USERID");
    if (!changes) return matched;
    auto changed = change_password(logon_.user, matched - account.passwords.data(), password_.substr(slash + 1));
    if (!changed) return refused("IKJ56415I THE PASSWORD IS NOT CHANGED: " + changed.error().text);
    tell("HWS015I THE PASSWORD IS CHANGED");
    return matched;
  }

  // Asks if there are several and none was named, or if the one named is not among them.
  template <typename Item>
  Result<const Item*> pick(const std::vector<Item>& items, std::string Item::*key, std::string wanted,
                           std::string_view what, std::string_view id) {
    if (wanted.empty() && items.size() == 1) return &items.front();
    for (unsigned tries = 0;; ++tries) {
      if (const auto found = std::ranges::find(items, wanted, key); found != items.end()) return &*found;
      const auto complaint = join({id, " ", what, " ", wanted, " NOT AUTHORIZED FOR USERID"});
      if (items.empty() || tries == most_tries) return refused(complaint);
      if (!wanted.empty()) tell(complaint);
      auto answer = ask(join({"IKJ56700A ENTER ", what, " -"}));
      if (!answer) return answer.error();
      wanted = upper_case(trimmed(*answer));
    }
  }

  Result<> choose(const Account& account, const Password& password, const tso::Operands& operands) {
    auto number =
        pick(password.accounts, &AccountNumber::number,
             password.accounts.size() == 1 && password.accounts.front().number.empty() ? "" : operands.text("ACCT"),
             "ACCOUNT NUMBER", "IKJ56422I");
    if (!number) return number.error();
    const LogonProcedure any{operands.text("PROC")};
    auto procedure = logon_.user == owner_id && operands.has("PROC")
                         ? &any
                         : pick((*number)->procedures, &LogonProcedure::name, any.name, "PROCEDURE NAME", "IKJ56423I");
    if (!procedure) return procedure.error();
    take_procedure(logon_, account, **number, **procedure);
    if (operands.has("ACCT")) logon_.standing.account = std::string_view(operands.text("ACCT"));
    logon_.standing.size = operands.number("SIZE", logon_.standing.size);
    if (account.most_size != 0 && logon_.standing.size > account.most_size)
      return refused(join({"IKJ56424I SIZE EXCEEDS YOUR LIMIT OF ", decimal(account.most_size), "K"}));
    if (!operands.has("PERFORM")) return Done{};
    if (std::ranges::count(account.performance_groups, operands.number("PERFORM")) == 0)
      return refused("IKJ56426I PERFORMANCE GROUP NOT AUTHORIZED FOR USERID");
    say(tso::message::no_effect, {"PERFORM", "ALL SESSIONS ARE SERVED ALIKE"});
    return Done{};
  }

  Terminal& terminal_;
  const PrePrompt& given_;
  Logon logon_;
  std::string password_;
};

}  // namespace

Result<Logon> ask_for_logon(Terminal& terminal, std::string_view line, PrePromptRequest request) {
  auto given = pre_prompt(terminal, line, request);
  if (!given) return given.error();
  if (request.occasion != PrePromptRequest::Occasion::First && !given->no_prompt) return end_of_data();
  auto logon = Dialogue(terminal, *given).run();
  if (logon) given->apply_to(*logon);
  return logon;
}

Result<Logon> trusted_logon(std::string_view user, std::string_view procedure) {
  Logon logon{std::string(user), std::string(standard_procedure)};
  logon.trusted = true;
  const auto account = user == owner_id ? Account{owners_authority} : find_account(user);
  if (!account) return unknown_user(user);
  logon.authority = account->authority;
  for (const auto& password : account->passwords) {
    for (const auto& number : password.accounts) {
      for (const auto& known : number.procedures) {
        if (!procedure.empty() && known.name != procedure) continue;
        take_procedure(logon, *account, number, known);
        return logon;
      }
    }
  }
  if (!procedure.empty()) logon.procedure = procedure;
  return logon;
}

}  // namespace os
