#pragma once

namespace ssdcosim {

/// Asks Linux to back the start of the heap with huge pages. The tables of a large drive are read
/// at random, and small pages would miss the TLB on most look-ups. A refusal costs only speed.
void prefer_huge_pages();

}  // namespace ssdcosim
