// SVC 240. The program's storage is touched here alone: the services get checked copies.
#include <algorithm>

#include "os/data/catalog.h"
#include "os/data/directory.h"
#include "os/nucleus/clock.h"
#include "os/nucleus/program.h"
#include "os/services/calls.h"

namespace os {
namespace {

constexpr std::uint32_t longest_request = 32768, most_open_files = 32;

using Answer = Result<std::string>;

struct Request {
  Program& program;
  AddressSpace& space;
  std::uint32_t number;
  std::string_view data;
};

template <typename T>
Answer answer(Result<T> result) {
  if (!result) return result.error();
  return std::string(bytes_of(*result));
}

template <typename T>
Answer answer_list(const std::vector<T>& list) {
  return std::string(reinterpret_cast<const char*>(list.data()), list.size() * sizeof(T));
}

Answer session_info(const Request& request) {
  const auto& space = request.space;
  return answer<SessionInfo>(
      SessionInfo{std::string_view(space.user), space.terminal != nullptr, date_time(),
                  static_cast<std::uint32_t>(space.cpu_time / clock_millisecond),
                  static_cast<std::uint32_t>((store_clock() - space.start_time) / (1000 * clock_millisecond))});
}

Error no_terminal() { return {Cause::Invalid, "A JOB HAS NO TERMINAL"}; }

template <void (Terminal::*Write)(std::string_view)>
Answer terminal_write(const Request& request) {
  if (!request.space.terminal) return no_terminal();
  (request.space.terminal->*Write)(request.data);
  return std::string();
}

Answer terminal_read(const Request& request) {
  if (!request.space.terminal) return no_terminal();
  ++request.space.lines_read;
  return request.space.terminal->read(request.space.cancelled);
}

Answer allocate(const Request& request) {
  return answer(request.space.allocations.allocate(from_bytes<Allocation>(request.data)));
}

Answer unallocate(const Request& request) {
  return answer(request.space.allocations.unallocate(request.data, static_cast<Disposition>(request.number)));
}

Answer list_allocations(const Request& request) { return answer_list(request.space.allocations.list()); }

Answer open(const Request& request) {
  auto& files = request.program.files;
  const auto handle = static_cast<std::uint32_t>(std::find(files.begin(), files.end(), nullptr) - files.begin());
  if (handle == most_open_files) return Error{Cause::NoSpace, "32 FILES ARE OPEN ALREADY"};
  const auto wanted = from_bytes<OpenRequest>(request.data);
  auto file =
      request.space.allocations.open(wanted.ddname.view(), wanted.access, wanted.member.view(), wanted.defaults);
  if (!file) return file.error();
  if (handle == files.size()) files.emplace_back();
  files[handle] = std::move(*file);
  return answer<File>(File{handle, files[handle]->attributes});
}

template <Answer (*Operation)(std::unique_ptr<RecordFile>&, std::string_view)>
Answer on_file(const Request& request) {
  auto& files = request.program.files;
  if (request.number >= files.size() || !files[request.number]) return Error{Cause::Invalid, "THE FILE IS NOT OPEN"};
  return Operation(files[request.number], request.data);
}

Answer read(std::unique_ptr<RecordFile>& file, std::string_view) { return file->read(); }

Answer write(std::unique_ptr<RecordFile>& file, std::string_view record) { return answer(file->write(record)); }

Answer close(std::unique_ptr<RecordFile>& file, std::string_view) {
  auto closed = file->close();
  file.reset();
  return answer(std::move(closed));
}

Answer list_catalog(const Request& request) {
  auto entries = catalog_level(request.data);
  std::erase_if(entries, [&](const CatalogEntry& entry) {
    return !authorize(request.space.user, entry.dsname.view(), Access::Read);
  });
  return answer_list(entries);
}

Result<DataSet*> locate_for_reading(const Request& request) {
  TRY(authorize(request.space.user, request.data, Access::Read));
  return locate(request.data);
}

Answer describe(const Request& request) {
  auto found = locate_for_reading(request);
  if (!found) return found.error();
  const DataSet& data_set = **found;
  const auto& label = data_set.label;
  return answer<DataSetInfo>(DataSetInfo{std::string_view(data_set.volume().serial), data_set.attributes(),
                                         static_cast<std::uint16_t>(1900 + label.created.year), label.created.day,
                                         static_cast<std::uint32_t>(data_set.extents.size()), data_set.tracks(),
                                         label.last_block.track + (label.last_block.record != 0 ? 1U : 0U)});
}

Answer list_members(const Request& request) {
  Lock lock(data_lock);
  auto found = locate_for_reading(request);
  if (!found) return found.error();
  auto members = read_directory(**found);
  if (!members) return members.error();
  std::string names;
  for (auto& [name, member] : *members) names += padded(name, 8);
  return names;
}

Answer erase(const Request& request) {
  const auto wanted = from_bytes<EraseRequest>(request.data);
  return answer(request.space.allocations.erase(wanted.dsname.view(), wanted.member.view()));
}

Answer more_storage(const Request& request) {
  return answer<std::uint32_t>(request.program.region.grow(request.number).value_or(0));
}

Answer take_answer(const Request& request) { return std::move(request.program.kept_answer); }

// In the order of Call.
constexpr Answer (*services[])(const Request&) = {session_info,
                                                  terminal_write<&Terminal::write>,
                                                  terminal_write<&Terminal::write_mode_message>,
                                                  terminal_read,
                                                  allocate,
                                                  unallocate,
                                                  list_allocations,
                                                  open,
                                                  on_file<read>,
                                                  on_file<write>,
                                                  on_file<close>,
                                                  list_catalog,
                                                  describe,
                                                  list_members,
                                                  erase,
                                                  more_storage,
                                                  take_answer};
static_assert(std::size(services) == static_cast<std::size_t>(Call::TakeAnswer) + 1);

bool serve(Program& program) {
  auto& region = program.region;
  const std::uint32_t address = program.state.gpr[1] & 0xFFFFFF;
  const auto stored = region.fetch(address, sizeof(CallList));
  if (!stored) return false;
  auto list = from_bytes<CallList>(*stored);
  const auto index = static_cast<std::size_t>(list.call);
  if (index >= std::size(services) || list.data_length > longest_request) return false;
  const auto data = region.fetch(list.data, list.data_length);
  if (!data || !region.contains(list.answer, list.answer_room)) return false;

  auto result = services[index]({program, program.space, list.number, *data});
  const std::string& text = result ? *result : result.error().text;
  program.state.gpr[15] = result ? 0 : static_cast<std::uint32_t>(result.error().cause);
  list.answer_length = text.size();
  if (text.size() > list.answer_room) {
    program.kept_answer = text;
  } else if (!region.store(list.answer, text)) {
    return false;
  }
  return region.store(address, bytes_of(list));
}

}  // namespace

void service_call(Program& program) {
  if (!serve(program)) program.completion = Completion::system_abend(0x1F0, "THE PARAMETER LIST OF SVC 240 IS INVALID");
}

}  // namespace os
