// The command line.
#include <CLI/CLI.hpp>

#include "tools/halfword/commands.h"

namespace {

constexpr int failure_status = 125;

int run(int count, char** words) {
  using namespace hw;
  CLI::App app("A System/370 with a time-sharing system on it.", "halfword");
  app.set_version_flag("--version", "halfword " HALFWORD_VERSION);
  app.require_subcommand(1);
  Arguments arguments;
  int status = 0;
  app.add_option("--system", arguments.system, "The system's folder");
  const auto command = [&](const char* name, const char* help, int (*perform)(const Arguments&)) {
    auto* added = app.add_subcommand(name, help)->callback([&, perform] { status = perform(arguments); });
    if (perform != machine_command) added->add_option("--system", arguments.system, "The system's folder");
    return added;
  };

  auto* init = command("init", "Create a system owned by IBMUSER", init_command);
  auto* start = command("start", "Create the system if it is absent, and run it", start_command);
  for (auto* each : {init, start}) {
    each->add_option("--password", arguments.password, "The owner's password; made up if not given");
    each->add_option("--port", arguments.ports.terminals, "The port for terminals (3270)")->check(CLI::Range(0, 65535));
    each->add_option("--reader-port", arguments.ports.reader, "The port for decks (3505)")->check(CLI::Range(0, 65535));
  }
  start->add_option("--listen", arguments.listen, "The address to listen on (127.0.0.1)");
  command("stop", "Shut a running system down", stop_command);

  auto* run = command("run", "Run decks and print their output", run_command);
  run->add_flag("--json", arguments.json, "Print the results as JSON");
  run->add_option("--timeout", arguments.timeout, "Cancel the jobs after this many seconds")
      ->check(CLI::PositiveNumber);
  for (auto* each : {run, command("submit", "Give decks to a running system", submit_command)}) {
    each->add_option("DECK", arguments.items, "A file of cards; - is standard input")->required();
  }
  auto* tso = command("tso", "Give TSO commands as the owner", tso_command);
  tso->add_option("--proc", arguments.procedure, "The LOGON procedure (IKJACCNT)");
  tso->add_option("COMMAND", arguments.items, "One line each; standard input if there is none");

  auto* put = command("put", "Copy a file to a data set, or a folder to a library", put_command);
  auto* get = command("get", "Copy a data set to a file, or a library to a folder", get_command);
  put->add_option("FILE", arguments.file)->required();
  for (auto* each : {put, get}) {
    each->add_option("DSN", arguments.data_set, "Fully qualified, with or without a member")->required();
    each->add_flag("--binary", arguments.binary, "Copy bytes and not lines");
  }
  get->add_option("FILE", arguments.file, "Standard output if not given");
  put->add_option("--recfm", arguments.record_format, "Record format");
  put->add_option("--lrecl", arguments.record_length, "Record length")->check(CLI::Range(1, 32760));
  put->add_option("--blksize", arguments.block_size, "Block size")->check(CLI::Range(1, 32760));

  auto* console = command("console", "Give operator commands to a running system", console_command);
  console->add_option("COMMAND", arguments.items, "One command each; standard input if there is none");
  auto* machine = command("machine", "Run the bare machine", machine_command);
  machine->add_option("CONFIG", arguments.config, "A Hercules configuration file")->required();
  for (auto* each : {start, console, machine}) each->add_option("--script", arguments.script, "A console script");

  try {
    app.parse(count, words);
  } catch (const CLI::ParseError& error) {
    if (app.get_subcommands().empty() && !app.remaining().empty())
      throw std::runtime_error("unknown command " + app.remaining().front() + "; halfword --help lists them");
    return app.exit(error) == 0 ? 0 : failure_status;
  }
  if (std::fflush(stdout) != 0) throw std::runtime_error("cannot write the output");
  return status;
}

}  // namespace

int main(int count, char** words) {
  try {
    return run(count, words);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "halfword: %s\n", error.what());
    return failure_status;
  }
}
