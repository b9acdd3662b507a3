// The one operand parser: a command's table drives matching, abbreviation and prompting.
#pragma once

#include <map>
#include <span>

#include "os/clist/symbols.h"

namespace os::tso {

struct Operand {
  enum class Kind {
    Required,     // Positional.
    List,         // Positional; one value, or several in parentheses.
    Quoted,       // Positional and optional; known by its apostrophes.
    Flag,         // A keyword alone.
    Value,        // A keyword with values in parentheses.
    Unsupported,  // A keyword that TSO has and this system does not.
  };

  Kind kind;
  std::string_view name;
  std::string_view alias = {};  // Another name for the keyword.
  int group = 0;                // Of the keywords in one group, the last given counts.
};

class Operands {
 public:
  bool has(std::string_view name) const { return values_.contains(name); }
  // In upper case; empty if the operand was not given.
  const std::vector<std::string>& list(std::string_view name) const;
  std::string one(std::string_view name) const { return list(name).empty() ? "" : list(name).front(); }

 private:
  friend Result<Operands> parse_operands(std::span<const Operand>, std::string_view, clist::Environment&);
  std::map<std::string_view, std::vector<std::string>> values_;
};

// An error's text is a whole message.
Result<Operands> parse_operands(std::span<const Operand> syntax, std::string_view text, clist::Environment& terminal);

struct DataSetName {
  std::string name, member;
};

// A name that is not in apostrophes gets the prefix.
Result<DataSetName> parse_data_set_name(std::string_view text, std::string_view prefix);

}  // namespace os::tso
