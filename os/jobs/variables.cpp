#include "os/jobs/variables.h"

#include <algorithm>

#include "os/bs2000/scan.h"
#include "os/data/system_files.h"
#include "os/jobs/initiators.h"
#include "os/nucleus/clock.h"
#include "os/nucleus/guess_limit.h"
#include "os/nucleus/service_call.h"
#include "os/sessions/accounts.h"

namespace os {
namespace {

using Action = VariableChange::Action;

constexpr unsigned slot_size = 512, most_of_a_user = 1000;
// Every access hashes each password that the job knows.
constexpr unsigned rounds = 8;

// A user's switches are the value of his variable with the blank name.
struct Stored {
  Variable variable;
  Name<16> salt;
  Name<40> read_digest, write_digest;
};
static_assert(sizeof(Stored) <= slot_size);

SlotFile file(slot_size);
Mutex file_lock;
GuessLimit guesses;
std::map<VariableName, unsigned> slots;
std::map<std::uint32_t, VariableName> monitors;
std::uint32_t changes;

Error refusal(Cause cause, const VariableName& id, std::string_view why) {
  return {cause, join({"JOB VARIABLE $", id.owner.view(), ".", id.name.view(), " ", why})};
}

bool owns(const AddressSpace& space, const VariableName& id) {
  return !space.user.empty() && (space.user == id.owner.view() || space.user == owner_id);
}

bool sees(const AddressSpace& space, const Variable& variable) {
  return owns(space, variable.id) || (variable.terms.shared && !space.user.empty());
}

Result<Stored> load(const VariableName& id) {
  const auto found = slots.find(id);
  if (found == slots.end()) return refusal(Cause::NotFound, id, "IS NOT CATALOGED");
  auto bytes = file.read(found->second);
  if (!bytes) return bytes.error();
  return from_bytes<Stored>(*bytes);
}

// One that is private looks like one that is not there.
Result<Stored> load_for(const AddressSpace& space, const VariableName& id) {
  auto stored = load(id);
  if (stored && (id.name.empty() || !sees(space, stored->variable)))
    return refusal(Cause::NotFound, id, "IS NOT CATALOGED");
  return stored;
}

void announce_change() {
  ++changes;
  wake(&changes);
}

// In the slot that `old_id` has, if any.
Result<> save(const Stored& stored, const VariableName& old_id) {
  const auto& id = stored.variable.id;
  const auto found = slots.find(old_id);
  auto slot = found == slots.end() ? file.add(bytes_of(stored)) : found->second;
  if (!slot) return slot.error();
  if (found != slots.end()) TRY(file.put(*slot, bytes_of(stored)));
  slots.erase(old_id);
  slots[id] = *slot;
  announce_change();
  return Done{};
}

Result<> remove(const VariableName& id) {
  TRY(file.remove(slots[id]));
  slots.erase(id);
  announce_change();
  return Done{};
}

std::vector<VariableName> names_of(const Name<8>& owner) {
  std::vector<VariableName> names;
  for (auto at = slots.lower_bound({owner, Name<44>::lowest()}); at != slots.end() && at->first.owner == owner; ++at)
    names.push_back(at->first);
  return names;
}

Name<40> digest_of(const Stored& stored, std::string_view password) {
  return std::string_view(Secret::of(password, stored.salt.view(), rounds).digest);
}

std::string guess_key(const AddressSpace& space, const VariableName& id) { return join({bytes_of(id), space.user}); }

// The write password also allows reading, and the read password writing if there is no other.
Result<> check_passwords(const AddressSpace& space, const Stored& stored, std::string_view passwords, bool writes) {
  const auto& variable = stored.variable;
  if (!variable.has_read_password && !(writes && variable.has_write_password)) return Done{};
  passwords = passwords.substr(0, most_offered_passwords * sizeof(Name<8>));
  for (std::size_t at = 0; at < passwords.size(); at += sizeof(Name<8>)) {
    const auto digest = digest_of(stored, without_trailing_blanks(passwords.substr(at, sizeof(Name<8>))));
    yield();
    if (digest == stored.write_digest || (digest == stored.read_digest && !(writes && variable.has_write_password))) {
      guesses.succeeded(guess_key(space, variable.id));
      return Done{};
    }
  }
  if (!passwords.empty()) {
    guesses.failed(guess_key(space, variable.id),
                   join({"HWS023W WRONG PASSWORD FROM ", space.user, " FOR JOB VARIABLE ", variable.id.name.view()}));
  }
  return refusal(Cause::NotAuthorized, variable.id, "IS PASSWORD-PROTECTED");
}

// No lock is held while a guesser waits.
void await_turn(const AddressSpace& space, const VariableName& id, std::string_view passwords) {
  if (passwords.empty() || !slots.contains(id)) return;
  auto stored = load_for(space, id);
  if (stored && (stored->variable.has_read_password || stored->variable.has_write_password))
    guesses.await_turn(guess_key(space, id));
}

Result<> check_new_name(const AddressSpace& space, const VariableName& id) {
  if (!owns(space, id)) return refusal(Cause::NotAuthorized, id, "CAN BE CATALOGED ONLY BY ITS OWNER");
  if (!is_simple_name(id.owner.view()) || !bs2000::is_file_name(id.name.view()))
    return Error{Cause::Invalid, "THE NAME OF THE JOB VARIABLE IS INVALID"};
  if (slots.contains(id)) return refusal(Cause::Exists, id, "IS ALREADY CATALOGED");
  return Done{};
}

Result<Stored> new_variable(const AddressSpace& space, const VariableName& id) {
  TRY(check_new_name(space, id));
  if (names_of(id.owner).size() >= most_of_a_user || storage_is_short())
    return Error{Cause::NoSpace, join({id.owner.view(), " HAS THE MOST JOB VARIABLES"})};
  Stored stored{{}, std::string_view(new_salt()), {}, {}};
  stored.variable.id = id;
  stored.variable.created = date_time().date();
  return stored;
}

Result<> check_writable(const AddressSpace& space, const Variable& variable, const VariableChange& change) {
  const bool owned = owns(space, variable.id);
  if (owned ? variable.terms.read_only && !change.ignores_read_only
            : variable.terms.read_only || variable.terms.only_owner_writes)
    return refusal(Cause::NotAuthorized, variable.id, "MAY ONLY BE READ");
  if (!has_expired(variable.terms.expires, date_time().date()) && !(owned && change.ignores_expiry))
    return refusal(Cause::NotAuthorized, variable.id, "IS RETAINED UNTIL " + date_text(variable.terms.expires));
  return Done{};
}

void replace(Variable& variable, std::size_t offset, std::size_t length, std::string_view bytes) {
  std::string value(variable.value()), piece(bytes);
  if (length != 0) piece.resize(length, ' ');
  if (value.size() < offset) value.resize(offset, ' ');
  value.replace(offset, length == 0 ? value.npos : length, piece);
  variable.length = static_cast<std::uint16_t>(value.copy(variable.bytes, sizeof variable.bytes));
  ++variable.changes;
}

void take_terms(Stored& stored, const VariableChange& change) {
  const auto take = [&](const Name<8>& password, bool& has, Name<40>& digest) {
    has = !password.empty();
    digest = has ? digest_of(stored, password.view()) : Name<40>();
  };
  stored.variable.terms = change.terms;
  if (change.sets_read_password) take(change.read_password, stored.variable.has_read_password, stored.read_digest);
  if (change.sets_write_password) take(change.write_password, stored.variable.has_write_password, stored.write_digest);
}

Result<bool> change_stored(const AddressSpace& space, Stored& stored, const VariableChange& change) {
  auto& variable = stored.variable;
  const auto& id = change.id;
  if (change.action != Action::Set && !owns(space, id))
    return refusal(Cause::NotAuthorized, id, "BELONGS TO ANOTHER USER");
  if (variable.job != 0 && (change.action == Action::Set ? change.offset < monitoring_area
                                                         : change.action == Action::Erase || !change.new_name.empty()))
    return refusal(Cause::InUse, id, "IS MONITORING A JOB");
  if (change.action == Action::Set || change.action == Action::Erase) TRY(check_writable(space, variable, change));
  if (change.action == Action::Erase) {
    TRY(remove(id));
    return true;
  }
  if (change.action == Action::Set) {
    if (std::max(change.value_length, change.expected_length) > longest_variable ||
        std::size_t{change.offset} + (change.length == 0 ? change.value_length : change.length) > longest_variable)
      return refusal(Cause::Invalid, id, "HOLDS AT MOST 256 BYTES");
    const auto rest = variable.value().substr(std::min<std::size_t>(change.offset, variable.length));
    if (!rest.starts_with({change.expected, change.expected_length})) return false;
    const bool keeps_rest = change.length == 0 && change.expected_length != 0 && rest.size() > change.expected_length;
    const auto length = keeps_rest ? std::max(change.value_length, change.expected_length) : change.length;
    replace(variable, change.offset, length, {change.value, change.value_length});
  } else {
    take_terms(stored, change);
    if (!change.new_name.empty()) TRY(check_new_name(space, variable.id = {id.owner, change.new_name}));
  }
  TRY(save(stored, id));
  return true;
}

Answer change(const Request& request) {
  const auto wanted = request.as<VariableChange>();
  const auto passwords = request.after<VariableChange>();
  await_turn(request.space, wanted.id, passwords);
  Lock lock(file_lock);
  auto stored =
      wanted.action == Action::Define ? new_variable(request.space, wanted.id) : load_for(request.space, wanted.id);
  if (!stored) return stored.error();
  TRY(check_passwords(request.space, *stored, passwords, true));
  return answer(change_stored(request.space, *stored, wanted));
}

Answer read(const Request& request) {
  const auto id = request.as<VariableName>();
  const auto passwords = request.after<VariableName>();
  await_turn(request.space, id, passwords);
  Lock lock(file_lock);
  auto stored = load_for(request.space, id);
  if (!stored) return stored.error();
  TRY(check_passwords(request.space, *stored, passwords, false));
  return answer<Variable>(stored->variable);
}

Answer list(const Request& request) {
  if (storage_is_short()) return Error{Cause::NoSpace, "THERE IS NOT ENOUGH STORAGE"};
  Lock lock(file_lock);
  std::string all;
  for (const auto& id : names_of(request.data)) {
    if (auto stored = load_for(request.space, id))
      all += bytes_of(stored->variable).substr(0, offsetof(Variable, bytes));
  }
  return all;
}

Answer switches(const Request& request) {
  const auto wanted = request.as<SwitchChange>();
  const bool changes_any = (wanted.on | wanted.off | wanted.inverted) != 0,
             own = wanted.user.view() == request.space.user;
  if (request.space.user.empty() || (changes_any && !own))
    return Error{Cause::NotAuthorized, "NOT AUTHORIZED FOR THESE USER SWITCHES"};
  const VariableName id{wanted.user, {}};
  if (!own && !slots.contains(id) && !find_account(wanted.user.view()))
    return Error{Cause::NotFound, join({"THERE IS NO USER ", wanted.user.view()})};
  Lock lock(file_lock);
  auto stored = slots.contains(id) ? load(id) : Stored{};
  if (!stored) return stored.error();
  const auto bits = ((from_bytes<std::uint32_t>(stored->variable.value()) | wanted.on) & ~wanted.off) ^ wanted.inverted;
  stored->variable.id = id;
  replace(stored->variable, 0, 0, bytes_of(bits));
  if (changes_any) TRY(save(*stored, id));
  return answer<std::uint32_t>(bits);
}

// The later jobs of its deck may start meanwhile, since it may be waiting for one of them.
Answer await(const Request& request) {
  const auto seen = request.as<std::uint32_t>();
  const auto end = store_clock() + request.number * clock_millisecond;
  const auto job = request.number == 0 ? nullptr : job_of(request.space);
  if (job && !std::exchange(job->has_waited, true)) schedule();
  while (changes == seen && store_clock() < end && !request.space.is_interrupted()) request.space.nap(end, &changes);
  return answer<std::uint32_t>(changes);
}

// The first 128 bytes have the state, the TSN, the catalog id and a J for a job.
Result<> show(const VariableName& id, std::string_view state, std::uint32_t number, std::uint32_t next_job) {
  auto stored = load(id);
  if (!stored) return stored.error();
  replace(stored->variable, 0, monitoring_area, join({state, " 0", bs2000::tsn_text(number), "A       J"}));
  stored->variable.job = next_job;
  TRY(save(*stored, id));
  monitors.erase(number);
  if (next_job != 0) monitors[next_job] = id;
  return Done{};
}

Result<> show(const VariableName& id, const Job& job, std::uint32_t successor) {
  if (job.slot != 0 && job.phase != Phase::Output) return show(id, job.space ? "$R" : "$S", job.number, job.number);
  return show(id, job.ended_normally ? "$T" : "$A", job.number, successor);
}

constexpr ServiceEntry services[] = {{Call::ListVariables, list},
                                     {Call::ReadVariable, read},
                                     {Call::ChangeVariable, change},
                                     {Call::UserSwitches, switches},
                                     {Call::AwaitChange, await}};

}  // namespace

Result<> open_variables() {
  TRY(file.open("SYS1.JOBVARS", "HALFWORD VARIABLES 1", [](unsigned slot, std::string_view bytes) -> Result<> {
    const auto variable = from_bytes<Variable>(bytes);
    slots[variable.id] = slot;
    if (variable.job != 0) monitors[variable.job] = variable.id;
    return Done{};
  }));
  for (const auto& [number, id] : std::map(monitors)) {
    if (const auto job = find_job(number); !job || job->phase == Phase::Output) TRY(show(id, "$A", number, 0));
  }
  return Done{};
}

Result<> prepare_monitor(const AddressSpace& space, const VariableName& id, std::string_view passwords) {
  await_turn(space, id, passwords);
  Lock lock(file_lock);
  const bool exists = slots.contains(id);
  auto stored = exists ? load_for(space, id) : new_variable(space, id);
  if (!stored) return stored.error();
  if (stored->variable.job != 0) return refusal(Cause::InUse, id, "IS MONITORING A JOB");
  TRY(check_passwords(space, *stored, passwords, true));
  TRY(check_writable(space, stored->variable, {}));
  return exists ? Done{} : save(*stored, id);
}

Result<> start_monitoring(const VariableName& id, const Job& job) {
  Lock lock(file_lock);
  const auto is_taken = [&](const auto& item) { return item.first == job.number || item.second == id; };
  if (std::ranges::any_of(monitors, is_taken)) return refusal(Cause::InUse, id, "OR THE JOB IS TAKEN ALREADY");
  return show(id, job, 0);
}

void show_job_state(const Job& job, std::uint32_t successor) {
  if (!job.terms.starts_with_logon) return;
  Lock lock(file_lock);
  if (const auto found = monitors.find(job.number); found != monitors.end())
    (void)show(VariableName(found->second), job, successor);
}

Result<> move_variables(const Name<8>& user, const Name<8>& new_user) {
  Lock lock(file_lock);
  for (const auto& id : names_of(user)) {
    auto stored = load(id);
    if (!stored) return stored.error();
    monitors.erase(std::exchange(stored->variable.job, 0));
    stored->variable.id.owner = new_user;
    TRY(new_user.empty() || slots.contains(stored->variable.id) ? remove(id) : save(*stored, id));
  }
  return Done{};
}

std::span<const ServiceEntry> variable_services() { return services; }

}  // namespace os
