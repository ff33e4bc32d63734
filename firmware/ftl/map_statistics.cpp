#include <ssdcosim/firmware/ftl/map_statistics.h>

namespace ssdcosim {

MapStatistics::MapStatistics(Counters& counters)
    : reads_{counters["ftl.map.read_lookups"], counters["ftl.map.read_hits"]},
      writes_{counters["ftl.map.write_lookups"], counters["ftl.map.write_hits"]},
      requests_{counters["ftl.map.requests"], counters["ftl.map.request_hits"]} {}

void MapStatistics::end_request() {
  requests_.lookups += request_looked_up_ ? 1 : 0;
  requests_.hits += request_looked_up_ && !request_missed_ ? 1 : 0;
  request_looked_up_ = request_missed_ = false;
}

void MapStatistics::report(Metrics& metrics) const {
  metrics.set_ratio("ftl.map.hit_ratio", static_cast<double>(reads_.hits + writes_.hits),
                    static_cast<double>(reads_.lookups + writes_.lookups));
  metrics.set_ratio("ftl.map.read_hit_ratio", static_cast<double>(reads_.hits),
                    static_cast<double>(reads_.lookups));
  metrics.set_ratio("ftl.map.write_hit_ratio", static_cast<double>(writes_.hits),
                    static_cast<double>(writes_.lookups));
  metrics.set_ratio("ftl.map.request_hit_ratio", static_cast<double>(requests_.hits),
                    static_cast<double>(requests_.lookups));
}

}  // namespace ssdcosim
