#include <ssdcosim/platforms/results/output_file.h>
#include <ssdcosim/platforms/sweep/slurm.h>
#include <ssdcosim/platforms/system/subprocess.h>

#include <boost/algorithm/string/replace.hpp>
#include <boost/json.hpp>
#include <fmt/format.h>

#include <csignal>
#include <thread>
#include <unistd.h>

namespace ssdcosim {
namespace {

namespace fs = std::filesystem;
namespace json = boost::json;

volatile std::sig_atomic_t interrupted_by = 0;

/// Paths need not be UTF-8.
json::parse_options lenient() {
  json::parse_options options;
  options.allow_invalid_utf8 = true;
  return options;
}

std::string text_at(const json::value& array, std::size_t index) {
  return std::string(array.at(index).as_string());
}

/// The current folder, and each task's points.
json::array describe_tasks(const std::vector<Point>& points, std::size_t tasks) {
  json::array shares(tasks, json::array());
  for (std::size_t index = 0; index < points.size(); ++index) {
    const Point& point = points[index];
    json::array assignments;
    for (const Assignment& each : point.assignments)
      assignments.push_back(json::array{each.key, each.value, each.place});
    json::array inputs;
    for (const InputChoice& each : point.inputs)
      inputs.push_back(json::array{each.trace, each.format, each.workload});
    shares[index % tasks].as_array().push_back(
        json::array{point.file_name, point.fingerprint, assignments, inputs});
  }
  return {fs::current_path().string(), shares};
}

std::string slurm_answer(const std::vector<std::string>& command) {
  const std::optional<std::string> answer = output_of(command);
  if (!answer)
    throw ConfigError(command.front() +
                      " is missing or failed; run on a machine that can submit Slurm jobs, check "
                      "--sbatch, or leave out --executor");
  return *answer;
}

std::size_t largest_array() {
  const std::string config = slurm_answer({"scontrol", "show", "config"});
  const auto limit = [&](std::string_view name, std::size_t otherwise) -> std::size_t {
    const std::size_t equals = config.find('=', config.find(name));
    return equals == std::string::npos ? otherwise
                                       : std::strtoull(&config[equals + 1], nullptr, 10);
  };
  const std::size_t size = limit("MaxArraySize", 1001);
  if (size == 0) throw ConfigError("this cluster allows no job arrays; leave out --executor");
  return std::min({size, limit("max_array_tasks", size),
                   std::max<std::size_t>(1, limit("MaxJobCount", 2 * size) / 2)});
}

struct SlurmJob {
  std::string id;
  /// Empty for the local one.
  std::string cluster;

  std::vector<std::string> aimed(std::vector<std::string> command) const {
    if (!cluster.empty()) command.insert(command.begin() + 1, "--clusters=" + cluster);
    return command;
  }
};

/// The answer's last line is "ID" or "ID;CLUSTER". A site's wrapper may print more before it.
SlurmJob job_in(std::string_view answer) {
  answer = traces::trimmed(answer);
  const std::string_view line = answer.substr(answer.rfind('\n') + 1);
  const std::string_view id = line.substr(0, line.find(';'));
  if (id.empty() || id.find_first_not_of("0123456789") != std::string_view::npos) {
    throw ConfigError("sbatch answered " + traces::cited(line) +
                      " and gave no job id; check --sbatch, and look with squeue for a job that "
                      "may have started");
  }
  return {std::string(id), std::string(line.substr(std::min(line.size(), id.size() + 1)))};
}

/// An interrupt cancels the job. A user's own filters for these commands would hide it.
void await_job(const SlurmJob& job, const std::function<void()>& meanwhile) {
  using namespace std::chrono_literals;
  constexpr int most_silences = 60;
  for (const int signal : {SIGINT, SIGTERM})
    std::signal(signal, [](int number) { interrupted_by = number; });
  std::chrono::milliseconds pause = 250ms;
  for (int silences = 0; interrupted_by == 0;
       pause = std::min<std::chrono::milliseconds>(5s, pause * 11 / 10)) {
    meanwhile();
    std::this_thread::sleep_for(pause);
    const std::optional<std::string> queued =
        output_of(job.aimed({"squeue", "--me", "--all", "--noheader", "--format=<%F>"}), "SQUEUE_");
    if (queued && queued->find("<" + job.id + ">") == std::string::npos) break;
    silences = queued ? 0 : silences + 1;
    if (silences == most_silences)
      throw std::runtime_error("squeue no longer answers; run the sweep again when job " + job.id +
                               " is over");
  }
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, SIG_DFL);
  if (interrupted_by == 0) return;
  output_of(job.aimed({"scancel", job.id}), "SCANCEL_");
  std::raise(interrupted_by);
}

}  // namespace

void run_on_slurm(const std::vector<Point>& points, const fs::path& folder, unsigned jobs,
                  const std::vector<std::string>& sbatch_options, const Notify& notify,
                  const Progress& progress) {
  for (const std::string& option : sbatch_options) {
    if (option == "-Q" || option.starts_with("--qu") || option.starts_with("--test"))
      throw ConfigError("--sbatch=" + option +
                        " keeps sbatch from giving the job's id; leave it out");
  }
  const std::size_t tasks = std::min(points.size(), largest_array());
  const fs::path own = fs::absolute(folder) / "slurm";
  fs::create_directories(own);
  // The tasks of a sweep that was killed may still read theirs.
  const fs::path list = own / fmt::format("points-{}", getpid());
  write_whole(list, json::serialize(describe_tasks(points, tasks)));
  write_whole(own / "task.sh", R"(#!/bin/sh
exec "$@" "$SLURM_ARRAY_TASK_ID" >>"${3%/*}/${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID.log" 2>&1
)");
  // Slurm cannot be told of a path with a backslash, so then only the task's own words are logged.
  const std::string log = own.string().find('\\') == std::string::npos
                              ? boost::replace_all_copy(own.string(), "%", "%%") + "/%A_%a.log"
                              : "/dev/null";

  std::vector<std::string> command{
      "sbatch", "--parsable", "--job-name=ssdcosim",
      fmt::format("--array=0-{}{}", tasks - 1, jobs > 0 ? fmt::format("%{}", jobs) : ""),
      "--output=" + log};
  command.insert(command.end(), sbatch_options.begin(), sbatch_options.end());
  command.insert(command.end(),
                 {own / "task.sh", fs::read_symlink("/proc/self/exe"), "sweep-task", list});
  const SlurmJob job = job_in(slurm_answer(command));
  notify(fmt::format("Slurm job {} runs {} points in {} tasks, with its logs in {}", job.id,
                     points.size(), tasks, own.string()));
  await_job(job, [&] {
    const auto started = std::count_if(points.begin(), points.end(), [&](const Point& point) {
      return fs::exists(point.log_in(folder)) && fs::exists(folder / point.file_name);
    });
    if (progress) progress(static_cast<std::uint64_t>(started), points.size());
  });
  fs::remove(list);
}

void run_slurm_task(const fs::path& file, std::size_t task, const Catalogue& catalogue) {
  std::ifstream stream(file);
  if (!stream)
    throw ConfigError(file.string() +
                      " cannot be read on this node; put --out in a folder that all nodes share");
  const json::value all =
      json::parse(std::string(std::istreambuf_iterator<char>(stream), {}), {}, lenient());
  fs::current_path(text_at(all, 0));
  std::vector<Point> points;
  for (const json::value& listed : all.at(1).at(task).as_array()) {
    Point& point = points.emplace_back(Point{{}, {}, {}, text_at(listed, 0), text_at(listed, 1)});
    for (const json::value& each : listed.at(2).as_array())
      point.assignments.emplace_back(text_at(each, 0), text_at(each, 1), text_at(each, 2));
    for (const json::value& each : listed.at(3).as_array())
      point.inputs.push_back({text_at(each, 0), text_at(each, 1), text_at(each, 2)});
  }
  run_points(points, catalogue, file.parent_path().parent_path(), 1, {});
}

}  // namespace ssdcosim
