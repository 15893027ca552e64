#include "statistics.h"
#include "settings.h"

namespace acc2cuda_emulator {

Statistics &statistics() { return lasting<Statistics>(); }

static void add_accesses(Json &record, const KernelCounts &kernel) {
  std::vector<Json> accesses;
  std::uint64_t requests = 0, sectors = 0;
  for (const auto &[instruction, counts] : kernel.accesses) {
    requests += counts.requests;
    sectors += counts.sectors;
    accesses.push_back(Json()
                           .positions("positions", positions_of({instruction}))
                           .text("access", counts.is_write ? "write" : "read")
                           .text("variable", counts.variable)
                           .number("requests", counts.requests)
                           .number("sectors", counts.sectors)
                           .number("idealSectors", counts.ideal_sectors));
  }
  record.number("requests", requests).number("sectors", sectors).list("accesses", accesses);
}

static void write_kernel(const KernelCounts &kernel) {
  Json record;
  record.text("type", "kernel")
      .text("kernel", kernel.name)
      .text("site", kernel.site)
      .number("launches", kernel.launches)
      .number("blocks", kernel.blocks)
      .number("threads", kernel.threads)
      .number("barriers", kernel.barriers);
  if (settings().profile)
    add_accesses(record, kernel);
  write_record(record);
}

static void write_transfer(const TransferCounts &transfer) {
  write_record(Json()
                   .text("type", "transfer")
                   .text("variable", transfer.variable)
                   .text("site", transfer.site)
                   .text("direction", transfer.is_upload ? "to-device" : "to-host")
                   .number("copies", transfer.copies)
                   .number("bytes", transfer.bytes)
                   .number("unchangedCopies", transfer.unchanged_copies)
                   .number("unchangedBytes", transfer.unchanged_bytes));
}

__attribute__((destructor)) static void write_statistics() {
  if (!settings().report_path)
    return;
  const Statistics &all = statistics();
  std::vector<Address> instructions;
  for (const auto &[key, kernel] : all.kernels)
    for (const auto &[instruction, counts] : kernel.accesses)
      instructions.push_back(instruction);
  positions_of(instructions); // one look-up for all
  std::uint64_t launches = 0;
  for (const auto &[key, kernel] : all.kernels) {
    launches += kernel.launches;
    write_kernel(kernel);
  }
  for (const auto &[key, transfer] : all.transfers)
    write_transfer(transfer);
  write_record(Json()
                   .text("type", "summary")
                   .number("launches", launches)
                   .number("bytesToDevice", all.bytes_to_device)
                   .number("bytesToHost", all.bytes_to_host)
                   .number("allocations", all.allocations));
}

} // namespace acc2cuda_emulator
