// A session's terminal, whose station may be lost, and replaced by LOGON RECONNECT.
#pragma once

#include <memory>

#include "os/sessions/station.h"

namespace os {

class Line final : public Terminal {
 public:
  // Takes back a station that is lost.
  using Release = void (*)(std::uint16_t address);

  Line(std::string user, std::unique_ptr<Station> station, Release release);
  ~Line() override;

  bool is_connected();
  // The session goes on there, and any station that it had is released.
  void reconnect(std::unique_ptr<Station> station);
  // For the session, the terminal hangs up.
  void give_up();
  // Null if it is lost.
  std::unique_ptr<Station> take_station();

  void write(std::string_view line) override;
  Result<std::string> read(const bool& cancelled, std::string_view prompt) override;
  Result<std::string> read_hidden(const bool& cancelled) override;
  bool invite(std::string_view prompt) override { return !station_ || station_->hung_up() || station_->invite(prompt); }
  Signal take_signal() override;
  void await_connection() override;
  void end_pauses() override;
  void clear() override;
  TerminalSettings first_settings() const override { return settings_; }
  Screen screen() const override { return station_ ? station_->screen() : Screen{}; }
  Result<> write_screen(std::string_view record) override;
  Result<std::string> read_screen(const bool& cancelled) override;
  bool has_input() override { return station_ && station_->has_input(); }
  void end_screen(unsigned row) override;

  const std::string user;

 private:
  // Only the session's own task changes the station, since it may be asleep in it.
  void update();
  template <typename Reader>
  Result<std::string> read_by(Reader reader);

  std::unique_ptr<Station> station_, next_;
  const Release release_;
  const TerminalSettings settings_;
  std::uint64_t deadline_ = 0;
  bool given_up_ = false;
};

// Tasks sleep on its address for one to end.
const std::vector<Line*>& lines();

}  // namespace os
