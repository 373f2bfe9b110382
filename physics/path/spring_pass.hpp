// What a pass that cuts little or nothing in rigid geometry does to the layer that deflection left before it.
#pragma once

#include <mutex>

#include "physics/path/wall_strip.hpp"

namespace fw {

/// The pass is a steady cut of the wall's height. It takes a width w, which bends it away by e(w), and so it
/// leaves the e(w) for which w + e(w) is the layer that it found. Safe to use from several threads.
class SpringPass {
 public:
  /// `compliance` is the wall's own, mm/N. The model must outlive the pass.
  SpringPass(const LoadModel& model, double feed, double spindle, double depth, bool wall_on_right,
             double compliance = 0);

  /// What is left of `layer` at arc length `s` of the profile. Both are counted from where the tool would cut
  /// if it did not bend, which is `oversize` past its nominal size.
  double remainder(double layer, double s, double oversize = 0) const;

 private:
  static constexpr std::array<double, 7> kWidths{0.001, 0.003, 0.01, 0.03, 0.08, 0.2, 0.5};
  /// That of a cut of this one of the widths. Most layers are thin, so each is found when it is first needed.
  const WallStrip& error_of(std::size_t width) const;

  const LoadModel& model_;
  double feed_, spindle_, depth_, compliance_;
  bool wall_on_right_;
  mutable std::array<std::once_flag, kWidths.size()> found_;
  mutable std::array<WallStrip, kWidths.size()> errors_;
};

}  // namespace fw
