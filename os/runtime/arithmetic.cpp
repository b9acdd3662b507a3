// The part of libgcc that 31-bit code calls.
#include <cstdint>

namespace {

struct Division {
  std::uint64_t quotient, remainder;
};

Division divide(std::uint64_t dividend, std::uint64_t divisor) {
  if ((dividend | divisor) >> 32 == 0) {
    const auto top = static_cast<std::uint32_t>(dividend), bottom = static_cast<std::uint32_t>(divisor);
    return {top / bottom, top % bottom};
  }
  Division result{dividend, 0};
  for (int bit = 0; bit < 64; ++bit) {
    const bool overflows = result.remainder >> 63;
    result.remainder = result.remainder << 1 | result.quotient >> 63;
    result.quotient <<= 1;
    if (!overflows && result.remainder < divisor) continue;
    result.remainder -= divisor;
    ++result.quotient;
  }
  return result;
}

std::uint64_t negated_if(bool negative, std::uint64_t value) { return negative ? -value : value; }

Division divide_magnitudes(std::int64_t dividend, std::int64_t divisor) {
  return divide(negated_if(dividend < 0, dividend), negated_if(divisor < 0, divisor));
}

}  // namespace

extern "C" {

std::uint64_t __udivdi3(std::uint64_t dividend, std::uint64_t divisor) { return divide(dividend, divisor).quotient; }
std::uint64_t __umoddi3(std::uint64_t dividend, std::uint64_t divisor) { return divide(dividend, divisor).remainder; }
std::int64_t __divdi3(std::int64_t dividend, std::int64_t divisor) {
  return negated_if((dividend ^ divisor) < 0, divide_magnitudes(dividend, divisor).quotient);
}
std::int64_t __moddi3(std::int64_t dividend, std::int64_t divisor) {
  return negated_if(dividend < 0, divide_magnitudes(dividend, divisor).remainder);
}

int __clzsi2(std::uint32_t value) {
  int zeros = 32;
  for (; value != 0; value >>= 1) --zeros;
  return zeros;
}
}
