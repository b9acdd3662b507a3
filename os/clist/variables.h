// A CLIST's variables. Names are looked up once, and stand for slots from then on.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace os::clist {

struct ControlVariable;

struct Variable {
  std::string_view text() const { return {storage.data(), length}; }

  std::string storage;  // Never shrinks, so that most assignments only copy.
  unsigned length = 0;
  const ControlVariable* control = nullptr;
  bool has_ampersand = false;
  bool quoted = false;  // It was set from &STR or its like.
};

class Names {
 public:
  // The name is in upper case.
  unsigned slot_of(std::string_view name);
  std::string_view name_of(unsigned slot) const { return names_[slot]; }
  std::size_t size() const { return names_.size(); }

 private:
  std::map<std::string, unsigned, std::less<>> slots_;
  std::vector<std::string_view> names_;
};

// The variables of a procedure or of one call of a subprocedure.
class Scope {
 public:
  explicit Scope(const Names& names) : names_(names) {}

  Variable& operator[](unsigned slot) { return slot < size_ && table_[slot] ? *table_[slot] : create(slot); }
  // From now on the slot stands for a variable that lives elsewhere.
  void share(unsigned slot, Variable& variable);

  // What it takes apart from the values.
  std::size_t overhead() const { return table_.capacity() * sizeof(void*) + own_.size() * sizeof(Variable); }

  std::size_t bytes = 0;  // Taken for values while this scope was the current one.

 private:
  Variable& create(unsigned slot);

  const Names& names_;
  unsigned size_ = 0;
  std::vector<Variable*> table_;
  std::vector<std::unique_ptr<Variable>> own_;
};

}  // namespace os::clist
