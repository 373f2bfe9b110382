// What becomes of a wall's error when the tool comes by again.
//
// A later pass that takes less than the error is a spring pass, whether it skims the wall or only brushes it.
// It meets the layer that deflection left, bends away from that in turn, and leaves a smaller error. The
// limit on surface error and the finished surface both follow a wall through such passes with this one model.
#pragma once

#include <atomic>
#include <mutex>
#include <tuple>

#include "geometry/sweep_index.hpp"
#include "physics/path/pace.hpp"
#include "physics/path/spring_pass.hpp"
#include "physics/path/tool_model.hpp"
#include "toolpath/record/record.hpp"

namespace fw {

/// A point of a tool as it passed a point of the surface.
struct Touch {
  const Stretch* stretch = nullptr;
  const Leg* leg = nullptr;
  double along = 0, s = 0;
  double gap = 0;        ///< From the tool to the point; negative where the tool took it.
  Vec3 outward;          ///< From the tool.
  bool at_exit = false;  ///< It lies to the right of the feed.
  bool on_floor = false;
  bool abreast = false;  ///< It is beside the tool, not ahead of it or behind.
};

/// Safe to use from several threads.
class LaterPasses {
 public:
  LaterPasses(const EngagementRecord& record, const Pace& pace, const ToolModels& tools);

  Touch touch(std::uint32_t sweep, const Vec3& point) const;

  /// The first pass to bring its side within the least layer of where `later` did, or else `later`.
  Touch first_touch(const Touch& later, const Vec3& point) const;

  /// How much further than its nominal size the tool cuts there.
  double oversize_at(const Touch& touch) const;

  /// A point of a wall, as the pass that made it left it.
  struct Wall {
    Vec3 point;
    double along = 0;  ///< Where on the track it was made.
    double error = 0;
    double top = 0;         ///< Height of the wall above this point, along the profile.
    double compliance = 0;  ///< Of the finished work there, mm/N.
  };
  struct Outcome {
    double error = 0;
    double taken = 0;                   ///< How much further in the skims have put the wall's rigid surface.
    std::optional<std::uint32_t> move;  ///< The last spring pass.
  };
  Outcome follow(const Wall& wall) const;

  /// Where `maker` made the point by taking less than `most`: the pass whose wall it skimmed.
  std::optional<Touch> skimmed(const Touch& maker, const Vec3& point, double most) const;

  /// Whether some wall that was followed so far owes a smaller error to this stretch.
  bool is_spring_pass(const Stretch& stretch) const { return relied_on_[index_of(stretch)]; }

 private:
  std::size_t index_of(const Stretch& stretch) const {
    return static_cast<std::size_t>(&stretch - track_.stretches().data());
  }
  std::vector<float> thinnest_layers() const;
  double layer_at(const Touch& touch) const;
  std::vector<Touch> passes_near(const Vec3& point, double reach, double layer) const;
  const SpringPass& model_of(const Touch& touch, const PaceStep& step, const Wall& wall) const;

  const EngagementRecord& record_;
  const Track& track_;
  const Pace& pace_;
  const ToolModels& tools_;
  SweepIndex index_;  ///< Weighed by the thinnest layer that each sweep takes.
  mutable std::vector<std::atomic<bool>> relied_on_;
  std::pair<double, double> oversizes_;  ///< The least and the greatest, with 0 between them.
  mutable std::mutex mutex_;
  /// By tool, feed, spindle speed, side, and the wall's height and compliance.
  mutable std::map<std::tuple<int, double, double, bool, long, double>, SpringPass> models_;
};

}  // namespace fw
