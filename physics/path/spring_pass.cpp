#include "physics/path/spring_pass.hpp"

#include "physics/workpiece/advice.hpp"

namespace fw {

SpringPass::SpringPass(const LoadModel& model, double feed, double spindle, double depth, bool wall_on_right,
                       double compliance)
    : model_(model),
      feed_(feed),
      spindle_(spindle),
      depth_(depth),
      compliance_(compliance),
      wall_on_right_(wall_on_right) {}

const WallStrip& SpringPass::error_of(std::size_t width) const {
  std::call_once(found_[width], [&] {
    const WorkCompliance wall = even_wall(compliance_, wall_on_right_ ? kPi : 0, wall_on_right_);
    LoadDetail detail;
    model_.evaluate(steady_engagement(model_.tool().cutter, depth_, kWidths[width], wall_on_right_),
                    {{feed_, 0, 0}, {}}, spindle_, &detail, {true, false, compliance_ > 0 ? &wall : nullptr});
    errors_[width] = WallStrip(detail.wall, wall_on_right_);
  });
  return errors_[width];
}

double SpringPass::remainder(double layer, double s, double oversize) const {
  double last_width = 0, last_error = 0;
  for (std::size_t i = 0; i < kWidths.size(); ++i) {
    const double error = error_of(i).at(s) + oversize;
    if (kWidths[i] + error >= layer) {
      return std::lerp(last_error, error,
                       (layer - last_width - last_error) / (kWidths[i] + error - last_width - last_error));
    }
    last_width = kWidths[i];
    last_error = error;
  }
  return last_error * layer / (last_width + std::abs(last_error));
}

}  // namespace fw
