#include "os/edit/line_mode/installed_types.h"

#include <algorithm>
#include <list>

#include "os/edit/line_mode/messages.h"
#include "os/tso/files.h"
#include "os/tso/scan.h"

namespace os::edit {
namespace {

using tso::keyword;
namespace form = tso::form;

constexpr tso::Operand line_syntax[] = {tso::positional("TYPE", form::name(), {}), keyword("LIKE", form::name(), {}),
                                        keyword("CHECKER", form::name(), {}), keyword("USEREXT", form::name(), {}),
                                        keyword("DATEXIT", form::name(), {})};

struct Installed {
  std::string name;
  Type type;
  TypeModules modules;
};

std::list<Installed> installed;

// No one is asked, and a complaint names the line.
class Reader final : public tso::Session {
 public:
  explicit Reader(Session& user) : user_(user) {}

  void write_line(std::string_view) override {}
  void tell(std::string_view text) override { user_.say(message::bad_type, {decimal(line), tso::reason_of(text)}); }

  Result<> take(std::string_view text) {
    auto operands = tso::parse_operands(line_syntax, text, *this);
    if (!operands) return operands.error();
    const auto& name = operands->text("TYPE");
    const Type* own = find_type(name);
    const Type* model = own ? own : find_type(operands->has("LIKE") ? operands->text("LIKE") : "DATA");
    if (!model || (own && operands->has("LIKE")))
      return tso::refusal("LIKE GIVES A NEW TYPE A STANDARD ONE'S FORM", {});
    if (installed.size() == most_installed_types) return tso::refusal("THERE ARE TOO MANY TYPES", {});
    const auto module = [&](std::string_view key) { return Name<8>(operands->text(key)); };
    auto& added =
        installed.emplace_back(Installed{name, *model, {module("CHECKER"), module("USEREXT"), module("DATEXIT")}});
    if (own) return Done{};
    added.type.name = added.type.qualifier = added.name;
    added.type.language = Language::None;
    installed_keywords[installed.size() - 1] =
        keyword(added.name, added.modules.option_exit.empty() ? tso::Form{} : form::word(256).or_none(),
                "A type of this installation.")
            .in(type_group);
    return Done{};
  }

  unsigned line = 0;

 private:
  Session& user_;
};

constexpr tso::Operand nothing = tso::all_of({});

}  // namespace

tso::Operand installed_keywords[] = {nothing, nothing, nothing, nothing, nothing, nothing, nothing, nothing,
                                     nothing, nothing, nothing, nothing, nothing, nothing, nothing, nothing};

void read_installed_types(tso::Session& session) {
  std::ranges::fill(installed_keywords, nothing);
  installed.clear();
  tso::Value name;
  name.text = "SYS1.PARMLIB";
  name.member = "IKJEDT00";
  tso::OpenFile file;
  if (!find_member(name.text, name.member) || !file.open(name, Access::Read)) return;
  Reader reader(session);
  for (auto record = file.read(); record; record = file.read()) {
    ++reader.line;
    const auto text = tso::text_of(*record, file.attributes(), false);
    if (text.empty() || text.starts_with('*')) continue;
    if (auto taken = reader.take(text); !taken) reader.report(taken.error());
  }
}

const Type* any_type(std::string_view name) {
  const auto found = std::ranges::find(installed, name, &Installed::name);
  return found == installed.end() ? find_type(name) : &found->type;
}

const Type* any_type_of(std::string_view dsname) {
  const auto qualifier = dsname.substr(dsname.rfind('.') + 1);
  return find_type(qualifier) ? type_of(dsname) : any_type(qualifier);
}

TypeModules modules_of(const Type& type) {
  const auto found = std::ranges::find_if(installed, [&](const Installed& one) { return one.type.name == type.name; });
  return found == installed.end() ? TypeModules{} : found->modules;
}

}  // namespace os::edit
