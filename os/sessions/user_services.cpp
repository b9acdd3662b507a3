// The services of SVC 240 for SEND, LISTBC and ACCOUNT.
#include <algorithm>

#include "os/data/catalog.h"
#include "os/data/protection.h"
#include "os/jobs/transmissions.h"
#include "os/jobs/variables.h"
#include "os/nucleus/clock.h"
#include "os/nucleus/console.h"
#include "os/nucleus/guess_limit.h"
#include "os/nucleus/service_call.h"
#include "os/services/administration.h"
#include "os/sessions/accounts.h"
#include "os/sessions/broadcast.h"

namespace os {
namespace {

bool takes_messages(std::string_view user) {
  return std::ranges::any_of(address_spaces(), [&](const AddressSpace* space) {
    return space->terminal && space->user == user && space->profile.intercom;
  });
}

Answer send(const Request& request) {
  auto& space = request.space;
  const auto wanted = request.as<SendRequest>();
  const auto user = wanted.user.view(), text = request.after<SendRequest>();
  if (space.user.empty()) return Error{Cause::NotAuthorized, "A JOB WITH NO AUTHORITY CANNOT SEND MESSAGES"};
  if (text.size() > longest_message || wanted.delivery > Delivery::Save)
    return Error{Cause::Invalid, "THE MESSAGE IS INVALID"};
  const auto line = join({printable(text), " ", space.user});
  if (user.empty()) {
    // The sign keeps it from passing for the system's, and the wait keeps the queue short.
    tell_operator("+" + line);
    drain_console();
    return answer<Delivered>(Delivered::Shown);
  }
  while (wanted.wait && wanted.delivery != Delivery::Save && user != space.user && takes_messages(user)) {
    if (send_to_user(user, line)) return answer<Delivered>(Delivered::Shown);
    if (space.is_interrupted()) return attention();
    sleep_until(store_clock() + 100 * clock_millisecond);
  }
  return answer(deliver(user, space.user, line, wanted.delivery));
}

Answer notices(const Request&) { return answer(kept_lines(everyone)); }
Answer mail(const Request& request) { return answer(kept_lines(request.space.user)); }
Answer drop_mail(const Request& request) { return answer(drop_line(request.space.user, request.number)); }

template <Answer (*Operation)(const Request&)>
Answer with_authority(const Request& request) {
  if (!request.space.authority.account) return Error{Cause::NotAuthorized, "NOT AUTHORIZED TO USE ACCOUNT"};
  return Operation(request);
}

Answer new_userid(const Request& request) {
  const auto user = request.data;
  if (!is_simple_name(user) || user.size() > 7)
    return Error{Cause::Invalid, "A USERID HAS 1 TO 7 LETTERS, DIGITS OR @#$, AND NO DIGIT FIRST"};
  if (user.starts_with("SYS") && parse_decimal(user.substr(3)))
    return Error{Cause::Invalid, join({"THE PREFIX ", user, " IS THE SYSTEM'S"})};
  std::string foreign;
  scan_catalog(user, {}, [&](const CatalogEntry& entry) {
    if (entry.owner.view() != user && user != owner_id) foreign = entry.dsname.view();
    return foreign.empty();
  });
  if (foreign.empty() || request.space.user == owner_id) return std::string();
  return Error{Cause::Exists, join({user, " WOULD GAIN ", foreign, "; RENAME THAT, OR ALTER ITS OWNER TO ", user})};
}

// The owner keeps his sessions and his authority whatever becomes of his entry.
Answer logged_off(const Request& request) {
  for (const auto* space : address_spaces()) {
    if (space->terminal && space->user == request.data && space->user != owner_id)
      return Error{Cause::InUse, join({"USERID ", space->user, " IS IN USE"})};
  }
  return std::string();
}

Answer forget(const Request& request) {
  const auto [user, new_user] = request.as<Renaming>();
  if (!is_simple_name(user.view()) || user == new_user || !(new_user.empty() || is_simple_name(new_user.view())))
    return Error{Cause::Invalid, "INVALID USERID"};
  for (const auto& permit : all_permits()) {
    if (permit.user != user) continue;
    TRY(delete_permit(permit.dsname, user));
    if (!new_user.empty()) TRY(store_permit({permit.dsname, new_user, permit.right, permit.must_keep}));
  }
  TRY(save_profile(user.view(), {}));
  TRY(move_transmissions(user, new_user));
  TRY(move_variables(user, new_user));
  return answer(move_mail(user.view(), new_user.view()));
}

Answer reset(const Request&) { return answer(empty_broadcast()); }
Answer salt(const Request&) { return new_salt(); }

constexpr ServiceEntry services[] = {{Call::SendLine, send},
                                     {Call::ListNotices, notices},
                                     {Call::ListMail, mail},
                                     {Call::DeleteMail, drop_mail},
                                     {Call::CheckNewUserid, with_authority<new_userid>},
                                     {Call::CheckLoggedOff, with_authority<logged_off>},
                                     {Call::ForgetUser, with_authority<forget>},
                                     {Call::ResetBroadcast, with_authority<reset>},
                                     {Call::MakeSalt, with_authority<salt>}};

}  // namespace

std::span<const ServiceEntry> user_services() { return services; }

}  // namespace os
