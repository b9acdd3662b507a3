// put and get.
#include <fmt/core.h>

#include <fstream>

#include "tools/halfword/client.h"
#include "tools/halfword/commands.h"
#include "tools/halfword/text.h"

namespace hw {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t longest_record = 32760;

bool is_member_name(const std::string& name) {
  return !name.empty() && name.size() <= 8 && std::isdigit(name[0]) == 0 &&
         name.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789@#$") == name.npos;
}

void add_file(std::vector<Message>& records, const fs::path& path, bool binary) {
  const auto bytes = read_file(path);
  if (binary) {
    for (std::size_t at = 0; at < bytes.size(); at += longest_record)
      records.push_back({'D', bytes.substr(at, longest_record)});
    return;
  }
  if (bytes.find('\0') != bytes.npos)
    throw std::runtime_error(path.string() + " holds zero bytes: save it as UTF-8, or give --binary");
  unsigned number = 0;
  for (const auto& line : split_lines(bytes)) {
    const auto place = fmt::format("{}, line {}", path.string(), ++number);
    records.push_back({'D', to_ebcdic(line, place)});
    if (records.back().data.size() > longest_record)
      throw std::runtime_error(fmt::format("{} is longer than {} characters", place, longest_record));
  }
}

// A member is named for its file, without the extension. Hidden files stay behind.
void add_folder(std::vector<Message>& records, const fs::path& folder, bool binary) {
  std::map<std::string, fs::path> members;
  for (const auto& entry : fs::directory_iterator(folder)) {
    const auto name = upper_case(entry.path().stem());
    if (name.starts_with('.')) continue;
    if (!is_member_name(name))
      throw std::runtime_error(entry.path().string() + " does not make a member name: 1 to 8 letters, digits or @#$");
    if (!members.emplace(name, entry.path()).second)
      throw std::runtime_error(fmt::format("two files in {} would be member {}", folder.string(), name));
  }
  if (members.empty()) throw std::runtime_error(folder.string() + " has no files");
  for (const auto& [name, path] : members) {
    records.push_back({'M', to_ebcdic(name)});
    add_file(records, path, binary);
  }
}

std::string request_text(std::string_view verb, const Arguments& arguments) {
  if (arguments.data_set.empty() || arguments.data_set.find(' ') != std::string::npos)
    throw std::runtime_error("'" + arguments.data_set + "' is not a data set name");
  auto text = fmt::format("{} {} {}", verb, arguments.data_set, arguments.binary ? "BINARY" : "TEXT");
  if (!arguments.record_format.empty()) text += " RECFM=" + arguments.record_format;
  if (arguments.record_length != 0) text += fmt::format(" LRECL={}", arguments.record_length);
  if (arguments.block_size != 0) text += fmt::format(" BLKSIZE={}", arguments.block_size);
  return text;
}

void write_file(const fs::path& path, const std::string& bytes) {
  std::ofstream file(path, std::ios::binary);
  if (!(file << bytes).flush()) throw std::runtime_error("cannot write " + path.string());
}

}  // namespace

int put_command(const Arguments& arguments) {
  std::vector<Message> records;
  (fs::is_directory(arguments.file) ? add_folder : add_file)(records, arguments.file, arguments.binary);
  Attachment system(arguments.folder());
  const int status = request(system.connect(), request_text("PUT", arguments), records, print_line);
  system.finish();
  if (status != 0) warn(fmt::format("{} was not copied to {}", arguments.file, arguments.data_set));
  return status;
}

int get_command(const Arguments& arguments) {
  Attachment system(arguments.folder());
  const bool to_stdout = arguments.file.empty() || arguments.file == "-";
  std::map<std::string, std::string> contents;  // By member; a sequential data set has the empty name.
  std::string member;
  const int status = request(system.connect(), request_text("GET", arguments), {}, [&](const Message& message) {
    if (message.type == 'M') {
      member = to_utf8(message.data);
      if (!is_member_name(member))
        throw std::runtime_error("the library has a member whose name is not valid: " + to_printable(message.data));
      contents[member];
    } else {
      contents[member] +=
          arguments.binary ? message.data : (to_stdout ? to_printable(message.data) : to_utf8(message.data)) + "\n";
    }
  });
  system.finish();
  if (status != 0) return status;
  if (to_stdout) {
    for (const auto& [name, bytes] : contents)
      fmt::print("{}{}", name.empty() || arguments.binary ? "" : "./ ADD NAME=" + name + "\n", bytes);
  } else if (member.empty()) {
    write_file(arguments.file, contents[member]);
  } else {
    fs::create_directories(arguments.file);
    for (const auto& [name, bytes] : contents) write_file(fs::path(arguments.file) / name, bytes);
  }
  return 0;
}

}  // namespace hw
