// A value or the reason that there is none.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>

namespace os {

enum class Cause : std::uint8_t { Invalid = 1, NotFound, Exists, InUse, NoSpace, NotAuthorized, Device, EndOfData };

struct Error {
  Cause cause = Cause::Invalid;
  std::string text;  // Names the cause and the object, without a message id.
};

struct Done {};

template <typename T = Done>
class [[nodiscard]] Result {
 public:
  Result(T value) : value_(std::move(value)) {}
  Result(Error error) : error_(std::move(error)) {}

  explicit operator bool() const { return value_.has_value(); }
  T& operator*() { return *value_; }
  T* operator->() { return &*value_; }
  const Error& error() const { return error_; }
  bool at_end() const { return !value_ && error_.cause == Cause::EndOfData; }

 private:
  std::optional<T> value_;
  Error error_;
};

inline Error end_of_data() { return {Cause::EndOfData, "END OF DATA"}; }

}  // namespace os

// Returns the error of a Result to the caller.
#define TRY(...) \
  if (auto&& attempt = (__VA_ARGS__); !attempt) return attempt.error()
