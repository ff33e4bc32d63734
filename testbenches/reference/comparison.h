#pragma once

#include <ssdcosim/testbenches/reference/buffer_model.h>

#include <functional>
#include <memory>

namespace ssdcosim::test::reference {

/// A buffer policy as the firmware is told it, and as a model.
struct Policy {
  std::string keys;
  std::function<std::unique_ptr<BufferModel>(DriveState&, FtlModel&)> make_model;
};

template <class Model, class... Rules>
Policy modelled_by(const std::string& keys, Rules... rules) {
  return {keys, [=](DriveState& drive, FtlModel& ftl) {
            return std::make_unique<Model>(drive, ftl, rules...);
          }};
}

/// Expects the same counts from the firmware and the models, on a random trace that the arguments
/// fix. A failure names a request at which they part.
void expect_agreement(const Policy& policy, const std::string& ftl, const Shape& shape,
                      int requests = 400);

}  // namespace ssdcosim::test::reference
