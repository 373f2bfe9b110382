#include "physics/workpiece/suspects.hpp"

#include <map>

#include "geometry/parallel.hpp"

namespace fw::workpiece {
namespace {

/// The work is rigid where the screen, which errs toward soft, has it yield less than this many mm
constexpr double kLeastYield = 0.008;
/// under a usual chip, which is this share of the cutter's diameter;
constexpr double kUsualChip = 0.005;
/// or where it is no softer than a good holder (mm/N), or than this share of the tool.
constexpr double kLeastCompliance = 3e-5, kShareOfTool = 0.1;
/// Stock that is cut away later leaves no error behind, so it has to be this much softer to count.
constexpr double kPassingFactor = 10;
/// Nor does a pass that leaves stock for a later one.
constexpr double kRoughingFactor = 5;
constexpr double kSameSurface = 0.01;  ///< mm
/// One station stands for those within this many radii, while their normals stay within 30° of its own.
constexpr double kStride = 2, kSameNormal = 0.866;
constexpr std::size_t kBlock = 512;  ///< Stations in one task.

double negligible(const CutPlace& place, const ContactLine& line) {
  const double diameter = 2 * place.cutter->radius();
  const double edge = std::clamp(distance(line.points[0], line.top()), 0.02 * diameter, 2 * diameter);
  const double force = place.shear * kUsualChip * diameter * edge;
  return std::max({kLeastYield / force, kLeastCompliance, kShareOfTool * place.tool_compliance});
}

std::optional<ContactLine> wall_of(const CutPlace& place, bool at_exit) {
  if (place.cutter == nullptr) return std::nullopt;
  return wall_line(*place.cutter, place.engagement, place.frame, at_exit);
}

std::optional<ContactLine> any_wall(const CutPlace& place) {
  const std::optional<ContactLine> exit = wall_of(place, true);
  return exit ? exit : wall_of(place, false);
}

bool in_slot(const CutPlace& place) { return wall_of(place, true) && wall_of(place, false); }

/// Stations with the same key get the same answer from the finished stock, as the rows of a raster do.
using Key = std::array<long, 9>;

struct Stride {
  Doubt stations;
  Key key{};
  const Supports* supports = nullptr;
};

Key key_of(const ContactLine& line, double radius) {
  Key key{};
  for (int i = 0; i < 3; ++i) {
    key[i] = std::lround(line.top()[i] / (i == 2 ? radius / 2 : 1.5 * radius));
    key[3 + i] = std::lround(1.5 * line.inward.back()[i]);
  }
  key[6] = std::lround((line.high - line.low) / radius);
  key[7] = std::lround(1000 * radius);
  return key;
}

std::vector<Stride> strides_in(const WorkPath& path, std::size_t first, std::size_t end) {
  std::vector<Stride> strides;
  CutPlace place;
  ContactLine start;
  for (std::size_t i = first; i < end; ++i) {
    path.place(i, place);
    const std::optional<ContactLine> line = any_wall(place);
    if (!line) continue;
    const double radius = place.cutter->radius();
    const bool follows = !strides.empty() && strides.back().stations.end == i &&
                         distance(line->top(), start.top()) < kStride * radius &&
                         std::abs(line->high - start.high) < radius / 2 &&
                         dot(line->inward.back(), start.inward.back()) > kSameNormal;
    if (!follows) {
      start = *line;
      strides.push_back({{i, i, i, place.moment.sweep}, key_of(*line, radius), place.supports});
      strides.back().key[8] = wall_of(place, false) ? 1 : 0;
    }
    Doubt& stations = strides.back().stations;
    stations.end = i + 1;
    stations.probe = (stations.first + i) / 2;
    stations.last_sweep = place.moment.sweep;
  }
  return strides;
}

/// `kept` is the finished stock behind the surface.
double factor_for(const std::optional<Span>& kept) {
  return !kept ? kPassingFactor : kept->from < kSameSurface ? 1 : kRoughingFactor;
}

/// What a cutter leaves as it breaks through, or a feather edge, folds over and comes off as a burr or a
/// chip.
bool is_sliver(const Slenderness& slender, bool stays, const CutPlace& place) {
  constexpr double kFoil = 0.05, kBurr = 1.5;  // mm thick, and mm long.
  constexpr double kFlake = 0.1, kTiny = 0.5;  // Of the cutter's radius: a thickness, and a reach.
  const Bending& own = slender.at_cut();
  const double radius = place.cutter->radius();
  return own.thickness < kFoil || own.reach < std::min(kBurr, kTiny * radius) ||
         (!stays && own.thickness < kFlake * radius);
}

Suspect suspect_at(const CutPlace& place, const ContactLine& line, const Slenderness& slender) {
  return {0, place.moment, place.supports, place.cutter->radius(), line, slender};
}

}  // namespace

Screening::Screening(const WorkPath& path) : path_(path) {
  const Sweeps& sweeps = path.finished.sweeps();
  for (std::uint32_t i = 0; i < sweeps.size(); ++i) pace_ = std::min(pace_, 1.4 * sweeps[i].solid->radius);
  // Shorter steps would cost more than an engraver's groove matters. Longer ones could miss a casting's slot.
  pace_ = std::clamp(pace_, 0.7, 4.0);
}

/// Where the stock's top crosses the tool aslant, the patches follow it in steps, and the last may end in the
/// air over the wall. A ray from there would find no wall, so the line's top is brought down to it.
std::optional<ContactLine> Screening::standing_wall(const CutPlace& place, bool at_exit) const {
  constexpr double kMostLowered = 0.04;  // The steps are placed to about 1% of the cut.
  std::optional<ContactLine> line = wall_of(place, at_exit);
  if (!line || place.engagement.back().s1 - place.engagement.back().s0 > (line->high - line->low) / 2)
    return line;
  StockRays stock = finished();
  const auto stands = [&](const ContactLine& l) {
    return stock.solid(l.top() + kSameSurface * l.inward.back()) ||
           stock.first(l.top(), l.inward.back(), place.cutter->radius());
  };
  const auto lowered = [&](double share) {
    return wall_line(*place.cutter, place.engagement, place.frame, at_exit, share);
  };
  if (stands(*line) || !stands(*lowered(kMostLowered))) return line;
  double share = kMostLowered / 16;
  while (!stands(*lowered(share))) share *= 2;
  return lowered(share);
}

bool Screening::stiff_in_the_end(std::size_t station) const {
  CutPlace place;
  path_.place(station, place);
  StockRays stock = finished();
  const double radius = place.cutter->radius();
  double least = 0;
  const auto stiff = [&](const Vec3& point, const Vec3& way, double range) -> std::optional<bool> {
    const std::optional<Span> met = stock.first(point, way, range);
    if (!met) return std::nullopt;
    return screened(stock, *place.supports, {point + met->from * way, way, place.frame.z}, least).compliance <
           least;
  };
  for (const bool at_exit : {false, true}) {
    const std::optional<ContactLine> line = standing_wall(place, at_exit);
    if (!line) continue;
    least = negligible(place, *line);
    std::optional<bool> known = stiff(line->top(), line->inward.back(), radius);
    // What stands no deeper than the cut on stiff stock, and is cut away later, is only a remnant.
    if (!known) known = stiff(line->points[0], -place.frame.z, radius);
    if (!known.value_or(false)) return false;
  }
  const std::optional<ContactLine> floor = floor_line(*place.cutter, place.engagement, place.frame);
  return !floor || stiff(floor->top(), floor->inward.back(), norm(stock.bounds().size())).value_or(false);
}

Questions Screening::questions() const {
  std::vector<std::vector<Stride>> blocks((path_.stations + kBlock - 1) / kBlock);
  parallel_for(blocks.size(), [&](std::size_t i) {
    blocks[i] = strides_in(path_, i * kBlock, std::min((i + 1) * kBlock, path_.stations));
  });
  std::map<std::pair<Key, const Supports*>, std::size_t> questions;
  Questions found;
  auto& [asked, all] = found;
  for (const std::vector<Stride>& block : blocks) {
    for (const Stride& stride : block) {
      const auto [question, is_new] = questions.try_emplace({stride.key, stride.supports}, asked.size());
      if (is_new) asked.push_back(stride.stations.probe);
      all.emplace_back(stride.stations, question->second);
    }
  }
  return found;
}

std::vector<Doubt> Screening::doubts(const Questions& questions) const {
  std::vector<char> stiff(questions.stations.size());
  parallel_for(stiff.size(),
               [&](std::size_t i) { stiff[i] = stiff_in_the_end(questions.stations[i]) ? 1 : 0; });
  std::vector<Doubt> doubts;
  for (const auto& [stations, question] : questions.parts) {
    if (stiff[question] == 0) doubts.push_back(stations);
  }
  return doubts;
}

/// The finished stock within the wall that stands behind the line now, and not in another beyond it.
std::optional<Span> Screening::kept_behind(StockRays& stock, const ContactLine& line, double radius) const {
  const std::optional<Span> kept = finished().first(line.top(), line.inward.back(), radius);
  if (!kept || kept->from < kSameSurface) return kept;
  const std::optional<Span> now = stock.first(line.top(), line.inward.back(), radius);
  return now && now->to > kept->from ? kept : std::nullopt;
}

std::optional<Suspect> Screening::thin_wall(StockRays& stock, const CutPlace& place, bool at_exit) const {
  const std::optional<ContactLine> line = standing_wall(place, at_exit);
  if (!line) return std::nullopt;
  const double least = negligible(place, *line);
  const std::optional<Span> kept = kept_behind(stock, *line, place.cutter->radius());
  const double enough = least * factor_for(kept);
  if (!kept) {  // A remnant, unless it is thin below the cut as well.
    const Vec3 below = line->points[0] - 4 * kSameSurface * place.frame.z + 4 * kSameSurface * line->axes.x;
    if (screened(stock, *place.supports, {below, line->axes.x, place.frame.z}, enough).compliance < enough)
      return std::nullopt;
  }
  Suspect found = suspect_at(place, *line, screened(stock, *place.supports, line->push(), enough));
  found.negligible = enough;
  if (found.slender.compliance < found.negligible) return std::nullopt;
  if (is_sliver(found.slender, kept.has_value(), place)) return std::nullopt;
  found.at_exit = at_exit;
  found.stays = kept.has_value();
  found.final = kept && kept->from < kSameSurface;
  return found;
}

std::optional<Suspect> Screening::thin_floor(StockRays& stock, const CutPlace& place) const {
  const std::optional<ContactLine> line = floor_line(*place.cutter, place.engagement, place.frame),
                                   wall = any_wall(place);
  if (!line || !wall) return std::nullopt;
  const std::optional<Span> under = stock.first(line->top(), line->inward.back(), 2 * kSameSurface);
  if (!under) return std::nullopt;
  const std::optional<Span> kept = kept_behind(stock, *line, place.cutter->radius());
  const double least = negligible(place, *wall) * factor_for(kept);
  Suspect found = suspect_at(place, *line, screened(stock, *place.supports, line->push(), least));
  // The ledge that a pass leaves on a wall is soft too, but not from below.
  const bool plate = found.slender.behind < std::min(found.slender.reach / 2, 2 * found.slender.thickness);
  if (found.slender.compliance < least || !plate || is_sliver(found.slender, kept.has_value(), place))
    return std::nullopt;
  found.negligible = least;
  found.floor = found.on_floor = found.both_sides = true;
  found.at_exit = wall_of(place, true).has_value();
  found.stays = kept.has_value();
  found.final = kept && kept->from < kSameSurface;
  return found;
}

std::optional<Suspect> Screening::suspect(const Stock& stock, const CutPlace& place) const {
  StockRays now = rays(stock, place.moment);
  std::optional<Suspect> wall = thin_wall(now, place, true), other = thin_wall(now, place, false);
  if (other && (!wall || other->slender.compliance > wall->slender.compliance)) std::swap(wall, other);
  if (wall && other) wall->both_sides = other->slender.compliance >= wall->slender.compliance / 2;
  const std::optional<Suspect> floor = thin_floor(now, place);
  // A step that is lower than the floor is thick, and is itself no thin wall, moves with the floor.
  const auto is_step = [&](const Suspect& one) {
    return one.line.high - one.line.low < std::min(floor->slender.behind, one.slender.behind);
  };
  if (floor && (!wall || !wall->stays || is_step(*wall))) wall = floor;
  if (!wall) return std::nullopt;
  wall->floor = floor.has_value();
  wall->scrap = !wall->stays && (wall->on_floor || !finished().solid(wall->slender.root));
  wall->in_slot = in_slot(place);
  return wall;
}

/// What the screen said of a station still holds a short way on, beside the length that bends.
std::optional<Suspect> Screening::moved_on(const Suspect& before, const CutPlace& place) const {
  constexpr double kShortWay = 0.25, kSameLine = 0.02;  // Of the reach.
  constexpr double kLittleTurn = 0.95;
  const std::optional<ContactLine> line = before.on_floor
                                              ? floor_line(*place.cutter, place.engagement, place.frame)
                                              : standing_wall(place, before.at_exit);
  if (!line || in_slot(place) != before.in_slot || std::isinf(before.slender.compliance)) return std::nullopt;
  const Vec3 off = line->top() - before.line.top();
  const double reach = before.slender.at_cut().reach;
  const double other_line = std::abs(dot(off, line->axes.z)) + std::abs(line->low - before.line.low);
  if (norm(off) > kShortWay * reach || other_line > kSameLine * reach ||
      dot(line->inward.back(), before.line.inward.back()) < kLittleTurn)
    return std::nullopt;
  const std::optional<Span> kept = finished().first(line->top(), line->inward.back(), before.radius);
  if (kept.has_value() != before.stays || (kept && kept->from < kSameSurface) != before.final)
    return std::nullopt;
  Suspect found = before;
  found.borrowed = true;
  found.moment = place.moment;
  found.line = *line;
  found.slender.anchor += off;
  found.slender.root += off;
  if (found.slender.rib) found.slender.rib->root += off;
  return found;
}

/// `probe` is what was found at the doubt's own.
std::vector<Suspect> Screening::suspects_in(const Stock& stock, const Doubt& doubt,
                                            const std::optional<Suspect>& probe) const {
  std::vector<Suspect> found;
  std::optional<Suspect> screened_last;
  CutPlace place;
  for (std::size_t station = doubt.first; station < doubt.end; ++station) {
    path_.place(station, place);
    std::optional<Suspect> one = probe && station != doubt.probe ? moved_on(*probe, place) : std::nullopt;
    if (!one && screened_last && station != doubt.probe) one = moved_on(*screened_last, place);
    if (!one) one = screened_last = station == doubt.probe ? probe : suspect(stock, place);
    if (one) found.emplace_back(*one).station = station;
  }
  return found;
}

std::vector<Suspect> Screening::suspects(const Stock& stock, std::span<const Doubt> doubts) const {
  std::vector<std::optional<Suspect>> probes(doubts.size());
  parallel_for(doubts.size(), [&](std::size_t i) {
    CutPlace place;
    path_.place(doubts[i].probe, place);
    probes[i] = suspect(stock, place);
  });
  std::vector<std::vector<Suspect>> found(doubts.size());
  parallel_for(doubts.size(), [&](std::size_t i) {
    const bool after_thin = i > 0 && probes[i - 1] && doubts[i - 1].end == doubts[i].first;
    const bool before_thin = i + 1 < doubts.size() && probes[i + 1] && doubts[i].end == doubts[i + 1].first;
    if (probes[i] || after_thin || before_thin) found[i] = suspects_in(stock, doubts[i], probes[i]);
  });
  std::vector<Suspect> all;
  for (const std::vector<Suspect>& some : found) all.insert(all.end(), some.begin(), some.end());
  return all;
}

}  // namespace fw::workpiece
