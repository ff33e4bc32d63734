#include <ssdcosim/platforms/config/platform_file.h>
#include <ssdcosim/platforms/power/drive_image.h>
#include <ssdcosim/platforms/results/json.h>
#include <ssdcosim/platforms/results/output_file.h>
#include <ssdcosim/platforms/sweep/point.h>

#include <fmt/format.h>

#include <csignal>
#include <cstring>
#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

namespace ssdcosim {
namespace {

std::string chosen_word(const Assignment& assignment, std::vector<std::string> words) {
  try {
    return choice_key(assignment.key, std::move(words), "").parse(assignment.value).word;
  } catch (const ConfigError& error) {
    throw ConfigError(fmt::format("{}: {} cannot be {}: {}", assignment.place, assignment.key,
                                  traces::cited(assignment.value), error.what()));
  }
}

int run_in_child(const Point& point, const Catalogue& catalogue,
                 const std::filesystem::path& folder, pid_t parent) {
  // A sweep that is killed takes its points along, and they do not hold its lock meanwhile.
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) return 1;
  dup2(open(point.log_in(folder).c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0666), STDERR_FILENO);
  closefrom(STDERR_FILENO + 1);
  try {
    PointSetup setup(point, catalogue);
    setup.options.notify = [](const std::string& text) {
      fmt::print(stderr, "notice: {}\n", text);
    };
    for (const InputChoice& input : setup.inputs) {
      // Checking the sweep has given the inputs' notices already.
      setup.options.inputs.emplace_back([&input](const Settings& settings, const Target& target) {
        return open_input(input, settings, target, [](const std::string&) {});
      });
    }
    std::optional<DriveImage> image;
    if (!setup.image.empty()) setup.options.image = &image.emplace(setup.image, false);
    Metrics result = run(setup.config, catalogue.schemes(), setup.options);
    result.set("input.platform", setup.platform);
    result.set("sweep.fingerprint", point.fingerprint);
    write_whole(folder / point.file_name, to_json(result));
    return 0;
  } catch (const std::exception& error) {
    fmt::print(stderr, "error: {}\n", error.what());
    return 1;
  }
}

}  // namespace

PointSetup::PointSetup(const Point& point, const Catalogue& catalogue)
    : config(catalogue.keys()), inputs(point.inputs) {
  for (const Assignment& each : point.assignments) {
    if (each.key == "platform") platform = each.value;
  }
  if (platform.empty())
    throw ConfigError("there is no platform; give --platform, or platform in the study");
  load_platform(config, platform);
  std::string format;
  for (const Assignment& each : point.assignments) {
    if (each.key == "trace") {
      if (each.value.empty()) throw ConfigError(each.place + ": a trace needs a path");
      inputs = {{.trace = each.value}};
    } else if (each.key == "workload") {
      inputs = {{.workload = each.value}};
    } else if (each.key == "image") {
      image = each.value;
    } else if (each.key == "format") {
      format = each.value;
    } else if (each.key == "mode") {
      options.mode =
          chosen_word(each, {"timed", "functional"}) == "timed" ? Mode::timed : Mode::functional;
    } else if (each.key == "verify") {
      options.verify = chosen_word(each, {"true", "false"}) == "true";
    } else if (each.key != "platform") {
      config.set(each.key, each.value, {each.place, true});
    }
  }
  if (inputs.empty()) throw ConfigError("there is nothing to run; give a trace or a workload");
  for (InputChoice& input : inputs) {
    if (input.format.empty()) input.format = format;
  }
}

void run_points(const std::vector<Point>& points, const Catalogue& catalogue,
                const std::filesystem::path& folder, unsigned jobs, const Progress& progress) {
  std::map<pid_t, const Point*> running;
  const pid_t parent = getpid();
  for (std::size_t started = 0, done = 0; done < points.size();) {
    if (progress) progress(done, points.size());
    std::fflush(nullptr);
    const pid_t child = started < points.size() && running.size() < jobs ? fork() : -1;
    if (child == 0) _exit(run_in_child(points[started], catalogue, folder, parent));
    if (child > 0) {
      running[child] = &points[started++];
      continue;
    }
    if (running.empty())
      throw std::runtime_error(fmt::format("cannot start a process: {}", std::strerror(errno)));
    int status = 0;
    const auto ended = running.find(wait(&status));
    if (ended == running.end()) continue;
    if (WIFSIGNALED(status))
      std::ofstream(ended->second->log_in(folder), std::ios::app)
          << "error: its process ended by a signal: " << strsignal(WTERMSIG(status)) << '\n';
    running.erase(ended);
    ++done;
  }
}

}  // namespace ssdcosim
