#include "tn3270/telnet_session.h"

#include <cstddef>  // libtelnet.h needs size_t

#include <libtelnet.h>

#include <algorithm>
#include <cctype>
#include <utility>

#include "cpu/arch/ebcdic.h"

namespace hw {
namespace {

constexpr telnet_telopt_t supported_options[]{{TELNET_TELOPT_BINARY, TELNET_WILL, TELNET_DO},
                                              {TELNET_TELOPT_EOR, TELNET_WILL, TELNET_DO},
                                              {TELNET_TELOPT_TTYPE, TELNET_WONT, TELNET_DO},
                                              {-1, 0, 0}};
constexpr unsigned char record_options[]{TELNET_TELOPT_EOR, TELNET_TELOPT_BINARY};
constexpr std::size_t longest_record = 0xFFFF;
constexpr std::uint8_t erase_write = 0xF5, restore_keyboard = 0xC2;
constexpr char not_a_3270[] = "This port needs a tn3270 client, such as c3270 or x3270.";

}  // namespace

TelnetSession::TelnetSession(Listener& listener) : listener_(listener), telnet_(nullptr, telnet_free) {
  const auto on_event = [](telnet_t*, telnet_event_t* event, void* self) {
    static_cast<TelnetSession*>(self)->handle(*event);
  };
  telnet_.reset(telnet_init(supported_options, on_event, 0, this));
  if (!telnet_) throw std::bad_alloc();
}

void TelnetSession::start() { telnet_negotiate(telnet_.get(), TELNET_DO, TELNET_TELOPT_TTYPE); }

void TelnetSession::receive(std::string_view bytes) { telnet_recv(telnet_.get(), bytes.data(), bytes.size()); }

void TelnetSession::send(const TerminalRecord& record) {
  telnet_send(telnet_.get(), reinterpret_cast<const char*>(record.data()), record.size());
  telnet_iac(telnet_.get(), TELNET_EOR);
}

void TelnetSession::refuse(const std::string& reason) {
  if (phase_ == Phase::ended) return;
  if (phase_ == Phase::records) {
    TerminalRecord screen{erase_write, restore_keyboard};
    for (const unsigned char c : reason) screen.push_back(latin1_to_ebcdic[c]);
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
      if (event.iac.cmd == TELNET_EOR && phase_ == Phase::records) listener_.received(std::exchange(record_, {}));
      return;
    case TELNET_EV_WILL:
      if (event.neg.telopt == TELNET_TELOPT_TTYPE) telnet_ttype_send(telnet_.get());
      return agree(theirs_, event.neg.telopt);
    case TELNET_EV_DO:
      return agree(ours_, event.neg.telopt);
    case TELNET_EV_WONT:
    case TELNET_EV_DONT:
    case TELNET_EV_ERROR:
      return refuse(not_a_3270);
    case TELNET_EV_TTYPE:
      if (event.ttype.cmd == TELNET_TTYPE_IS && phase_ == Phase::terminal_type) accept_terminal_type(event.ttype.name);
      return;
    default:
      return;
  }
}

void TelnetSession::accept_terminal_type(std::string type) {
  std::ranges::transform(type, type.begin(), [](unsigned char c) { return std::toupper(c); });
  const bool is_printer = type.starts_with("IBM-3287");
  if (!type.starts_with("IBM-") || is_printer) return refuse(not_a_3270);
  if (const std::size_t at = type.find('@'); at != std::string::npos) lu_ = type.substr(at + 1);
  phase_ = Phase::options;
  for (const unsigned char option : record_options) {
    telnet_negotiate(telnet_.get(), TELNET_DO, option);
    telnet_negotiate(telnet_.get(), TELNET_WILL, option);
  }
  agree(theirs_, TELNET_TELOPT_TTYPE);  // the client may have offered the rest unasked
}

void TelnetSession::agree(std::bitset<256>& side, unsigned char option) {
  side.set(option);
  const auto agreed = [this](unsigned char needed) { return ours_[needed] && theirs_[needed]; };
  if (phase_ != Phase::options || !std::ranges::all_of(record_options, agreed)) return;
  phase_ = Phase::records;
  listener_.negotiated(lu_);
}

void TelnetSession::accept_data(std::string_view bytes) {
  if (phase_ != Phase::records) return refuse(not_a_3270);
  if (record_.size() + bytes.size() > longest_record) return refuse("The terminal sent a record that is too long.");
  record_.insert(record_.end(), bytes.begin(), bytes.end());
}

}  // namespace hw
