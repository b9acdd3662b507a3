// The services of SVC 240 for permits, passwords and traits.
#include "os/data/catalog.h"
#include "os/data/protection.h"
#include "os/data/space.h"
#include "os/nucleus/service_call.h"

namespace os {
namespace {

Result<> check_control(const Request& request, std::string_view name, bool generic) {
  TRY(check_permanent_name(generic && name.ends_with(".*") ? name.substr(0, name.size() - 2) : name));
  if (request.space.allocations.controls(name) || request.space.authority.account) return Done{};
  return Error{Cause::NotAuthorized, join({"NOT AUTHORIZED FOR DATA SET ", name})};
}

Answer add_permit(const Request& request) {
  const auto permit = request.as<Permit>();
  const auto user = permit.user.view();
  TRY(check_control(request, permit.dsname.view(), true));
  if (permit.right > Right::Update || (user != "*" && !is_simple_name(user)))
    return Error{Cause::Invalid, join({"INVALID USERID ", user})};
  return answer(store_permit(permit));
}

Answer remove_permit(const Request& request) {
  const auto permit = request.as<Permit>();
  TRY(check_control(request, permit.dsname.view(), true));
  return answer(delete_permit(permit.dsname, permit.user));
}

Answer list_permits(const Request& request) {
  std::string list;
  const auto& user = request.space.user;
  for (const auto& permit : all_permits()) {
    const bool for_him = !user.empty() && (permit.user.view() == user || permit.user.view() == "*");
    if (for_him || check_control(request, permit.dsname.view(), true)) list += bytes_of(permit);
  }
  return list;
}

Answer change_passwords(const Request& request) {
  using Action = PasswordChange::Action;
  auto change = request.as<PasswordChange>();
  change.dsname = std::string_view(true_name(change.dsname.view()));
  TRY(check_control(request, change.dsname.view(), false));
  if (change.action > Action::List) return Error{Cause::Invalid, "THE REQUEST IS INVALID"};
  if (change.action != Action::Delete || change.password.view() != "*")
    return answer(change_passwords_as(change, request.space.user));
  if (!request.space.authority.account) return Error{Cause::NotAuthorized, "DELETE(*) NEEDS ACCOUNT AUTHORITY"};
  if (right_without_password(change.dsname.view()) == Right::Update)
    return Error{Cause::NotFound, join({change.dsname.view(), " HAS NO PASSWORDS"})};
  return answer(drop_passwords(change.dsname.view()));
}

Answer offer_password(const Request& request) {
  const auto wanted = request.as<NamesRequest>();
  return answer(request.space.allocations.offer_password(true_name(wanted.place.dsname.view()), wanted.member.view()));
}

Answer withdraw_passwords(const Request& request) {
  request.space.allocations.withdraw_passwords();
  return std::string();
}

Answer unguarded(const Request& request) {
  return answer<Right>(request.space.allocations.authorize(request.data, false) ? right_without_password(request.data)
                                                                                : Right::None);
}

Answer protection(const Request& request) {
  const auto name = true_name(request.data);
  const auto& allocations = request.space.allocations;
  TRY(allocations.authorize(name, false));
  return answer<Protection>(Protection{traits_of(name), allocations.right_to(name), right_without_password(name),
                                       permit_for(name, "*").right});
}

Result<> check_write_password(const Request& request, std::string_view name) {
  TRY(check_control(request, name, false));
  if (request.space.allocations.right_to(name) == Right::Update) return Done{};
  return Error{Cause::NotAuthorized, join({"DATA SET ", name, " NEEDS A PASSWORD FOR WRITING"})};
}

Answer set_traits(const Request& request) {
  const auto wanted = request.as<TraitsRequest>();
  TRY(check_write_password(request, wanted.dsname.view()));
  Lock lock(data_lock);
  if (auto found = locate(wanted.dsname.view()); found && (*found)->pinned)
    return Error{Cause::NotAuthorized, join({"THE SYSTEM NEEDS ", wanted.dsname.view(), " AS IT IS"})};
  return answer(change_traits(wanted.dsname.view(), wanted.traits));
}

Answer take_passwords(const Request& request) {
  const auto wanted = request.as<TraitsRequest>();
  const auto name = wanted.dsname.view(), model = wanted.other.view();
  TRY(check_write_password(request, name));
  if (model.empty() || right_without_password(model) == Right::Update) return answer(drop_passwords(name));
  TRY(check_control(request, model, false));
  if (name.starts_with("SYS1.")) return Error{Cause::Invalid, "A SYS1 DATA SET TAKES NO PASSWORDS FROM ANOTHER"};
  return answer(copy_passwords(model, name));
}

Answer change_space(const Request& request) {
  const auto wanted = request.as<TraitsRequest>();
  const auto name = true_name(wanted.dsname.view());
  TRY(request.space.allocations.authorize_data(name, true));
  const auto control = claim(name, &request.space.allocations, true);
  if (!control) return in_use(name);
  Lock lock(data_lock);
  auto found = locate(name);
  return answer(found ? resize(**found, wanted.tracks, wanted.secondary) : found.error());
}

constexpr ServiceEntry services[] = {{Call::ProtectionOf, protection},
                                     {Call::SetTraits, set_traits},
                                     {Call::TakePasswords, take_passwords},
                                     {Call::ChangeSpace, change_space},
                                     {Call::AddPermit, add_permit},
                                     {Call::RemovePermit, remove_permit},
                                     {Call::ListPermits, list_permits},
                                     {Call::ChangePasswords, change_passwords},
                                     {Call::RightWithoutPassword, unguarded},
                                     {Call::OfferPassword, offer_password},
                                     {Call::WithdrawPasswords, withdraw_passwords}};

}  // namespace

std::span<const ServiceEntry> protection_services() { return services; }

}  // namespace os
