#include "os/jcl/converter.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "os/jcl/interpreter.h"
#include "os/jcl/job_statement.h"
#include "os/jcl/source.h"

namespace os::jcl {
namespace {

// These bound what one deck can take of the nucleus's storage and time.
constexpr unsigned deepest_call = 8, most_statements = 20000, most_cards = 200000, most_messages = 500;
constexpr std::size_t most_kept_cards = 3000, most_symbols = 500, most_libraries = 15;
constexpr Text step_keywords = "PARM,PARMDD,COND,TIME,REGION,ACCT,ADDRSPC,DPRTY,DYNAMNBR,PERFORM,RD,ROLL,MEMLIMIT";

// A DD statement behind the call of a procedure, with those concatenated to it.
struct Override {
  std::string step, ddname;  // No step means the first.
  std::vector<Statement> statements;
  Text mark;
  std::size_t used = 0;
};

// The expansion of the job or of one procedure.
struct Call {
  Symbols symbols;
  Parameters changes = {};  // Such as PARM and COND.STEP.
  std::vector<Override> overrides = {};
  unsigned steps = 0;
  std::string step = {};           // Of the latest EXEC statement that names a program.
  Override* overriding = nullptr;  // The concatenation that is being read.
  bool in_step = false;
};

class Converter final : Reporter {
 public:
  explicit Converter(Environment& environment) : environment_(environment), interpreter_(job_, *this) {}

  JobDescription convert(Text user) {
    Source deck([&] { return environment_.next_card(); }, "//");
    Call job{{{"SYSUID", {std::string(user)}}}};
    expand(deck, job);
    if (!stopped_) interpreter_.finish();
    return std::move(job_);
  }

 private:
  void warn(std::string message) override {
    if (messages_++ == 0) environment_.report(" STMT NO. MESSAGE");
    if (messages_ == most_messages) message = "HWS102W LATER WARNINGS ARE LEFT OUT";
    if (messages_ <= most_messages) note(message);
  }

  void error(std::string message) override {
    if (messages_++ == 0) environment_.report(" STMT NO. MESSAGE");
    job_.in_error = true;
    note(message);
    if (++errors_ == most_messages) stop("HWS102E THERE ARE TOO MANY ERRORS TO GO ON");
  }

  void stop(std::string message) {
    if (!std::exchange(stopped_, true)) error(std::move(message));
  }

  static std::string margin(unsigned number) {
    return padded(right_aligned(number == 0 ? "" : decimal(number), 5), 10);
  }

  void note(Text message) { environment_.report(margin(number_).append(message)); }

  bool lists(Text mark) const {
    return job_.options.statement_level == 1 || (job_.options.statement_level == 2 && mark == "//");
  }

  void list(const Statement& statement, Text mark, bool numbered = true) {
    if (statement.kind == Statement::Kind::Jcl && numbered) number_ = ++statements_;
    if (statements_ >= most_statements) stop("HWS102E A JOB HAS AT MOST 20000 STATEMENTS, WITH ITS PROCEDURES");
    if ((cards_ += statement.cards.size()) > most_cards)
      stop("HWS102E A JOB HAS AT MOST 200000 CARDS OF JCL, WITH ITS PROCEDURES AND COMMENTS");
    if (environment_.storage_is_short()) stop("HWS102E THE SYSTEM HAS NO STORAGE FOR SO MUCH JCL");
    if (!lists(mark) && !job_.options.name.empty()) return;
    bool first = statement.kind == Statement::Kind::Jcl && numbered;
    for (Text card : statement.cards) {
      environment_.list(join({margin(std::exchange(first, false) ? number_ : 0),
                              card.starts_with("//") ? mark : card.substr(0, 2), card.substr(2)}));
    }
  }

  static bool has_lower_case(const Statement& statement) {
    std::string outside = statement.name + statement.operation;
    bool quoted = false;
    for (char character : statement.is("JOB") ? Text() : statement.operands) {
      if (character == '\'') quoted = !quoted;
      if (!quoted) outside += character;
    }
    return upper_case(outside) != outside;
  }

  bool is_sound(const Statement& statement, std::size_t most_qualifiers = 1) {
    const auto qualifiers = words(statement.name, ".");
    if (!statement.error.empty()) {
      error(std::string(statement.error));
    } else if (has_lower_case(statement)) {
      lower_case();
    } else if (qualifiers.size() > most_qualifiers || !std::ranges::all_of(qualifiers, is_simple_name)) {
      error("IEF662I INVALID LABEL " + statement.name);
    } else {
      return true;
    }
    return false;
  }

  Parameters parameters_of(Text operands) {
    auto parameters = parse_parameters(operands);
    if (!parameters) error("IEF622I UNBALANCED PARENTHESES OR APOSTROPHES");
    return parameters.value_or(Parameters{});
  }

  Parameters parameters_of(const Statement& statement, Call& call, Text mark) {
    const auto operands = substituted(statement.operands, call.symbols);
    if (operands != statement.operands && lists(mark) && !statement.is("JOB"))
      warn("IEF653I SUBSTITUTION JCL - " + operands);
    return parameters_of(operands);
  }

  void define(Symbols& symbols, const Parameter& parameter) {
    if (!is_simple_name(parameter.keyword)) return bad_value(parameter);
    if (parameter.value.size() > 257) return error("IEF642I THE VALUE OF " + parameter.keyword + " IS LONGER THAN 255");
    if (symbols.size() == most_symbols) return stop("HWS102E A JOB HAS AT MOST 500 SYMBOLS");
    symbols[parameter.keyword] = {unquoted(parameter.value)};
  }

  void expand(Source& source, Call& call) {
    while (!stopped_ && source.peek()) {
      const auto statement = source.take();
      if (statement.is("DD")) {
        dd_statement(statement, source, call);
        continue;
      }
      if (statement.kind == Statement::Kind::Jcl && !statement.is("INCLUDE") && !statement.is("SET")) end_step(call);
      list(statement, source.mark);
      if (statement.kind == Statement::Kind::Control) interpret_control(statement, job_.options, *this);
      if (statement.kind == Statement::Kind::Jcl) other_statement(statement, source, call);
    }
    if (!source.failure.empty()) stop("HWS102E " + source.failure);
  }

  void other_statement(const Statement& statement, Source& source, Call& call) {
    const bool first = job_.options.name.empty();
    if (first) job_.options.name = statement.name.substr(0, 8);
    if (!is_sound(statement)) {
      // Its DD statements are still worth checking.
      if (upper_case(statement.operation) == "EXEC") interpreter_.exec({}, {{"PGM", "X"}}, false);
      return;
    }
    const auto& operation = statement.operation;
    if (operation == "IF") return interpreter_.begin_if(substituted(statement.operands, call.symbols, true));
    if (operation == "ELSE") return interpreter_.begin_else();
    if (operation == "ENDIF") return interpreter_.end_if();
    if (operation == "PROC" && depth_ == 0) return keep_procedure(statement, source);
    if (operation == "PEND" && source.is_cataloged()) return;
    if (operation == "OUTPUT") return without_effect("THE OUTPUT STATEMENT");
    if (choice(operation, first ? "JOB" : "EXEC,SET,JCLLIB,INCLUDE") < 0) {
      return error(choice(operation, "JOB,PROC,PEND") >= 0 ? join({"IEF601I MISPLACED ", operation, " STATEMENT"})
                                                           : "IEF605I UNIDENTIFIED OPERATION FIELD " + operation);
    }
    const auto parameters = parameters_of(statement, call, source.mark);
    if (operation == "JOB") return interpret_job(parameters, job_.options, *this);
    if (operation == "EXEC") return exec_statement(statement, parameters, source, call);
    if (operation == "SET") {
      for (const auto& parameter : parameters) define(call.symbols, parameter);
      return;
    }
    if (parameters.size() != 1 || parameters[0].keyword != (operation == "JCLLIB" ? "ORDER" : "MEMBER"))
      return error(
          join({"IEF632I THE ", operation, " STATEMENT TAKES ", operation == "JCLLIB" ? "ORDER=" : "MEMBER="}));
    if (operation == "INCLUDE")
      return with_member(parameters[0].value, false, [&](Source& member) { expand(member, call); });
    for (Text library : subparameters(parameters[0].value)) add_library(unquoted(library));
  }

  void add_library(const std::string& name) {
    if (libraries_.size() == most_libraries) return stop("HWS102E A JOB HAS AT MOST 15 PROCEDURE LIBRARIES");
    libraries_.push_back(name);
  }

  void count_kept(std::size_t& kept, const Statement& statement) {
    if ((kept += statement.cards.size()) > most_kept_cards)
      stop("HWS102E IN-STREAM PROCEDURES, OR THE OVERRIDES OF ONE CALL, HAVE AT MOST 3000 CARDS");
  }

  void keep_procedure(const Statement& first, Source& source) {
    auto& statements = procedures_[first.name] = {first};
    if (first.name.empty()) error("IEF663I NO LABEL ON THE PROC STATEMENT");
    while (source.peek() && !source.peek()->is("PEND") && !stopped_) {
      statements.push_back(source.take());
      list(statements.back(), source.mark, false);
      count_kept(procedure_cards_, statements.back());
    }
    if (stopped_) return;
    if (!source.peek()) return error("IEF668I PEND STATEMENT MISSING");
    list(source.take(), source.mark, false);
  }

  void with_member(const std::string& name, bool may_be_in_stream, const std::function<void(Source&)>& use) {
    if (depth_ == deepest_call) return stop("HWS102E PROCEDURES AND INCLUDE STATEMENTS ARE NESTED MORE THAN 8 DEEP");
    std::unique_ptr<Source> source;
    if (auto kept = procedures_.find(name); may_be_in_stream && kept != procedures_.end()) {
      source = std::make_unique<Source>(kept->second);
    } else {
      auto cards = is_simple_name(name) ? environment_.read_procedure(libraries_, name) : Error{Cause::NotFound, name};
      if (!cards)
        return error(cards.failed_with(Cause::NotFound) ? "IEF612I PROCEDURE NOT FOUND: " + name
                                                        : "IEF614I " + cards.error().text);
      source = std::make_unique<Source>(
          [cards = std::move(*cards), next = std::size_t{0}]() mutable -> Result<std::string> {
            return next < cards.size() ? Result<std::string>(cards[next++]) : end_of_data();
          },
          "XX");
    }
    ++depth_;
    use(*source);
    --depth_;
  }

  // With no step named, PARM goes to the first step and the others lose theirs.
  static bool change_step(Parameters& parameters, Call& call, Text step) {
    bool changes_condition = false;
    for (const bool named : {false, true}) {
      for (const auto& [keyword, value] : call.changes) {
        const auto dot = keyword.find('.');
        const auto plain = keyword.substr(0, dot);
        if (named ? dot == Text::npos || keyword.substr(dot + 1) != step : dot != Text::npos) continue;
        if (plain.starts_with("PARM")) set(parameters, plain == "PARM" ? "PARMDD" : "PARM", {});
        set(parameters, plain, named || !plain.starts_with("PARM") || call.steps == 1 ? value : "");
        changes_condition |= plain == "COND";
      }
    }
    std::erase_if(call.changes, [&](const Parameter& change) { return change.keyword.ends_with(join({".", step})); });
    return changes_condition;
  }

  void exec_statement(const Statement& statement, Parameters parameters, Source& source, Call& call) {
    ++call.steps;
    const bool outer_condition = change_step(parameters, call, statement.name);
    const auto* procedure = find(parameters, find(parameters, "PROC") ? "PROC" : "");
    if (!procedure || find(parameters, "PGM")) {
      call.step = statement.name;
      call.in_step = true;
      return interpreter_.exec(statement.name, parameters, outer_condition);
    }
    const auto name = procedure->value;
    set(parameters, std::string(procedure->keyword), {});
    const auto number = number_;
    auto inner = std::make_unique<Call>(Call{call.symbols});
    take_overrides(source, call, *inner);
    interpreter_.begin_call(statement.name);
    with_member(name, true, [&](Source& member) { call_procedure(member, parameters, *inner, number); });
    interpreter_.end_call();
    for (auto& [symbol, value] : call.symbols) value.used |= inner->symbols[symbol].used;
  }

  void take_overrides(Source& source, Call& caller, Call& call) {
    std::string step;
    std::size_t cards = 0;
    while (!stopped_ && source.peek() && (source.peek()->is("DD") || source.peek()->kind == Statement::Kind::Comment)) {
      auto statement = source.take();
      count_kept(cards, statement);
      if (!statement.is("DD")) {
        if (call.overrides.empty()) list(statement, source.mark);
        if (!call.overrides.empty()) call.overrides.back().statements.back().cards.push_back(statement.cards[0]);
        continue;
      }
      if (source.is_cataloged()) refuse_data(statement);
      statement.operands = substituted(statement.operands, caller.symbols);
      const auto dot = statement.name.find('.');
      if (dot != Text::npos) step = statement.name.substr(0, dot);
      if (!statement.name.empty() || call.overrides.empty())
        call.overrides.push_back({step, statement.name.substr(dot + 1), {}, source.mark});
      call.overrides.back().statements.push_back(std::move(statement));
    }
  }

  void call_procedure(Source& member, const Parameters& arguments, Call& call, unsigned number) {
    while (member.peek() && member.peek()->kind == Statement::Kind::Comment) list(member.take(), member.mark);
    if (member.peek() && member.peek()->is("PROC")) {
      const auto statement = member.take();
      list(statement, member.mark);
      if (is_sound(statement)) {
        for (const auto& parameter : parameters_of(substituted(statement.operands, call.symbols)))
          define(call.symbols, parameter);
      }
    }
    std::vector<std::string> given;
    number_ = number;
    for (const auto& argument : arguments) {
      if (choice(Text(argument.keyword).substr(0, argument.keyword.find('.')), step_keywords) >= 0) {
        call.changes.push_back(argument);
      } else {
        define(call.symbols, argument);
        given.push_back(argument.keyword);
      }
    }
    expand(member, call);
    end_step(call);
    if (!stopped_) check_all_used(call, given, number);
  }

  void check_all_used(Call& call, const std::vector<std::string>& given, unsigned number) {
    for (auto& change : call.overrides) {
      if (change.used != 0) continue;
      for (const auto& statement : change.statements) list(statement, change.mark);
      error(join({"IEF611I OVERRIDDEN STEP ", change.step, " NOT FOUND IN PROCEDURE"}));
    }
    number_ = number;
    for (const auto& change : call.changes) {
      if (change.keyword.find('.') != Text::npos)
        error(join({"IEF611I OVERRIDDEN STEP NOT FOUND IN PROCEDURE: ", change.keyword}));
    }
    for (const auto& symbol : given) {
      if (!call.symbols[symbol].used) error(join({"IEF657I SYMBOL ", symbol, " NOT DEFINED IN PROCEDURE"}));
    }
  }

  static bool is_for_this_step(const Override& change, const Call& call) {
    return call.in_step && change.used == 0 && (change.step.empty() ? call.steps == 1 : change.step == call.step);
  }

  static void refuse_data(Statement& statement) {
    if (statement.card_count != 0) statement.error = "IEF601I A CATALOGED PROCEDURE CANNOT HOLD IN-STREAM DATA";
  }

  // What is left of an overriding concatenation goes behind the procedure's.
  void end_concatenation(Call& call) {
    for (auto* change = std::exchange(call.overriding, nullptr); change && change->used < change->statements.size();) {
      const auto& statement = change->statements[change->used++];
      list(statement, change->mark);
      if (is_sound(statement, 2))
        interpreter_.dd(change->used == 1 ? change->ddname : "", parameters_of(statement.operands), statement);
    }
  }

  void end_step(Call& call) {
    end_concatenation(call);
    for (auto& change : call.overrides) {
      if (!is_for_this_step(change, call)) continue;
      call.overriding = &change;
      end_concatenation(call);
    }
    call.in_step = false;
  }

  void dd_statement(Statement statement, Source& source, Call& call) {
    if (source.is_cataloged()) refuse_data(statement);
    const auto dot = statement.name.find('.');
    const auto step = dot == Text::npos ? "" : statement.name.substr(0, dot);
    statement.name.erase(0, dot + 1);
    if (!statement.name.empty()) {
      end_concatenation(call);
      auto found = std::ranges::find_if(call.overrides, [&](const Override& change) {
        return change.ddname == statement.name && is_for_this_step(change, call);
      });
      if (found != call.overrides.end()) call.overriding = &*found;
    }
    auto* change = call.overriding;
    const Statement* overriding =
        change && change->used < change->statements.size() ? &change->statements[change->used++] : nullptr;
    if (overriding) list(*overriding, change->mark);
    list(statement, overriding ? (source.is_cataloged() ? "X/" : "+/") : source.mark, !overriding);
    if (!step.empty()) without_effect("THE STEP NAME " + step);
    if (!is_sound(statement) || (overriding && !is_sound(*overriding, 2))) return;
    auto parameters = parameters_of(statement, call, source.mark);
    if (overriding) parameters = overridden(parameters, parameters_of(overriding->operands));
    if (!statement.name.empty()) naming_libraries_ = choice(statement.name, "JOBPROC,PROCLIB") >= 0;
    if (job_.steps.empty() && naming_libraries_) {
      const auto* library = find(parameters, "DSN");
      return library ? add_library(library->value) : error("IEF632I A PROCEDURE LIBRARY NEEDS DSN=");
    }
    const bool new_data =
        overriding && (overriding->operands.starts_with('*') || overriding->operands.starts_with("DATA"));
    interpreter_.dd(statement.name, parameters, new_data ? *overriding : statement);
  }

  Environment& environment_;
  JobDescription job_;
  Interpreter interpreter_;
  std::map<std::string, std::deque<Statement>> procedures_;
  std::vector<std::string> libraries_;
  std::size_t cards_ = 0, procedure_cards_ = 0;
  unsigned statements_ = 0, number_ = 0, messages_ = 0, errors_ = 0, depth_ = 0;
  bool stopped_ = false, naming_libraries_ = false;
};

}  // namespace

JobDescription convert(Environment& environment, std::string_view user) {
  return std::make_unique<Converter>(environment)->convert(user);
}

}  // namespace os::jcl
