#pragma once

#include <ssdcosim/platforms/drive/firmware_runner.h>
#include <ssdcosim/platforms/instructions/arm_firmware.h>
#include <ssdcosim/platforms/instructions/step_fit.h>

namespace ssdcosim {

/// Runs the firmware as ARM code, with its native build a step behind. The ARM code decides what
/// the hardware does and when. The native one must post the same descriptors, and is charged
/// nothing: it keeps the statistics, and supplies the host's data and the pages' labels.
///
/// So this is the program to the CPU, and the backend to the native firmware.
class LockStep final : public FirmwareRunner, public Program, public Backend {
 public:
  /// Throws `ConfigError` with what to install, or for keys that cannot work.
  LockStep(const Config& config, const Schemes& schemes);

  void connect(Hal& hal, Backend& hardware) override;
  std::unique_ptr<Firmware> boot(Hal& hal, DriveUse use, const Tally& tally,
                                 const Maker& make) override;
  Program& program() override { return *this; }
  void precondition(const Settings& settings, NandArray& array) override;
  void start_measuring() override;
  void report(const CpuActivity& cpu, Metrics& metrics) const override;

  void handle(HostCommand& command) override;
  void expect(const HostCommand& command) const override { native_->expect(command); }
  bool has_idle_work() const override { return arm_.sleep() == board::Sleep::idle_work; }
  void do_idle_work() override;
  void recover() override;
  void shut_down() override;

  Ticket post(Cycles work, const Descriptor& native) override;
  void access(Cycles /*work*/, std::uint64_t /*address*/, Access /*direction*/) override {
    ++table_accesses_;
  }
  void drain(Cycles work) override;

  const ArmFirmware& arm() const { return arm_; }
  const StepFit& fit() const { return fit_; }

 private:
  /// `start` has the ARM firmware begin a piece of work, and `follow` has the native one do it.
  template <class Start, class Follow>
  void step(Start&& start, Follow&& follow);
  /// The same, and the fit learns from it.
  template <class Start, class Follow>
  void fitted_step(Start&& start, Follow&& follow);
  [[noreturn]] void diverge() const;

  const Config& config_;
  ArmFirmware arm_;
  Hal* hal_ = nullptr;
  const Tally* tally_ = nullptr;
  Firmware* native_ = nullptr;
  Backend* hardware_ = nullptr;
  /// Outside a step, the native firmware works alone.
  bool is_stepping_ = false;
  /// The ARM firmware's last ticket, and by how much its tickets exceed the hardware's.
  Ticket posted_ = no_ticket;
  Ticket ticket_lead_ = 0;
  std::vector<const SpareArea*> spare_areas_;
  std::uint64_t table_accesses_ = 0;
  StepFit fit_;
};

}  // namespace ssdcosim
