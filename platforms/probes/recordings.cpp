#include <ssdcosim/platforms/drive/hardware_assembly.h>
#include <ssdcosim/platforms/probes/perfetto_writer.h>
#include <ssdcosim/platforms/probes/recordings.h>
#include <ssdcosim/platforms/probes/vcd_writer.h>
#include <ssdcosim/platforms/results/output_file.h>

namespace ssdcosim {

struct Recordings::Writers {
  template <class Writer>
  struct Output {
    std::optional<OutputFile> file;
    std::optional<Writer> writer;

    explicit Output(const std::string& path) {
      if (!path.empty()) file.emplace(path);
    }
  };

  Window window;
  Output<RequestLog> requests;
  Output<OperationLog> operations;
  Output<VcdWriter> vcd;
  Output<PerfettoWriter> perfetto;

  explicit Writers(const RecordingFlags& flags)
      : window(Window::parse(flags.window)),
        requests(flags.requests),
        operations(flags.operations),
        vcd(flags.vcd),
        perfetto(flags.perfetto) {}

  void for_each_file(void (OutputFile::*step)()) {
    for (std::optional<OutputFile>* file :
         {&requests.file, &operations.file, &vcd.file, &perfetto.file}) {
      if (*file) std::invoke(step, **file);
    }
  }
};

Recordings::Recordings(const RecordingFlags& flags, bool timed)
    : writers_(std::make_unique<Writers>(flags)) {
  const bool watches_hardware = !(flags.operations + flags.vcd + flags.perfetto).empty();
  if (watches_hardware && !timed) {
    throw ConfigError(
        "--operations-csv, --vcd and --perfetto record the hardware; use --mode timed");
  }
  if (!watches_hardware && flags.requests.empty() && !flags.window.empty()) {
    throw ConfigError(
        "--window limits a recording; add --requests-csv, --operations-csv, --vcd or --perfetto");
  }
  auto& [file, writer] = writers_->requests;
  if (file) writer.emplace(file->stream(), writers_->window, timed);
}

Recordings::~Recordings() = default;

void Recordings::listen(HardwareAssembly& ssd, const EnergyModel& energy) {
  const Geometry& geometry = ssd.drive().geometry();
  const Window& window = writers_->window;
  const auto watch_wires = [&](auto& writer) {
    for (ChannelBus& bus : ssd.flash().buses) bus.tenures.bind(writer);
    ssd.cpu().spans.bind(writer);
  };
  if (auto& [file, writer] = writers_->operations; file) {
    ssd.flash().controller.operations.bind(
        writer.emplace(file->stream(), window, geometry, energy));
  }
  if (auto& [file, writer] = writers_->vcd; file)
    watch_wires(writer.emplace(file->stream(), window, geometry));
  if (auto& [file, writer] = writers_->perfetto; file) {
    watch_wires(writer.emplace(file->stream(), window, geometry));
    ssd.flash().controller.operations.bind(*writer);
  }
}

std::function<void(const Request&, Time)> Recordings::request_listener() {
  if (!writers_->requests.file && !writers_->perfetto.file) return {};
  return [&writers = *writers_](const Request& request, Time done) {
    if (writers.requests.writer) writers.requests.writer->write(request, done);
    if (writers.perfetto.writer) writers.perfetto.writer->write(request, done);
  };
}

void Recordings::finish() {
  Writers& all = *writers_;
  if (all.vcd.writer) all.vcd.writer->finish();
  if (all.perfetto.writer) all.perfetto.writer->finish();
  all.for_each_file(&OutputFile::finish);
}

void Recordings::commit() { writers_->for_each_file(&OutputFile::commit); }

}  // namespace ssdcosim
