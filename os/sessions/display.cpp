#include "os/sessions/display.h"

#include "os/nucleus/clock.h"

namespace os {
namespace {

using namespace stream3270;

constexpr std::uint8_t local_write = 0x01, local_read_modified = 0x06, local_erase_write_alternate = 0x0D,
                       local_structured_field = 0x11;
constexpr std::pair<char, std::uint8_t> local_commands[] = {
    {command::write, local_write},
    {command::erase_write, 0x05},
    {command::erase_write_alternate, local_erase_write_alternate},
    {command::erase_unprotected, 0x0F},
    {command::write_structured_field, local_structured_field},
    {command::read_buffer, 0x02},
    {command::read_modified, local_read_modified}};
constexpr char protected_field = 0x60, bright_field = '\xE8', input_field = 0x40, hidden_field = 0x4C;
constexpr std::string_view restore = "\xC2";
constexpr std::size_t longest_write = 0xFFFF, longest_answer = 0x8100;

}  // namespace

Display::Display(std::uint16_t address) : Station(address) {
  device_.attention = false;
  query();
  clear();
}

// A terminal that cannot be queried rejects the command, and one that does not answer is taken for the plainest.
void Display::query() {
  constexpr char usable_area = '\x81', colours = '\x86', highlights = '\x87', partition_sizes = '\xA6';
  const auto request = stream3270::query.substr(1);
  if (execute(device_, local_structured_field, request.data(), request.size()).failed()) return;
  std::string answer;
  for (const auto deadline = store_clock() + 3 * clock_second; !answer.starts_with(aid::structured_field);) {
    while (!device_.attention && !hung_up() && store_clock() < deadline) sleep_until(deadline, &device_);
    if (!device_.attention || hung_up() || store_clock() >= deadline) return;
    answer = receive(local_read_modified, 4096);
  }
  struct Size {
    std::uint16_t columns, rows;
  };
  const auto sizes = query_reply(answer, partition_sizes), area = query_reply(answer, usable_area);
  const auto [columns, rows] =
      from_bytes<Size>(sizes.size() >= 13 ? sizes.substr(9) : area.substr(area.size() < 2 ? 0 : 2));
  if (rows >= 24 && columns >= 80 && rows <= 255 && columns <= 255 && rows * columns <= 0x4000)
    screen_ = {static_cast<std::uint8_t>(rows), static_cast<std::uint8_t>(columns)};
  // A monochrome terminal maps each colour to none.
  const auto palette = query_reply(answer, colours);
  screen_.colour = palette.size() > 5 && palette[5] != 0;
  screen_.highlighting = !query_reply(answer, highlights).empty();
  screen_.structured_fields = !query_reply(answer, '\x80').empty();
}

std::string Display::field(char attribute, Colour colour) const {
  if (!screen_.colour) return {order::start_field, attribute};
  return {order::start_field_extended, 2, field_attribute, attribute, foreground, static_cast<char>(colour)};
}

void Display::put(unsigned position, std::string_view stream, char control) {
  send(local_write, join({{&control, 1}, at(position), stream}));
}

// One protected field covers the screen from its last position.
void Display::clear() {
  send(local_erase_write_alternate,
       join({{&keep_locked, 1}, at(last_position()), field(protected_field, Colour::Green)}));
  row_ = 0;
  drawn_ = unseen_ = invited_ = false;
  unread_.reset();
}

void Display::use_lines() {
  if (drawn_) clear();
  if (row_ >= screen_.rows - 1U) pause();
}

void Display::pause() {
  const unsigned position = row_ * screen_.columns;
  put(position, "***");
  auto typed = input(pauses_ended_, position + 3, false);
  if (typed && !typed->empty()) keep_typed_ahead(*typed);
  clear();
}

void Display::write(std::string_view line) {
  end_invitation();
  do {
    use_lines();
    if (attention_) return;
    const auto piece = line.substr(0, screen_.columns);
    put(row_++ * screen_.columns, displayable(piece));
    unseen_ = true;
    line.remove_prefix(piece.size());
  } while (!line.empty());
}

// Its first column is a blank.
void Display::write_heading(std::string_view line) {
  use_lines();
  put(row_++ * screen_.columns,
      join({field(bright_field, Colour::White), displayable(line.substr(1)), field(protected_field, Colour::Green)}));
}

// Never empty. SYSREQ with the word LOGOFF ends the session, and otherwise asks for the screen again.
std::string Display::read_modified() {
  auto record = receive(local_read_modified, drawn_ ? longest_answer : 2 * last_position());
  if (record.starts_with(aid::test_request)) logoff_ = upper_case(trimmed(typed_text(record))) == "LOGOFF";
  if (record.empty() || record[0] == aid::test_request) record = std::string(1, logoff_ ? aid::pa1 : aid::pa2);
  attention_ = attention_ || record[0] == aid::pa1;
  if (attention_) typed_ahead_.clear();
  if (record[0] != aid::structured_field) locked_ = true;
  return record;
}

void Display::open_field(unsigned position, bool hidden) {
  put(position, join({field(hidden ? hidden_field : input_field, Colour::White), {&order::insert_cursor, 1}}), unlock);
}

void Display::erase_from(unsigned position) {
  put(position, addressed(order::repeat_to_address, last_position()) + '\0');
}

bool Display::invite(std::string_view prompt) {
  if (invited_) return unread_ || device_.attention;
  if (prompt.size() >= screen_.columns) return true;
  use_lines();
  if (attention_ || !typed_ahead_.empty()) return true;
  put(row_ * screen_.columns, displayable(prompt));
  open_field(row_ * screen_.columns + prompt.size(), false);
  invited_ = true;
  return false;
}

void Display::end_invitation() {
  if (!std::exchange(invited_, false)) return;
  unread_.reset();
  erase_from(row_ * screen_.columns);
}

Result<std::string> Display::input(const bool& cancelled, unsigned position, bool hidden) {
  for (;;) {
    const bool invited = std::exchange(invited_, false);
    const auto early = invited ? std::exchange(unread_, {}) : std::nullopt;
    if (!invited) open_field(position, hidden);
    if (!early && !await_attention(cancelled)) return end_of_data();
    const auto typed = early ? *early : read_modified();
    unseen_ = false;
    if (typed[0] == aid::clear) {
      clear();
      if (position % screen_.columns != 0 && !hidden) return std::string();
      position = 0;
      continue;
    }
    erase_from(position);
    if (hung_up() || attention_) return end_of_data();
    // These keys send no fields.
    if (typed[0] == aid::pa2 || typed[0] == aid::pa3 || typed[0] == aid::structured_field) continue;
    return std::string(without_trailing_blanks(typed_text(typed)));
  }
}

Result<std::string> Display::read_line(const bool& cancelled, std::string_view prompt, bool hidden) {
  const unsigned columns = screen_.columns;
  for (; prompt.size() >= columns; prompt.remove_prefix(columns)) write(prompt.substr(0, columns));
  use_lines();
  if (attention_) return end_of_data();
  Result<std::string> line = std::string();
  if (typed_ahead_.empty()) {
    if (!prompt.empty() && !invited_) put(row_ * columns, displayable(prompt));
    line = input(cancelled, row_ * columns + prompt.size(), hidden);
  } else {
    line = std::move(typed_ahead_.front());
    typed_ahead_.pop_front();
  }
  if (line) write(hidden ? "" : join({prompt, " ", *line}));
  if (!line && !prompt.empty()) ++row_;
  unseen_ = false;
  return line;
}

void Display::take_unasked() {
  auto record = read_modified();
  if (attention_) end_invitation();
  if (!drawn_ && !invited_ && record[0] == aid::clear) clear();
  if ((drawn_ || invited_) && !attention_) unread_ = std::move(record);
}

Result<> Display::write_screen(std::string_view record) {
  const auto* known = std::begin(local_commands);
  while (known != std::end(local_commands) && !record.starts_with(known->first)) ++known;
  if (known == std::end(local_commands) || record.size() > longest_write)
    return Error{Cause::Invalid, "THE RECORD DOES NOT START WITH A 3270 COMMAND, OR IS TOO LONG"};
  const auto [remote, local] = *known;
  const auto data = record.size() > 1 ? record.substr(1) : std::string_view(&keep_locked, 1);
  if (remote == command::write_structured_field && !screen_.structured_fields)
    return Error{Cause::Invalid, "THIS TERMINAL TAKES NO STRUCTURED FIELDS"};
  if (!drawn_ && remote != command::write_structured_field) {
    // What is typed at these asterisks would otherwise be taken for a command, long after.
    const auto lines_ahead = typed_ahead_.size();
    if (unseen_) pause();
    if (typed_ahead_.size() > lines_ahead) typed_ahead_.pop_back();
    if (remote == command::write) send(local_erase_write_alternate, {&keep_locked, 1});
  }
  if (attention_) return Done{};
  drawn_ = true;
  if (remote == command::read_buffer || remote == command::read_modified) {
    unread_ = receive(local, longest_answer);
    return Done{};
  }
  send(local, data);
  // An answer to a structured field needs no key.
  if (remote == command::erase_unprotected || remote == command::write_structured_field ||
      (data[0] & restores_keyboard))
    locked_ = false;
  return Done{};
}

Result<std::string> Display::read_screen(const bool& cancelled) {
  if (!drawn_ && unseen_) pause();
  if (attention_) return end_of_data();
  if (!std::exchange(drawn_, true)) return std::string{aid::pa2};
  if (unread_) return *std::exchange(unread_, {});
  if (std::exchange(locked_, false)) send(local_write, restore);
  if (!await_attention(cancelled)) return end_of_data();
  auto record = read_modified();
  if (hung_up() || attention_) return end_of_data();
  return record;
}

bool Display::has_input() {
  if (drawn_ && !unread_ && std::exchange(locked_, false)) send(local_write, restore);
  return !drawn_ || unread_ || device_.attention;
}

void Display::end_screen(unsigned row) {
  if (!drawn_) return;
  if (row == 0 || row >= screen_.rows - 1U) return clear();
  put(row * screen_.columns - 1, join({field(protected_field, Colour::Green),
                                       addressed(order::repeat_to_address, last_position()),
                                       {"\0", 1},
                                       field(protected_field, Colour::Green)}));
  row_ = row;
  drawn_ = false;
}

}  // namespace os
