// The part of a telnet session that is RFC 2355.
#include <cstddef>  // libtelnet.h needs size_t

#include <libtelnet.h>

#include <algorithm>
#include <utility>

#include "devices/code_page.h"
#include "devices/text_file.h"
#include "tn3270/telnet_session.h"
#include "tn3270/terminal_type.h"

namespace hw {
namespace {

enum Word : char { associate, connect, device_type, functions, is, reason, reject, request_word, send_word };
enum Reason : char { device_in_use = 1, invalid_name = 3, invalid_device_type = 4, unsupported_request = 7 };
enum Function : char { bind_image = 0, system_request_key = 4 };
enum DataType : char { screen_data = 0, bind_data = 3, control_data = 7 };
constexpr std::size_t header_size = 5, most_tries = 16, most_held = 64;
constexpr std::uint8_t clear_key = 0x6D;

std::string header(DataType type) { return {type, 0, 0, 0, 0}; }

// For a type 2 logical unit, whose screen is 24 by 80 or else of the size that a query gives.
TerminalRecord bind_request() {
  TerminalRecord bind{0x31, 0x01, 0x03, 0x03, 0xB1, 0x90, 0x30, 0x80, 0, 0, 0x87, 0x87, 0, 0,
                      0x02, 0x80, 0,    0,    0,    0,    0,    0,    0, 0, 0x03, 0,    0, 8};
  for (const char code : encode_ebcdic("HALFWORD")) bind.push_back(code);
  bind.push_back(0);
  return bind;
}

TerminalRecord text_record(std::string_view text) {
  const auto codes = encode_ebcdic(text);
  return {codes.begin(), codes.end()};
}

}  // namespace

void TelnetSession::subnegotiate(std::string_view bytes) {
  telnet_subnegotiation(telnet_.get(), tn3270e, bytes.data(), bytes.size());
}

void TelnetSession::ask_device_type() {
  phase_ = Phase::device_type;
  subnegotiate(std::string{send_word, device_type});
}

void TelnetSession::accept_subnegotiation(std::string_view bytes) {
  if (bytes.size() < 2 || (phase_ != Phase::device_type && phase_ != Phase::functions)) return;
  if (++tries_ > most_tries) return refuse("The client and the server cannot agree on TN3270E.");
  if (bytes[0] == device_type && bytes[1] == request_word) accept_device_type(bytes.substr(2));
  if (bytes[0] == functions && phase_ == Phase::functions) accept_functions(bytes[1] == is, bytes.substr(2));
}

// A printer is left to TN3270.
void TelnetSession::accept_device_type(std::string_view request) {
  const auto text = upper_case(std::string(request));
  const auto end = std::min(text.find_first_of(std::string{associate, connect}), text.size());
  const auto type = text.substr(0, end);
  const auto model = model_of(type);
  const auto decline = [&](Reason why) { subnegotiate(std::string{device_type, reject, reason, why}); };
  phase_ = Phase::device_type;
  if (type.starts_with("IBM-3287") || (end < text.size() && text[end] == associate))
    return decline(unsupported_request);
  if (!model) return decline(invalid_device_type);
  const auto offer = listener_.reserve(TerminalKind::display, text.substr(std::min(end + 1, text.size())));
  if (offer.name.empty()) return decline(offer.refusal == Refusal::in_use ? device_in_use : invalid_name);
  model_ = *model;
  phase_ = Phase::functions;
  subnegotiate(std::string{device_type, is} + std::string(request.substr(0, end)) + static_cast<char>(connect) +
               offer.name);
}

// Clients send ATTN only in a session that a BIND has begun.
void TelnetSession::accept_functions(bool agreed, std::string_view wanted) {
  std::string offered(wanted);
  std::erase_if(offered, [](char function) { return function != bind_image && function != system_request_key; });
  if (offered != wanted) return subnegotiate(std::string{functions, request_word} + offered);
  if (!agreed) subnegotiate(std::string{functions, is} + offered);
  phase_ = Phase::records;
  enhanced_ = true;
  if (offered.find(bind_image) != offered.npos) send_record(header(bind_data), bind_request());
  listener_.negotiated(model_);
}

void TelnetSession::send_message(const TerminalRecord& record) {
  if (!suspended_) return send_record(header(screen_data), record);
  held_.push_back(record);
  if (held_.size() > most_held) system_request();
}

// The guest is told of LOGOFF as a local terminal would tell it, by a test request.
void TelnetSession::accept_message(TerminalRecord record) {
  if (record.size() < header_size) return;
  const auto type = record[0];
  record.erase(record.begin(), record.begin() + header_size);
  if (type == screen_data && !suspended_) return listener_.received(std::move(record));
  if (type != control_data || !suspended_) return;
  std::string word;
  for (const std::uint8_t code : record) {
    if (code > 0x40) word += static_cast<char>(code | 0x40);
  }
  if (word != encode_ebcdic("LOGOFF")) return send_record(header(control_data), text_record(" COMMAND UNRECOGNIZED "));
  suspended_ = false;
  held_.clear();
  TerminalRecord test_request{0x01, 0x6C, 0x61, 0x02};
  test_request.insert(test_request.end(), word.begin(), word.end());
  listener_.received(std::move(test_request));
}

// The client has lost its screen by the time that it comes back, which the guest learns as from CLEAR.
void TelnetSession::system_request() {
  suspended_ = !suspended_;
  if (suspended_) return send_record(header(control_data), text_record("Type LOGOFF, or press SYSREQ to go back: "));
  for (const auto& record : std::exchange(held_, {})) send_message(record);
  listener_.received({clear_key});
}

}  // namespace hw
