// What the devices with one sense byte share: Sense, No-operation and unit check.
#pragma once

#include <functional>
#include <string>

#include "channel/device.h"

namespace hw {

// Tells the operator of a host problem that the guest sees only as a unit check.
using ProblemHandler = std::function<void(const std::string&)>;

namespace sense {
inline constexpr std::uint8_t command_reject = 0x80, intervention_required = 0x40, equipment_check = 0x10;
}

class BasicDevice : public Device {
 public:
  std::optional<UnitStatus> execute(std::uint8_t command, Transfer& transfer) final;
  void reset() override { sense_ = 0; }

 protected:
  // Any command but Sense and No-operation, when the device is ready.
  virtual std::optional<UnitStatus> perform(std::uint8_t command, Transfer& transfer) = 0;
  [[nodiscard]] virtual bool ready() const { return true; }
  UnitStatus unit_check(std::uint8_t reason);

 private:
  std::uint8_t sense_ = 0;
};

}  // namespace hw
