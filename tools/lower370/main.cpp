// lower370 [--check] INPUT OUTPUT
#include <fstream>
#include <iostream>
#include <sstream>

#include "tools/lower370/function.h"

int main(int count, char** words) {
  const bool check_only = count == 4 && std::string(words[1]) == "--check";
  if (count != 3 && !check_only) {
    std::cerr << "usage: lower370 [--check] INPUT OUTPUT\n";
    return 2;
  }
  try {
    std::ostringstream source;
    if (!(source << std::ifstream(words[count - 2]).rdbuf())) throw std::runtime_error("cannot be read");
    const auto lowered = hw::lower::lower(source.str(), check_only);
    if (!(std::ofstream(words[count - 1]) << lowered).flush()) throw std::runtime_error("the output cannot be written");
    return 0;
  } catch (const std::exception& error) {
    std::cerr << "lower370: " << words[count - 2] << ": " << error.what() << "\n";
    return 1;
  }
}
