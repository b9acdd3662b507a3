// WTO, WTOR, WTL and DOM. A plus sign marks a program's message, so that it cannot pass for the system's.
#include "os/mvs/supervisor.h"

namespace os::mvs {
namespace {

constexpr std::uint32_t longest_text = 126, most_replies = 16;

struct Header {
  static constexpr std::uint16_t has_codes = 0x8000, several_lines = 0x0040;

  std::uint16_t length, flags;
};

struct Codes {
  static constexpr std::uint16_t programmer = 0x0020;

  std::uint16_t descriptors, routing;
};

// Moves the address past it.
std::string take_line(Caller& caller, std::uint32_t& address) {
  const std::uint32_t length = caller.load<Header>(address).length & 0xFF;
  if (length < sizeof(Header)) {
    caller.abend(0xD23, "A MESSAGE'S LENGTH IS LESS THAN 4");
    return {};
  }
  const auto text =
      caller.fetch(address + sizeof(Header), std::min<std::uint32_t>(length - sizeof(Header), longest_text));
  address += length;
  count_message(caller);
  return printable(without_trailing_blanks(text));
}

void ask(Caller& caller) {
  struct Prefix {
    std::uint32_t length_and_area, ecb;
  };
  auto& replies = supervisor_of(caller).replies;
  const auto prefix = caller.load<Prefix>(caller.gpr(1));
  std::uint32_t address = caller.gpr(1) + sizeof prefix;
  const auto text = take_line(caller, address);
  caller.store(prefix.ecb, bytes_of(caller.load(prefix.ecb)));
  if (replies.size() == most_replies || !check_room_for_question())
    caller.abend(0xD23, "TOO MANY MESSAGES ARE WAITING FOR A REPLY");
  if (caller.failed()) return;
  auto& reply = replies.emplace_back("+" + text);
  reply.task = &task_of(caller);
  reply.area = prefix.length_and_area;
  reply.length = prefix.length_and_area >> 24;
  reply.ecb = prefix.ecb;
  if (caller.space.job_log) caller.space.job_log->add_notice(reply.question.text());
  if (caller.space.terminal) caller.space.terminal->write(reply.question.text());
  caller.gpr(1) = reply.question.number;
  drain_console();
}

void show(AddressSpace& space, const std::string& line, std::uint16_t routing) {
  if (routing & Codes::programmer) space.tell_programmer(line);
  if (space.job_log) space.job_log->note("+" + line);
  if (routing == Codes::programmer) return;
  if (space.terminal) space.terminal->write(line);
  tell_operator("+" + line);
  drain_console();
}

// SVC 35. The list of WTOR starts with the reply's length, where that of WTO has a zero.
void write_to_operator(Caller& caller) {
  caller.gpr(15) = 0;
  std::uint32_t address = caller.gpr(1);
  const auto header = caller.load<Header>(address);
  if (header.length > 0xFF) return ask(caller);
  std::vector lines{take_line(caller, address)};
  const auto codes =
      header.flags & Header::has_codes ? caller.load<Codes>(std::exchange(address, address + sizeof(Codes))) : Codes{};
  if (header.flags & Header::several_lines) {
    const unsigned count = caller.load(std::exchange(address, address + 4)) & 0xFF;
    while (lines.size() < count && !caller.failed()) lines.push_back(take_line(caller, address));
  }
  if (caller.failed()) return;
  for (const auto& line : lines) {
    if (lines.size() == 1 || !line.empty()) show(caller.space, line, codes.routing);
  }
  caller.gpr(1) = 0;
}

// SVC 36
void write_to_log(Caller& caller) {
  std::uint32_t address = caller.gpr(1);
  const auto line = take_line(caller, address);
  if (!caller.failed()) show(caller.space, line, 0);
  caller.gpr(15) = 0;
}

// SVC 87. Only a message that waits for a reply can be taken back.
void delete_message(Caller& caller) {
  const auto number = caller.gpr(0) & last_in_list ? caller.load(caller.gpr(1)) : caller.gpr(1);
  supervisor_of(caller).replies.remove_if(
      [&](const Reply& reply) { return reply.question.number == (number & address_mask); });
}

constexpr Svc svcs[] = {{35, write_to_operator}, {36, write_to_log}, {87, delete_message}};

}  // namespace

void deliver_replies(Caller& caller) {
  supervisor_of(caller).replies.remove_if([&](const Reply& reply) {
    if (!reply.question.answer) return false;
    if (caller.space.job_log)
      caller.space.job_log->note(join({"R ", decimal(reply.question.number, 2), ",", *reply.question.answer}));
    caller.store(reply.area, std::string_view(*reply.question.answer).substr(0, reply.length));
    post(caller, reply.ecb, 0);
    return true;
  });
}

void count_message(Caller& caller) {
  constexpr unsigned most_messages = 50000;
  if (++supervisor_of(caller).messages <= most_messages) return;
  task_of(caller).recoveries.clear();
  caller.abend(0x722, "THE PROGRAM HAS WRITTEN 50000 MESSAGES");
}

void tell_user(AddressSpace& space, std::string line) {
  if (space.terminal) return space.terminal->write(line);
  if (space.job_log) space.job_log->add_message(std::move(line));
}

std::span<const Svc> message_svcs() { return svcs; }

}  // namespace os::mvs
