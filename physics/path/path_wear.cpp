#include "physics/path/path_wear.hpp"

#include <utility>

namespace fw {
namespace {

/// Chips that differ by less than this share wear alike.
constexpr double kSameChip = 0.005;

}  // namespace

PathWear::PathWear(const LoadScene& scene) : scene_(scene) {
  for (const auto& [number, model] : scene.tools)
    tools_.try_emplace(number, model.tool(), model.loads.material());
}

void PathWear::add(std::uint32_t move, const RecordedStation& station, double chip, double seconds) {
  if (!(chip > 0 && seconds > 0)) return;
  if (move == pending_.move && station.first_patch == pending_.station->first_patch &&
      std::abs(chip - pending_.chip) <= kSameChip * chip) {
    pending_.seconds += seconds;
    return;
  }
  settle();
  if (move != pending_.move) move_wear_ = 0;
  pending_ = {move, &station, chip, seconds};
}

void PathWear::settle() {
  if (pending_.station == nullptr) return;
  const Move& move = scene_.pace.path().moves[pending_.move];
  ToolWear& wear = tools_.at(move.tool);
  if (!wear.law.known()) return;
  if (const std::tuple now(move.tool, pending_.station->first_patch, pending_.station->patch_count);
      std::exchange(unpacked_, now) != now)
    scene_.record.unpack(*pending_.station, scene_.tools.at(move.tool).tool().cutter, engagement_);
  move_wear_ += wear.edge.add(engagement_, pending_.chip, std::abs(move.spindle), pending_.seconds);
  if (move_wear_ > wear.most) std::tie(wear.most, wear.worst_move) = std::pair(move_wear_, pending_.move);
}

void PathWear::finish(std::vector<ToolResult>& tools) {
  settle();
  for (ToolResult& result : tools) {
    const auto found = tools_.find(result.number);
    if (found == tools_.end() || !found->second.law.known()) continue;
    const ToolWear& wear = found->second;
    const EdgeWear::Worst worst = wear.edge.worst();
    result.life_scale = wear.edge.scale_to_observed();
    result.life_used = result.life_scale * worst.life_used;
    result.wear_height = worst.height;
    result.wear_move = wear.worst_move;
  }
}

}  // namespace fw
