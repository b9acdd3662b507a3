#include "os/operator/send.h"

#include <algorithm>
#include <span>

#include "os/jcl/parameters.h"
#include "os/nucleus/address_space.h"
#include "os/nucleus/console.h"
#include "os/nucleus/monitors.h"
#include "os/sessions/broadcast.h"

namespace os {
namespace {

struct Order {
  enum class To : std::uint8_t { All, Users, Console, Consoles, List, Delete };

  std::optional<To> to;
  std::optional<Delivery> delivery;
  std::vector<std::string> users;
};
using To = Order::To;

bool has_number(std::string_view item, std::string_view keyword, unsigned least, unsigned most) {
  const auto number = item.starts_with(keyword) ? parse_decimal(item.substr(keyword.size())) : std::nullopt;
  return number && *number >= least && *number <= most;
}

bool take(Order& order, std::string_view item) {
  const auto to = [&](To whom) { return !std::exchange(order.to, whom); };
  const auto when = [&](Delivery delivery) { return !std::exchange(order.delivery, delivery); };
  if (item == "NOW") return when(Delivery::Now);
  if (item == "LOGON") return when(Delivery::Logon);
  if (item == "SAVE") return when(Delivery::Save);
  if (item == "ALL") return to(To::All);
  if (item == "LIST") return to(To::List);
  if (item == "DELETE") return to(To::Delete);
  if (item == "BRDCST") return to(To::Consoles);
  if (has_number(item, "OPERATOR=", 1, 15) || has_number(item, "CN=", 0, 99)) return to(To::Console);
  if (!item.starts_with("USER=")) return false;
  order.users = words(item.substr(5), "(), ");
  return to(To::Users) && !order.users.empty();
}

Result<> list_notices(std::optional<std::uint32_t> wanted, const Reply& reply) {
  auto notices = kept_lines(everyone);
  if (!notices) return notices.error();
  if (notices->empty()) reply("IKJ56951I NO BROADCAST MESSAGES");
  for (const auto& [number, text] : *notices) {
    if (number == wanted.value_or(number)) reply(join({"  ", padded(decimal(number), 4), text.view()}));
  }
  return Done{};
}

Result<std::string> notice(std::uint32_t number) {
  auto notices = kept_lines(everyone);
  if (!notices) return notices.error();
  const auto found = std::ranges::find(*notices, number, &KeptLine::number);
  if (found == notices->end()) return Error{Cause::NotFound, "THERE IS NO NOTICE " + decimal(number)};
  return std::string(found->text.view());
}

Result<> send_to_all(const std::string& line, Delivery delivery, bool is_notice, const Reply& reply) {
  if (delivery != Delivery::Now && !is_notice) {
    auto number = keep_notice(line);
    if (!number) return number.error();
    reply(join({"HWS030I THE MESSAGE IS NOTICE ", decimal(*number)}));
  }
  if (delivery != Delivery::Save && !send_to_user({}, line) && delivery == Delivery::Now)
    reply("IKJ55072I USER(S) ALL NOT LOGGED ON OR NOT ACCEPTING MESSAGES");
  return Done{};
}

void send_to_each(const Order& order, const std::string& line, const Reply& reply) {
  for (const auto& user : order.users) {
    if (auto sent = deliver(user, the_console, line, order.delivery.value_or(Delivery::Now)); !sent)
      reply((sent.failed_with(Cause::InUse) ? "IKJ55072I USER(S) " : "HWS031E ") + sent.error().text);
  }
}

Result<> perform(std::string_view operands, std::string_view signature, const Reply& reply) {
  if (operands == "LIST") return list_notices({}, reply);
  const auto items = jcl::subparameters(operands);
  const auto number = parse_decimal(items[0]);
  const auto text = unquoted(items[0]);
  Order order;
  bool valid = number || (!text.empty() && text != items[0]);
  for (const auto& item : std::span(items).subspan(1)) valid = valid && take(order, trimmed(item));
  const auto to = order.to.value_or(To::All);
  const auto delivery = order.delivery.value_or(Delivery::Now);
  if (!valid || (to >= To::List && !number) || (to >= To::Console && delivery != Delivery::Now)) {
    reply("IEE309I SEND TAKES 'TEXT' OR A NOTICE'S NUMBER, ALL OR USER=(USERID,...), AND NOW, LOGON OR SAVE;");
    reply("  OR THAT TEXT AND BRDCST, OPERATOR=N OR CN=N; OR A NUMBER AND LIST OR DELETE; OR LIST");
    return Done{};
  }
  if (text.size() > longest_message) return Error{Cause::Invalid, "A MESSAGE HAS AT MOST 115 CHARACTERS"};
  auto line = number ? notice(*number) : join({printable(text), " ", signature});
  if (!line) return line.error();
  if (to == To::List) return list_notices(number, reply);
  if (to == To::Delete) return drop_line(everyone, *number);
  if (to == To::All) return send_to_all(*line, delivery, number.has_value(), reply);
  if (to == To::Users) send_to_each(order, *line, reply);
  if (to != To::Users) tell_operator("+" + *line);
  if (to == To::Consoles) tell_monitors(Topic::Messages, {*line});
  return Done{};
}

}  // namespace

void send_message(std::string_view operands, std::string_view signature, const Reply& reply) {
  if (auto done = perform(operands, signature, reply); !done) reply("HWS031E " + done.error().text);
}

}  // namespace os
