// The server side of TN3270E (RFC 2355), TN3270 (RFC 1576) or plain telnet, for one client, without the socket.
#pragma once

#include <bitset>
#include <memory>
#include <string>
#include <string_view>

#include "devices/terminal.h"

struct telnet_t;
union telnet_event_t;

namespace hw {

class TelnetSession {
 public:
  enum class Refusal { no_such_kind, no_such_name, in_use };
  struct Offer {
    std::string name;  // Empty if there is no terminal.
    Refusal refusal;
  };

  class Listener {
   public:
    virtual void transmit(std::string_view bytes) = 0;
    // Sets a terminal aside, in place of any other. The name may be empty, a terminal's or a group's.
    virtual Offer reserve(TerminalKind kind, const std::string& name) = 0;
    virtual void negotiated(TerminalModel model) = 0;
    virtual void received(TerminalRecord record) = 0;
    // The session is over; the client has been told why.
    virtual void refused() = 0;

   protected:
    ~Listener() = default;
  };

  explicit TelnetSession(Listener& listener);

  void start();
  // Takes a client that has not yet answered for a typewriter.
  void stop_waiting();
  void receive(std::string_view bytes);
  void send(const TerminalRecord& record);

 private:
  static constexpr unsigned char tn3270e = 40;  // The telnet option.
  enum class Phase { greeting, device_type, functions, terminal_type, options, records, lines, ended };

  void refuse(const std::string& reason);
  void handle(const telnet_event_t& event);
  void request(unsigned char verb, unsigned char option);
  void negotiate(bool theirs, bool wanted, unsigned char option);
  void option_changed(unsigned char option, bool enabled);
  void ask_terminal_type();
  void accept_terminal_type(std::string type);
  void take_terminal(TerminalKind kind);
  void start_lines();
  void accept_command(unsigned char command);
  void accept_text(std::string_view bytes);
  void accept_data(std::string_view bytes);
  void send_record(std::string_view header, const TerminalRecord& record);

  // In tn3270e.cpp.
  void subnegotiate(std::string_view bytes);
  void ask_device_type();
  void accept_subnegotiation(std::string_view bytes);
  void accept_device_type(std::string_view request);
  void accept_functions(bool agreed, std::string_view functions);
  void send_message(const TerminalRecord& record);
  void accept_message(TerminalRecord record);
  void system_request();

  Listener& listener_;
  std::unique_ptr<telnet_t, void (*)(telnet_t*)> telnet_;
  Phase phase_ = Phase::greeting;
  TerminalKind kind_ = TerminalKind::display;
  TerminalModel model_;
  // By whose side an option is on: ours is 0.
  std::bitset<256> enabled_[2], requested_[2];
  std::string name_, last_type_;
  unsigned tries_ = 0;
  bool after_return_ = false;
  bool enhanced_ = false, suspended_ = false;
  TerminalRecord record_;
  std::vector<TerminalRecord> held_;  // While SYSREQ has suspended the session.
};

}  // namespace hw
