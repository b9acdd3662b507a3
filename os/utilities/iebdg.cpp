// IEBDG: makes test data from patterns and from fields of other data sets.
#include <algorithm>
#include <list>

#include "os/utilities/shared/editing.h"
#include "os/utilities/shared/utility.h"

namespace os {
namespace {

constexpr std::string_view alphanumerics = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789",
                           collating = " \x4A.<(+|&!$*);\x5F-/,%_>?:#@'=\"ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
constexpr unsigned no_place = ~0U, most_names = 32760, most_card_characters = 4000000;

// Kind Z zoned, P packed or B binary. What does not fit is lost at the left.
std::string number_bytes(char kind, std::uint32_t value, bool negative, unsigned length) {
  std::string bytes;
  if (kind == 'B') {
    const std::uint32_t word = negative ? -value : value;
    bytes = std::string(length, negative && value != 0 ? '\xFF' : '\0').append(bytes_of(word));
  } else if (kind == 'P') {
    bytes = converted(decimal(value, 2 * length), "ZP");
    bytes.back() = static_cast<char>((bytes.back() & 0xF0) | (negative ? 0x0D : 0x0C));
  } else {
    bytes = decimal(value, length);
  }
  return bytes.substr(bytes.size() - length);
}

char fill_of(Statement& statement, char otherwise) {
  const auto text = statement.value("FILL");
  if (text.empty()) return otherwise;
  const auto bytes = statement.as_literal(text);
  if (bytes.size() != 1) statement.refuse_value(text);
  return bytes[0];
}

// 'characters', P'digits' or B'digits'.
struct Picture {
  void take(Statement& statement, std::string_view length_text, std::string_view text) {
    length = statement.as_number(length_text, 1, 1, largest_block);
    if (text.starts_with('P') || text.starts_with('B')) {
      kind = text[0];
      value = statement.as_number(statement.as_literal(text.substr(1)), 0);
    } else if ((characters = statement.as_literal(text)).size() != length) {
      statement.refuse({"THE PICTURE DOES NOT HAVE ", decimal(length), " CHARACTERS"});
    }
  }

  unsigned length = 0;
  char kind = 0;  // As for number_bytes(), R for random, or zero for characters.
  std::uint32_t value = 0;
  std::string characters;
};

struct Source {
  std::string ddname;
  Input input;
};

class Field {
 public:
  void take(Statement& statement) {
    name = statement.as_name(statement.required("NAME"));
    length_ = statement.as_number(statement.required("LENGTH"), 1, 1, largest_block);
    place = statement.number("STARTLOC", 0, 1, largest_block) - 1;
    fill_ = fill_of(statement, 0);
    input = statement.value("INPUT");
    from_ = statement.number("FROMLOC", 1, 1, largest_block) - 1;
    if (const auto items = statement.spread("PICTURE", 2); items.size() != 0) {
      picture_.take(statement, items[0], items[1]);
    } else {
      take_format(statement);
    }
    if (picture_.characters.size() > length_) statement.refuse({"THE PICTURE IS LONGER THAN THE FIELD"});
    negative_ = statement.choice("SIGN", "+ -") == "-";
    action_ = statement.choice("ACTION", "FX RO RP SL SR TL TR WV");
    index_ = statement.number("INDEX", 0);
    cycle_ = statement.number("CYCLE", 1, 1);
    range_ = statement.number("RANGE", ~0U);
    if (index_ != 0 && picture_.kind == 0) statement.refuse({"INDEX NEEDS A NUMBER"});
    value_ = picture_.value;
    warn_of_idle(statement);
  }

  std::string bytes(const Source* source) const {
    if (source) {
      auto text = source->input.record.substr(std::min<std::size_t>(from_, source->input.record.size()), length_);
      text.resize(length_, fill_);
      return text;
    }
    if (picture_.kind == 'R') return random_bytes();
    return picture_.kind ? number_bytes(picture_.kind, value_, negative_, length_) : moved_characters();
  }

  // After each record that has the field.
  void advance() {
    ++step_;
    if (step_ % cycle_ == 0) value_ = index_ > range_ - std::min(range_, value_) ? picture_.value : value_ + index_;
  }

  std::string name, input;
  unsigned place = no_place;

 private:
  void warn_of_idle(Statement& statement) const {
    if (!input.empty())
      return statement.idle("FORMAT CHARACTER PICTURE SIGN ACTION INDEX CYCLE RANGE", "THE FIELD COMES FROM INPUT");
    statement.idle("FROMLOC", "INPUT IS NOT GIVEN");
    if (picture_.kind != 0 && action_ != "FX") statement.idle("ACTION", "THE FIELD IS NOT OF CHARACTERS");
    if (negative_ && picture_.kind != 'P' && picture_.kind != 'B') statement.idle("SIGN", "IT IS FOR PD AND BI");
    if (picture_.kind == 'R') return statement.idle("INDEX CYCLE RANGE", "THE FIELD IS RANDOM");
    if (index_ == 0) statement.idle("CYCLE RANGE", "INDEX IS NOT GIVEN");
  }

  void take_format(Statement& statement) {
    const auto format = statement.choice("FORMAT", "AL AN BI CO PD RA ZD");
    if (format.empty()) return;
    if (format != "AL" && format != "AN" && format != "CO") {
      picture_.kind = format[0];
      picture_.value = 1;
      return;
    }
    alphabet_ = format == "CO" ? collating : alphanumerics.substr(0, format == "AL" ? 26 : 36);
    const auto first = unquoted(statement.value("CHARACTER"));
    start_ = alphabet_.find(first);
    if (first.size() > 1 || start_ >= alphabet_.size()) statement.refuse_value(first);
  }

  std::string random_bytes() const {
    static std::uint32_t seed = 1;
    std::string text(length_, 0);
    for (char& byte : text) byte = static_cast<char>((seed = seed * 69069 + 1) >> 24);
    return text;
  }

  std::string characters() const {
    std::string text = picture_.characters;
    const unsigned ripple = action_ == "RP" ? step_ : 0;
    if (!text.empty()) return text.substr(ripple % text.size()) + text.substr(0, ripple % text.size());
    while (!alphabet_.empty() && text.size() < length_)
      text += alphabet_[(start_ + ripple + text.size()) % alphabet_.size()];
    return text;
  }

  // Shifts and truncations start again when nothing would be left.
  std::string moved_characters() const {
    std::string text = characters();
    const std::size_t size = text.size(), gone = size == 0 ? 0 : step_ % size, spare = length_ - size;
    if (action_ == "SL") text.erase(0, gone);
    if (action_ == "SR") text.insert(0, step_ % length_, fill_);
    if (action_ == "TL") text.replace(0, gone, gone, fill_);
    if (action_ == "TR") text.resize(size - gone);
    if (action_ == "RO" && spare != 0) {
      const std::size_t turn = step_ % (2 * spare);
      text.insert(0, std::min(turn, 2 * spare - turn), fill_);
    }
    if (action_ == "WV") text.insert(0, step_ % (spare + 1), fill_);
    text.resize(length_, fill_);
    return text;
  }

  Picture picture_;
  std::string action_;
  std::string_view alphabet_;
  std::size_t start_ = 0;
  unsigned length_ = 1, from_ = 0, index_ = 0, cycle_ = 1, range_ = 0, step_ = 0, value_ = 0;
  char fill_ = 0;
  bool negative_ = false;
};

struct Creation {
  unsigned quantity = 0;  // Zero for as many as the input has.
  char fill = 0;
  Source* source = nullptr;
  bool from_cards = false;
  std::vector<std::string> cards;
  std::string picture;
  unsigned picture_place = 0;
  std::vector<Field*> fields;
};

// From DSD to END.
class Generator {
 public:
  explicit Generator(Cards& cards) : cards_(cards) {}

  Result<> run(Statement& statement) {
    TRY(open_files(statement));
    while (cards_.next(statement) && !statement.is("END")) {
      if (statement.is("FD")) {
        TRY(define(statement));
      } else if (statement.is("CREATE")) {
        TRY(create(statement));
      } else if (statement.is("REPEAT") && group_size_ == 0) {
        repeats_ = statement.as_number(statement.required("QUANTITY"), 1, 1);
        group_size_ = statement.number("CREATE", 1, 1);
        TRY(statement.finish());
      } else {
        return statement.unknown();
      }
    }
    TRY(cards_.status());
    if (group_size_ != 0) return problem({"IEB727I REPEAT: THERE ARE TOO FEW CREATE STATEMENTS"});
    return output_.close();
  }

 private:
  Result<> open_files(Statement& statement) {
    const Items output(statement.required("OUTPUT")), inputs(statement.value("INPUT"));
    if (output.size() != 1) statement.refuse({"OUTPUT TAKES ONE DDNAME"});
    TRY(statement.finish());
    for (const auto& ddname : inputs) {
      sources_.emplace_back().ddname = ddname;
      TRY(sources_.back().input.open(ddname));
    }
    return output_.open(output[0], sources_.empty() ? card_attributes : sources_.front().input.file.attributes);
  }

  Source* source_named(std::string_view ddname) {
    for (auto& source : sources_) {
      if (source.ddname == ddname) return &source;
    }
    return nullptr;
  }

  Field* field_named(std::string_view name) {
    for (auto& field : fields_) {
      if (field.name == name) return &field;
    }
    return nullptr;
  }

  void check_source(Statement& statement, std::string_view ddname) {
    if (!ddname.empty() && !source_named(ddname)) statement.refuse({ddname, " IS NOT AN INPUT OF THE DSD STATEMENT"});
  }

  Result<> define(Statement& statement) {
    Field field;
    field.take(statement);
    if (field_named(field.name)) statement.refuse({field.name, " IS DEFINED ALREADY"});
    check_source(statement, field.input);
    fields_.push_back(field);
    return statement.finish();
  }

  void take_names(Statement& statement, Creation& creation) {
    for (const auto& item : Items(statement.value("NAME"))) {
      const Items group(item);
      const bool copied = group[0].starts_with("COPY=");
      for (auto copies = copied ? statement.as_number(group[0].substr(5), 1, 1, 20) : 1; copies > 0; --copies) {
        for (std::size_t index = copied; index < group.size(); ++index) {
          if (creation.fields.size() == most_names) return statement.refuse({"THERE ARE MORE THAN 32760 NAMES"});
          creation.fields.push_back(field_named(group[index]));
          if (!creation.fields.back()) statement.refuse({"NO FD STATEMENT DEFINES ", group[index]});
        }
      }
    }
  }

  // SYSIN's data ends at $$$E, or at the characters in SYSIN(cccc).
  void read_cards(Statement& statement, std::string_view input, Creation& creation) {
    const std::string delimiter(input == "SYSIN" ? "$$$E" : Items(input.substr(5))[0]);
    creation.from_cards = true;
    while (cards_.peek()) {
      auto card = cards_.take();
      if (card.starts_with(delimiter)) break;
      if ((held_characters_ += card.size()) > most_card_characters)
        return statement.refuse({"THE DATA HAS MORE THAN 50000 CARDS; PUT IT IN AN INPUT DATA SET"});
      creation.cards.push_back(std::move(card));
    }
  }

  Result<> create(Statement& statement) {
    auto& creation = group_.emplace_back();
    statement.unsupported("EXIT");
    creation.quantity = statement.number("QUANTITY", 0, 1);
    creation.fill = fill_of(statement, 0);
    if (const auto items = statement.spread("PICTURE", 3); items.size() != 0) {
      Picture picture;
      picture.take(statement, items[0], items[2]);
      creation.picture =
          picture.kind ? number_bytes(picture.kind, picture.value, false, picture.length) : picture.characters;
      creation.picture_place = statement.as_number(items[1], 1, 1, largest_block) - 1;
    }
    take_names(statement, creation);
    if (const auto input = statement.value("INPUT"); input == "SYSIN" || input.starts_with("SYSIN(")) {
      read_cards(statement, input, creation);
    } else {
      check_source(statement, input);
      creation.source = source_named(input);
    }
    TRY(statement.finish());
    if (group_.size() < group_size_) return Done{};
    for (; repeats_ > 0; --repeats_) {
      for (const auto& each : group_) TRY(write_records(each));
    }
    group_.clear();
    group_size_ = held_characters_ = 0;
    repeats_ = 1;
    return Done{};
  }

  std::vector<Source*> sources_of(const Creation& creation) {
    std::vector<Source*> used;
    for (auto& source : sources_) {
      const auto reads = [&](const Field* field) { return field->input == source.ddname; };
      if (&source == creation.source || std::ranges::any_of(creation.fields, reads)) used.push_back(&source);
    }
    return used;
  }

  Result<> write_records(const Creation& creation) {
    const auto sources = sources_of(creation);
    unsigned quantity = creation.quantity;
    if (quantity == 0) quantity = creation.from_cards || !sources.empty() ? ~0U : 1;
    if (creation.from_cards) quantity = std::min<unsigned>(quantity, creation.cards.size());
    for (unsigned index = 0; index < quantity; ++index) {
      for (Source* source : sources) {
        if (!source->input.next()) return source->input.status();
      }
      TRY(write_record(creation, creation.from_cards ? creation.cards[index]
                                 : creation.source   ? creation.source->input.record
                                                     : std::string()));
    }
    return Done{};
  }

  // The input record, then the fields, then the picture.
  Result<> write_record(const Creation& creation, std::string record) {
    const auto attributes = output_.file.attributes;
    const auto put = [&](std::size_t place, std::string_view bytes) {
      if (record.size() < place + bytes.size()) record.resize(place + bytes.size(), creation.fill);
      bytes.copy(record.data() + place, bytes.size());
      return place + bytes.size();
    };
    const unsigned longest = longest_record(attributes);
    if (record.size() > longest) record.resize(longest);
    std::size_t next = 0;
    for (const Field* field : creation.fields) {
      if (next <= longest)
        next = put(field->place == no_place ? next : field->place, field->bytes(source_named(field->input)));
    }
    for (auto& field : fields_) {
      if (std::ranges::find(creation.fields, &field) != creation.fields.end()) field.advance();
    }
    put(creation.picture_place, creation.picture);
    if (record.size() > longest) return problem({"IEB707I A FIELD OR PICTURE ENDS OUTSIDE THE OUTPUT RECORD"});
    if (attributes.is(recfm::fixed) || record.empty()) record.resize(longest, creation.fill);
    return output_.write(record);
  }

  Cards& cards_;
  Output output_;
  std::list<Source> sources_;
  std::list<Field> fields_;
  std::list<Creation> group_;
  unsigned group_size_ = 0, repeats_ = 1, held_characters_ = 0;
};

Result<> generate(Statement& parm) {
  listing.lines_per_page = parm.number("LINECT", listing.lines_per_page, 4);
  TRY(parm.finish());
  Cards cards;
  TRY(cards.open());
  for (Statement statement; cards.next(statement);) {
    if (!statement.is("DSD")) return statement.unknown();
    TRY(Generator(cards).run(statement));
  }
  return cards.status();
}

void finish() {
  say({"IEB700I DATA GENERATION HAS BEEN ", return_code == 0 ? "SUCCESSFULLY COMPLETED" : "TERMINATED",
       ". COMPLETION CODE IS ", return_code == 0 ? "ZERO" : decimal(return_code, 4)});
}

}  // namespace

const Utility utility{"DATA GENERATOR", "IEB727I", "IEB729I", 8, generate, finish};

}  // namespace os
