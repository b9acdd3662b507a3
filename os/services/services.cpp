#include "os/services/services.h"

#include "os/services/administration.h"
#include "os/services/broadcast.h"
#include "os/services/calls.h"
#include "os/services/ddnames.h"
#include "os/services/jobs.h"
#include "os/services/protection.h"
#include "os/services/relay.h"
#include "os/services/screen.h"
#include "os/services/tasks.h"
#include "os/services/traits.h"
#include "os/services/transmissions.h"
#include "os/services/users.h"
#include "os/services/volumes.h"

extern "C" {
std::uint32_t supervisor_call(os::CallList* list);
[[noreturn]] void supervisor_abend(std::uint32_t completion_code);
void runtime_construct();
}

namespace os {
namespace {

DdnameList given_ddnames;
bool has_ddname_list = false;

std::string_view actual(std::string_view ddname) { return given_ddnames.actual(ddname); }

std::uint32_t address_of(const void* pointer) {
  return static_cast<std::uint32_t>(reinterpret_cast<std::uintptr_t>(pointer));
}

Result<std::string> call(Call function, std::string_view data = {}, std::uint32_t number = 0) {
  // The nucleus would take so long a list for a faulty one.
  if (data.size() > longest_spanned_record) return Error{Cause::Invalid, "THE REQUEST HAS MORE THAN 128K"};
  char room[256];
  CallList list{function,    number, address_of(data.data()), static_cast<std::uint32_t>(data.size()), address_of(room),
                sizeof room, 0};
  auto cause = supervisor_call(&list);
  const auto abend_code = list.number;
  std::string answer;
  if (list.answer_length <= sizeof room) {
    answer.assign(room, list.answer_length);
  } else {
    answer.resize(list.answer_length);
    list = {Call::TakeAnswer, 0, 0, 0, address_of(answer.data()), list.answer_length, 0};
    supervisor_call(&list);
  }
  if (cause != 0) return Error{static_cast<Cause>(cause), std::move(answer), abend_code};
  return answer;
}

template <typename T>
Result<T> as(Result<std::string> answer) {
  if (!answer) return answer.error();
  return from_bytes<T>(*answer);
}

template <typename T>
void append_items(std::vector<T>& list, std::string_view bytes) {
  for (; !bytes.empty(); bytes.remove_prefix(sizeof(T))) list.push_back(from_bytes<T>(bytes));
}

template <typename T>
Result<std::vector<T>> as_list(Result<std::string> answer) {
  if (!answer) return answer.error();
  std::vector<T> list;
  append_items(list, *answer);
  return list;
}

Result<> perform(Call function, std::string_view data, std::uint32_t number = 0) {
  TRY(call(function, data, number));
  return Done{};
}

Result<> on_member(Call function, const DataSetPlace& place, std::string_view member, std::string_view other = {}) {
  return perform(function, bytes_of(NamesRequest{place, member, other}));
}

Result<File> open_by(Call function, std::string_view ddname, Attributes defaults = {}, std::uint32_t number = 0) {
  return as<File>(call(function, bytes_of(OpenRequest{actual(ddname), {}, {}, defaults}), number));
}

Result<> add_item(const File& library, LibraryItem kind, std::string_view bytes) {
  return write_record(library, join({bytes_of(kind), bytes}));
}

Result<Completion> call_with(const CallRequest& request, std::string_view ddnames, std::string_view parm) {
  auto answer = call(Call::CallProgram, join({bytes_of(request), ddnames, parm}), ddnames.size());
  if (!answer) return answer.error();
  const auto ended = from_bytes<Ended>(*answer);
  return Completion{ended.kind, ended.code, answer->substr(sizeof ended)};
}

// A halfword length and the text.
std::string_view parameter_at(std::uint32_t address) {
  const auto* bytes = reinterpret_cast<const char*>(std::uintptr_t{address & 0xFFFFFF});
  return {bytes + 2, from_bytes<hw::Be16>({bytes, 2})};
}

}  // namespace

volatile bool attention_pending = false;

std::string_view DdnameList::at(std::size_t index) const {
  return names[index][0] == 0 ? std::string_view() : without_trailing_blanks({names[index], sizeof names[index]});
}

void DdnameList::set(std::string_view usual, std::string_view ddname) {
  for (const auto& place : places) {
    if (place.ddname == usual) Name<8>(ddname).padded().copy(names[place.index], sizeof names[0]);
  }
}

std::string_view DdnameList::actual(std::string_view ddname) const {
  for (const auto& place : places) {
    if (!at(place.index).empty() && place.ddname == ddname) return at(place.index);
  }
  return ddname;
}

SessionInfo session_info() { return *as<SessionInfo>(call(Call::SessionInfo)); }
std::string program_name() { return *call(Call::ProgramName); }
void abend(std::uint32_t user_code) { supervisor_abend(user_code & 0xFFF); }

void abend(const Error& error) {
  (void)call(Call::Abend, error.text, error.abend);
  __builtin_unreachable();
}

Result<Completion> call_program(std::string_view ddname, std::string_view name, std::string_view parm) {
  return call_with({ddname, name}, {}, parm);
}

Result<Completion> call_utility(std::string_view name, std::string_view parm, const DdnameList& ddnames) {
  return call_with({{}, name}, bytes_of(ddnames), parm);
}

Profile profile() { return *as<Profile>(call(Call::Profile)); }
void set_profile(const Profile& profile) { (void)call(Call::SetProfile, bytes_of(profile)); }

void terminal_write(std::string_view line) {
  for (; line.size() > longest_spanned_record; line.remove_prefix(longest_spanned_record))
    (void)call(Call::TerminalWrite, line.substr(0, longest_spanned_record));
  (void)call(Call::TerminalWrite, line);
}

void terminal_write_start(std::string_view text) { (void)call(Call::TerminalWriteStart, text); }
void terminal_mode_message(std::string_view line) { (void)call(Call::TerminalModeMessage, line); }
void terminal_mode_prompt(std::string_view text) { (void)call(Call::TerminalModePrompt, text); }
bool terminal_invite() { return *as<bool>(call(Call::TerminalInvite)); }
Result<std::string> terminal_read() { return call(Call::TerminalRead); }

TerminalSettings terminal_settings() {
  auto settings = as<TerminalSettings>(call(Call::TerminalSettings));
  return settings ? *settings : TerminalSettings{};
}

Result<> set_terminal_settings(const TerminalSettings& settings) {
  return perform(Call::SetTerminalSettings, bytes_of(settings));
}

Screen screen() { return from_bytes<Screen>(*call(Call::Screen)); }
Result<> screen_write(std::string_view record) { return perform(Call::ScreenWrite, record); }
Result<std::string> screen_read() { return call(Call::ScreenRead); }
void end_screen(unsigned row) { (void)call(Call::EndScreen, {}, row); }

std::vector<std::string> take_notices() {
  auto lines = call(Call::TakeNotices);
  return words(lines ? *lines : "", "\n");
}

void catch_attention() { (void)call(Call::CatchAttention, {}, address_of(const_cast<bool*>(&attention_pending))); }

Result<Name<8>> allocate(const Allocation& request) { return as<Name<8>>(call(Call::Allocate, bytes_of(request))); }

Result<> unallocate(std::string_view ddname, Disposition disposition, char sysout_class, Hold hold) {
  return perform(Call::Unallocate, bytes_of(UnallocateRequest{actual(ddname), disposition, sysout_class, hold}));
}

std::vector<Allocation> allocations() {
  auto all = std::move(*as_list<Allocation>(call(Call::Allocations)));
  if (!has_ddname_list) return all;
  std::vector<Allocation> seen;
  for (const auto& allocation : all) {
    const auto ddname = allocation.ddname.view();
    if (actual(ddname) == ddname) seen.push_back(allocation);
    for (const auto& [usual, index] : DdnameList::places) {
      if (given_ddnames.at(index) == ddname && usual != ddname) seen.emplace_back(allocation).ddname = usual;
    }
  }
  const auto member = given_ddnames.at(DdnameList::member_index);
  for (auto& allocation : seen) {
    if (!member.empty() && allocation.ddname.view() == "SYSLMOD") allocation.member = member;
  }
  return seen;
}

std::optional<Allocation> allocation_of(std::string_view ddname) {
  for (const auto& allocation : allocations()) {
    if (allocation.ddname.view() == ddname) return allocation;
  }
  return {};
}

Result<File> open(std::string_view ddname, Access access, std::string_view member, Attributes defaults) {
  return as<File>(call(Call::Open, bytes_of(OpenRequest{actual(ddname), member, access, defaults})));
}

Result<std::string> read_record(const File& file) { return call(Call::Read, {}, file.handle); }

Result<> write_record(const File& file, std::string_view record) {
  if (record.size() > longest_spanned_record) return Error{Cause::Invalid, "THE RECORD IS TOO LONG", 0x00218};
  return perform(Call::Write, record, file.handle);
}

Result<> rewrite_record(const File& file, std::string_view record) {
  return perform(Call::Rewrite, record, file.handle);
}
Result<> close(const File& file, std::string_view user_data) { return perform(Call::Close, user_data, file.handle); }
void discard(const File& file) { (void)call(Call::Discard, {}, file.handle); }

Result<CatalogEntry> find_entry(std::string_view name) { return as<CatalogEntry>(call(Call::FindEntry, name)); }

std::vector<CatalogEntry> list_catalog(std::string_view level) {
  std::vector<CatalogEntry> list;
  for (NamesRequest request{level};; request.other = list.back().dsname) {
    const auto piece = *call(Call::ListCatalog, bytes_of(request));
    append_items(list, piece);
    if (piece.size() < list_piece * sizeof(CatalogEntry)) return list;
  }
}

Result<> define_entry(const CatalogEntry& entry) { return perform(Call::DefineEntry, bytes_of(entry)); }
Result<> alter_entry(const CatalogEntry& entry) { return perform(Call::AlterEntry, bytes_of(entry)); }

Result<std::string> generation_name(std::string_view group, std::string_view relative) {
  return call(Call::GenerationName, bytes_of(NamesRequest{group, relative}));
}

Result<DataSetInfo> describe(const DataSetPlace& place) {
  return as<DataSetInfo>(call(Call::Describe, bytes_of(place)));
}

Result<> erase(const DataSetPlace& place, EraseOptions options) {
  return perform(Call::Erase, bytes_of(EraseRequest{place, options}));
}

Result<> rename(const DataSetPlace& place, std::string_view new_name) {
  return on_member(Call::Rename, place, {}, new_name);
}

Result<std::vector<MemberEntry>> list_members(const DataSetPlace& place) {
  std::vector<MemberEntry> list;
  for (NamesRequest request{place, Name<8>::lowest()};; request.member = list.back().name) {
    auto piece = call(Call::ListMembers, bytes_of(request));
    if (!piece) return piece.error();
    append_items(list, *piece);
    if (piece->size() < list_piece * sizeof(MemberEntry)) return list;
  }
}

Result<MemberEntry> find_member(const DataSetPlace& place, std::string_view member) {
  return as<MemberEntry>(call(Call::FindMember, bytes_of(NamesRequest{place, member})));
}

Result<> erase_member(const DataSetPlace& place, std::string_view member) {
  return on_member(Call::EraseMember, place, member);
}

Result<> rename_member(const DataSetPlace& place, std::string_view member, std::string_view new_name, bool alias) {
  return on_member(alias ? Call::AddAlias : Call::RenameMember, place, member, new_name);
}

Result<> copy_member(std::string_view from_ddname, std::string_view member, std::string_view to_ddname,
                     std::string_view new_name) {
  return perform(Call::CopyMember, bytes_of(CopyRequest{actual(from_ddname), member, actual(to_ddname), new_name}));
}

std::vector<JobInfo> submitted_jobs() { return *as_list<JobInfo>(call(Call::SubmittedJobs)); }
std::vector<JobInfo> list_jobs() { return *as_list<JobInfo>(call(Call::ListJobs)); }
Result<> cancel_job(std::uint32_t number, bool purge) { return perform(Call::CancelJob, bytes_of(purge), number); }

Result<std::vector<OutputFile>> list_output(std::uint32_t number) {
  return as_list<OutputFile>(call(Call::ListOutput, {}, number));
}

Result<File> open_output(std::uint32_t number, std::uint16_t id) {
  return as<File>(call(Call::OpenOutput, bytes_of(OutputFile{id}), number));
}

Result<> change_output(std::uint32_t number, const OutputFile& file) {
  return perform(Call::ChangeOutput, bytes_of(file), number);
}

Result<> delete_output(std::uint32_t number, std::uint16_t id) {
  return perform(Call::DeleteOutput, bytes_of(OutputFile{id}), number);
}

Result<File> open_blocks(std::string_view ddname, std::uint32_t ttr) {
  return open_by(Call::OpenBlocks, ddname, {}, ttr);
}

Result<StoredBlock> read_block(const File& file) {
  auto bytes = read_record(file);
  if (!bytes) return bytes.error();
  return unflattened(*bytes);
}

Result<File> open_library(std::string_view ddname, Attributes defaults) {
  return open_by(Call::OpenLibrary, ddname, defaults);
}
Result<File> open_library_anew(std::string_view ddname) { return open_by(Call::OpenLibraryAnew, ddname); }
Result<> add_record(const File& library, std::string_view record) {
  return add_item(library, LibraryItem::Record, record);
}
Result<> add_block(const File& library, const StoredBlock& block) {
  return add_item(library, LibraryItem::Block, flattened(block));
}
Result<std::uint32_t> last_block_address(const File& library) { return as<std::uint32_t>(read_record(library)); }

Result<> end_member(const File& library, std::span<const MemberEntry> names) {
  return add_item(library, LibraryItem::Names, {reinterpret_cast<const char*>(names.data()), names.size_bytes()});
}

Result<VolumeContents> read_vtoc(std::string_view serial) {
  VolumeContents contents;
  for (std::uint32_t track = 0;; ++track) {
    auto piece = call(Call::ReadVtoc, serial, track);
    if (piece.at_end()) return contents;
    if (!piece) return piece.error();
    static_cast<VolumeIdentity&>(contents) = from_bytes<VolumeIdentity>(*piece);
    append_items(contents.dscbs, std::string_view(*piece).substr(sizeof(VolumeIdentity)));
  }
}

Result<> scratch_from_vtoc(const DataSetPlace& place, bool purge) {
  return perform(Call::ScratchFromVtoc, bytes_of(EraseRequest{place, {.purge = purge}}));
}

Result<> rename_in_vtoc(const DataSetPlace& place, std::string_view new_name) {
  return on_member(Call::RenameInVtoc, place, {}, new_name);
}

Result<std::string> label_tape(const LabelRequest& request) { return call(Call::LabelTape, bytes_of(request)); }

Authority authority() { return *as<Authority>(call(Call::Authority)); }
Result<> log_on_next(std::string_view operands) { return perform(Call::LogOnNext, operands); }

Standing standing() { return *as<Standing>(call(Call::Standing)); }
Result<std::string> terminal_read_hidden(std::string_view prompt) { return call(Call::TerminalReadHidden, prompt); }

Result<Delivered> send_line(const SendRequest& request, std::string_view text) {
  return as<Delivered>(call(Call::SendLine, join({bytes_of(request), text})));
}

Result<std::vector<KeptLine>> list_notices() { return as_list<KeptLine>(call(Call::ListNotices)); }
Result<std::vector<KeptLine>> list_mail() { return as_list<KeptLine>(call(Call::ListMail)); }
Result<> delete_mail(std::uint32_t number) { return perform(Call::DeleteMail, {}, number); }

Result<> check_new_userid(std::string_view user) { return perform(Call::CheckNewUserid, user); }
Result<> check_logged_off(std::string_view user) { return perform(Call::CheckLoggedOff, user); }
Result<> reset_broadcast() { return perform(Call::ResetBroadcast, {}); }
Result<std::string> make_salt() { return call(Call::MakeSalt); }

Result<> forget_user(std::string_view user, std::string_view new_user) {
  return perform(Call::ForgetUser, bytes_of(Renaming{user, new_user}));
}

Result<std::vector<std::string>> operate(std::string_view command) {
  auto reply = call(Call::Operate, command);
  if (!reply) return reply.error();
  return words(*reply, "\n");
}

Result<> add_permit(const Permit& permit) { return perform(Call::AddPermit, bytes_of(permit)); }

Result<> remove_permit(std::string_view dsname, std::string_view user) {
  return perform(Call::RemovePermit, bytes_of(Permit{dsname, user}));
}

std::vector<Permit> list_permits() { return *as_list<Permit>(call(Call::ListPermits)); }

Result<PasswordTerms> change_passwords(const PasswordChange& change) {
  return as<PasswordTerms>(call(Call::ChangePasswords, bytes_of(change)));
}

Result<> offer_password(std::string_view dsname, std::string_view password) {
  return on_member(Call::OfferPassword, dsname, password);
}

Right right_without_password(std::string_view dsname) { return *as<Right>(call(Call::RightWithoutPassword, dsname)); }
void withdraw_passwords() { (void)call(Call::WithdrawPasswords); }

Result<> start_controlled(std::string_view ddname, std::string_view name, std::string_view parm, bool debugging) {
  return perform(Call::StartControlled, join({bytes_of(CallRequest{ddname, name}), parm}), debugging);
}

Stop resume_controlled(bool one_instruction) {
  auto answer = call(Call::ResumeControlled, {}, one_instruction);
  if (!answer) abend(answer.error());
  const auto stopped = from_bytes<Stopped>(*answer);
  return {stopped.kind, {stopped.ended.kind, stopped.ended.code, answer->substr(sizeof stopped)}, stopped.name};
}

void authorize_controlled(bool as_command) { (void)call(Call::AuthorizeControlled, {}, as_command); }
void stop_debugging() { (void)call(Call::StopDebugging); }
Result<> close_controlled_files() { return perform(Call::CloseControlled, {}); }
void limit_controlled(std::uint32_t cpu_milliseconds) { (void)call(Call::LimitControlled, {}, cpu_milliseconds); }
Result<> end_controlled() { return perform(Call::EndControlled, {}); }
Registers controlled_registers() { return *as<Registers>(call(Call::ControlledRegisters)); }
void set_controlled_registers(const Registers& registers) {
  (void)call(Call::SetControlledRegisters, bytes_of(registers));
}

Result<std::string> fetch_controlled(std::uint32_t address, std::uint32_t length) {
  return call(Call::FetchControlled, bytes_of(length), address);
}

Result<> store_controlled(std::uint32_t address, std::string_view bytes) {
  return perform(Call::StoreControlled, bytes, address);
}

std::vector<ModuleInfo> controlled_modules() { return *as_list<ModuleInfo>(call(Call::ControlledModules)); }

Result<ModuleInfo> load_controlled(std::string_view ddname, std::string_view name) {
  return as<ModuleInfo>(call(Call::LoadControlled, bytes_of(CallRequest{ddname, name})));
}

Result<> delete_controlled(std::string_view name) { return perform(Call::DeleteControlled, name); }

Result<std::uint32_t> obtain_controlled(std::uint32_t length, std::uint8_t subpool) {
  return as<std::uint32_t>(call(Call::ObtainControlled, bytes_of(Extent{0, length, subpool})));
}

Result<> release_controlled(Extent extent) { return perform(Call::ReleaseControlled, bytes_of(extent)); }
std::vector<Extent> controlled_storage() { return *as_list<Extent>(call(Call::ControlledStorage)); }

Result<File> start_transmission(std::string_view addressee) {
  return as<File>(call(Call::StartTransmission, bytes_of(Name<8>(addressee))));
}
Result<TransmissionInfo> next_transmission(std::string_view addressee, std::uint32_t after) {
  return as<TransmissionInfo>(call(Call::NextTransmission, bytes_of(Name<8>(addressee)), after));
}
Result<File> open_transmission(std::uint32_t number) { return as<File>(call(Call::OpenTransmission, {}, number)); }
Result<> remove_transmission(std::uint32_t number, std::string_view acknowledgment) {
  return perform(Call::RemoveTransmission, acknowledgment, number);
}

Result<> start_relay(std::uint32_t cpu_seconds) { return perform(Call::StartRelay, {}, cpu_seconds); }
void interrupt_relayed(std::string_view text) { (void)call(Call::InterruptRelayed, text); }

Result<Relayed> resume_relayed(RelayReply reply, std::string_view record) {
  auto answer = call(Call::ResumeRelayed, record, static_cast<std::uint32_t>(reply));
  if (!answer) return answer.error();
  return Relayed{from_bytes<RelayEvent>(*answer), answer->substr(sizeof(RelayEvent))};
}

std::vector<Variable> list_variables(std::string_view owner) {
  constexpr auto size = offsetof(Variable, bytes);
  std::vector<Variable> list;
  auto answer = call(Call::ListVariables, owner);
  for (std::size_t at = 0; answer && at < answer->size(); at += size)
    list.push_back(from_bytes<Variable>(answer->substr(at, size)));
  return list;
}

Result<Variable> read_variable(const VariableName& id, std::string_view passwords) {
  return as<Variable>(call(Call::ReadVariable, join({bytes_of(id), passwords})));
}

Result<bool> change_variable(const VariableChange& change, std::string_view passwords) {
  return as<bool>(call(Call::ChangeVariable, join({bytes_of(change), passwords})));
}

Result<std::uint32_t> user_switches(const SwitchChange& change) {
  return as<std::uint32_t>(call(Call::UserSwitches, bytes_of(change)));
}

std::uint32_t await_change(std::uint32_t seen, std::uint32_t milliseconds) {
  return *as<std::uint32_t>(call(Call::AwaitChange, bytes_of(seen), milliseconds));
}

std::vector<TaskInfo> list_tasks() { return *as_list<TaskInfo>(call(Call::ListTasks)); }
TaskInfo own_task() { return *as<TaskInfo>(call(Call::OwnTask)); }
void note_task(const TaskNote& note) { (void)call(Call::NoteTask, bytes_of(note)); }
Result<> cancel_task(std::uint32_t number, bool purge) { return perform(Call::CancelTask, bytes_of(purge), number); }
std::vector<std::string> unit_lines() { return words(*call(Call::UnitLines), "\n"); }

Result<std::uint32_t> enter_job(const JobOrder& order, std::string_view passwords, std::string_view deck) {
  const auto data = join({bytes_of(order), passwords, deck});
  if (data.size() > longest_spanned_record) return Error{Cause::NoSpace, "A JOB THAT IS ENTERED HAS AT MOST 128K"};
  return as<std::uint32_t>(call(Call::EnterJob, data, passwords.size()));
}

Result<> change_job(const JobOrder& order, std::string_view passwords) {
  return perform(Call::ChangeJob, join({bytes_of(order), passwords}));
}

Result<std::string> write_to_operator(std::string_view text, bool awaits_reply) {
  return call(Call::WriteToOperator, text, awaits_reply);
}

Result<> change_logon_password(std::string_view old_password, std::string_view new_password) {
  return perform(Call::ChangeLogonPassword, join({old_password, new_password}), old_password.size());
}

Result<Protection> protection_of(std::string_view dsname) { return as<Protection>(call(Call::ProtectionOf, dsname)); }

Result<> set_traits(std::string_view dsname, Traits traits) {
  return perform(Call::SetTraits, bytes_of(TraitsRequest{dsname, {}, traits}));
}

Result<> take_passwords(std::string_view dsname, std::string_view model) {
  return perform(Call::TakePasswords, bytes_of(TraitsRequest{dsname, model}));
}

Result<> change_space(std::string_view dsname, std::int32_t tracks, std::int32_t secondary_tracks) {
  return perform(Call::ChangeSpace, bytes_of(TraitsRequest{dsname, {}, {}, tracks, secondary_tracks}));
}

void end_as(const Completion& completion) {
  (void)call(Call::EndAs, join({bytes_of(Ended{completion.kind, completion.code}), completion.reason}));
  __builtin_unreachable();
}

}  // namespace os

extern "C" void* runtime_more_storage(std::size_t bytes) {
  // Not through call(), which may itself need storage.
  void* storage = nullptr;
  os::CallList list{
      os::Call::MoreStorage, static_cast<std::uint32_t>(bytes), 0, 0, os::address_of(&storage), sizeof storage, 0};
  supervisor_call(&list);
  return storage;
}

// S80A: the program's storage ran out, or the library found it misused.
extern "C" [[noreturn]] void runtime_abort(const char*) { supervisor_abend(0x80A000); }

// The last address of the list has its high bit on.
extern "C" int program_start(const std::uint32_t* parameters) {
  runtime_construct();
  os::has_ddname_list = !(parameters[0] >> 31) && (parameters[1] & 0xFFFFFF) != 0;
  os::given_ddnames = os::from_bytes<os::DdnameList>(os::has_ddname_list ? os::parameter_at(parameters[1]) : "");
  return program_main(os::parameter_at(parameters[0]));
}
