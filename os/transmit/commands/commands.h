// TRANSMIT and RECEIVE, and what they share.
#pragma once

#include "os/tso/mode.h"

namespace os::transmit {

extern const tso::Command transmit_command, receive_command;

inline constexpr tso::Operand exit_parameter =
    tso::idle("PARM", tso::form::text().list(), "There are no exits to take it.");

}  // namespace os::transmit
