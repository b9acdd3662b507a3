// A screen of text and entry fields.
#pragma once

#include "os/workbench/dialog.h"

namespace os::workbench {

// Of a field for a data set's name.
inline constexpr unsigned name_width = 55;

class Form final : Dialog {
 public:
  Form(Workbench& bench, std::string_view title, std::string_view help);

  void add_text(std::string_view text = {}, Colour colour = plain);
  void add_fact(std::string_view label, std::string_view value);
  // The value is kept in upper case, without blanks around it.
  void add_field(std::string_view label, std::string& value, unsigned width, std::string_view hint = {});
  // Puts the cursor in the field that comes next. Otherwise it is in the first.
  void start_here() { first_ = items_.size(); }
  // True for Enter, or for one of the blank-separated commands, which is then `chosen`. False when the user leaves.
  bool ask(std::string_view commands = {});

  std::string chosen;

 private:
  struct Item {
    std::string label, hint;
    Colour colour;
    std::string* value = nullptr;
    unsigned width = 0;
    Panel::Id field = 0;
  };

  void draw(Panel& panel, unsigned end_row) override;
  Result<> take(const Panel& panel) override;
  Result<> perform(const Request& request) override;
  Result<> enter() override;

  std::vector<Item> items_;
  std::string_view commands_;
  std::size_t first_ = 0;
  bool accepted_ = false;
};

// Whether the user agrees, with Enter, to what cannot be undone.
bool confirm(Workbench& bench, std::string_view title, std::string_view label, std::string_view object);

}  // namespace os::workbench
