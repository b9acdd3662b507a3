#include "os/jcl/dd_statement.h"

#include <algorithm>

namespace os::jcl {
namespace {

constexpr Text harmless_dcb =
    "BFALN,BFTEK,BUFIN,BUFL,BUFMAX,BUFNO,BUFOUT,BUFSIZE,DIAGNS,HIARCHY,LIMCT,NCP,OPTCD,PRTSP,STACK,MODE,FUNC";
constexpr Text harmless_dd =
    "AFF,SEP,FCB,UCS,CHARS,BURST,FLASH,MODIFY,OUTPUT,CHKPT,DSID,MSVGP,PROTECT,SEGMENT,SPIN,STORCLAS,MGMTCLAS,DATACLAS,"
    "BUFNO,BLKSZLIM";

struct Target {
  // Null after a message.
  const Dd* referent(Text reference, Text field) {
    const Dd* found = find_dd(reference);
    if (!found) reporter.error(join({"IEF645I INVALID REFERBACK ", reference, " IN THE ", field, " FIELD"}));
    return found;
  }

  Dd& dd;
  Allocation& request;
  const DdFinder& find_dd;
  Reporter& reporter;
  std::uint32_t record_multiple = 0;  // From AVGREC.
};

template <std::size_t Size>
bool set_name(Name<Size>& field, Text value) {
  field = value;
  return !value.empty() && value.size() <= Size && value.find_first_of("(),= '") == value.npos;
}

bool set_data_set_name(Target& target, Text given) {
  auto& request = target.request;
  const auto text = unquoted(given);
  Text value = text;
  if (value == "NULLFILE") request.medium = Medium::Dummy;
  if (value.starts_with("*.")) {
    const Dd* other = target.referent(value, "DSNAME");
    if (!other) return true;
    if (other->allocation.medium == Medium::Dummy) request.medium = Medium::Dummy;
    target.dd.refers_back = true;
    request.dsname = other->allocation.dsname;
    request.member = other->allocation.member;
    return other->allocation.medium == Medium::DataSet || other->allocation.medium == Medium::Dummy;
  }
  if (const auto open = value.find('('); open != value.npos && value.ends_with(')')) {
    const auto member = value.substr(open + 1, value.size() - open - 2);
    if (!is_simple_name(member) && !is_relative_generation(member)) return false;
    request.member = member;
    value = value.substr(0, open);
  }
  if (value.starts_with("&&")) value.remove_prefix(1);
  request.dsname = value;
  return value.starts_with('&') ? is_simple_name(value.substr(1)) : is_data_set_name(value);
}

bool set_disposition(Target& target, Text value) {
  const auto items = subparameters(value, 3);
  auto& request = target.request;
  return items.size() == 3 &&
         (items[0].empty() || set_choice(request.status, items[0] == "SHARE" ? "SHR" : items[0], "NEW,OLD,SHR,MOD")) &&
         set_choice(request.normal, items[1], ",KEEP,DELETE,CATLG,UNCATLG,PASS") &&
         set_choice(request.abnormal, items[2], ",KEEP,DELETE,CATLG,UNCATLG");
}

bool set_space(Target& target, Text value) {
  auto& request = target.request;
  const auto items = subparameters(value, 5);
  const auto amounts = subparameters(items[1], 3);
  const auto amount = [](std::uint32_t& field, Text text) { return text.empty() || set_number(field, text); };
  request.space_unit = items[0] == "TRK"   ? SpaceUnit::Tracks
                       : items[0] == "CYL" ? SpaceUnit::Cylinders
                                           : SpaceUnit::Blocks;
  if (items[0].empty() && items[1].empty()) request.space_unit = SpaceUnit::Default;
  request.contiguous = !items[3].empty();
  if (items[3] == "MXIG" || items[3] == "ALX")
    target.reporter.warn(join({"HWS101W ", items[3], " IS TAKEN AS CONTIG"}));
  return items.size() == 5 && amounts.size() == 3 &&
         (request.space_unit != SpaceUnit::Blocks || set_number(request.block_length, items[0])) &&
         amount(request.primary, amounts[0]) && amount(request.secondary, amounts[1]) &&
         amount(request.directory_blocks, amounts[2]) && set_choice(request.release, items[2], ",RLSE") &&
         choice(items[3], ",CONTIG,MXIG,ALX") >= 0 && set_choice(request.round, items[4], ",ROUND");
}

// Every volume stays mounted, and is private if it is asked for by name; so PRIVATE and RETAIN hold anyway.
bool set_volume(Target& target, Text value) {
  auto items = subparameters(value);
  const Text last = items.back();
  if (last.starts_with("SER=") || last.starts_with("REF=")) items.pop_back();
  items.resize(std::max<std::size_t>(items.size(), 4));
  if (items.size() != 4 || choice(items[0], ",PRIVATE") < 0 || choice(items[1], ",RETAIN") < 0 ||
      choice(items[2], ",1") < 0)
    return false;
  if (choice(items[3], ",1") < 0) target.reporter.without_effect("A VOLUME COUNT");
  if (last.starts_with("SER=")) {
    const auto serials = subparameters(last.substr(4));
    if (serials.size() > 1) target.reporter.error("HWS102E A DATA SET ON SEVERAL VOLUMES IS NOT SUPPORTED");
    return set_name(target.request.volume, unquoted(serials[0]));
  }
  if (!last.starts_with("REF=*."))
    return !last.starts_with("REF=") || is_data_set_name(target.dd.volume_like = last.substr(4));
  if (const Dd* other = target.referent(last.substr(4), "REF")) {
    target.request.volume = other->allocation.volume;
    if (target.request.unit.empty()) target.request.unit = other->allocation.unit;
    target.dd.volume_like = other->allocation.dsname.view();
  }
  return true;
}

// A tape is mounted when it is opened, and a volume needs one unit; so DEFER, AFF and a count of 1 hold anyway.
bool set_unit(Target& target, Text value) {
  const auto items = subparameters(value);
  if (items[0].starts_with("AFF=")) {
    const Dd* other = target.referent(join({"*.", items[0].substr(4)}), "UNIT");
    if (other) target.request.unit = other->allocation.unit;
    return true;
  }
  if (items[0].starts_with("SEP=")) target.reporter.without_effect(join({"UNIT'S ", items[0]}));
  for (Text item : std::span(items).subspan(1)) {
    if (!item.starts_with("SEP=") && !parse_decimal(item) && choice(item, ",DEFER,P") < 0) return false;
    if (choice(item, ",1,DEFER") < 0) target.reporter.without_effect(join({"UNIT'S ", item}));
  }
  return items[0].empty() || items[0].starts_with("SEP=") || set_name(target.request.unit, items[0]);
}

// 98000 and the like are marks for tape managers, and no date.
bool set_expiration(Target& target, Text value) {
  const auto date = parse_date(value);
  if (date) target.request.expires = *date;
  if (!date && value.ends_with("000")) target.reporter.without_effect(join({"EXPDT=", value}));
  return date || value.ends_with("000");
}

bool set_retention(Target& target, Text value) { return set_number(target.request.retention_days, value, 9999); }

bool set_label(Target& target, Text value) {
  auto& request = target.request;
  auto items = subparameters(value);
  if (const Text last = items.back(); last.starts_with("EXPDT=") || last.starts_with("RETPD=")) {
    if (!(last[0] == 'E' ? set_expiration : set_retention)(target, last.substr(6))) return false;
    items.pop_back();
  }
  items.resize(std::max<std::size_t>(items.size(), 4));
  if (items[1] == "SUL") target.reporter.warn("HWS101W SUL IS TAKEN AS SL");
  return items.size() == 4 && (items[0].empty() || set_number(request.file_number, items[0], 9999)) &&
         (choice(items[1], ",SUL") >= 0 || set_choice(request.labels, items[1], "SL,NL,BLP")) && items[2].empty() &&
         set_choice(request.direction, items[3], ",IN,OUT");
}

bool set_sysout(Target& target, Text value) {
  auto& request = target.request;
  const auto items = subparameters(value, 3);
  if (request.medium != Medium::Dummy) request.medium = Medium::Sysout;
  request.internal_reader = items[1] == "INTRDR";
  if (!items[1].empty() && !request.internal_reader) target.reporter.without_effect(join({"WRITER ", items[1]}));
  if (!items[2].empty()) target.reporter.without_effect(join({"FORM ", items[2]}));
  return items.size() == 3 && (choice(items[0], ",*,$") >= 0 || set_class(request.sysout_class, items[0]));
}

bool set_destination(Target& target, Text value) {
  if (is_local_destination(value)) return true;
  target.request.hold = Hold::Yes;
  target.reporter.warn(join({"HWS111W THERE IS NO STATION ", value, ", SO ITS OUTPUT IS HELD"}));
  return true;
}

bool set_model(Target& target, Text value) {
  if (!value.starts_with("*.")) return is_data_set_name(target.dd.attributes_like = value);
  if (const Dd* other = target.referent(value, "DCB")) {
    target.request.attributes = merged(target.request.attributes, other->allocation.attributes);
    target.dd.attributes_like = other->attributes_like;
  }
  return true;
}

bool set_record_length(Target& target, Text value) {
  auto& length = target.request.attributes.record_length;
  if (value == "X") length = any_record_length;
  return value == "X" || set_number(length, value, largest_block);
}

bool set_organization(Target& target, Text value) {
  target.request.attributes.organization =
      value.starts_with("PO") ? Organization::Partitioned : Organization::Sequential;
  return value == "PO" || value == "PS";
}

// The scanner has acted on it.
bool check_delimiter(Target& target, Text value) {
  const auto delimiter = unquoted(value);
  if (target.request.medium != Medium::InStream || delimiter.size() < 2 || delimiter.size() > 4) return false;
  if (with_single_ampersands(delimiter).size() > 2)
    target.reporter.warn("HWS101W ONLY THE FIRST TWO CHARACTERS OF DLM COUNT");
  return true;
}

bool set_dcb(Target& target, Text value);

constexpr std::size_t dcb_keywords = 7;
constexpr Keyword<Target> keywords[] = {
    {"RECFM",
     [](Target& target, Text value) {
       return (target.request.attributes.format = parse_record_format(value).value_or(0)) != 0;
     }},
    {"LRECL", set_record_length},
    {"BLKSIZE",
     [](Target& target, Text value) { return set_number(target.request.attributes.block_size, value, largest_block); }},
    {"DSORG", set_organization},
    {"EROPT", [](Target& target, Text value) { return set_choice(target.request.on_error, value, "ABE,ACC,SKP"); }},
    {"DEN",
     [](Target& target, Text value) { return choice(value, "0,1,2,3,4") >= 0 && (target.request.density = value[0]); }},
    {"KEYLEN", [](Target&, Text value) { return value == "0"; }},
    {"DCB", set_dcb},
    {"REFDD", [](Target& target, Text value) { return value.starts_with("*.") && set_model(target, value); }},
    {"LIKE", [](Target& target,
                Text value) { return is_data_set_name(target.dd.attributes_like = target.dd.space_like = value); }},
    {"DSN", set_data_set_name},
    {"DSNTYPE",
     [](Target& target, Text value) {
       return set_organization(target, value == "PDS" || value == "LIBRARY" ? "PO" : value == "BASIC" ? "PS" : "");
     }},
    {"DISP", set_disposition},
    {"SPACE", set_space},
    {"AVGREC",
     [](Target& target, Text value) {
       return (target.record_multiple = value == "U" ? 1 : value == "K" ? 1 << 10 : value == "M" ? 1 << 20 : 0) != 0;
     }},
    {"VOL", set_volume},
    {"UNIT", set_unit},
    {"LABEL", set_label},
    {"EXPDT", set_expiration},
    {"RETPD", set_retention},
    {"SYSOUT", set_sysout},
    {"HOLD",
     [](Target& target, Text value) {
       return set_choice(target.request.hold, value.substr(0, 1), "?,Y,N") && choice(value, "Y,YES,N,NO") >= 0;
     }},
    {"DEST", set_destination},
    {"COPIES", [](Target& target,
                  Text value) { return set_number(target.request.copies, value, 255) && target.request.copies != 0; }},
    {"OUTLIM", [](Target& target, Text value) { return set_number(target.request.output_limit, value); }},
    {"FREE", [](Target& target, Text value) { return set_choice(target.request.free_at_close, value, "END,CLOSE"); }},
    {"TERM", [](Target& target, Text value) { return target.dd.terminal_in_session = value == "TS"; }},
    {"DDNAME", [](Target&, Text value) { return is_simple_name(value); }},
    {"DLM", check_delimiter}};

bool set_dcb(Target& target, Text value) {
  const bool enclosed = value.starts_with('(') && value.ends_with(')');
  const auto parameters = parse_parameters(enclosed ? value.substr(1, value.size() - 2) : value);
  if (!parameters) return false;
  apply(*parameters, std::span(keywords, dcb_keywords), target, target.reporter, "DD", harmless_dcb);
  const auto* model = find(*parameters, "");
  return std::ranges::count(*parameters, "", &Parameter::keyword) <= 1 && (!model || set_model(target, model->value));
}

// The quantities count records, and become blocks of a size that wastes little.
void count_in_records(Allocation& request, std::uint32_t multiple) {
  constexpr std::uint32_t block = 6000;
  for (auto* quantity : {&request.primary, &request.secondary}) {
    const std::uint64_t bytes =
        std::uint64_t{*quantity} * multiple * std::min<std::uint32_t>(request.block_length, 0xFFFF);
    *quantity = static_cast<std::uint32_t>(std::min<std::uint64_t>((bytes + block - 1) / block, 0xFFFFFFFF));
  }
  request.block_length = block;
}

void warn_of_misplaced(const Parameters& parameters, const Allocation& request, Reporter& reporter) {
  const bool exists = request.status == Status::Old || request.status == Status::Shared;
  const Text misplaced = request.medium == Medium::InStream
                             ? "DSN,DISP,SPACE,UNIT,VOL,LABEL,RECFM,LRECL,DSORG,SYSOUT,OUTLIM,HOLD,COPIES,DEST"
                         : request.medium == Medium::Sysout ? "DSN,DISP,SPACE,UNIT,VOL,LABEL"
                         : request.medium == Medium::Dummy  ? "?"
                         : exists && !request.release       ? "OUTLIM,HOLD,COPIES,DEST,SPACE"
                                                            : "OUTLIM,HOLD,COPIES,DEST";
  for (const auto& parameter : parameters) {
    if (!parameter.value.empty() && choice(parameter.keyword, misplaced) >= 0)
      reporter.without_effect(parameter.keyword);
  }
}

}  // namespace

void interpret_dd(const Parameters& parameters, Dd& dd, const DdFinder& find_dd, Reporter& reporter) {
  auto& request = dd.allocation;
  for (const auto& parameter : parameters) {
    if (!parameter.keyword.empty()) continue;
    if (&parameter != find(parameters, "") || choice(parameter.value, "*,DATA,DUMMY,DYNAM") < 0)
      reporter.bad_value(parameter);
    request.medium = parameter.value[0] == '*' || parameter.value == "DATA" ? Medium::InStream : Medium::Dummy;
  }
  const auto medium = request.medium;
  Target target{dd, request, find_dd, reporter};
  apply(parameters, keywords, target, reporter, "DD", harmless_dd);
  if (medium == Medium::InStream) request.medium = medium;
  if (target.record_multiple != 0 && request.space_unit == SpaceUnit::Blocks) {
    count_in_records(request, target.record_multiple);
  } else if (target.record_multiple != 0) {
    reporter.without_effect("AVGREC");
  }
  warn_of_misplaced(parameters, request, reporter);
}

}  // namespace os::jcl
