#include "os/services/services.h"

#include "os/services/calls.h"

extern "C" {
std::uint32_t supervisor_call(os::CallList* list);
[[noreturn]] void supervisor_abend(std::uint32_t completion_code);
void runtime_construct();
}

namespace os {
namespace {

std::uint32_t address_of(const void* pointer) {
  return static_cast<std::uint32_t>(reinterpret_cast<std::uintptr_t>(pointer));
}

Result<std::string> call(Call function, std::string_view data = {}, std::uint32_t number = 0) {
  char room[256];
  CallList list{function,    number, address_of(data.data()), static_cast<std::uint32_t>(data.size()), address_of(room),
                sizeof room, 0};
  auto cause = supervisor_call(&list);
  std::string answer;
  if (list.answer_length <= sizeof room) {
    answer.assign(room, list.answer_length);
  } else {
    answer.resize(list.answer_length);
    list = {Call::TakeAnswer, 0, 0, 0, address_of(answer.data()), list.answer_length, 0};
    supervisor_call(&list);
  }
  if (cause != 0) return Error{static_cast<Cause>(cause), std::move(answer)};
  return answer;
}

template <typename T>
Result<T> as(Result<std::string> answer) {
  if (!answer) return answer.error();
  return from_bytes<T>(*answer);
}

template <typename T>
Result<std::vector<T>> as_list(Result<std::string> answer) {
  if (!answer) return answer.error();
  std::vector<T> list;
  for (std::string_view rest = *answer; !rest.empty(); rest.remove_prefix(sizeof(T)))
    list.push_back(from_bytes<T>(rest));
  return list;
}

}  // namespace

SessionInfo session_info() { return *as<SessionInfo>(call(Call::SessionInfo)); }
void abend(std::uint32_t user_code) { supervisor_abend(user_code & 0xFFF); }
void terminal_write(std::string_view line) { (void)call(Call::TerminalWrite, line); }
void terminal_mode_message(std::string_view line) { (void)call(Call::TerminalModeMessage, line); }
Result<std::string> terminal_read() { return call(Call::TerminalRead); }
Result<Name<8>> allocate(const Allocation& request) { return as<Name<8>>(call(Call::Allocate, bytes_of(request))); }

Result<> unallocate(std::string_view ddname, Disposition disposition) {
  return as<Done>(call(Call::Unallocate, ddname, static_cast<std::uint32_t>(disposition)));
}

std::vector<Allocation> allocations() { return *as_list<Allocation>(call(Call::Allocations)); }

Result<File> open(std::string_view ddname, Access access, std::string_view member, Attributes defaults) {
  return as<File>(call(Call::Open, bytes_of(OpenRequest{ddname, member, access, defaults})));
}

Result<std::string> read_record(const File& file) { return call(Call::Read, {}, file.handle); }
Result<> write_record(const File& file, std::string_view record) {
  return as<Done>(call(Call::Write, record, file.handle));
}
Result<> close(const File& file) { return as<Done>(call(Call::Close, {}, file.handle)); }
std::vector<CatalogEntry> list_catalog(std::string_view level) {
  return *as_list<CatalogEntry>(call(Call::ListCatalog, level));
}
Result<DataSetInfo> describe(std::string_view dsname) { return as<DataSetInfo>(call(Call::Describe, dsname)); }
Result<std::vector<Name<8>>> list_members(std::string_view dsname) {
  return as_list<Name<8>>(call(Call::ListMembers, dsname));
}

Result<> erase(std::string_view dsname, std::string_view member) {
  return as<Done>(call(Call::Erase, bytes_of(EraseRequest{dsname, member})));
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

// `parm` is the PARM field: a halfword length and the text.
extern "C" int program_start(const unsigned char* parm) {
  runtime_construct();
  return program_main({reinterpret_cast<const char*>(parm) + 2, static_cast<std::size_t>(parm[0] << 8 | parm[1])});
}
