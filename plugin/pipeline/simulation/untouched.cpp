#include "plugin/pipeline/simulation/untouched.hpp"

#include <fmt/core.h>

#include "adapters/text/units.hpp"
#include "geometry/clip.hpp"

namespace fw {
namespace {

/// mm. A spring pass cuts nothing, but comes this near.
constexpr double kBrushing = 0.05;
/// mm. Sizes in inches that were read as mm give a stock with a shorter diagonal than this.
constexpr double kSmallStock = 50;
/// Of each kind. One cause, such as a missing stock, makes many.
constexpr std::size_t kMostWarnings = 3;

std::vector<bool> touching_moves(const EngagementRecord& record) {
  const Track& track = record.track();
  std::vector<bool> touches(track.path().moves.size());
  for (std::size_t i = 0; i < track.stretches().size(); ++i) {
    std::uint32_t last = Finding::kNoMove;  // The move of the station before, if that touched.
    for (const RecordedStation& station : record.stations(i)) {
      if (!station.cuts() && !(station.clearance < kBrushing)) {
        last = Finding::kNoMove;
        continue;
      }
      const std::uint32_t move = track.leg_at(track.stretches()[i], station.along).move;
      for (std::uint32_t k = std::min(last, move); k <= move; ++k) touches[k] = true;
      last = move;
    }
  }
  return touches;
}

enum class Kind : std::uint8_t { kOffset, kTool, kOperation };

/// The feed moves of one offset, tool or operation.
struct Group {
  std::uint32_t first = 0;
  bool touches = false;
  double length = 0;  ///< Of those that no warning has covered yet.
  Box reach;
};

class Finder {
 public:
  Finder(const Work& work, const EngagementRecord& record)
      : work_(work),
        program_(work.program),
        stock_(record.stock().blank().bounds()),
        touches_(touching_moves(record)),
        covered_(touches_.size()),
        found_{std::vector<bool>(touches_.size())} {}

  Untouched find() {
    for (const Kind kind : {Kind::kOffset, Kind::kTool, Kind::kOperation}) find(kind);
    return std::move(found_);
  }

 private:
  using Key = std::array<double, 12>;

  /// Nothing for a move that belongs to no group. While a rotary axis turns, the frame changes with each
  /// block.
  std::optional<Key> key_of(Kind kind, std::uint32_t index) const {
    const Move& move = program_.path.moves[index];
    if (move.kind == MoveKind::kRapid || move.role == MoveRole::kClear || !work_.tools.contains(move.tool))
      return std::nullopt;
    if (kind == Kind::kTool) return Key{static_cast<double>(move.tool)};
    if (kind == Kind::kOperation) {
      const Operation* operation = operation_of(program_.operations, index);
      return operation == nullptr ? std::nullopt
                                  : std::optional(Key{static_cast<double>(operation->first_move)});
    }
    if (move.from.axis != move.to.axis) return std::nullopt;
    const auto& [x, y, z, origin] = program_.modes[move.modes].to_stock;
    return Key{z.x, z.y, z.z, origin.x, origin.y, origin.z, x.x, x.y, x.z, y.x, y.y, y.z};
  }

  void find(Kind kind) {
    std::map<Key, std::uint32_t> indices;
    std::vector<Group> groups;
    std::vector<std::uint32_t> members(touches_.size(), UINT32_MAX);
    auto last = indices.end();
    for (std::uint32_t i = 0; i < members.size(); ++i) {
      const std::optional<Key> key = key_of(kind, i);
      if (!key) continue;
      if (last == indices.end() || last->first != *key)
        last = indices.try_emplace(*key, static_cast<std::uint32_t>(groups.size())).first;
      members[i] = last->second;
      Group& group = members[i] < groups.size() ? groups[members[i]] : groups.emplace_back(Group{i});
      const Move& move = program_.path.moves[i];
      group.touches = group.touches || touches_[i];
      group.length += covered_[i] ? 0 : move.length;
      for (const double t : {0.0, 0.25, 0.5, 0.75, 1.0}) {
        if (!group.touches) group.reach.add(program_.path.pose(move, t).tip);
      }
    }
    const std::vector<bool> warned = warn(kind, groups);
    for (std::uint32_t i = 0; i < members.size(); ++i) {
      if (members[i] == UINT32_MAX || groups[members[i]].touches) continue;
      found_.moves[i] = true;
      covered_[i] = covered_[i] || warned[members[i]];
    }
  }

  const Move& move_of(const Group& group) const { return program_.path.moves[group.first]; }
  double radius_of(const Group& group) const {
    return work_.tools.at(move_of(group).tool).tool.cutter.radius();
  }
  bool reaches(const Group& group, const Box& stock) const {
    const Vec3 axis = move_of(group).from.axis, side = circle_reach(axis, radius_of(group));
    return !Box{group.reach.min - side, group.reach.max + side}.clipped(stock).empty();
  }

  /// A way shorter than the tool's radius is no cut. Nor is it news that one of a subprogram's levels, each
  /// under a shift of its own, runs over the stock or in a space that is already clear.
  std::vector<bool> warn(Kind kind, const std::vector<Group>& groups) {
    std::vector<bool> warned(groups.size());
    std::size_t count = 0;
    for (std::size_t i = 0; i < groups.size(); ++i) {
      const Group& group = groups[i];
      if (group.touches || group.length < radius_of(group)) continue;
      if (kind == Kind::kOffset && (is_over(group) || reaches(group, stock_))) continue;
      warned[i] = true;
      if (++count > kMostWarnings) continue;
      found_.warnings.push_back(
          note_of(Note::Kind::kWarning, program_.where(move_of(group)),
                  Phrase("{} never touches the stock, so its cuts are not checked and its feeds stay: {}",
                         name_of(kind, group), cause_of(kind, group))));
    }
    if (count > kMostWarnings) {
      const char* what = std::array{"work offsets", "tools", "operations"}[static_cast<std::size_t>(kind)];
      found_.warnings.push_back(
          {Note::Kind::kWarning, {}, fmt::format("in all, {} {} never touch the stock", count, what)});
    }
    return warned;
  }

  std::string name_of(Kind kind, const Group& group) const {
    if (kind == Kind::kOffset) return "the path in this work offset or shift";
    if (kind == Kind::kTool) return fmt::format("tool {}", move_of(group).tool);
    return fmt::format("the operation '{}'", operation_of(program_.operations, group.first)->name);
  }

  /// It would reach the stock if that went on toward the spindle.
  bool is_over(const Group& group) const {
    const Vec3 far = 1e5 * move_of(group).from.axis;
    Box raised = stock_;
    raised.add(stock_.min + far);
    raised.add(stock_.max + far);
    return reaches(group, raised);
  }

  Phrase cause_of(Kind kind, const Group& group) const {
    constexpr const char* kRepeat =
        "if it cuts a further part, give that part's place under the stock's `repeat`";
    if (kind == Kind::kOffset) return kRepeat;
    if (reaches(group, stock_))
      return "the stock is already gone there; check the sizes of this tool and of those before it";
    const bool small = work_.units == UnitSystem::kMetric && norm(stock_.size()) < kSmallStock;
    if (small && reaches(group, {unit::kInch * stock_.min, unit::kInch * stock_.max}))
      return "the stock's sizes may be in inches; if so, give them their unit";
    if (is_over(group)) return "it stays above the stock; check the stock's height and the work zero";
    return Phrase("it runs beside the stock; check the stock's size and place, or {}", kRepeat);
  }

  const Work& work_;
  const Program& program_;
  Box stock_;
  std::vector<bool> touches_, covered_;
  Untouched found_;
};

}  // namespace

Untouched find_untouched(const Work& work, const EngagementRecord& record) {
  return Finder(work, record).find();
}

}  // namespace fw
