#pragma once

#include <ssdcosim/traces/formats/dialect.h>
#include <ssdcosim/traces/formats/sample.h>

namespace ssdcosim::traces {

/// What is known of a table before its header and its numbers are looked at.
struct Table {
  std::string name;
  const Format& format;
  /// False if the user named the format.
  bool format_is_guessed;
  const FormatOptions& options;
};

/// Decides what each column is and what its numbers mean. The user's keys come first, then the
/// header, then the format. Tells of each guess, and throws `TraceError` where the file leaves
/// doubt.
Columns read_table(const Table& table, const Sample& sample, const Notify& notify);

}  // namespace ssdcosim::traces
