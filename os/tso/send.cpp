// SEND and LISTBC.
#include "os/services/broadcast.h"
#include "os/tso/commands.h"

namespace os::tso {
namespace {

enum Group : std::uint8_t { receiver_group = 1, delivery_group, wait_group, mail_group, notice_group };

constexpr std::string_view not_sent = "IKJ55072I USER(S) %", saved = "HWS230I THE MESSAGE IS KEPT AS MAIL FOR %",
                           no_messages = "IKJ56951I NO BROADCAST MESSAGES";

constexpr Operand send_syntax[] = {
    positional("TEXT", form::quoted(longest_message), "Up to 115 characters. Your userid goes behind them."),
    keyword("USER", form::word(8).list(), "The users who get it; * is you.").in(receiver_group),
    keyword("OPERATOR", form::number(1, 16).or_none(),
            "The operator gets it. This is the default. The one console has every routing code.")
        .in(receiver_group),
    keyword("CN", form::number(0, 64), "The same: the one console stands for any.").in(receiver_group),
    keyword("NOW", "Only those get it who are logged on and take messages. This is the default.").in(delivery_group),
    keyword("LOGON", "The others get it as mail, at LOGON or from LISTBC.").in(delivery_group),
    keyword("SAVE", "All get it as mail.").in(delivery_group),
    keyword("WAIT", "Waits for a user who has 100 messages still to be shown.").in(wait_group),
    keyword("NOWAIT", "Such a user counts as not taking messages. This is the default.").in(wait_group)};

Result<ReturnCode> send(Session& session, const Operands& operands) {
  const auto& text = operands.text("TEXT");
  if (!operands.has("USER")) {
    warn_of_idle(session, operands, "LOGON SAVE WAIT", "THE OPERATOR GETS THE MESSAGE NOW");
    TRY(send_line({}, text));
    return 0U;
  }
  const auto delivery = operands.has("SAVE") ? Delivery::Save : operands.has("LOGON") ? Delivery::Logon : Delivery::Now;
  ReturnCode code = 0;
  for (const auto& given : operands.list("USER")) {
    const auto user = given.text == "*" ? session_info().user : Name<8>(given.text);
    auto sent = send_line({user, delivery, operands.has("WAIT")}, text);
    if (sent.failed_with(Cause::Attention)) return sent.error();
    if (sent && *sent == Delivered::Kept && delivery == Delivery::Logon) session.say(saved, {user.view()});
    if (sent) continue;
    sent.failed_with(Cause::InUse) ? session.say(not_sent, {sent.error().text}) : session.report(sent.error());
    code = failure;
  }
  return code;
}

constexpr Operand listbc_syntax[] = {
    keyword("MAIL", "Shows the messages that are kept for you, and deletes them. This is the default.").in(mail_group),
    keyword("NOMAIL", "They stay.").in(mail_group),
    keyword("NOTICES", "Shows the messages for everyone. This is the default.").in(notice_group),
    keyword("NONOTICES", "Does not.").in(notice_group)};

Result<ReturnCode> list_broadcast(Session& session, const Operands& operands) {
  auto notices = operands.has("NONOTICES") ? std::vector<KeptLine>() : list_notices();
  auto mail = operands.has("NOMAIL") ? std::vector<KeptLine>() : list_mail();
  TRY(notices);
  TRY(mail);
  if (notices->empty() && mail->empty()) session.tell(no_messages);
  for (const auto& notice : *notices) session.write_line(notice.text.view());
  for (const auto& [number, text] : *mail) {
    session.write_line(text.view());
    // After attention it may not have been shown.
    TRY(check_attention());
    if (auto deleted = delete_mail(number); !deleted && !deleted.failed_with(Cause::NotFound)) return deleted.error();
  }
  return 0U;
}

}  // namespace

const Command send_command{"SEND", "SE", "Sends a message to other users or to the operator.", send_syntax, send};
const Command listbc_command{"LISTBC", "LISTB", "Shows the notices and your mail.", listbc_syntax, list_broadcast};

}  // namespace os::tso
