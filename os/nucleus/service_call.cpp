#include "os/nucleus/service_call.h"

#include <algorithm>
#include <array>

namespace os {
namespace {

const auto services = [] {
  std::array<decltype(ServiceEntry::perform), static_cast<std::size_t>(Call::Count)> table{};
  for (auto entries : {program_services(), control_services(), data_services(), job_services(), protection_services(),
                       operator_services(), transmission_services(), user_services(), volume_services(),
                       relay_services(), task_services(), variable_services()}) {
    for (auto [call, perform] : entries) table[static_cast<std::size_t>(call)] = perform;
  }
  return table;
}();

bool serve(Program& program) {
  auto& region = program.region;
  const std::uint32_t address = program.state.gpr[1] & address_mask;
  const auto stored = region.fetch(address, sizeof(CallList));
  if (!stored) return false;
  auto list = from_bytes<CallList>(*stored);
  const auto index = static_cast<std::size_t>(list.call);
  if (index >= services.size() || !services[index] || list.data_length > longest_spanned_record) return false;
  const auto data = region.fetch(list.data, list.data_length);
  if (!data || !region.contains(list.answer, list.answer_room)) return false;

  auto result = services[index]({program, program.space, list.number, *data});
  const std::string& text = result ? *result : result.error().text;
  program.state.gpr[15] = result ? 0 : static_cast<std::uint32_t>(result.error().cause);
  list.number = result ? 0 : result.error().abend;
  list.answer_length = text.size();
  if (text.size() > list.answer_room) {
    program.kept_answer = text;
  } else if (!region.store(list.answer, text)) {
    return false;
  }
  return region.store(address, bytes_of(list));
}

}  // namespace

Answer open_file(Program& program, const std::function<OpenFile()>& open) {
  auto& files = program.files;
  const auto handle = static_cast<std::uint32_t>(std::find(files.begin(), files.end(), nullptr) - files.begin());
  TRY(check_room_to_open(handle));
  auto file = open();
  if (!file) return file.error();
  if (handle == files.size()) files.emplace_back();
  files[handle] = std::move(*file);
  return answer<File>(File{handle, files[handle]->attributes});
}

void service_call(Program& program) {
  if (!serve(program)) program.completion = Completion::system_abend(0x1F0, "THE PARAMETER LIST OF SVC 240 IS INVALID");
}

}  // namespace os
