// put and get.
#include <fmt/core.h>
#include <unistd.h>

#include <fstream>

#include "cpu/arch/big_endian.h"
#include "tools/halfword/client.h"
#include "tools/halfword/commands.h"
#include "tools/halfword/progress.h"
#include "tools/halfword/text.h"

namespace hw {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t longest_record = 32760;

// A record descriptor word. The length counts it.
struct Rdw {
  Be16 length, zero;
};

bool is_member_name(const std::string& name) {
  return !name.empty() && name.size() <= 8 && std::isdigit(name[0]) == 0 &&
         name.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789@#$") == name.npos;
}

// Whether the file is a transmission of the data set, which the guest packs and unpacks.
bool is_packed(const Arguments& arguments) {
  const auto extension = upper_case(fs::path(arguments.file).extension());
  return (extension == ".XMI" || extension == ".XMIT") && !arguments.binary && !arguments.rdw &&
         !fs::is_directory(arguments.file);
}

// What put sends, with the files that it came from.
class Upload {
 public:
  explicit Upload(const Arguments& arguments) : arguments_(arguments), code_page_(arguments.code_page) {
    fs::is_directory(arguments.file) ? add_folder() : add_file(arguments.file);
  }

  // The guest's L record has the record's number, its length, the length allowed, and the member.
  [[nodiscard]] std::string describe_misfit(const Message& message) const {
    const auto words = split_at(to_utf8(message.data), ' ');
    const auto file = members_.empty() ? file_title(arguments_.file) : members_.at(words.at(3)).string();
    if (arguments_.rdw)
      return fmt::format("{}, record {}: it has {} bytes, and the data set takes {}", file, words[0], words[1],
                         words[2]);
    if (arguments_.binary)
      return fmt::format("{}: its size is not a multiple of the record length, {}", file, words[2]);
    return too_long(file, std::stoul(words[0]), std::stoul(words[1]), std::stoul(words[2]));
  }

  std::vector<Message> records;

 private:
  static std::string too_long(const std::string& file, std::size_t line, std::size_t length, std::size_t most) {
    return fmt::format("{}, line {}, column {}: the line has {} characters, and the data set takes {}", file, line,
                       most + 1, length, most);
  }

  void add_lines(const std::string& bytes, const std::string& file) {
    unsigned number = 0;
    for (const auto& line : split_lines(bytes, file)) {
      const auto place = fmt::format("{}, line {}", file, ++number);
      if (line.find('\0') != line.npos)
        throw std::runtime_error(place + " holds a zero byte: for such data give --binary");
      const auto& record = records.emplace_back(Message{'D', to_ebcdic(line, place, code_page_)}).data;
      if (record.size() > longest_record)
        throw std::runtime_error(too_long(file, number, record.size(), longest_record));
    }
  }

  void add_described_records(const std::string& bytes, const std::string& file) {
    Rdw rdw{};
    for (std::size_t at = 0; at < bytes.size(); at += rdw.length) {
      const bool whole = bytes.copy(reinterpret_cast<char*>(&rdw), sizeof rdw, at) == sizeof rdw;
      if (!whole || rdw.length < sizeof rdw || rdw.length > longest_record || rdw.zero != 0 ||
          at + rdw.length > bytes.size())
        throw std::runtime_error(fmt::format("{}, byte {}: there is no sound record descriptor word here", file, at));
      if (records.size() >= most_lines)
        throw std::runtime_error(fmt::format("{} has more than {} records", file, most_lines));
      records.push_back({'D', bytes.substr(at + sizeof rdw, rdw.length - sizeof rdw)});
    }
  }

  void add_file(const fs::path& path) {
    const auto bytes = read_file(path);
    if (arguments_.rdw) return add_described_records(bytes, file_title(path));
    if (!arguments_.binary && !is_packed(arguments_)) return add_lines(bytes, file_title(path));
    for (std::size_t at = 0; at < bytes.size(); at += longest_record)
      records.push_back({'D', bytes.substr(at, longest_record)});
  }

  // A member is named for its file, without the extension. Hidden files stay behind.
  void add_folder() {
    for (const auto& entry : fs::directory_iterator(arguments_.file)) {
      const auto name = upper_case(entry.path().stem());
      if (name.starts_with('.')) continue;
      if (!is_member_name(name))
        throw std::runtime_error(entry.path().string() + " does not make a member name: 1 to 8 letters, digits or @#$");
      if (!members_.emplace(name, entry.path()).second)
        throw std::runtime_error(fmt::format("two files in {} would be member {}", arguments_.file, name));
    }
    if (members_.empty()) throw std::runtime_error(arguments_.file + " has no files");
    for (const auto& [name, path] : members_) {
      records.push_back({'M', to_ebcdic(name)});
      add_file(path);
    }
  }

  const Arguments& arguments_;
  const CodePage code_page_;
  std::map<std::string, fs::path> members_;
};

// What get receives.
class Download {
 public:
  explicit Download(const Arguments& arguments)
      : arguments_(arguments),
        code_page_(arguments.code_page),
        to_stdout_(arguments.file.empty() || arguments.file == "-"),
        on_terminal_(to_stdout_ && isatty(STDOUT_FILENO) != 0) {}

  void add(const Message& message) {
    if (message.type == 'M') return start_member(message.data);
    record_ += message.data;
    if (message.type == 'D') contents_[member_] += converted(std::exchange(record_, {}));
  }

  void store() {
    if (split_records_ != 0)
      warn(fmt::format("{} records hold line ends, so put would not restore them; --rdw keeps them whole",
                       split_records_));
    if (to_stdout_) {
      for (const auto& [name, bytes] : contents_)
        fmt::print("{}{}", name.empty() || arguments_.binary || arguments_.rdw ? "" : "./ ADD NAME=" + name + "\n",
                   bytes);
    } else if (!library_) {
      write_file(arguments_.file, contents_[member_]);
    } else {
      fs::create_directories(arguments_.file);
      for (const auto& [name, bytes] : contents_) write_file(fs::path(arguments_.file) / name, bytes);
    }
  }

 private:
  static void write_file(const fs::path& path, const std::string& bytes) {
    std::ofstream file(path, std::ios::binary);
    if (!(file << bytes).flush()) throw std::runtime_error("cannot write " + path.string());
  }

  void start_member(const std::string& name) {
    library_ = true;
    if (name.empty()) return;
    member_ = to_utf8(name);
    if (!is_member_name(member_))
      throw std::runtime_error("the library has a member whose name is not valid: " + to_printable(name));
    contents_[member_];
  }

  std::string converted(const std::string& record) {
    if (arguments_.rdw) {
      const Rdw rdw{static_cast<std::uint16_t>(record.size() + sizeof(Rdw)), 0};
      if (rdw.length != record.size() + sizeof rdw)
        throw std::runtime_error("a record is too long for a descriptor word");
      return std::string(reinterpret_cast<const char*>(&rdw), sizeof rdw) + record;
    }
    if (arguments_.binary || packed_) return record;
    const auto line = code_page_.decode(record, on_terminal_);
    split_records_ += line.find('\n') != line.npos || line.ends_with('\r');
    return line + "\n";
  }

  const Arguments& arguments_;
  const CodePage code_page_;
  const bool to_stdout_, on_terminal_, packed_ = is_packed(arguments_);
  bool library_ = false;
  std::map<std::string, std::string> contents_;  // By member; a sequential data set has the empty name.
  std::string member_, record_;
  unsigned split_records_ = 0;
};

std::string request_text(std::string_view verb, const Arguments& arguments) {
  if (arguments.data_set.empty() || arguments.data_set.find(' ') != std::string::npos)
    throw std::runtime_error("'" + arguments.data_set + "' is not a data set name");
  if (is_packed(arguments) && (!arguments.record_format.empty() || arguments.record_length != 0 ||
                               arguments.block_size != 0 || arguments.code_page != Arguments().code_page))
    throw std::runtime_error(arguments.file + " has its own format and is not translated: --binary copies its bytes");
  auto text = fmt::format("{} {} {}", verb, arguments.data_set,
                          is_packed(arguments) ? "NETDATA"
                          : arguments.rdw      ? "RECORDS"
                          : arguments.binary   ? "BINARY"
                                               : "TEXT");
  if (!arguments.record_format.empty()) text += " RECFM=" + arguments.record_format;
  if (arguments.record_length != 0) text += fmt::format(" LRECL={}", arguments.record_length);
  if (arguments.block_size != 0) text += fmt::format(" BLKSIZE={}", arguments.block_size);
  if (!arguments.serial.empty()) text += " VOLUME=" + arguments.serial;
  return text;
}

}  // namespace

int put_command(const Arguments& arguments) {
  const Upload upload(arguments);
  Attachment system(arguments.folder());
  const int status =
      request(system.connect(), request_text("PUT", arguments), upload.records, [&](const Message& message) {
        message.type == 'L' ? warn(upload.describe_misfit(message)) : print_line(message);
      });
  system.finish();
  if (status != 0) warn(fmt::format("{} was not copied to {}", arguments.file, arguments.data_set));
  return status;
}

int get_command(const Arguments& arguments) {
  Download download(arguments);
  Attachment system(arguments.folder());
  std::optional<Progress> progress("Received");
  const int status = request(system.connect(), request_text("GET", arguments), {}, [&](const Message& message) {
    download.add(message);
    progress->add(message.data.size());
  });
  progress.reset();
  system.finish();
  if (status == 0) download.store();
  return status;
}

}  // namespace hw
