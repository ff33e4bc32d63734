#include <ssdcosim/platforms/config/key.h>
#include <ssdcosim/platforms/input/input.h>
#include <ssdcosim/traces/workloads/workloads.h>

#include <fmt/format.h>

namespace ssdcosim {
namespace {

constexpr std::uint64_t mebibyte = std::uint64_t{1} << 20;

struct FioRecipe {
  bool sequential;
  /// Negative if `workload.read_share` decides.
  double read_share;
};
/// The smallest file and the largest, in MiB.
struct FatRecipe {
  double smallest;
  double largest;
};
struct SynthgenRecipe {};
struct RangesRecipe {};
struct ZoneRecipe {
  bool appends;
};
/// Each pair is for reads and for writes.
struct MixRecipe {
  double read_percent;
  std::array<double, 2> kibibytes;
  std::array<double, 2> sequential_percent;
  std::array<double, 2> working_gibibytes;
};

struct FootprintRecipe {
  MixRecipe row;
  std::uint64_t requests;
  std::uint64_t extent_kibibytes;
};
/// Files of so many MiB are copied until they fill so many GiB, and are all deleted, ten times.
struct CopyRecipe {
  double file_mebibytes;
  double working_gibibytes;
  std::uint64_t files_a_sync;
  std::uint64_t requests;
};

struct WorkloadKind {
  WorkloadInfo info;
  std::variant<FioRecipe, FatRecipe, SynthgenRecipe, RangesRecipe, MixRecipe, ZoneRecipe,
               FootprintRecipe, CopyRecipe>
      recipe;
};

// docs/workloads.md says which figures are from a paper and which are assumed.
// clang-format off
constexpr std::array<WorkloadKind, 38> workload_kinds{{
    {{"read", "sequential reads"}, FioRecipe{true, 1}},
    {{"write", "sequential writes"}, FioRecipe{true, 0}},
    {{"randread", "random reads"}, FioRecipe{false, 1}},
    {{"randwrite", "random writes"}, FioRecipe{false, 0}},
    {{"randrw", "random reads and writes"}, FioRecipe{false, -1}},
    {{"zone-write", "writes at the write pointers of a zoned drive, one at a time in each zone"}, ZoneRecipe{false}},
    {{"zone-append", "appends to the zones of a zoned drive"}, ZoneRecipe{true}},
    {{"camera", "pictures of about 1 MiB on FAT32"}, FatRecipe{0.75, 1.25}},
    {{"mp3", "songs of 4 to 5 MiB on FAT32"}, FatRecipe{4, 5}},
    {{"movie", "films of 15 to 30 MiB on FAT32"}, FatRecipe{15, 30}},
    {{"synthgen", "80% sequential and 70% writes, as in the HBM thesis"}, SynthgenRecipe{}},
    {{"ranges", "random reads in one range after another, as in the S-FTL paper"}, RangesRecipe{}},
    {{"oltp", "small requests, about half of them reads"}, MixRecipe{47.4, {2.3, 3.6}, {0, 0}, {0.45, 0.5}}},
    {{"oltp-reads", "the same with 82% reads"}, MixRecipe{82, {3.89, 3.89}, {0.6, 0.6}, {0.5, 0.5}}},
    {{"oltp-writes", "the same with 77% writes"}, MixRecipe{23.16, {9.85, 9.85}, {0.71, 0.4}, {0.5, 0.5}}},
    {{"tpcc", "TPC-C with 81% reads"}, MixRecipe{81.4, {2.2, 2.1}, {0, 0}, {8.04, 4.45}}},
    {{"tpcc-writes", "TPC-C with 99% writes"}, MixRecipe{1.4, {20.6, 9.5}, {0, 0}, {0.1, 1.2}}},
    {{"desktop", "office applications"}, MixRecipe{23.7, {20, 13.4}, {20, 20}, {5.82, 8.45}}},
    {{"sysmark", "a desktop benchmark"}, MixRecipe{33, {13.6, 20}, {20, 20}, {0.11, 0.24}}},
    {{"multimedia", "editing video, audio and pictures"}, MixRecipe{43.6, {10.1, 19.6}, {20, 20}, {15.4, 6.8}}},
    {{"web", "browsing, downloads and mail"}, MixRecipe{24.5, {7.8, 9.2}, {20, 20}, {6.5, 5.2}}},
    {{"server", "a hardware monitoring server"}, MixRecipe{35.5, {7.4, 8.3}, {0, 0}, {1.9, 1.6}}},
    {{"file-server", "a storage server"}, MixRecipe{67, {9.81, 9.81}, {6.1, 6.1}, {4, 4}}},
    {{"mail-server", "an Exchange server"}, MixRecipe{28, {12.01, 12.01}, {10.5, 10.5}, {4, 4}}},
    {{"web-server", "a web development server with 99% writes"}, MixRecipe{1, {8.14, 8.14}, {0.2, 0.2}, {0.5, 0.5}}},
    {{"websearch", "a search engine's reads"}, MixRecipe{99.98, {32.29, 32.29}, {6.47, 0.94}, {16, 16}}},
    {{"sftl-msr", "the S-FTL paper's MSR trace, with 18% reads"}, MixRecipe{18.45, {9.31, 9.31}, {13.86, 2.6}, {2, 2}}},
    {{"sftl-cello", "its Cello99 trace of a time-sharing server"}, MixRecipe{57.34, {9.87, 9.87}, {2.6, 0.92}, {8, 8}}},
    {{"partition-sysmark", "the adaptive partitioning paper's SYSmark trace, with its working sets"},
     FootprintRecipe{{33, {13.6, 20}, {20, 20}, {0.11, 0.24}}, 500'000, 256}},
    {{"partition-pc", "its PC trace"}, FootprintRecipe{{23.7, {20, 13.4}, {20, 20}, {5.82, 8.45}}, 1'600'000, 256}},
    {{"partition-financial", "its Financial trace"}, FootprintRecipe{{47.4, {2.3, 3.6}, {0, 0}, {0.45, 0.5}}, 3'000'000, 2}},
    {{"partition-tpcc", "its TPC-C trace"}, FootprintRecipe{{81.4, {2.2, 2.1}, {0, 0}, {8.04, 4.45}}, 14'000'000, 2}},
    {{"coop-pic", "the CO-OP paper's Pic trace, with its working set"}, CopyRecipe{1.9, 1.69, 1, 318'000}},
    {{"coop-mp3", "its MP3 trace"}, CopyRecipe{4.4, 1.89, 8, 314'000}},
    {{"coop-multi", "its Multi trace"}, FootprintRecipe{{43.6, {10.1, 19.6}, {20, 20}, {15.4, 6.8}}, 4'400'000, 256}},
    {{"coop-web", "its Web trace"}, FootprintRecipe{{24.5, {7.8, 9.2}, {20, 20}, {6.5, 5.2}}, 4'400'000, 256}},
    {{"coop-tpcc", "its TPC-C trace"}, FootprintRecipe{{1.4, {20.6, 9.5}, {0, 0}, {0.1, 1.2}}, 800'000, 16}},
    {{"coop-server", "its HM_Server trace"}, FootprintRecipe{{35.5, {7.4, 8.3}, {0, 0}, {1.9, 1.6}}, 1'000'000, 256}},
}};
// clang-format on

/// Turns a recipe and the `workload.*` keys into requests.
class WorkloadMaker {
 public:
  WorkloadMaker(const Settings& settings, const Target& target)
      : settings_(settings), target_(target), capacity_(target.sectors * sector_size) {
    if (target.zones.count > 0) capacity_ = capacity_ / target.zones.size * target.zones.capacity;
    pace_.requests = target.has_duration && !settings.is_given("workload.requests")
                         ? Input::endless
                         : settings.bytes("workload.requests");
    pace_.seed = std::uint64_t{target.queue} << 32 | settings.count("run.seed");
  }

  Input make(const FioRecipe& recipe) {
    using Pattern = traces::FioParameters::Pattern;
    set_pace(capacity_, sector_size);
    traces::FioParameters parameters{
        recipe.sequential ? Pattern::sequential : Pattern::uniform,
        recipe.read_share < 0 ? settings_.number("workload.read_share") : recipe.read_share,
        settings_.number("workload.trim_share"), sizes()};
    if (!recipe.sequential && settings_.word("workload.skew") == "zipf") {
      parameters.pattern = Pattern::zipf;
      parameters.zipf_theta = settings_.number("workload.zipf_theta");
    } else if (!recipe.sequential && settings_.word("workload.skew") == "hot-cold") {
      parameters.pattern = Pattern::hot_cold;
      parameters.hot_space = settings_.number("workload.hot_space");
      parameters.hot_requests = settings_.number("workload.hot_requests");
    }
    if (target_.zones.count == 0) return input(fio_workload(pace_, parameters));
    if (parameters.trim_share > 0)
      settings_.refuse("workload.trim_share", "a zoned drive takes no trims; use 0");
    return input(
        within_zones(fio_workload(pace_, parameters), target_.zones.size, target_.zones.capacity));
  }

  Input make(const FatRecipe& recipe) {
    const double usual = (recipe.smallest + recipe.largest) / 2;
    const double sectors_per_unit =
        settings_.number_or("workload.file_size", usual * mebibyte) / usual / sector_size;
    const traces::FatParameters parameters{
        static_cast<std::uint64_t>(recipe.smallest * sectors_per_unit),
        static_cast<std::uint64_t>(recipe.largest * sectors_per_unit)};
    return on_fat_volume(1024 * mebibyte, parameters);
  }

  Input make(const SynthgenRecipe& /*recipe*/) {
    set_pace(32768 * mebibyte, mebibyte, std::chrono::milliseconds(52), "normal");
    return input(synthgen_workload(pace_));
  }

  Input make(const RangesRecipe& /*recipe*/) {
    constexpr std::uint64_t page = 2048;
    set_pace(capacity_, page, std::chrono::milliseconds(1));
    return input(ranges_workload(pace_, sectors_of("workload.range_size", page),
                                 sectors_of("workload.request_size", page)));
  }

  Input make(const MixRecipe& recipe) {
    set_pace(capacity_, mebibyte);
    return input(mix_workload(pace_, row_of(recipe)));
  }

  Input make(const FootprintRecipe& recipe) {
    take_own_length(recipe.requests);
    set_pace(capacity_, mebibyte);
    const std::uint64_t extent =
        settings_.bytes_or("workload.extent_size", recipe.extent_kibibytes * 1024);
    return input(footprint_workload(
        pace_,
        {row_of(recipe.row), pace_.requests == Input::endless ? recipe.requests : pace_.requests,
         extent / sector_size}));
  }

  Input make(const CopyRecipe& recipe) {
    take_own_length(recipe.requests);
    const double sectors =
        settings_.number_or("workload.file_size", recipe.file_mebibytes * mebibyte) / sector_size;
    const traces::FatParameters parameters{static_cast<std::uint64_t>(sectors * 0.75),
                                           static_cast<std::uint64_t>(sectors * 1.25),
                                           recipe.working_gibibytes / 2, 1, recipe.files_a_sync};
    return on_fat_volume(2048 * mebibyte, parameters);
  }

  Input make(const ZoneRecipe& recipe) {
    const ZoneShape& shape = target_.zones;
    const std::uint32_t zones = settings_.count("workload.zones");
    const std::uint64_t most =
        std::min<std::uint64_t>(shape.most_active, target_.sectors / shape.size);
    if (zones > most) {
      settings_.refuse(
          "workload.zones",
          fmt::format("use at most {}, or raise {}", most,
                      most == shape.most_active ? "zones.max_active" : "the drive's capacity"));
    }
    set_pace(capacity_, zones * shape.capacity * sector_size);
    pace_.span = pace_.span / shape.capacity * shape.size;
    Input made = input(zone_workload(
        pace_, {shape.size, shape.capacity, zones, sectors_of("workload.request_size", sector_size),
                recipe.appends, target_.starts_full}));
    if (!recipe.appends) made.most_in_flight = zones;
    return made;
  }

 private:
  void take_own_length(std::uint64_t requests) {
    if (!target_.has_duration && !settings_.is_given("workload.requests"))
      pace_.requests = requests;
  }

  traces::MixParameters row_of(const MixRecipe& recipe) const {
    const auto side = [&](std::size_t index) -> traces::MixParameters::Side {
      return {recipe.kibibytes[index] * 2, recipe.sequential_percent[index] / 100,
              static_cast<std::uint64_t>(recipe.working_gibibytes[index] * 0x1p21)};
    };
    return {recipe.read_percent / 100, side(0), side(1), settings_.number("workload.zipf_theta")};
  }

  Input on_fat_volume(std::uint64_t usual_span, const traces::FatParameters& parameters) {
    set_pace(usual_span, std::max(2 * mebibyte, 8 * parameters.largest_file * sector_size));
    if (pace_.span > std::uint64_t{1} << 32)
      settings_.refuse("workload.span", "a FAT32 volume holds at most 2TiB");
    return input(fat_workload(pace_, parameters));
  }

  /// The arguments are what `auto` means, and the least span.
  void set_pace(std::uint64_t span, std::uint64_t least_span, Time interval = {},
                std::string_view arrivals = "fixed") {
    span = settings_.is_share("workload.span")
               ? settings_.amount("workload.span", capacity_)
               : settings_.bytes_or("workload.span", std::min(span, capacity_));
    if (span > capacity_)
      settings_.refuse("workload.span", "the drive holds only " + format_bytes(capacity_));
    if (span < least_span)
      settings_.refuse(
          "workload.span",
          fmt::format("this workload needs {} and has {}; raise the span or the drive's capacity",
                      format_bytes(least_span), format_bytes(span)));
    pace_.span = span / sector_size;
    pace_.interval = settings_.time_or("workload.interval", interval);
    if (pace_.interval == Time{}) return;
    if (pace_.requests != Input::endless &&
        pace_.interval > traces::longest_run / static_cast<std::int64_t>(pace_.requests)) {
      settings_.refuse("workload.interval",
                       "the run would last over 100 days; shorten it, or lower workload.requests");
    }
    arrivals = settings_.word_or("workload.arrivals", arrivals);
    if (arrivals != "fixed")
      pace_.arrivals = arrivals == "poisson" ? traces::Arrivals::poisson : traces::Arrivals::normal;
  }

  std::uint64_t sectors_of(std::string_view key, std::uint64_t unit) const {
    if (settings_.bytes(key) % unit != 0)
      settings_.refuse(key, "it must be a multiple of " + format_bytes(unit));
    return settings_.bytes(key) / sector_size;
  }

  std::vector<traces::FioParameters::Size> sizes() const {
    const bool is_mixed = settings_.word("workload.size_mix") != "none";
    const std::string_view key = is_mixed ? "workload.size_mix" : "workload.request_size";
    std::vector<traces::FioParameters::Size> sizes;
    if (!is_mixed) sizes.push_back({sectors_of(key, sector_size), 1});
    traces::Fields parts;
    traces::split(is_mixed ? settings_.word(key) : "", ':', parts);
    for (const std::string_view part : parts) {
      const std::size_t slash = part.find('/');
      const double bytes = parse_quantity(part.substr(0, slash), Quantity::size).value_or(0);
      const double weight =
          slash == std::string_view::npos
              ? 0
              : parse_quantity(part.substr(slash + 1), Quantity::ratio).value_or(0);
      if (bytes <= 0 || bytes > 0x1p30 || std::fmod(bytes, sector_size) != 0 || weight <= 0) {
        settings_.refuse(
            key, "give multiples of 512B up to 1GiB with their weights, as in 4KiB/70:64KiB/30");
      }
      sizes.push_back({static_cast<std::uint64_t>(bytes) / sector_size, weight});
    }
    const auto fits = [this](const traces::FioParameters::Size& size) {
      return size.sectors <= pace_.span;
    };
    if (sizes.empty() || !std::all_of(sizes.begin(), sizes.end(), fits)) {
      settings_.refuse(
          key, "it must fit in workload.span, which is " + format_bytes(pace_.span * sector_size));
    }
    return sizes;
  }

  Input input(std::unique_ptr<traces::Source> source) const {
    return {std::move(source), pace_.requests, pace_.interval > Time{}};
  }

  const Settings& settings_;
  Target target_;
  std::uint64_t capacity_;
  traces::Pace pace_;
};

void check_that_it_suits(const WorkloadKind& kind, const Target& target) {
  const bool needs_zones = std::holds_alternative<ZoneRecipe>(kind.recipe);
  const auto* fio = std::get_if<FioRecipe>(&kind.recipe);
  if (needs_zones && target.zones.count == 0)
    throw ConfigError(
        fmt::format("the workload {} needs a zoned drive; use --ftl zoned or --platform zn540",
                    kind.info.name));
  if (!needs_zones && target.zones.count > 0 && (fio == nullptr || fio->read_share != 1)) {
    throw ConfigError(
        fmt::format("the workload {} is for an ordinary drive, and a zoned one takes writes only "
                    "at each zone's write pointer; "
                    "use --workload zone-write, zone-append, read or randread, or another --ftl",
                    kind.info.name));
  }
}

}  // namespace

std::vector<WorkloadInfo> workloads() {
  std::vector<WorkloadInfo> all;
  all.reserve(workload_kinds.size());
  for (const WorkloadKind& kind : workload_kinds) all.push_back(kind.info);
  return all;
}

Input open_workload(const std::string& name, const Settings& settings, const Target& target) {
  std::vector<std::string> names;
  for (const WorkloadKind& kind : workload_kinds) {
    names.emplace_back(kind.info.name);
    if (kind.info.name != name) continue;
    check_that_it_suits(kind, target);
    Input input =
        std::visit([&](const auto& recipe) { return WorkloadMaker(settings, target).make(recipe); },
                   kind.recipe);
    input.description.set("input.workload", name);
    input.description.set("input.synthetic", true);
    return input;
  }
  throw ConfigError(fmt::format("unknown workload {:?}; did you mean {}? --workload takes {}", name,
                                nearest(name, names), fmt::join(names, ", ")));
}

}  // namespace ssdcosim
