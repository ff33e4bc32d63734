#pragma once

#include <ssdcosim/traces/formats/columns.h>

namespace ssdcosim::traces {

/// The columns and units that a header's names give away, as in "Time (us)", "LBA" or "size_bytes".
Columns columns_from_header(const Fields& header);

/// From `trace.columns`: roles in order, as in "time,-,offset,size,operation", or with their
/// column's name or number, as in "offset=LBA,size=3". Throws `TraceError`.
Columns columns_from_mapping(std::string_view mapping, const Fields& header);

}  // namespace ssdcosim::traces
