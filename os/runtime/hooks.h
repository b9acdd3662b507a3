// What the nucleus, or a program's start-up code, supplies to the runtime.
#pragma once

#include <cstddef>

extern "C" {
// `bytes` is a multiple of 4,096. Null when there is no more.
void* runtime_more_storage(std::size_t bytes);
[[noreturn]] void runtime_abort(const char* why);
}
