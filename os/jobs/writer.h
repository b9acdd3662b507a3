// Prints and purges the output of ended jobs, of any class, on the 1403 at 00E.
#pragma once

namespace os {

void run_printer();
bool printer_has_work();

}  // namespace os
