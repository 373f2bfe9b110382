#include "physics/workpiece/path.hpp"

#include "geometry/parallel.hpp"
#include "physics/workpiece/groundwork.hpp"
#include "physics/workpiece/groups.hpp"

namespace fw::workpiece {
namespace {

using Entry = PathCompliance::Entry;
using Gap = PathCompliance::Gap;

constexpr std::uint32_t kBatch = 256;  ///< Sweeps that are cut together.
/// The stock keeps this many sweeps' past, and so no model serves stations that lie further apart.
constexpr std::uint32_t kWindow = 2048;
constexpr std::size_t kMostDoubts = 8000;  ///< In one window, which bounds the memory.
/// The most models for one path, which bounds the time to a few minutes. The last half of them is kept for
/// finished surfaces.
constexpr std::size_t kMostModels = 1200;
constexpr std::size_t kModelsAtOnce = 16;

template <std::size_t kCount>
void blend(std::array<float, kCount>& from, const std::array<float, kCount>& to, float share) {
  for (std::size_t i = 0; i < kCount; ++i) from[i] += share * (to[i] - from[i]);
}

/// For a suspect at the share `u` of the way between two samples.
Entry entry_of(const Suspect& suspect, const Sample& before, const Sample& after, float u,
               const Elastic& material) {
  const bool takes_after = before.gap != Gap::kNone || (after.gap == Gap::kNone && u > 0.5F);
  const Sample &nearer = takes_after ? after : before, &other = takes_after ? before : after;
  Entry entry{suspect.station, u == 0 ? before.gap : nearer.gap, nearer.compliance};
  WorkCompliance& own = entry.compliance;
  if (other.gap == Gap::kNone) {
    const float share = takes_after ? 1 - u : u;
    for (std::size_t i = 0; i < own.matrix.size(); ++i)
      blend(own.matrix[i], other.compliance.matrix[i], share);
    own.softest = std::lerp(own.softest, other.compliance.softest, share);
  }
  own.low = static_cast<float>(suspect.line.low);
  own.high = static_cast<float>(suspect.line.high);
  own.angle = static_cast<float>(suspect.line.angle);
  own.at_exit = suspect.at_exit;
  own.both_sides = suspect.both_sides;
  own.floor = suspect.floor;
  own.stays = suspect.stays;
  own.final = suspect.final;
  own.in_the_end = static_cast<float>(nearer.in_the_end);
  const Bending& bending = suspect.slender.at_cut();
  own.thickness = static_cast<float>(bending.thickness);
  own.reach = static_cast<float>(bending.reach);
  entry.point = suspect.line.points[1];
  entry.inward = suspect.line.inward[1];
  entry.axis = suspect.line.axes.z;
  own.root = bending.root;
  own.yield_strength = suspect.scrap ? 0 : static_cast<float>(material.yield_strength);
  return entry;
}

bool is_stiff(const Sample& sample) {
  return sample.gap == Gap::kNone && is_cleared(*sample.suspect, sample.compliance);
}

void add_entries(const std::vector<Sample>& samples, const Elastic& material, std::vector<Entry>& entries) {
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const Sample& sample = samples[i];
    const bool alone = i + 1 == samples.size() || !samples[i + 1].follows;
    if (is_stiff(sample) && (alone || is_stiff(samples[i + 1]))) continue;
    entries.push_back(entry_of(*sample.suspect, sample, sample, 0, material));
    if (alone) continue;
    const Sample& next = samples[i + 1];
    double travel = 0;
    for (const Suspect* suspect = sample.suspect + 1; suspect != next.suspect; ++suspect) {
      travel += distance((suspect - 1)->line.top(), suspect->line.top());
      const double share = next.travel > sample.travel ? travel / (next.travel - sample.travel) : 0;
      entries.push_back(entry_of(*suspect, sample, next, static_cast<float>(share), material));
    }
  }
}

/// Drops the groups that are past the budget, and counts the others in `models`.
void keep_to_budget(std::vector<std::span<Sample>>& groups, std::size_t& models) {
  std::vector<std::span<Sample>> kept;
  for (const std::span<Sample> group : groups) {
    const bool final = std::ranges::any_of(group, [](const Sample& sample) { return sample.suspect->final; });
    if (models < (final ? kMostModels : kMostModels / 2)) {
      kept.push_back(group);
      ++models;
    } else {
      for (Sample& sample : group) sample.gap = Gap::kTooMany;
    }
  }
  groups = kept;
}

}  // namespace

PathCompliance::PathCompliance(const WorkPath& path) {
  const Screening screening(path);
  Groundwork own;
  Groundwork& kept = path.kept != nullptr ? *path.kept : own;
  if (!kept.questions) kept.questions = screening.questions();
  const std::vector<Doubt> doubts = screening.doubts(*kept.questions);
  const auto poll = [&] {
    if (path.poll) path.poll();
  };
  std::uint32_t cut = 0;
  for (std::size_t first = 0, end = 0; first < doubts.size(); first = end) {
    const std::uint32_t horizon = doubts[first].first_sweep;
    while (end < std::min(doubts.size(), first + kMostDoubts) && doubts[end].first_sweep < horizon + kWindow)
      ++end;
    const Groundwork::Window window{horizon, doubts[end - 1].last_sweep};
    if (first == 0 && kept.window == window) {
      cut = window.last;
    } else if (first == 0) {
      kept.stock = std::make_unique<Stock>(path.finished.blank(), path.finished.sweeps());
    }
    Stock& stock = *kept.stock;
    kept.window.reset();  // A poll may throw while the stock is half cut.
    while (cut < window.last) {
      poll();
      const std::uint32_t since = std::min(cut, horizon);
      stock.cut(cut = std::min(cut + kBatch, window.last), since);
    }
    if (first == 0) kept.window = window;
    std::vector<Suspect> suspects = screening.suspects(stock, std::span(doubts).subspan(first, end - first));
    std::vector<Sample> samples = choose_samples(screening, stock, suspects);
    std::vector<std::span<Sample>> groups = form_groups(screening, stock, samples);
    keep_to_budget(groups, models_);
    for (std::size_t done = 0; done < groups.size(); done += kModelsAtOnce) {
      poll();
      parallel_for(std::min(kModelsAtOnce, groups.size() - done),
                   [&](std::size_t i) { solve_group(screening, stock, path.material, groups[done + i]); });
    }
    add_entries(samples, path.material, entries_);
  }
}

const Entry* PathCompliance::at(std::size_t station) const {
  const auto found = std::ranges::lower_bound(entries_, station, {}, &Entry::station);
  return found != entries_.end() && found->station == station ? &*found : nullptr;
}

}  // namespace fw::workpiece
