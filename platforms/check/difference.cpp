#include <ssdcosim/firmware/settings.h>
#include <ssdcosim/platforms/check/difference.h>
#include <ssdcosim/platforms/config/units.h>
#include <ssdcosim/platforms/results/json.h>

#include <fmt/format.h>

#include <algorithm>
#include <fnmatch.h>

namespace ssdcosim {
namespace {

bool matches(const std::string& pattern, const std::string& path) {
  return fnmatch(pattern.c_str(), path.c_str(), 0) == 0;
}

/// A file may move or be saved in another way; the keys and the digest tell what it holds. Notes
/// only put figures into words.
bool only_names_things(const std::string& path) {
  return path == "schema" || path.starts_with("sweep.") || path.starts_with("notes.") ||
         path == "input.platform" || path.ends_with("input.trace") ||
         path.ends_with("input.format");
}

bool is_setup(const std::string& path) {
  return path.starts_with("config.") || path == "mode" || path == "verify.enabled" ||
         path.starts_with("input.") || path.find(".input.") != std::string::npos;
}

/// Empty if it is within the tolerance.
std::string describe_move(double before, double now, double tolerance) {
  if (std::abs(now - before) <= tolerance * std::abs(before)) return "";
  const std::string move = fmt::format("{:.15g} -> {:.15g}", before, now);
  return before == 0 ? move : fmt::format("{} ({:+.3g}%)", move, (now / before - 1) * 100);
}

std::string describe_change(const Metrics::Value& before, const Metrics::Value& now,
                            double tolerance) {
  if (before == now) return "";
  const std::optional<double> old_number = Metrics::number_in(before);
  const std::optional<double> new_number = Metrics::number_in(now);
  if (old_number && new_number) return describe_move(*old_number, *new_number, tolerance);
  const auto* old_series = std::get_if<Metrics::Series>(&before);
  const auto* new_series = std::get_if<Metrics::Series>(&now);
  if (old_series == nullptr || new_series == nullptr)
    return to_json(before) + " -> " + to_json(now);
  if (old_series->size() != new_series->size())
    return fmt::format("{} -> {} values", old_series->size(), new_series->size());
  for (std::size_t index = 0; index < old_series->size(); ++index) {
    const std::string move = describe_move((*old_series)[index], (*new_series)[index], tolerance);
    if (!move.empty()) return fmt::format("first at [{}], {}", index, move);
  }
  return "";
}

}  // namespace

Tolerances::Tolerances(const std::vector<std::string>& rules) {
  for (const std::string& rule : rules) {
    const std::size_t equals = rule.find('=');
    const std::string amount = rule.substr(equals + 1);
    const std::optional<double> share =
        amount == "ignore" ? INFINITY : parse_quantity(amount, Quantity::ratio);
    // A bare 2 is far likelier to lack its % than to mean 200%.
    if (!share || *share < 0 || (*share >= 1 && amount != "ignore" && !amount.ends_with('%')))
      throw ConfigError(fmt::format(
          "--tolerance cannot be '{}'; write it as in 'latency.*=2%' or 'over_time.*=ignore'",
          rule));
    rules_.emplace_back(equals == std::string::npos ? "*" : rule.substr(0, equals), *share);
  }
}

double Tolerances::of(const std::string& path, bool is_count) const {
  constexpr double usual = 0.001;
  double share = is_count ? 0 : usual;
  for (const auto& [pattern, amount] : rules_) {
    if (pattern == path || ((!is_count || std::isinf(amount)) && matches(pattern, path)))
      share = amount;
  }
  return share;
}

std::vector<std::string> Tolerances::unmatched(const std::set<std::string>& paths) const {
  std::vector<std::string> patterns;
  for (const auto& rule : rules_) {
    if (std::none_of(paths.begin(), paths.end(),
                     [&](const std::string& path) { return matches(rule.first, path); }))
      patterns.push_back(rule.first);
  }
  return patterns;
}

Difference::Difference(const Metrics& golden, const Metrics& fresh, const Tolerances& tolerances) {
  for (const auto& [path, before] : golden.entries()) {
    const double tolerance = tolerances.of(path, std::holds_alternative<std::uint64_t>(before));
    if (only_names_things(path) || std::isinf(tolerance)) continue;
    if (!is_setup(path)) ++compared;
    const Metrics::Value* now = fresh.find(path);
    const std::string change = now == nullptr
                                   ? to_json(before) + " -> missing"
                                   : describe_change(before, *now, is_setup(path) ? 0 : tolerance);
    if (!change.empty())
      (is_setup(path) ? setup : behaviour).push_back(fmt::format("{}: {}", path, change));
  }
}

std::string Difference::verdict() const {
  if (setup.empty())
    return fmt::format("behaviour changed: {} figures moved under the same configuration and input",
                       behaviour.size());
  const auto keys = std::count_if(setup.begin(), setup.end(), [](const std::string& line) {
    return line.find("input.") == std::string::npos;
  });
  const char* what = keys == 0 ? "input" : "configuration";
  return fmt::format("the {}{} changed, and {} figures moved", what,
                     keys > 0 && keys < std::ssize(setup) ? " and the input" : "",
                     behaviour.size());
}

}  // namespace ssdcosim
