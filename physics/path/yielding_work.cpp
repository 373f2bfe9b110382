#include "physics/path/yielding_work.hpp"

#include <map>

#include "physics/path/wall_strip.hpp"
#include "physics/workpiece/footing.hpp"

namespace fw {
namespace {

using workpiece::CutPlace;
using workpiece::Supports;

/// Walls whose normals lie within 18° of each other are the same wall.
constexpr double kSameWall = 0.95;
/// mm. The size of the cubes in which walls are looked up, and so the thickest layer that is linked.
constexpr double kCube = 6;

/// The tangential force over the chip's section, at a usual chip and speed.
double shear_of(const ToolModel& model) {
  constexpr double kChip = 0.05, kSpeed = 2000;
  const Coefficients law = model.loads.material().at({kChip, kChip, kSpeed, model.tool().rake, 30 * kDegree});
  return std::max(1.0, (law.force(kChip) - law.edge).x / kChip);
}

std::array<long, 3> cube_of(const Vec3& p) {
  return {std::lround(p.x / kCube), std::lround(p.y / kCube), std::lround(p.z / kCube)};
}

}  // namespace

YieldingWork::YieldingWork(const EngagementRecord& record, const ToolModels& tools, const Holding& holding,
                           const std::function<void()>& poll, workpiece::Groundwork* kept)
    : record_(record) {
  const std::size_t setups = std::max<std::size_t>(holding.placements.size(), 1);
  std::vector<Supports> supports;
  supports.reserve(setups);
  for (std::size_t setup = 0; setup < setups; ++setup) supports.push_back(supports_in(holding, setup));
  for (Supports& own : supports) own.find_contacts(record.stock());
  std::map<int, double> shears;
  for (const auto& [number, model] : tools) shears[number] = shear_of(model);

  const auto place = [&](std::size_t index, CutPlace& found) {
    found.cutter = nullptr;
    const RecordedStation& cut = record.stations()[index];
    if (!cut.cuts()) return;
    const Stretch& stretch = stretch_of(index);
    const Move& move = record.track().first_move(stretch);
    const ToolModel& model = tools.at(move.tool);
    found.supports = &supports[std::min<std::size_t>(move.setup, setups - 1)];
    if (move.kind == MoveKind::kRapid || move.spindle == 0 || model.tool().kind != ToolKind::kMill ||
        found.supports->empty())
      return;
    const Station station = record.track().station(stretch, cut.along);
    found.cutter = &stretch.tool->cutter;
    record.unpack(cut, *found.cutter, found.engagement);
    found.frame = station.frame;
    found.moment = {station.sweep, station.leg, {station.frame.origin, station.frame.z}};
    found.shear = shears.at(move.tool);
    found.tool_compliance = model.loads.beam().compliance(0, 0);
  };
  compliance_ = workpiece::PathCompliance(
      {record.stock(), holding.material, record.stations().size(), place, poll, kept});
  link_passes();
}

Supports YieldingWork::supports_in(const Holding& holding, std::size_t setup) {
  const Blank& blank = record_.stock().blank();
  std::vector<Shape> solids(holding.held_at.begin(), holding.held_at.end());
  for (const Fixture& fixture : holding.fixtures) {
    if (holding.held_at.empty() && fixture.stands_in(static_cast<int>(setup)) && fixture.holds.value_or(true))
      solids.push_back(fixture.shape);
  }
  Supports supports(blank, solids);
  held_by_.push_back(holding.held_at.empty() ? HeldBy::kFixtures : HeldBy::kStated);
  if (!supports.empty()) return supports;
  const Vec3 up = setup < holding.placements.size() ? holding.placements[setup].z : kUnitZ;
  if (setup == 0 && Supports::lowest_face(blank, up).empty()) {
    held_by_.back() = HeldBy::kNothing;
    return supports;
  }
  // Only the stock before the first set-up and after the last is at hand.
  const Stock uncut(blank, record_.stock().sweeps());
  const bool last = setup + 1 >= holding.placements.size();
  const workpiece::Footing footing =
      workpiece::find_footing(setup == 0 && !last ? uncut : record_.stock(), up, setup > 0);
  supports = Supports::lowest_face(blank, up, footing.level);
  held_by_.back() = supports.empty() ? HeldBy::kNothing
                    : footing.firm   ? HeldBy::kLowestFace
                                     : HeldBy::kUnderside;
  return supports;
}

const Stretch& YieldingWork::stretch_of(std::size_t station) const {
  const std::vector<Stretch>& stretches = record_.track().stretches();
  return *std::ranges::partition_point(stretches, [&](const Stretch& stretch) {
    const std::span<const RecordedStation> own =
        record_.stations(static_cast<std::size_t>(&stretch - stretches.data()));
    return own.data() + own.size() <= &record_.stations()[station];
  });
}

const YieldingWork::Entry* YieldingWork::at(const RecordedStation& station) const {
  return compliance_.at(static_cast<std::size_t>(&station - record_.stations().data()));
}

const WorkCompliance* YieldingWork::compliance(const RecordedStation& station) const {
  const Entry* entry = at(station);
  return entry != nullptr && entry->gap == Gap::kNone ? &entry->compliance : nullptr;
}

std::uint32_t YieldingWork::move_of(const Entry& entry) const {
  return record_.track().leg_at(stretch_of(entry.station), record_.stations()[entry.station].along).move;
}

/// The surface that a station cuts into is the nearest earlier one in front of its own.
void YieldingWork::link_passes() {
  met_.assign(entries().size(), nullptr);
  std::map<std::array<long, 3>, std::vector<const Entry*>> earlier;
  for (const Entry& entry : entries()) {
    if (entry.gap != Gap::kNone || !entry.compliance.stays) continue;
    if (!entry.compliance.final) {
      const double half = (entry.compliance.high - entry.compliance.low) / 2;
      const int steps = static_cast<int>(half / kCube);
      for (int i = -steps; i <= steps; ++i)
        earlier[cube_of(entry.point + i * kCube * entry.axis)].push_back(&entry);
      continue;
    }
    const double spacing = Track::spacing(*stretch_of(entry.station).tool);
    const std::array<long, 3> own = cube_of(entry.point);
    double least = kInfinity;
    for (int n = 0; n < 27; ++n) {
      const auto found = earlier.find({own[0] + n % 3 - 1, own[1] + n / 3 % 3 - 1, own[2] + n / 9 - 1});
      if (found == earlier.end()) continue;
      for (const Entry* other : found->second) {
        const Vec3 off = entry.point - other->point;
        const double layer = dot(off, entry.inward), up = dot(off, other->axis);
        const double aside = norm(off - layer * entry.inward - up * other->axis), cost = layer + aside / 100;
        const bool abreast =
            aside < spacing && 2 * std::abs(up) <= other->compliance.high - other->compliance.low;
        if (!abreast || layer <= kLeastLayer || dot(entry.inward, other->inward) < kSameWall || cost >= least)
          continue;
        least = cost;
        met_[static_cast<std::size_t>(&entry - entries().data())] = other;
      }
    }
  }
}

void YieldingWork::add_leftover(const Entry& entry, const Pace& pace, const ToolModels& tools,
                                Engagement& engagement) const {
  const Entry* met = met_[static_cast<std::size_t>(&entry - entries().data())];
  if (met == nullptr) return;
  const Stretch& stretch = stretch_of(met->station);
  const RecordedStation& cut = record_.stations()[met->station];
  const PaceStep step = pace.step_at(record_.track().leg_at(stretch, cut.along), cut.along);
  const Move& move = pace.path().moves[step.move];
  const Station station = record_.track().station(stretch, cut.along);
  thread_local Engagement then;
  thread_local LoadDetail detail;
  record_.unpack(cut, stretch.tool->cutter, then);
  tools.at(move.tool).loads.evaluate(then, station.motion.scaled(step.speed), std::abs(move.spindle), &detail,
                                     {true, false, &met->compliance});
  const WallStrip left(detail.wall, met->compliance.at_exit);
  const WorkCompliance& own = entry.compliance;
  const double rise = dot(entry.point - station.frame.origin, station.frame.z) - (own.low + own.high) / 2;
  const Cutter& cutter = stretch_of(entry.station).tool->cutter;
  for (Patch& patch : engagement) {
    const ProfilePoint p = cutter.at((patch.s0 + patch.s1) / 2);
    const bool makes_wall = own.at_exit ? patch.exit_makes_surface && !patch.entry_makes_surface
                                        : patch.entry_makes_surface && !patch.exit_makes_surface;
    if (left.empty() || !makes_wall || p.sin_kappa < 0.5 || patch.exit - patch.entry > kPi / 2) continue;
    const double height = std::clamp(p.z + rise, 0.0, stretch.tool->cutter.height());
    const double more = std::max(0.0, left.at(stretch.tool->cutter.arc_at(height))) / p.sin_kappa;
    const double arc = std::acos(std::max(-1.0, std::cos(patch.exit - patch.entry) - more / p.r));
    (own.at_exit ? patch.entry : patch.exit) = own.at_exit ? patch.exit - arc : patch.entry + arc;
  }
}

}  // namespace fw
