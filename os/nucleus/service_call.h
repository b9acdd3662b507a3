// SVC 240. The program's storage is touched in service_call() alone: the services get checked copies.
#pragma once

#include <span>

#include "os/nucleus/program.h"
#include "os/services/calls.h"

namespace os {

// Of what a program says about its own end.
inline constexpr std::size_t longest_reason = 200;

void service_call(Program& program);

struct Request {
  template <typename T>
  T as() const {
    return from_bytes<T>(data);
  }

  // What follows the T.
  template <typename T>
  std::string_view after() const {
    return data.substr(std::min(sizeof(T), data.size()));
  }

  Program& program;
  AddressSpace& space;
  std::uint32_t number;
  std::string_view data;
};

using Answer = Result<std::string>;

template <typename T>
Answer answer(Result<T> result) {
  if (!result) return result.error();
  return std::string(bytes_of(*result));
}

template <typename T>
Answer answer(Result<std::vector<T>> items) {
  if (!items) return items.error();
  return std::string(reinterpret_cast<const char*>(items->data()), items->size() * sizeof(T));
}

struct ServiceEntry {
  Call call;
  Answer (*perform)(const Request&);
};

std::span<const ServiceEntry> program_services();
std::span<const ServiceEntry> control_services();
std::span<const ServiceEntry> data_services();
std::span<const ServiceEntry> job_services();
std::span<const ServiceEntry> operator_services();
std::span<const ServiceEntry> protection_services();
std::span<const ServiceEntry> relay_services();
std::span<const ServiceEntry> task_services();
std::span<const ServiceEntry> transmission_services();
std::span<const ServiceEntry> user_services();
std::span<const ServiceEntry> variable_services();
std::span<const ServiceEntry> volume_services();

// Gives the program a handle for the file.
Answer open_file(Program& program, const std::function<OpenFile()>& open);

}  // namespace os
