#include "os/tss/expressions.h"

#include "os/tss/task.h"

namespace os::tss {
namespace {

using debug::Place;
using debug::Space;
using debug::Symbol;
using Origin = Field::Origin;
constexpr unsigned deepest = 20, most_synonyms = 100;
constexpr std::uint32_t longest_operand = 256;

// From the loosest binding to the tightest.
enum Level : unsigned { logical_or, logical_and, negation, relation, addition, multiplication, sign };
// A relation holds for below, equal or above if its bit 4, 2 or 1 is on.
struct Operator {
  Level level;
  std::string_view text;
  unsigned holds = 0;
};
constexpr Operator operators[] = {{logical_or, "|"},     {logical_and, "&"},   {relation, "<=", 6}, {relation, ">=", 3},
                                  {relation, "¬=", 5},   {relation, "¬<", 3},  {relation, "¬>", 6}, {relation, "<", 4},
                                  {relation, ">", 1},    {relation, "=", 2},   {addition, "+"},     {addition, "-"},
                                  {multiplication, "*"}, {multiplication, "/"}};

bool is_digit(char character) { return character >= '0' && character <= '9'; }

// Blanks stay only between two names or numbers, where they are an error.
std::string squeezed(std::string_view text) {
  std::string result;
  bool in_quotes = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char character = text[at];
    in_quotes ^= character == '\'';
    const bool separates =
        !result.empty() && is_name_character(result.back()) && at + 1 < text.size() && is_name_character(text[at + 1]);
    if (in_quotes || character != ' ' || separates) result += !in_quotes && character == '^' ? '\x5F' : character;
  }
  return result;
}

Field computed(Value value) { return {{}, {}, std::move(value)}; }

Field field_at(std::uint32_t address, std::uint32_t length) {
  return {{}, Place{Space::Storage, address & debug::address_mask, {'X', length}}};
}

}  // namespace

bool Evaluator::take(std::string_view token) {
  if (!std::string_view(text_).substr(at_).starts_with(token)) return false;
  at_ += token.size();
  return true;
}

Error Evaluator::wrong(std::string_view why) const { return invalid("OPERAND", given_, why); }

std::string Evaluator::word() {
  const auto start = at_;
  for (take("%"); is_name_character(peek());) ++at_;
  return text_.substr(start, at_ - start);
}

Result<std::string> Evaluator::quoted_text() {
  const auto start = at_;
  while (peek() == '\'') {
    at_ = text_.find('\'', at_ + 1);
    if (at_++ != text_.npos) continue;
    at_ = text_.size();
    return wrong("AN APOSTROPHE IS MISSING");
  }
  return unquoted(std::string_view(text_).substr(start, at_ - start));
}

Result<Value> Evaluator::value_of(const Field& field) {
  if (!field.place) return field.value;
  const auto& [space, address, shape] = *field.place;
  const auto length = shape.length == 0 ? 4 : shape.length;
  if (length > longest_operand) return wrong("A VALUE HAS AT MOST 256 BYTES");
  if (checking) return Value::of(shape.type, std::string(length, 0));
  auto debugger = task_.programs.storage();
  auto bytes = debugger ? (*debugger)->storage.read(address, length, space) : debugger.error();
  TRY(bytes);
  return Value::of(shape.type, *bytes);
}

Result<Value> Evaluator::operand(const Result<Field>& field) { return field ? value_of(field.value()) : field.error(); }

Result<std::int32_t> Evaluator::integer() {
  auto value = operand(binary(addition));
  return !value ? value.error() : checking ? 1 : integer_in(*value);
}

Result<Field> Evaluator::binary(unsigned level) {
  if (level == negation || level == sign) return unary(level);
  auto left = binary(level + 1);
  while (left) {
    const auto* found =
        std::ranges::find_if(operators, [&](const Operator& each) { return each.level == level && take(each.text); });
    if (found == std::end(operators)) break;
    auto first = value_of(*left);
    TRY(first);
    auto second = operand(binary(level + 1));
    TRY(second);
    auto result = checking ? Value::integer(1) : level > relation ? calculate(*first, found->text[0], *second) : *first;
    TRY(result);
    if (level == relation && !checking) {
      auto order = compare(*first, *second);
      TRY(order);
      result = Value::integer((found->holds & (*order < 0 ? 4 : *order == 0 ? 2 : 1)) != 0);
    }
    if (level < relation)
      result = Value::integer(level == logical_or ? is_true(*first) || is_true(*second)
                                                  : is_true(*first) && is_true(*second));
    left = computed(*result);
  }
  return left;
}

Result<Field> Evaluator::unary(unsigned level) {
  bool inverts = false, given = false;
  while (level == negation && take("¬")) inverts = given = !inverts;
  if (level == sign) given = (inverts = take("-")) || take("+");
  auto field = level == sign ? range() : binary(level + 1);
  if (!given) return field;
  auto value = operand(field);
  TRY(value);
  if (level == negation) value = Value::integer(!is_true(*value));
  if (level == sign && inverts && !checking) value = calculate(Value::integer(0), '-', *value);
  TRY(value);
  return computed(*value);
}

// It reaches to the end of its last item.
Result<Field> Evaluator::range() {
  if (depth_ == deepest) return wrong("IT IS NESTED MORE THAN 20 DEEP");
  ++depth_;
  auto first = primary();
  const auto colon = at_;
  auto last =
      first && take(":") ? std::optional(peek() == '(' ? with_offset(field_at(0, 1)) : primary()) : std::nullopt;
  --depth_;
  if (!last) return first;
  TRY(*last);
  const auto &from = first->place, &to = (*last)->place;
  if (!from || !to || from->space != Space::Storage || to->space != Space::Storage)
    return wrong("A RANGE IS BETWEEN TWO LOCATIONS IN STORAGE");
  if (checking) return first;
  if (to->address < from->address) return wrong("THE RANGE ENDS BEFORE IT BEGINS");
  const bool ends_in_a_byte = (*last)->name.starts_with("L'") || (*last)->length() == 0;
  const auto length = to->address - from->address + (ends_in_a_byte ? 1 : (*last)->length());
  if ((*last)->name.empty()) (*last)->name = text_.substr(colon + 1, at_ - colon - 1);
  auto whole = field_at(from->address, length);
  whole.name = join({first->name, ":", (*last)->name});
  whole.first_subscript = first->first_subscript;
  if (first->origin == Origin::Element && (*last)->origin == Origin::Element && from->shape.type == to->shape.type) {
    whole.place->shape = {from->shape.type, from->shape.length, length / from->shape.length};
  } else if (first->origin != Origin::Other && (*last)->origin != Origin::Other) {
    whole.origin = Origin::Symbols;
  }
  return whole;
}

Result<Field> Evaluator::primary() {
  const auto start = at_;
  for (auto name = word(); !name.empty() && peek() != '\'' && task_.dictionary.synonyms.contains(name); name = word()) {
    if (++synonyms_ > most_synonyms) return wrong("ITS SYNONYMS DO NOT END");
    text_.replace(start, name.size(), squeezed(look_up(task_.dictionary.synonyms, name)));
    at_ = start;
  }
  at_ = start;
  Result<Field> field = wrong("A NAME, A CONSTANT OR A LOCATION IS MISSING");
  if (take("(")) {
    field = binary(logical_or);
    if (field && !take(")")) return wrong("A RIGHT PARENTHESIS IS MISSING");
    return field;
  }
  if (peek() == '-' && synonyms_ != 0) return unary(sign);
  if (peek() == '\'' || (peek(1) == '\'' && is_name_character(peek()))) {
    field = constant(peek() == '\'' ? ' ' : text_[at_++]);
  } else if (is_digit(peek()) || (peek() == '.' && is_digit(peek(1)))) {
    field = number();
  } else if (peek() == '.' && peek(1) == '(') {
    field = field_at(0, 1);
  } else if (is_name_character(peek()) || peek() == '%') {
    field = named();
  }
  TRY(field);
  field->name = text_.substr(start, at_ - start);
  if (field->place && field->origin == Origin::Internal && peek() == '(') return with_subscript(*field);
  if (!field->place || !take(".")) return field;
  field = with_offset(*field);
  if (field) field->name = text_.substr(start, at_ - start);
  return field;
}

Result<Field> Evaluator::constant(char letter) {
  if (letter == 'A') {
    take("'");
    auto field = range();
    TRY(field);
    if (!field->place || field->place->space != Space::Storage)
      return wrong("ONLY A LOCATION IN STORAGE HAS AN ADDRESS");
    auto offset = peek() == '+' || peek() == '-' ? integer() : 0;
    TRY(offset);
    if (!take("'")) return wrong("AN APOSTROPHE IS MISSING");
    return computed({'X', debug::bytes_for(field->place->address + *offset)});
  }
  auto text = quoted_text();
  TRY(text);
  if (letter == ' ' || letter == 'C') {
    auto field = computed({'C', *text});
    field.is_string = true;
    return field;
  }
  auto bytes = letter == 'X' || letter == 'L' ? debug::encoded('X', *text) : end_of_data();
  if (!bytes) return wrong("A CONSTANT IS A NUMBER, 'TEXT', X'DIGITS' OR A'SYMBOL', AND A LOCATION L'DIGITS'");
  if (letter == 'X') return computed({'X', *bytes});
  if (bytes->size() > 4 || debug::number_in(*bytes) > debug::address_mask) return wrong("AN ADDRESS HAS 24 BITS");
  return field_at(debug::number_in(*bytes), 4);
}

// An integer, a floating-point number, a register or a range of registers.
Result<Field> Evaluator::number() {
  const auto digits = [&] {
    const auto start = at_;
    while (is_digit(peek())) ++at_;
    return text_.substr(start, at_ - start);
  };
  const auto has_exponent = [&] {
    return (peek() == 'E' || peek() == 'D') && is_digit(peek(peek(1) == '+' || peek(1) == '-' ? 2 : 1));
  };
  const auto start = at_;
  const auto first = digits();
  if (peek() == '.' || has_exponent()) {
    if (take(".")) digits();
    auto text = text_.substr(start, at_ - start);
    const char type = has_exponent() ? peek() : 'E';
    if (has_exponent()) {
      ++at_;
      text += take("-") ? "E-" : take("+") ? "E+" : "E";
      text += digits();
    }
    auto bytes = debug::encoded(type, text);
    return bytes ? Result<Field>(computed({type, *bytes}))
                 : wrong("A FLOATING-POINT NUMBER LIES BETWEEN 1E-78 AND 7E75");
  }
  const auto last = peek() == ':' && is_digit(peek(1)) && take(":") ? digits() : first;
  const char kind = peek();
  if (kind != 'R' && kind != 'E' && kind != 'D') {
    if (at_ != start + first.size()) return wrong("A RANGE OF REGISTERS ENDS IN R, E OR D");
    std::uint32_t sum = 0;
    for (const char digit : first) sum = sum * 10 + (digit - '0');
    return computed(Value::integer(sum));
  }
  ++at_;
  const auto from = parse_decimal(first).value_or(16), to = parse_decimal(last).value_or(16);
  if (kind == 'R' ? (from | to) > 15 : ((from | to) & ~6U) != 0)
    return wrong("THE REGISTERS ARE 0R TO 15R, AND 0, 2, 4 AND 6 WITH E OR D");
  if (kind == 'R') return Field{{}, Place{Space::General, 4 * from, {'X', 4, (to - from) % 16 + 1}}};
  return Field{{}, Place{Space::Floating, 4 * from, {kind, kind == 'E' ? 4U : 8U, (to - from) % 8 / 2 + 1}}};
}

Result<Field> Evaluator::named() {
  Strings names{word()};
  if (names[0] == "%") return computed(Value::integer(counter_));
  while (peek() == '.' && (is_name_character(peek(1)) || peek(1) == '%') && take(".")) names.push_back(word());
  if (names.size() > 3) return wrong("A SYMBOL HAS AT MOST TWO QUALIFIERS");
  return look_for(names);
}

Result<Field> Evaluator::with_offset(Field base) {
  if (!take("(") || base.place->space != Space::Storage) return wrong("AN OFFSET IS WRITTEN SYMBOL.(OFFSET,LENGTH)");
  auto offset = peek() == ',' ? 0 : integer();
  TRY(offset);
  auto length = take(",") ? integer() : 1;
  TRY(length);
  if (!take(")")) return wrong("A RIGHT PARENTHESIS IS MISSING");
  if (*length <= 0 || static_cast<std::uint32_t>(*length) > debug::address_mask)
    return wrong("A LENGTH IS POSITIVE, AND HAS 24 BITS");
  return field_at(base.place->address + *offset, *length);
}

Result<Field> Evaluator::with_subscript(Field array) {
  take("(");
  auto subscript = integer();
  TRY(subscript);
  if (!take(")")) return wrong("AN ASSEMBLER ARRAY HAS ONE SUBSCRIPT, IN PARENTHESES");
  auto& [space, address, shape] = *array.place;
  if (*subscript < 1 || static_cast<std::uint32_t>(*subscript) > shape.multiple || shape.length == 0)
    return wrong(join({"THE SUBSCRIPT OF ", array.name, " IS FROM 1 TO ", decimal(shape.multiple)}));
  address += (*subscript - 1) * shape.length;
  shape.multiple = 1;
  array.name += join({"(", decimal(*subscript), ")"});
  array.origin = Origin::Element;
  array.first_subscript = *subscript;
  return array;
}

Result<Loaded*> Evaluator::module_named(std::string_view name) {
  auto& programs = task_.programs;
  auto* known = programs.loaded(name);
  auto module = known ? known : programs.load(name);
  if (module) modules.emplace_back((*module)->name());
  return module;
}

// An original module's part of a link-edited one is the sections that it has.
Result<std::optional<Field>> Evaluator::internal(const Qualifier& qualifier, std::string_view name) {
  auto found = module_named(qualifier.module);
  TRY(found);
  const Loaded& module = **found;
  Strings sections{qualifier.part};
  if (const auto original = task_.programs.find(qualifier.part, false)) {
    const ModuleInfo info{original->entry.name, std::string_view(original->library.dsname), {}, 0, 0, 0};
    for (const auto& symbol : debug::Module(info, tso::dictionary_of(info)).symbols) sections.push_back(symbol.section);
  }
  const auto belongs = [&](const Symbol& symbol) {
    return qualifier.part.empty() || contains(sections, symbol.section);
  };
  if (std::ranges::none_of(module.symbols, belongs))
    return refusal("% IS NO PART OF %", {qualifier.part, qualifier.module});
  const Symbol* best = nullptr;
  for (const auto& symbol : module.symbols) {
    const bool matches = symbol.name == name || (symbol.name.empty() && symbol.kind == Symbol::Kind::Section &&
                                                 (name == "%CSECT" || name == "%COM"));
    if (matches && symbol.kind != Symbol::Kind::Entry && belongs(symbol) && (!best || name != "%CSECT")) best = &symbol;
  }
  if (!best) return std::optional<Field>();
  if (best->kind != Symbol::Kind::Section)
    return std::optional(Field{{}, Place{Space::Storage, best->address, best->shape}, {}, Origin::Internal});
  auto section = field_at(best->address, best->size);
  if (module.has_dictionary) section.origin = Origin::Symbols;
  return std::optional(section);
}

// An internal symbol goes before an external one, and that before a command symbol.
Result<Field> Evaluator::look_for(const Strings& names) {
  auto& programs = task_.programs;
  const auto& name = names.back();
  const auto qualifier = names.size() == 1 ? qualifier_ : Qualifier{names[0], names.size() == 3 ? names[1] : ""};
  const bool is_symbol = task_.symbols.contains(name);
  if (!qualifier.module.empty() && (names.size() > 1 || programs.loaded(qualifier.module) || !is_symbol)) {
    auto field = internal(qualifier, name);
    TRY(field);
    if (*field) return **field;
    if (auto module = module_named(qualifier.module); names.size() > 1 && module && !(*module)->has_dictionary)
      return fault(message::no_isd, {names[0]});
  }
  if (names.size() == 1 && (programs.loaded(name) || (!is_symbol && programs.find(name, false)))) {
    auto module = module_named(name);
    TRY(module);
    const auto* symbol = (*module)->external(name);
    return symbol ? field_at(symbol->address, symbol->size != 0 ? symbol->size : 4)
                  : field_at((*module)->info.entry, 4);
  }
  if (defines_ && text_ == name && name.size() > 8) return wrong("A COMMAND SYMBOL HAS AT MOST 8 CHARACTERS");
  const bool is_promised = checking && contains(programs.promised, name);
  if (names.size() > 1 || !(is_symbol || is_promised || (defines_ && text_ == name && is_simple_name(name))))
    return fault(
        message::no_symbol,
        {names.size() == 1 ? name : join({names[0], ".", qualifier.part, qualifier.part.empty() ? "" : ".", name})});
  auto field = computed(is_symbol ? task_.symbols[name] : Value::integer(0));
  field.is_command_symbol = true;
  return field;
}

Result<Field> Evaluator::field(std::string_view text) {
  given_ = text;
  text_ = squeezed(text);
  at_ = depth_ = synonyms_ = 0;
  auto field = binary(logical_or);
  TRY(field);
  if (at_ != text_.size()) return wrong("IT MAKES NO SENSE FROM " + text_.substr(at_));
  if (field->name.empty()) field->name = text_;
  return field;
}

Result<Field> Evaluator::target(std::string_view text) {
  defines_ = true;
  auto found = field(text);
  defines_ = false;
  if (found && !found->place && !found->is_command_symbol) return wrong("IT IS NOT A DATA LOCATION");
  return found;
}

Result<Value> Evaluator::value(std::string_view text) { return operand(field(text)); }

Result<std::uint32_t> Evaluator::instruction(std::string_view text) {
  auto found = field(text);
  TRY(found);
  if (!found->place || found->place->space != Space::Storage || (found->place->address % 2 != 0 && !checking))
    return wrong("AN INSTRUCTION LIES IN STORAGE, ON A HALFWORD BOUNDARY");
  return found->place->address;
}

Result<Qualifier> Evaluator::qualifier_for(std::string_view text) {
  auto names = split(text, '.');
  if (names.size() > 2 || !std::ranges::all_of(names, is_simple_name))
    return invalid("MNAME", text, "IT IS MODULE, OR LINKED.MODULE");
  names.resize(2);
  auto module = module_named(names[0]);
  TRY(module);
  if (!(*module)->has_dictionary) return fault(message::no_isd, {names[0]});
  if ((*module)->link_edited && names[1].empty())
    return refusal("% IS LINK-EDITED, SO IT NEEDS TWO LEVELS OF QUALIFICATION", {names[0]});
  const Qualifier qualifier{names[0], names[1]};
  TRY(internal(qualifier, "?"));
  return qualifier;
}

}  // namespace os::tss
