// The command line.
#include <malloc.h>

#include <CLI/CLI.hpp>

#include "tools/halfword/commands.h"
#include "tools/halfword/text.h"

namespace {

constexpr int failure_status = 125;

using Perform = int (*)(const hw::Arguments&);

// A subcommand that does not work on a system.
CLI::App* add_command(CLI::App& parent, const char* name, const char* help, Perform perform, hw::Arguments& arguments,
                      int& status) {
  return parent.add_subcommand(name, help)->callback([&, perform] {
    if (!arguments.system.empty()) throw std::runtime_error("this command does not take --system");
    status = perform(arguments);
  });
}

void add_dasd_commands(CLI::App& app, hw::Arguments& arguments, int& status) {
  auto* dasd = app.add_subcommand("dasd", "Work on disk image files")->require_subcommand(1);
  const auto command = [&](const char* name, const char* help, Perform perform) {
    auto* added = add_command(*dasd, name, help, perform, arguments, status);
    added->add_option("IMAGE", arguments.image, "A CKD or CCKD file")->required();
    if (perform != hw::dasd_init_command) added->add_option("--sf", arguments.shadows, "Its shadow files, as in sf=");
    return added;
  };
  auto* init = command("init", "Make a volume with a label and an empty VTOC", hw::dasd_init_command);
  init->add_option("TYPE", arguments.device_type, "Such as 3350 or 3330-11")->required();
  auto* serial = init->add_option("SERIAL", arguments.serial, "The volume serial");
  init->add_option("CYLINDERS,--cylinders", arguments.cylinders, "Another size than the model's")
      ->check(CLI::Range(1, 32000));
  init->add_flag("-a,--alternates", arguments.alternates, "Add the alternate cylinders");
  init->add_flag("-r,--raw", arguments.raw, "Write no label and no VTOC")->excludes(serial);
  command("ls", "List the data sets, or a library's members", hw::dasd_ls_command)
      ->add_option("DSN", arguments.data_set);
  auto* cat = command("cat", "Print a data set or member", hw::dasd_cat_command);
  cat->add_option("DSN", arguments.data_set, "NAME or NAME(MEMBER)")->required();
  cat->add_flag("--binary", arguments.binary, "Copy bytes and not lines");
  auto* convert = command("convert", "Copy a volume to another format", hw::dasd_convert_command);
  convert->add_option("OUTPUT", arguments.output, "A new file")->required();
  for (auto* each : {init, convert}) {
    each->add_option("--format", arguments.format, "plain for a name that ends in .ckd, and otherwise zlib")
        ->check(CLI::IsMember({"plain", "zlib", "bzip2"}));
    each->add_flag_callback(
        "-z", [&] { arguments.format = "zlib"; }, "The same as --format zlib");
  }
  command("check", "Check every track, the VTOC and the libraries' directories", hw::dasd_check_command);
}

void add_tape_commands(CLI::App& app, hw::Arguments& arguments, int& status) {
  auto* tape = app.add_subcommand("tape", "Work on tape image files")->require_subcommand(1);
  const auto command = [&](const char* name, const char* help, Perform perform) {
    auto* added = add_command(*tape, name, help, perform, arguments, status);
    added->add_option("IMAGE", arguments.image, "An AWS or HET file")->required();
    return added;
  };
  auto* init = command("init", "Make an empty tape, with standard labels if it has a serial", hw::tape_init_command);
  init->add_option("SERIAL", arguments.serial);
  init->add_option("OWNER", arguments.owner);
  command("map", "List the labels and files", hw::tape_map_command);
  auto* get = command("get", "Copy a file from the tape", hw::tape_get_command);
  get->add_option("WHICH", arguments.data_set, "A file's number, from 1, or on a labelled tape a data set's")
      ->required();
  get->add_option("FILE", arguments.output, "Standard output if not given");
  get->add_flag("--binary", arguments.binary, "Copy bytes and not lines");
  get->add_flag("--no-labels", arguments.raw, "Count label files as files");
  get->add_option("--recfm", arguments.record_format, "F, V or U, in place of the label's");
  get->add_option("--lrecl", arguments.record_length, "Record length")->check(CLI::Range(1, 32760));
}

void add_version_flags(CLI::App& app) {
  app.set_version_flag("--version", "halfword " HALFWORD_VERSION);
  for (auto* command : app.get_subcommands({})) add_version_flags(*command);
}

int run(int count, char** words) {
  using namespace hw;
  CLI::App app("A System/370 with a time-sharing system on it.", "halfword");
  app.require_subcommand(1);
  Arguments arguments;
  int status = 0;
  app.add_option("--system", arguments.system, "The system's folder");
  const auto command = [&](const char* name, const char* help, Perform perform) {
    auto* added = app.add_subcommand(name, help)->callback([&, perform] { status = perform(arguments); });
    added->add_option("--system", arguments.system, "The system's folder");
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

  auto* backup = command("backup", "Copy the system to one file, even while it runs", backup_command);
  backup->add_flag("--force", arguments.force, "Replace the file");
  auto* restore = command("restore", "Make a system from a backup", restore_command);
  restore->add_flag("--force", arguments.force, "Set aside a system that is there");
  for (auto* each : {backup, restore}) each->add_option("FILE", arguments.file, "A tar file")->required();

  auto* run = command("run", "Run decks and print their output", run_command);
  run->add_flag("--json", arguments.json, "Print the results as JSON");
  run->add_option("--tape", arguments.tapes, "Mount this AWS or HET file; the first goes on drive 180, the next on 181")
      ->allow_extra_args(false);
  run->add_option("--timeout", arguments.timeout, "Cancel the jobs after this many seconds")
      ->check(CLI::PositiveNumber);
  for (auto* each : {run, command("submit", "Give decks to a running system", submit_command)}) {
    each->add_option("DECK", arguments.items, "A file of cards; - is standard input")->required();
  }
  auto* tso = command("tso", "Give TSO commands as the owner", tso_command);
  tso->add_option("--proc", arguments.procedure, "The LOGON procedure (IKJACCNT)");
  tso->add_option("--user", arguments.user, "Acts as this user, without a password (IBMUSER)");
  tso->add_option("COMMAND", arguments.items, "One line each; standard input if there is none");

  auto* put = command("put", "Copy a file to a data set, or a folder to a library", put_command);
  auto* get = command("get", "Copy a data set to a file, or a library to a folder", get_command);
  put->add_option("FILE", arguments.file)->required();
  for (auto* each : {put, get}) {
    each->add_option("DSN", arguments.data_set, "Fully qualified, with or without a member")->required();
    auto* binary = each->add_flag("--binary", arguments.binary, "Copy bytes and not lines");
    auto* rdw = each->add_flag("--rdw", arguments.rdw, "Copy binary records, each behind its record descriptor word");
    each->add_option_function<std::string>(
            "--codepage,--code-page",
            [&](const std::string& text) { arguments.code_page = parse_number(text, 10, 0xFFFF); },
            "The data set's code page: 037 (the default), 273, 500, 1047, or 1140 to 1149")
        ->excludes(binary, rdw);
    each->add_option("--volume", arguments.serial, "The data set's volume, in place of the catalog's");
  }
  get->add_option("FILE", arguments.file, "Standard output if not given");
  put->add_option("--recfm", arguments.record_format, "Record format");
  put->add_option("--lrecl", arguments.record_length, "Record length")->check(CLI::Range(1, 32760));
  put->add_option("--blksize", arguments.block_size, "Block size")->check(CLI::Range(1, 32760));

  auto* console = command("console", "Give operator commands to a running system", console_command);
  console->add_option("COMMAND", arguments.items, "One command each; standard input if there is none");
  auto* machine = add_command(app, "machine", "Run the bare machine", machine_command, arguments, status);
  machine->add_option("CONFIG", arguments.config, "A Hercules configuration file")->required();
  for (auto* each : {start, console, machine}) each->add_option("--script", arguments.script, "A console script");
  for (auto* each : {start, machine}) {
    auto* certificate = each->add_option("--tls-cert", arguments.tls_certificate,
                                         "Terminals must use TLS, with this certificate (PEM)");
    certificate->needs(each->add_option("--tls-key", arguments.tls_key, "Its private key (PEM)")->needs(certificate));
  }
  add_dasd_commands(app, arguments, status);
  add_tape_commands(app, arguments, status);
  add_version_flags(app);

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
  // Tracks and compression state come and go all the time, and memory given back must be faulted in again.
  mallopt(M_TRIM_THRESHOLD, 16 << 20);
  mallopt(M_MMAP_THRESHOLD, 4 << 20);
  try {
    return run(count, words);
  } catch (const std::exception& error) {
    hw::warn(error.what());
    return failure_status;
  }
}
