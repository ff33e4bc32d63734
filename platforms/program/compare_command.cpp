#include <ssdcosim/platforms/check/difference.h>
#include <ssdcosim/platforms/check/junit.h>
#include <ssdcosim/platforms/program/commands.h>
#include <ssdcosim/platforms/program/outputs.h>
#include <ssdcosim/platforms/results/json.h>
#include <ssdcosim/platforms/sweep/listing.h>

#include <fmt/format.h>

namespace ssdcosim {
namespace {

namespace fs = std::filesystem;

struct FilePair {
  fs::path golden;
  fs::path fresh;
};

/// A point that failed may have left only its log.
std::set<std::string> results_in(const fs::path& folder) {
  std::set<std::string> names;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    const fs::path name =
        entry.path().extension() == ".log" ? entry.path().stem() : entry.path().filename();
    if (name.extension() == ".json") names.insert(name);
  }
  return names;
}

/// Without those that an earlier sweep left there.
std::set<std::string> current_results_in(const fs::path& folder) {
  const Listing listing(folder);
  std::set<std::string> names = results_in(folder);
  std::erase_if(names, [&](const std::string& name) {
    return !listing.has(name) && (!fs::exists(folder / name) ||
                                  read_result(folder / name).find("sweep.fingerprint") != nullptr);
  });
  return names;
}

/// A name that could not be written exactly ends in a hash of the exact one, which outlives changes
/// to the rest.
std::string identity_of(const std::string& name) {
  constexpr std::size_t ending = std::string_view("-01234567.json").size();
  const bool has_hash =
      name.size() > ending && name[name.size() - ending] == '-' &&
      name.find_first_not_of("0123456789abcdef", name.size() - ending + 1) == name.rfind('.');
  return has_hash ? name.substr(name.size() - ending) : name;
}

std::vector<FilePair> pair_files(const CompareFlags& flags) {
  for (const std::string& path : {flags.fresh, flags.accept ? flags.fresh : flags.golden}) {
    std::error_code ignored;
    if (!fs::exists(path, ignored))
      throw ConfigError(
          path +
          " does not exist; give a result or a sweep's folder. --accept makes the first golden");
  }
  if (fs::exists(flags.golden) && fs::is_directory(flags.golden) != fs::is_directory(flags.fresh))
    throw ConfigError("one is a folder and the other is not; give two results or two folders");
  if (!fs::is_directory(flags.fresh)) return {{flags.golden, flags.fresh}};
  const std::set<std::string> names = current_results_in(flags.fresh);
  if (names.empty()) throw ConfigError(flags.fresh + " holds no result; give a sweep's folder");
  std::set<std::string> goldens = results_in(flags.golden);
  std::erase_if(
      goldens, [&](const std::string& name) { return !fs::exists(fs::path(flags.golden) / name); });
  std::vector<FilePair> pairs;
  for (const std::string& name : names) {
    auto golden = goldens.find(name);
    if (golden == goldens.end()) {
      golden = std::find_if(goldens.begin(), goldens.end(), [&](const std::string& other) {
        return !names.contains(other) && identity_of(other) == identity_of(name);
      });
    }
    pairs.push_back({fs::path(flags.golden) /
                         (golden == goldens.end() ? name : goldens.extract(golden).value()),
                     fs::path(flags.fresh) / name});
  }
  for (const std::string& name : goldens) pairs.push_back({fs::path(flags.golden) / name, {}});
  return pairs;
}

/// Empty unless the new result is of a run that failed.
std::string failure_of(const FilePair& pair) {
  if (pair.fresh.empty()) return "";
  return fs::exists(pair.fresh) ? failed_check_of(read_result(pair.fresh)) : "it left no result";
}

/// Adds the paths that it meets to `paths`.
TestCase compare_pair(const FilePair& pair, const Tolerances& tolerances,
                      std::set<std::string>& paths) {
  const auto read = [&](const fs::path& file) {
    if (!fs::exists(file)) return Metrics();
    Metrics result = read_result(file);
    if (Metrics::number_in(*result.find("schema")).value_or(INFINITY) > result_schema)
      throw ConfigError(file.string() + " is from a later version; compare it with that one");
    for (const Metrics::Entry& entry : result.entries()) paths.insert(entry.first);
    return result;
  };
  const Metrics golden = read(pair.golden);
  const Metrics fresh = read(pair.fresh);
  TestCase test{(pair.fresh.empty() ? pair.golden : pair.fresh).filename(), "", ""};
  if (const std::string failure = failure_of(pair); !failure.empty()) {
    test.verdict = "its run failed: " + failure;
    return test;
  }
  if (golden.entries().empty() || fresh.entries().empty()) {
    test.verdict =
        golden.entries().empty() ? "it has no golden" : "it has a golden, and no new result";
    return test;
  }
  const Difference difference(golden, fresh, tolerances);
  if (difference.compared == 0)
    throw ConfigError(
        pair.golden.string() +
        " has no figure that is not ignored, so nothing could differ; give a whole result");
  if (!difference.empty()) test.verdict = difference.verdict();
  for (const std::string& line : difference.setup) test.details += "  set up: " + line + '\n';
  for (const std::string& line : difference.behaviour) test.details += "  " + line + '\n';
  return test;
}

/// A golden keeps only what is compared.
void accept(const FilePair& pair, const Tolerances& tolerances) {
  if (!fs::exists(pair.fresh)) {
    fs::remove(pair.golden);
    return;
  }
  const Metrics fresh = read_result(pair.fresh);
  Metrics kept;
  for (const auto& [path, value] : fresh.entries()) {
    if (path == "schema" ||
        (!path.starts_with("sweep.") && !std::isinf(tolerances.of(path, false))))
      kept.set(path, value);
  }
  fs::create_directories(fs::absolute(pair.golden).parent_path());
  write_whole(pair.golden, to_json(kept));
}

/// Goldens that began as a sweep's folder have its tables, which must not tell of the old figures.
void renew_tables(const fs::path& goldens, const fs::path& fresh) {
  for (const char* table : sweep_tables) {
    if (!fs::exists(goldens / table) || fs::equivalent(goldens, fresh)) continue;
    fs::remove(goldens / table);
    if (fs::exists(fresh / table)) fs::copy_file(fresh / table, goldens / table);
  }
}

}  // namespace

ExitStatus compare_command(const CompareFlags& flags) {
  const Tolerances tolerances(flags.tolerances);
  const std::vector<FilePair> pairs = pair_files(flags);
  std::set<std::string> paths;
  std::vector<TestCase> cases;
  for (const FilePair& pair : pairs) {
    check_outputs({flags.junit}, {pair.golden, pair.fresh});
    cases.push_back(compare_pair(pair, tolerances, paths));
  }
  for (const std::string& pattern : tolerances.unmatched(paths))
    print_notice(fmt::format("--tolerance: no figure's path matches '{}'", pattern));
  if (!flags.junit.empty()) write_whole(flags.junit, to_junit(cases));

  const bool accepts =
      flags.accept && std::all_of(pairs.begin(), pairs.end(),
                                  [](const FilePair& pair) { return failure_of(pair).empty(); });
  std::size_t different = 0;
  std::string text;
  for (std::size_t index = 0; index < cases.size(); ++index) {
    if (cases[index].verdict.empty()) continue;
    ++different;
    text +=
        fmt::format("{}: {}\n{}", cases[index].name, cases[index].verdict, cases[index].details);
    if (accepts) accept(pairs[index], tolerances);
  }
  if (accepts && different > 0 && fs::is_directory(flags.golden))
    renew_tables(flags.golden, flags.fresh);
  if (flags.accept && !accepts)
    fmt::print(stderr,
               "error: nothing is accepted, since a run that failed cannot be a golden; mend it or "
               "exclude it\n");
  if (flags.junit != "-")
    fmt::print("{}{} of {} results differ from their goldens{}\n", text, different, cases.size(),
               accepts && different > 0 ? ", and are accepted" : "");
  return different == 0 || accepts ? success : failed_check;
}

}  // namespace ssdcosim
