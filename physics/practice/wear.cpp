#include "physics/practice/wear.hpp"

#include "physics/practice/practice.hpp"

namespace fw {
namespace {

/// The life that goes with tabled speeds for milling and drilling (Machinery's Handbook, 31st edition, p.
/// 1093).
constexpr double kOrdinaryLife = 45 * 60;
/// A mill's life counts the time in a slot, where each flute cuts for half of every turn.
constexpr double kShareInSlot = 0.5;
/// Of the reference chip. A thinner chip rubs, and spares the edge no further.
constexpr double kRubbingChip = 0.5;
/// Heights whose wear is this close count as alike, so that rounding does not choose among them.
constexpr double kAlike = 0.99;

double share_in_cut(const Tool& tool) { return tool.kind == ToolKind::kMill ? kShareInSlot : 1; }

double or_else(double value, double fallback) { return std::isnan(value) ? fallback : value; }

/// The Fundamentals of Tool Design (SME, 6th edition, (3-16)) gives the feed a power of 0.5 to 0.8 in
/// v·T^n·f^a. With the lower one and n = 0.25, life goes as the square.
double chip_factor(double chip_over_reference) {
  const double ratio = std::max(chip_over_reference, kRubbingChip);
  return ratio * ratio;
}

/// A time that the job gives without a chip is taken to hold at the program's own chips.
bool holds_at_own_chips(const ToolLife& life) { return life.seconds > 0 && std::isnan(life.chip); }

/// Adds `amount` to the strips between two places, and to those at its ends by the share that it covers.
void spread(std::vector<double>& steps, double from, double to, double amount) {
  for (const auto& [place, sign] : {std::pair(from, 1.0), {to, -1.0}}) {
    const auto strip = static_cast<std::size_t>(place);
    const double beyond = place - static_cast<double>(strip);
    steps[strip] += sign * amount * (1 - beyond);
    steps[strip + 1] += sign * amount * beyond;
  }
}

}  // namespace

WearLaw::WearLaw(const Tool& tool, const Material& material) : tool_(tool) {
  const Practice practice(tool, material);
  const ToolLife& life = tool.life;
  speed_power_ = 1 / or_else(life.exponent, practice.taylor_exponent());
  speed_ = or_else(life.speed, practice.usual_speed());
  chip_ = or_else(life.chip, practice.usual_chip());
  seconds_ = or_else(life.seconds, kOrdinaryLife) * share_in_cut(tool);
  // A count of parts sets the scale, so any speed will do as the reference.
  if (std::isnan(speed_) && life.parts > 0) speed_ = 1000;
  known_ = tool.kind != ToolKind::kTap && !std::isnan(speed_);
}

ToolLife WearLaw::scaled(double scale) const {
  return {seconds_ / share_in_cut(tool_) / scale, speed_, chip_, 1 / speed_power_};
}

EdgeWear::EdgeWear(const WearLaw& law)
    : law_(law),
      strip_(law.tool_.cutter.length() / kStrips),
      by_radius_(kStrips),
      steps_(kStrips + 2),
      plain_steps_(kStrips + 2) {
  const Cutter& cutter = law.tool_.cutter;
  for (std::size_t i = 0; i < kStrips; ++i) {
    const double radius = cutter.at((static_cast<double>(i) + 0.5) * strip_).r;
    by_radius_[i] = std::pow(radius / cutter.radius(), law.speed_power_);
  }
}

double EdgeWear::add(const Engagement& engagement, double chip, double spindle, double seconds) {
  const Tool& tool = law_.tool_;
  if (spindle != last_spindle_) {
    last_spindle_ = spindle;
    by_spindle_ = std::pow(spindle * tool.cutter.radius() / law_.speed_, law_.speed_power_) / law_.seconds_;
  }
  const double by_chip = chip_factor(chip / law_.chip_);
  const auto place = [&](double s) { return std::clamp(s / strip_, 0.0, static_cast<double>(kStrips)); };
  const bool needs_plain = holds_at_own_chips(tool.life);
  double most = 0;
  for (const Patch& patch : engagement) {
    const double middle = (patch.s0 + patch.s1) / 2;
    const double plain = by_spindle_ * seconds * (patch.exit - patch.entry) / kTau;
    const double worn = plain * by_chip;
    spread(steps_, place(patch.s0), place(patch.s1), worn);
    if (needs_plain) spread(plain_steps_, place(patch.s0), place(patch.s1), plain);
    most = std::max(most, worn * by_radius_[std::min(static_cast<std::size_t>(place(middle)), kStrips - 1)]);
  }
  return most;
}

EdgeWear::Worst EdgeWear::worst_of(const std::vector<double>& steps) const {
  std::vector<double> wear(kStrips);
  double sum = 0;
  for (std::size_t i = 0; i < kStrips; ++i) wear[i] = (sum += steps[i]) * by_radius_[i];
  const double most = std::ranges::max(wear);
  if (!(most > 0)) return {};
  const auto lowest = std::ranges::find_if(wear, [&](double value) { return value >= kAlike * most; });
  return {most, law_.tool_.cutter.at(static_cast<double>(lowest - wear.begin()) * strip_).z};
}

EdgeWear::Worst EdgeWear::worst() const { return worst_of(steps_); }

double EdgeWear::scale_to_observed() const {
  const ToolLife& life = law_.tool_.life;
  const double used = worst().life_used;
  if (!(used > 0)) return 1;
  if (life.parts > 0) return 1 / (life.parts * used);
  return holds_at_own_chips(life) ? worst_of(plain_steps_).life_used / used : 1;
}

}  // namespace fw
