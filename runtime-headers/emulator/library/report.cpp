#include "report.h"
#include "kernels.h"
#include "settings.h"
#include "statistics.h"
#include <cstdio>
#include <cstdlib>
#include <fcntl.h>
#include <unistd.h>

namespace acc2cuda_emulator {

Json &Json::member(const char *key, const std::string &value) {
  members.append(members.empty() ? "\"" : ",\"").append(key).append("\":").append(value);
  return *this;
}

Json &Json::text(const char *key, const std::string &value) {
  std::string quoted = "\"";
  for (const unsigned char c : value) {
    char escape[8] = {char(c)};
    if (c < ' ' || c == '"' || c == '\\')
      std::snprintf(escape, sizeof escape, "\\u%04x", c);
    quoted += escape;
  }
  return value.empty() ? *this : member(key, quoted + '"');
}

Json &Json::number(const char *key, long long value) { return member(key, std::to_string(value)); }

Json &Json::flag(const char *key, bool value) { return value ? member(key, "true") : *this; }

Json &Json::list(const char *key, const std::vector<Json> &values) {
  std::string joined;
  for (const Json &value : values)
    joined.append(joined.empty() ? "" : ",").append(value.str());
  return member(key, "[" + joined + "]");
}

Json &Json::positions(const char *key, const Positions &values) {
  std::vector<Json> objects;
  for (const Position &position : values)
    objects.push_back(Json().text("file", position.file).number("line", position.line));
  return values.empty() ? *this : list(key, objects);
}

/// One write for each line keeps the lines of several processes apart.
void write_record(const Json &record) {
  const std::string line = record.str() + '\n';
  const int file = open(settings().report_path, O_WRONLY | O_APPEND | O_CREAT, 0666);
  if (file < 0 || write(file, line.data(), line.size()) != ssize_t(line.size())) {
    std::perror(settings().report_path);
    std::_Exit(2);
  }
  close(file);
}

std::string Subject::describe(const char *anonymous) const {
  if (variable.empty())
    return holder.empty() ? anonymous : "the target of a pointer in " + holder;
  return element ? "element " + std::to_string(*element) + " of " + variable : variable;
}

Subject subject_in(const Label &label, std::ptrdiff_t offset, size_t bytes) {
  // A whole array may be mapped as one object. Then the access is the best guide to its elements.
  const bool knows_elements = label.element_size && label.element_size < label.bytes;
  const std::ptrdiff_t size = knows_elements ? label.element_size : bytes ? bytes : 1;
  Subject subject{label.name, label.site, "global", {}, {}, {}, {}};
  const bool is_scalar = offset == 0 && label.bytes == size_t(size) && label.first_element == 0;
  if (!is_scalar && (knows_elements || bytes)) {
    subject.element = label.first_element + (offset >= 0 ? offset : offset - size + 1) / size;
    subject.mapped_first = label.first_element;
    subject.mapped_count = label.bytes / size;
  }
  return subject;
}

Subject subject_at(Address address, size_t bytes) {
  if (const SharedVariable *variable = shared_variable_near(address)) {
    Subject subject =
        subject_in({variable->name, "", variable->bytes}, address - variable->start, bytes);
    subject.memory = "shared";
    return subject;
  }
  const Allocation *allocation = allocation_around(address);
  if (!allocation)
    return {};
  Label label = *allocation->label;
  if (!label.element_size && bytes && running_kernel)
    label.first_element = running_kernel->bytes_before(*allocation) / std::ptrdiff_t(bytes);
  return subject_in(label, address - allocation->start, bytes);
}

bool is_first(const char *kind, Address place) {
  struct Seen {};
  const Address kernel = running_kernel ? address_of(running_kernel->counts) : 0;
  const std::string key = kind + (' ' + std::to_string(place)) + ' ' + std::to_string(kernel);
  return lasting<std::map<std::string, Seen>>().try_emplace(key).second;
}

static void print_finding(const Finding &finding, const std::string &kernel,
                          const std::string &site) {
  std::string line = "acc2cuda emulator: ";
  if (!finding.positions.empty())
    line += finding.positions[0].file + ':' + std::to_string(finding.positions[0].line) + ": ";
  line += finding.message;
  if (!kernel.empty())
    line += ", in " + kernel;
  if (!site.empty())
    line += " (" + site + ")";
  std::fprintf(stderr, "%s [%s]\n", line.c_str(), finding.kind);
  // Exiting again from a handler runs the remaining ones, which flush Fortran's units too.
  [[maybe_unused]] static const int once = std::atexit([] { std::exit(1); });
}

void report(const Finding &finding) {
  const std::string kernel = running_kernel ? running_kernel->counts->name : "";
  const std::string site =
      finding.site.empty() && running_kernel ? running_kernel->counts->site : finding.site;
  if (!settings().report_path)
    return print_finding(finding, kernel, site);
  const Subject &subject = finding.subject;
  Json record;
  record.text("type", "finding")
      .text("kind", finding.kind)
      .text("message", finding.message)
      .text("access", finding.access)
      .text("variable", subject.variable)
      .text("holder", subject.holder)
      .text("memory", subject.memory)
      .text("dataSite", subject.data_site);
  if (subject.element)
    record.number("element", *subject.element);
  if (subject.mapped_first && subject.mapped_count)
    record.number("mappedFirst", *subject.mapped_first)
        .number("mappedCount", *subject.mapped_count);
  write_record(record.text("kernel", kernel)
                   .text("site", site)
                   .positions("positions", finding.positions)
                   .positions("otherPositions", finding.other_positions)
                   .text("between", finding.between)
                   .flag("update", finding.is_update));
}

} // namespace acc2cuda_emulator
