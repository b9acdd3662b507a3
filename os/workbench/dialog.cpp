#include "os/workbench/dialog.h"

#include <algorithm>

namespace os::workbench {
namespace {

constexpr std::string_view key_commands[] = {"HELP", "SPLIT", "END",  "RETURN", "RFIND", "RCHANGE",
                                             "UP",   "DOWN",  "SWAP", "LEFT",   "RIGHT", "RETRIEVE"};
constexpr std::string_view scrolls = "UP DOWN LEFT RIGHT", endings = "END RETURN CANCEL", scroll_prompt = "Scroll ===>";
constexpr std::string_view amounts[] = {"PAGE", "HALF", "CSR", "MAX", "DATA"};
constexpr unsigned deepest = 16, most_message_rows = 4, amount_width = 4;

// Empty if it is none.
std::string amount_named(std::string_view word) {
  if (parse_decimal(word)) return std::string(word);
  for (const auto amount : amounts) {
    if (!word.empty() && (amount.starts_with(word) || (word == "CURSOR" && amount[0] == 'C')))
      return std::string(amount);
  }
  return {};
}

std::vector<std::string_view> folded(std::string_view text, std::size_t width) {
  std::vector<std::string_view> rows;
  while (!text.empty() && rows.size() < most_message_rows) {
    const auto end = std::min(text.find('\n'), text.size());
    rows.push_back(text.substr(0, end <= width ? end : std::min(text.rfind(' ', width), width)));
    text = trimmed(text.substr(rows.back().size() + (end <= width && end < text.size())));
  }
  return rows;
}

}  // namespace

int Scroll::distance(unsigned page, std::optional<unsigned> cursor) const {
  const unsigned to_edge = !cursor || *cursor >= page ? 0 : forward() ? *cursor : page - 1 - *cursor;
  const auto length = static_cast<int>(amount == 'M'                    ? all_the_way
                                       : amount == 'H'                  ? (page + 1) / 2
                                       : amount == 'D'                  ? std::max(page, 2U) - 1
                                       : amount == 'C' && to_edge != 0  ? to_edge
                                       : amount == 'C' || amount == 'P' ? page
                                                                        : count);
  return forward() ? length : -length;
}

Result<> Dialog::run() {
  if (bench.depth >= deepest) return problem("Too many screens", "End some of those that are open, with PF3 or PF4.");
  ++bench.depth;
  while (!ended && !bench.closed) {
    if (bench.jump) {
      if (!bench.report(end())) bench.jump.reset();
    } else if (bench.stacked.empty()) {
      show();
    } else {
      const auto line = std::move(bench.stacked.front());
      bench.stacked.pop_front();
      bench.report(execute(line));
      settle();
    }
    take_attention();
  }
  --bench.depth;
  return Done{};
}

// The long message takes the place of the keys, and of more rows if it needs them.
void Dialog::draw_all(Panel& panel) {
  const auto& message = bench.message;
  const unsigned column = prompt.size() + 2, scroll_column = panel.columns - amount_width - scroll_prompt.size() - 2;
  panel.input(1, column, (scroll_amount_ ? scroll_column : panel.columns) - column - 1, command_text);
  if (scroll_amount_) {
    panel.text(1, scroll_column, scroll_prompt);
    panel.input(1, panel.columns - amount_width - 1, amount_width, *scroll_amount_);
  }
  panel.text(1, 1, prompt);
  panel.put_cursor(command_field);
  const auto rows = folded(message.text, panel.columns - 2);
  unsigned row = panel.rows - std::max<unsigned>(rows.size(), 1);
  const auto colour = message.is_error ? alarming : notable;
  draw(panel, row);
  for (const auto text : rows) panel.text(row++, 1, text, colour);
  if (rows.empty()) panel.text(row, 1, keys, Colour::Blue);
  const auto corner = std::string_view(message.brief.empty() ? status : message.brief).substr(0, panel.columns / 2);
  panel.text(0, 1, std::string_view(title).substr(0, panel.columns - corner.size() - 4), bright);
  panel.right(0, corner, message.brief.empty() ? heading : colour);
  if (!refused_.empty()) panel.put_cursor(command_field);
}

// PA1, PA2, CLEAR and a new terminal only have the screen drawn again.
void Dialog::show() {
  for (const auto& notice : take_notices()) {
    auto& text = bench.message.text;
    text.append(text.empty() ? "" : "\n").append(notice);
  }
  const auto terminal = screen();
  if (terminal.rows == 0) return void(bench.closed = true);
  Panel panel(terminal);
  draw_all(panel);
  auto key = panel.exchange();
  if (!key) return void(bench.closed = !key.failed_with(Cause::Attention));
  const auto number = stream3270::aid::function_keys.find(*key);
  if (*key != stream3270::aid::enter && number == std::string_view::npos) return;
  key_command = *key == stream3270::aid::enter ? "" : key_commands[number % std::size(key_commands)];
  if (key_command == "RETRIEVE" && twelve_cancels) key_command = "CANCEL";
  // Notices that had no room come with the next screen.
  const auto& text = bench.message.text;
  const auto rows = folded(text, panel.columns - 2);
  const auto unseen = rows.empty() ? text.npos : text.find('\n', rows.back().data() - text.data());
  bench.message = {{}, unseen == text.npos ? "" : text.substr(unseen + 1)};
  take_key(panel);
  settle();
}

void Dialog::take_key(const Panel& panel) {
  std::string typed(panel.typed(command_field));
  if (typed == std::exchange(refused_, {}) && !key_command.empty()) typed.clear();
  command_text.clear();
  if (scroll_amount_ && panel[scroll_field].modified) {
    // It is typed over the old one, so only its start counts.
    const auto word = upper_case(panel.typed(scroll_field));
    const auto amount = amount_named(word.substr(0, std::max<std::size_t>(word.find_first_not_of("0123456789"), 1)));
    if (amount.empty()) bench.report(problem("Invalid scroll amount", "It is PAGE, HALF, CSR, DATA, MAX or a number."));
    if (!amount.empty()) *scroll_amount_ = amount;
  }
  if (key_command != "RETRIEVE" && upper_case(typed) != "RETRIEVE") bench.retrieved = 0;
  if (is_one_of(key_command, "HELP RETRIEVE")) command_text = std::exchange(typed, {});
  auto commands = typed.empty() ? std::vector<std::string>() : stacked_commands(typed);
  if (is_one_of(key_command, scrolls) && !amount_named(upper_case(typed)).empty()) {
    commands = {join({key_command, " ", typed})};
  } else {
    if (!typed.empty() && upper_case(typed) != "RETRIEVE") bench.settings.typed.add(typed);
    if (typed.empty() || (!key_command.empty() && !is_one_of(key_command, "RFIND RCHANGE")))
      commands.emplace_back(key_command);
  }
  const Request first(commands[0]);
  // These get the user out of, or through, whatever is wrong in the rows.
  const bool passes = first.is("CANCEL CAN RESET RES HELP");
  if (auto taken = take(panel); !taken && !passes) {
    bench.report(taken);
    command_text = typed;
    return;
  }
  if (bench.is_leaving()) return;
  bench.stacked.assign(commands.begin() + 1, commands.end());
  const auto outcome = execute(commands[0]);
  if (!bench.report(outcome) && outcome.failed_with(Cause::Invalid) && !typed.empty() && !first.is(endings))
    command_text = refused_ = typed;
}

Result<> Dialog::execute(std::string_view line) {
  const Request request(line);
  if (request.verb.empty()) return enter();
  if (request.verb.starts_with('=')) {
    const auto option = request.verb.substr(1);
    if (!is_option(option)) return problem("Invalid option", request.verb + " names no option of the primary menu.");
    bench.jump = join({option, " ", request.as_typed});
    return Done{};
  }
  if (request.is(scrolls)) return scroll_by(request);
  if (!request.is("TOP BOTTOM BOT")) return perform(request);
  TRY(request.without_operands());
  return scroll({request.verb == "TOP" ? 'U' : 'D', 'M', 0});
}

Result<> Dialog::scroll_by(const Request& request) {
  const bool by_field = request.operand.empty();
  const auto amount = amount_named(!by_field ? request.operand : scroll_amount_ ? *scroll_amount_ : "PAGE");
  if (amount.empty()) return request.bad_operand("PAGE, HALF, CSR, DATA, MAX or a number");
  if (by_field && amount == "MAX") *scroll_amount_ = "PAGE";
  return scroll({request.verb[0], amount[0], parse_decimal(amount).value_or(0)});
}

Result<> Dialog::scroll(const Scroll&) { return problem("Nothing to scroll"); }

Result<> Dialog::end() {
  ended = true;
  return Done{};
}

Result<> Dialog::perform(const Request& request) {
  const auto& history = bench.settings.typed.commands;
  // In the editor these save, which END NOSAVE must not.
  if (request.is("END CANCEL CAN EXIT RETURN")) TRY(request.without_operands());
  if (request.is("END CANCEL CAN EXIT")) return end();
  if (request.is("RETURN")) {
    bench.jump = "";
  } else if (request.is("HELP")) {
    show_help(bench, help_);
  } else if (request.is("RETRIEVE")) {
    if (history.empty()) return problem("No command to retrieve");
    command_text = history[bench.retrieved++ % history.size()];
  } else if (request.is("TSO")) {
    if (request.operand.empty()) return request.bad_operand("a command or a CLIST");
    run_tso(bench, request.as_typed);
  } else if (request.is("EDIT VIEW BROWSE")) {
    auto name =
        request.operand.empty() ? request.bad_operand("a data set name") : bench.existing_name_of(request.operand);
    if (!name) return name.error();
    return open_data_set(bench, *name, request.is("EDIT") ? Use::Edit : request.is("VIEW") ? Use::View : Use::Browse);
  } else if (request.is("DSLIST")) {
    return list_data_sets(bench, request.operand.empty() ? bench.mode.prefix() : request.operand);
  } else if (request.is("SD SDSF ST")) {
    if (!request.operand.empty()) bench.stacked.push_front(request.operand);
    return list_jobs(bench);
  } else if (request.is("SPLIT SWAP START")) {
    return problem("No split screen",
                   "SD, DSLIST, EDIT name and BROWSE name open over any screen, and PF3 comes back.");
  } else if (request.is("RFIND RCHANGE")) {
    return problem(request.verb + " is not active");
  } else {
    return problem("Command not recognized",
                   request.verb + " is no command here. PF1 lists them; TSO goes before a TSO command.");
  }
  return Done{};
}

}  // namespace os::workbench
