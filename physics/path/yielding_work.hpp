// The step between the two passes: how the work yields at each station of a record.
//
// It depends on the stock, the path and the supports, and not on the feeds, so every pass of the loads reads
// the same one.
#pragma once

#include <functional>
#include <span>

#include "physics/path/pace.hpp"
#include "physics/path/tool_model.hpp"
#include "physics/workpiece/path.hpp"
#include "toolpath/fixture.hpp"
#include "toolpath/record/record.hpp"

namespace fw {

struct Holding {
  Elastic material;
  std::span<const Shape> held_at;  ///< Where there are none, the fixtures hold the stock.
  std::span<const Fixture> fixtures;
  std::span<const Transform> placements;  ///< By Move::setup.
};

class YieldingWork {
 public:
  using Entry = workpiece::PathCompliance::Entry;
  using Gap = workpiece::PathCompliance::Gap;
  /// kUnderside takes the place of a lowest face that is too small to stand on.
  enum class HeldBy { kStated, kFixtures, kLowestFace, kUnderside, kNothing };

  /// `poll` is called now and then, and may throw to end the run. `kept` is used and filled.
  YieldingWork(const EngagementRecord& record, const ToolModels& tools, const Holding& holding,
               const std::function<void()>& poll = {}, workpiece::Groundwork* kept = nullptr);

  /// Nothing where the work is as good as rigid.
  const Entry* at(const RecordedStation& station) const;
  /// Nothing where it is rigid or not known.
  const WorkCompliance* compliance(const RecordedStation& station) const;
  const std::vector<Entry>& entries() const { return compliance_.entries(); }
  /// The move of the record's path on which an entry lies.
  std::uint32_t move_of(const Entry& entry) const;
  /// By Move::setup.
  const std::vector<HeldBy>& held_by() const { return held_by_; }

  /// Where a wall is finished, thickens the engagement's layer by what the pass before it left there.
  void add_leftover(const Entry& entry, const Pace& pace, const ToolModels& tools,
                    Engagement& engagement) const;

 private:
  const Stretch& stretch_of(std::size_t station) const;
  workpiece::Supports supports_in(const Holding& holding, std::size_t setup);
  void link_passes();

  const EngagementRecord& record_;
  std::vector<HeldBy> held_by_;
  workpiece::PathCompliance compliance_;
  std::vector<const Entry*>
      met_;  ///< Beside the entries: the one that made the surface which each cuts into.
};

}  // namespace fw
