// STACK, and IKJSCAN.
#include "os/tso/routines/routines.h"
#include "os/tso/scan.h"

namespace os::tso {
namespace {

struct StackBlock {
  static constexpr std::uint8_t add = 0x80, delete_top = 0x40, delete_procedure = 0x20, delete_all = 0x10;
  static constexpr std::uint8_t storage = 0x40, input_file = 0x20, output_file = 0x10, prompt = 0x04, list = 0x01;
  static constexpr std::uint8_t has_member = 0x08, numbered = 0x04, close = 0x01;

  std::uint8_t operation, element, reserved, file_options;
  std::uint32_t descriptor, input, output, member;
};

struct ListDescriptor {
  std::uint32_t data;
  std::uint16_t record_length, total_length;  // Without a record length, each has a LineHeader.
  std::uint32_t next;
};

class TerminalElement final : public Source {
 public:
  explicit TerminalElement(InputStack& input) : input_(input) {}

  Result<std::string> read_line(Use use) override {
    return use == Use::Data ? input_.bottom().read_line(use) : input_.command_from_bottom({});
  }
  void show_mode(std::string_view mode) override { input_.bottom().show_mode(mode); }
  bool allows_prompts() const override { return true; }

 private:
  InputStack& input_;
};

// Lines from storage or a file, and perhaps a file for what their commands put out.
class Element final : public Source {
 public:
  Element(Monitor& monitor, std::uint8_t options) : monitor_(monitor), options_(options) {}
  ~Element() override {
    if (auto closed = output.close(); !closed)
      monitor_.display(Monitor::as_profiled(message_text(message::failed, {closed.error().text})));
  }

  Result<std::string> read_line(Use use) override {
    if (next_ == lines.size()) return end_of_data();
    auto line = std::move(lines[next_++]);
    for (bool goes_on = use != Use::Data && continues(line); goes_on && next_ < lines.size();)
      goes_on = append_continuation(line, lines[next_++]);
    if (options_ & StackBlock::list) monitor_.put(line, Output::Data);
    return line;
  }
  bool withholds(std::string_view line, Output) override {
    return (options_ & StackBlock::output_file) && output.write(line);
  }
  bool allows_prompts() const override { return options_ & StackBlock::prompt; }

  std::vector<std::string> lines;
  Listing output;

 private:
  Monitor& monitor_;
  const std::uint8_t options_;
  std::size_t next_ = 0;
};

Result<> take_list(Program& program, std::uint32_t address, Element& element) {
  const auto list = program.load<ListDescriptor>(address);
  const auto end = (list.data + list.total_length) & 0xFFFFFF;
  for (auto at = (is_null(list.next) ? list.data : list.next) & 0xFFFFFF; at < end && !program.failed();) {
    const auto length = list.record_length != 0 ? list.record_length : program.load<LineHeader>(at).length;
    if ((list.record_length == 0 && length < sizeof(LineHeader)) || length > end - at || at < (list.data & 0xFFFFFF))
      return refusal("THE RECORD AT % DOES NOT FIT THE LIST", {hexadecimal(at, 6)});
    element.lines.emplace_back(
        without_trailing_blanks(list.record_length != 0 ? program.bytes_at(at, length) : program.line_at(at)));
    at += length;
  }
  return Done{};
}

Result<> take_file(Program& program, const StackBlock& block, Element& element) {
  const auto member = block.file_options & StackBlock::has_member ? program.load<Name<8>>(block.member) : Name<8>();
  OpenFile file;
  TRY(file.open(program.load<Name<8>>(block.input).view(), Access::Read, member.view()));
  while (element.lines.size() < most_stacked_lines) {
    auto record = file.read();
    if (record.at_end()) return Done{};
    if (!record) return record.error();
    element.lines.push_back(text_of(*record, file.attributes(), block.file_options & StackBlock::numbered));
  }
  return refusal("A FILE ON THE STACK HAS AT MOST % LINES", {decimal(most_stacked_lines)});
}

Result<> add_element(Program& program, const StackBlock& block) {
  auto& monitor = program.mode.monitor;
  std::unique_ptr<Source> source = std::make_unique<TerminalElement>(monitor.input);
  if (block.element & (StackBlock::storage | StackBlock::input_file | StackBlock::output_file)) {
    auto element = std::make_unique<Element>(monitor, block.element);
    if (block.element & StackBlock::storage) TRY(take_list(program, block.descriptor, *element));
    if (block.element & StackBlock::input_file) TRY(take_file(program, block, *element));
    if (block.element & StackBlock::output_file)
      TRY(element->output.open(program.load<Name<8>>(block.output).view(), 137));
    source = std::move(element);
  }
  if (program.failed() || monitor.input.push(std::move(source))) return Done{};
  return refusal("THE STACK HOLDS AT MOST % ELEMENTS", {decimal(InputStack::deepest)});
}

struct ScanList {
  static constexpr std::uint8_t any_name = 0x80;

  std::uint32_t flags, output, buffer;
};

struct ScanOutput {
  static constexpr std::uint8_t with_operands = 0x80, without_operands = 0x40, question_mark = 0x20, no_command = 0x10,
                                bad_name = 0x08, procedure = 0x04;

  std::uint32_t name = 0;
  std::uint16_t length = 0;
  std::uint8_t flags = 0, reserved = 0;
};

}  // namespace

ReturnCode change_stack(Program& program, std::uint32_t list) {
  constexpr ReturnCode invalid = 4;
  auto& input = program.mode.monitor.input;
  const auto block = program.load<StackBlock>(parameter_block(program, list));
  Result<> outcome = Done{};
  if (block.operation == StackBlock::delete_all) {
    input.flush(Flush::Error);
  } else if (block.operation == StackBlock::delete_procedure) {
    for (bool found = false; input.nested() && !found; input.pop()) found = input.top().is_procedure();
  } else if (block.operation == StackBlock::delete_top) {
    if (input.nested()) input.pop();
  } else if (block.operation != StackBlock::add) {
    outcome = refusal("THE OPERATION IS NOT VALID", {});
  } else if (block.file_options & StackBlock::close) {
    if (input.nested() && !input.top().is_procedure()) input.pop();
  } else {
    outcome = add_element(program, block);
  }
  if (!outcome && !program.failed()) program.mode.say(message::bad_list, {"STACK", outcome.error().text});
  return outcome ? 0 : invalid;
}

ReturnCode scan_command(Program& program, std::uint32_t address) {
  const auto list = program.load<ServiceList<ScanList>>(address).rest;
  const auto text = program.line_at(list.buffer);
  const auto offset = std::min<std::size_t>(program.load<LineHeader>(list.buffer).offset, text.size());
  auto start = after_separators(text, offset);
  const CommandLine given(std::string_view(text).substr(start));
  const bool procedure = given.name.starts_with('%');
  const auto name = given.name.substr(procedure);
  start += procedure;
  std::uint16_t operands = after_separators(text, start + name.size());
  ScanOutput output;
  if (given.name.empty() || given.name.starts_with('?')) {
    output.flags = given.name.empty() ? ScanOutput::no_command : ScanOutput::question_mark;
    operands = given.name.empty() ? text.size() : offset;
  } else if (!is_simple_name(name) &&
             (is_null(list.flags) || !(program.load<std::uint8_t>(list.flags) & ScanList::any_name))) {
    output.flags = ScanOutput::bad_name;
    operands = offset;
  } else {
    output.name = (list.buffer & 0xFFFFFF) + sizeof(LineHeader) + start;
    output.length = name.size();
    output.flags = (operands < text.size() ? ScanOutput::with_operands : ScanOutput::without_operands) |
                   procedure * ScanOutput::procedure;
    program.store(output.name, name);
  }
  program.store(list.buffer + offsetof(LineHeader, offset), bytes_of(operands));
  program.store(list.output, bytes_of(output));
  return 0;
}

}  // namespace os::tso
