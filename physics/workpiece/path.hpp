// The work's compliance at each station of a path. It depends on geometry alone, so it is found once, between
// the cutting of the stock and the loads.
//
// 1. The finished stock is the weakest that there ever is, so where even that is stiff, nothing more is done.
// 2. Elsewhere the stock is cut a second time, and screened as it stands at each station (suspects.hpp).
// 3. What may be thin is solved by finite elements, one model for many stations (groups.hpp).
#pragma once

#include <functional>
#include <vector>

#include "geometry/engagement.hpp"
#include "physics/workpiece/compliance.hpp"
#include "physics/workpiece/elastic.hpp"
#include "physics/workpiece/rays.hpp"
#include "physics/workpiece/supports.hpp"

namespace fw::workpiece {

struct Groundwork;

/// What is needed of one station.
struct CutPlace {
  const Cutter* cutter = nullptr;  ///< None where the station has no load.
  Engagement engagement;
  Transform frame;  ///< The tool's.
  Moment moment;
  const Supports* supports = nullptr;  ///< Not empty.
  double shear = 0;                    ///< The force on a chip over its section, roughly, N/mm².
  double tool_compliance = 0;          ///< At its tip, mm/N.
};

struct WorkPath {
  const Stock& finished;  ///< With every sweep cut.
  Elastic material;
  std::size_t stations = 0;
  /// Fills in a station, by its place in the path. Called from several threads at once.
  std::function<void(std::size_t, CutPlace&)> place;
  std::function<void()> poll;  ///< Called now and then, on the caller's thread. It may throw.
  Groundwork* kept = nullptr;  ///< Used and filled, where given.
};

class PathCompliance {
 public:
  /// Why the work's compliance is not known at a station at which it may matter.
  enum class Gap : std::uint8_t { kNone, kNotHeld, kTooLarge, kTooMany };
  struct Entry {
    std::size_t station = 0;
    Gap gap = Gap::kNone;
    WorkCompliance compliance;
    Vec3 point, inward;  ///< The middle of its line, and the normal into the stock there.
    Vec3 axis;           ///< The tool's.
  };

  PathCompliance() = default;
  explicit PathCompliance(const WorkPath& path);

  /// Nothing where the work is as good as rigid.
  const Entry* at(std::size_t station) const;
  const std::vector<Entry>& entries() const { return entries_; }  ///< By rising station.
  std::size_t models() const { return models_; }

 private:
  std::vector<Entry> entries_;
  std::size_t models_ = 0;
};

}  // namespace fw::workpiece
