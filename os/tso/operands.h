// The one operand parser, and what it gives a command.
#pragma once

#include "os/services/types.h"
#include "os/tso/session.h"
#include "os/tso/syntax.h"

namespace os::tso {

struct Value;

// Operands are looked up by the name that their table gives them.
class Operands {
 public:
  bool empty() const { return given_.empty(); }
  bool has(std::string_view name) const;
  const std::vector<Value>& list(std::string_view name) const;
  // An empty value if it was not given.
  const Value& value(std::string_view name, std::size_t index = 0) const;
  const std::string& text(std::string_view name) const;
  std::uint32_t number(std::string_view name, std::uint32_t otherwise = 0, std::size_t index = 0) const;
  // The keyword of that group that was given, if any.
  std::string_view chosen(std::uint8_t group) const;

 private:
  friend class Parser;
  struct Given {
    const Operand* operand;
    std::vector<Value> values;
  };

  const Given* find(std::string_view name) const;

  std::vector<Given> given_;
};

struct Value {
  bool has_member() const { return !member.empty() && !is_relative_generation(member); }
  // NAME or NAME(MEMBER)
  std::string title() const { return member.empty() ? text : join({text, "(", member, ")"}); }

  std::string text;                    // Without apostrophes. A data set name is fully qualified.
  std::string member;                  // Or a relative generation.
  std::string password;                // Under allow::own_password.
  std::uint32_t number = 0, last = 0;  // `last` ends a range.
  bool quoted = false;
  Operands fields;
};

// The name is fully qualified.
Value data_set_named(std::string_view dsname, std::string_view member = {});

// Asks for what is missing or wrong.
Result<Operands> parse_operands(Syntax syntax, std::string_view text, Session& session);
// Warns, for this reason, of those that were given among the blank-separated names.
void warn_of_idle(Session& session, const Operands& operands, std::string_view names, std::string_view reason);

// Checks one value. An error's text is the rule that it breaks.
Result<Value> parse_value(const Form& form, std::string_view item, Session& session);
// Adds the last qualifier if the name needs one to be found in the catalog, asking when several fit.
Result<> complete_name(Value& name, Session& session);

// The keywords that `word` may stand for. One that works here goes before those that do not.
std::vector<const Operand*> keywords_matching(const std::vector<const Operand*>& table, std::string_view word);

}  // namespace os::tso
