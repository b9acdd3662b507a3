#include "tn3270/telnet_session.h"

#include <cstddef>  // libtelnet.h needs size_t

#include <libtelnet.h>

#include <algorithm>
#include <cctype>
#include <utility>

#include "cpu/arch/ebcdic.h"
#include "devices/code_page.h"
#include "devices/text_file.h"
#include "tn3270/terminal_type.h"

namespace hw {
namespace {

constexpr unsigned char record_options[]{TELNET_TELOPT_EOR, TELNET_TELOPT_BINARY};
constexpr std::size_t longest_record = 0xFFFF, most_types = 16;
constexpr std::uint8_t erase_write = 0xF5, restore_keyboard = 0xC2, pa1 = 0x6C;
// As on a 2741: the interrupt key, and the characters that stop and resume the printing of what is typed.
constexpr std::uint8_t interrupt = 0x03, bypass = 0x24, restore = 0x14;

}  // namespace

// As a proxy, libtelnet reports every negotiation and answers none.
TelnetSession::TelnetSession(Listener& listener) : listener_(listener), telnet_(nullptr, telnet_free) {
  const auto on_event = [](telnet_t*, telnet_event_t* event, void* self) {
    static_cast<TelnetSession*>(self)->handle(*event);
  };
  telnet_.reset(telnet_init(nullptr, on_event, TELNET_FLAG_PROXY, this));
  if (!telnet_) throw std::bad_alloc();
}

// Answers come in order, so a client that passes over the first has declined it.
void TelnetSession::start() {
  request(TELNET_DO, tn3270e);
  request(TELNET_DO, TELNET_TELOPT_TTYPE);
}

void TelnetSession::stop_waiting() {
  if (phase_ == Phase::greeting && requested_[1][tn3270e]) start_lines();
}

void TelnetSession::receive(std::string_view bytes) {
  if (phase_ != Phase::ended) telnet_recv(telnet_.get(), bytes.data(), bytes.size());
}

void TelnetSession::send(const TerminalRecord& record) {
  if (phase_ == Phase::records) return enhanced_ ? send_message(record) : send_record({}, record);
  for (const std::uint8_t code : record) {
    if (code == bypass || code == restore) {
      request(code == bypass ? TELNET_WILL : TELNET_WONT, TELNET_TELOPT_ECHO);
    } else {
      listener_.transmit(ends_line(code) ? "\r\n" : printable_character(code));
    }
  }
}

void TelnetSession::send_record(std::string_view header, const TerminalRecord& record) {
  telnet_send(telnet_.get(), header.data(), header.size());
  telnet_send(telnet_.get(), reinterpret_cast<const char*>(record.data()), record.size());
  telnet_iac(telnet_.get(), TELNET_EOR);
}

// Shows the reason in the way that the client's mode allows.
void TelnetSession::refuse(const std::string& reason) {
  if (phase_ == Phase::records) {
    TerminalRecord screen{erase_write, restore_keyboard};
    for (const unsigned char c : reason) screen.push_back(latin1_to_ebcdic[c]);
    suspended_ = false;
    send(screen);
  } else {
    listener_.transmit(reason + "\r\n");
  }
  phase_ = Phase::ended;
  listener_.refused();
}

void TelnetSession::handle(const telnet_event_t& event) {
  if (phase_ == Phase::ended) return;
  switch (event.type) {
    case TELNET_EV_SEND:
      return listener_.transmit({event.data.buffer, event.data.size});
    case TELNET_EV_DATA:
      return accept_data({event.data.buffer, event.data.size});
    case TELNET_EV_IAC:
      return accept_command(event.iac.cmd);
    case TELNET_EV_WILL:
    case TELNET_EV_WONT:
      return negotiate(true, event.type == TELNET_EV_WILL, event.neg.telopt);
    case TELNET_EV_DO:
    case TELNET_EV_DONT:
      return negotiate(false, event.type == TELNET_EV_DO, event.neg.telopt);
    case TELNET_EV_SUBNEGOTIATION:
      if (event.sub.telopt == tn3270e) accept_subnegotiation({event.sub.buffer, event.sub.size});
      if (event.sub.telopt != TELNET_TELOPT_COMPRESS2) return;
      [[fallthrough]];
    case TELNET_EV_ERROR:
      return refuse("The client has broken the telnet protocol.");
    case TELNET_EV_TTYPE:
      if (event.ttype.cmd == TELNET_TTYPE_IS && phase_ == Phase::terminal_type) accept_terminal_type(event.ttype.name);
      return;
    default:
      return;
  }
}

void TelnetSession::request(unsigned char verb, unsigned char option) {
  const bool theirs = verb == TELNET_DO || verb == TELNET_DONT, wanted = verb == TELNET_DO || verb == TELNET_WILL;
  if (wanted == (enabled_[theirs][option] || requested_[theirs][option])) return;
  requested_[theirs][option] = wanted;
  enabled_[theirs][option] = false;
  telnet_negotiate(telnet_.get(), verb, option);
}

// Only a change is answered, so that no loop can start.
void TelnetSession::negotiate(bool theirs, bool wanted, unsigned char option) {
  const bool asked = requested_[theirs][option];
  if (!asked && wanted == enabled_[theirs][option]) return;
  const bool supported = std::ranges::count(record_options, option) != 0 && phase_ != Phase::lines;
  const bool enabled = enabled_[theirs][option] = wanted && (asked || supported);
  requested_[theirs][option] = false;
  if (!asked)
    telnet_negotiate(telnet_.get(),
                     theirs ? (enabled ? TELNET_DO : TELNET_DONT) : (enabled ? TELNET_WILL : TELNET_WONT), option);
  if (enabled == wanted) option_changed(option, enabled);
}

void TelnetSession::option_changed(unsigned char option, bool enabled) {
  const bool is_enhancing = phase_ == Phase::device_type || phase_ == Phase::functions;
  if (option == tn3270e && enabled && phase_ == Phase::greeting) {
    ask_device_type();
  } else if ((option == TELNET_TELOPT_TTYPE && phase_ == Phase::greeting) || (option == tn3270e && is_enhancing)) {
    enabled_[1][TELNET_TELOPT_TTYPE] || requested_[1][TELNET_TELOPT_TTYPE] ? ask_terminal_type() : start_lines();
  } else if (phase_ == Phase::options || phase_ == Phase::records) {
    const auto agreed = [this](unsigned char needed) { return enabled_[0][needed] && enabled_[1][needed]; };
    if (!enabled && (enhanced_ ? option == tn3270e : std::ranges::count(record_options, option) != 0))
      return refuse("The client did not agree to what TN3270 needs.");
    if (phase_ == Phase::records || !std::ranges::all_of(record_options, agreed)) return;
    phase_ = Phase::records;
    take_terminal(kind_);
  }
}

void TelnetSession::ask_terminal_type() {
  phase_ = Phase::terminal_type;
  telnet_ttype_send(telnet_.get());
}

// A client repeats its last type when it has no more.
void TelnetSession::accept_terminal_type(std::string type) {
  type = upper_case(type);
  const std::size_t at = std::min(type.find('@'), type.size());
  name_ = type.substr(std::min(at + 1, type.size()));
  const auto model = model_of(std::string_view(type).substr(0, at));
  if (!model)
    return std::exchange(last_type_, type) == type || ++tries_ >= most_types ? start_lines() : ask_terminal_type();
  model_ = *model;
  kind_ = type.starts_with("IBM-3287") ? TerminalKind::printer : TerminalKind::display;
  phase_ = Phase::options;
  for (const unsigned char option : record_options) {
    request(TELNET_DO, option);
    request(TELNET_WILL, option);
  }
  option_changed(TELNET_TELOPT_EOR, true);  // The client may have offered them unasked.
}

void TelnetSession::take_terminal(TerminalKind kind) {
  const auto offer = listener_.reserve(kind, name_);
  if (!offer.name.empty()) {
    listener_.negotiated(model_);
  } else if (offer.refusal == Refusal::no_such_kind && kind == TerminalKind::typewriter) {
    refuse("This port needs a tn3270 client, such as c3270 or x3270.");
  } else {
    std::erase_if(name_, [](unsigned char c) { return !std::isalnum(c); });
    refuse(name_.empty() ? "All terminals are in use."
                         : "Terminal " + name_.substr(0, 16) + " is in use or does not exist.");
  }
}

void TelnetSession::start_lines() {
  phase_ = Phase::lines;
  take_terminal(TerminalKind::typewriter);
}

void TelnetSession::accept_command(unsigned char command) {
  const bool is_attention = command == TELNET_IP || command == TELNET_BREAK;
  if (phase_ == Phase::lines && is_attention) {
    record_.clear();
    listener_.received({interrupt});
  }
  if (phase_ != Phase::records) return;
  if (is_attention && !suspended_) listener_.received({pa1});
  if (command == TELNET_AO && enhanced_) system_request();
  if (command != TELNET_EOR) return;
  enhanced_ ? accept_message(std::exchange(record_, {})) : listener_.received(std::exchange(record_, {}));
}

// A line ends with CR LF, CR NUL or either of CR and LF. Bytes beyond ASCII are UTF-8 or Windows-1252.
void TelnetSession::accept_text(std::string_view bytes) {
  for (const char c : bytes) {
    if (std::exchange(after_return_, c == '\r') && (c == '\n' || c == 0)) continue;
    if (c == '\r' || c == '\n') {
      const std::string line = encode_ebcdic(std::string(record_.begin(), record_.end()), '?');
      record_.clear();
      listener_.received({line.begin(), line.end()});
    } else if (c == '\b' || c == '\x7F') {
      if (!record_.empty()) record_.pop_back();
    } else if (record_.size() < longest_record) {
      record_.push_back(c);
    }
  }
}

void TelnetSession::accept_data(std::string_view bytes) {
  if (phase_ == Phase::greeting || phase_ == Phase::terminal_type) start_lines();
  if (phase_ == Phase::ended) return;
  if (phase_ == Phase::lines) return accept_text(bytes);
  if (phase_ != Phase::records) return refuse("The client sent data before it had finished negotiating.");
  if (record_.size() + bytes.size() > longest_record) return refuse("The terminal sent a record that is too long.");
  record_.insert(record_.end(), bytes.begin(), bytes.end());
}

}  // namespace hw
