#include "plugin/pipeline/kept_record.hpp"

#include "physics/load_memo.hpp"
#include "physics/path/station_memo.hpp"
#include "physics/workpiece/groundwork.hpp"
#include "plugin/pipeline/fingerprints.hpp"

namespace fw {
namespace {

/// For all tools' loads together. It is some 100,000 cuts, and small beside the 4 GiB that a browser allows.
constexpr std::size_t kMemoBytes = std::size_t{384} << 20;

/// Takes the new fingerprint, and says whether what was made for the old one still holds.
bool still_holds(std::optional<std::string>& kept, std::optional<std::string> now) {
  const bool same = now && now == kept;
  kept = std::move(now);
  return same;
}

}  // namespace

const EngagementRecord& KeptRecord::of(const Work& work, bool finds_air, const Progress& progress) {
  std::string geometry = record_fingerprint(work, finds_air);
  if (!record_ || geometry != geometry_) {
    reuse_ = {};
    record_.reset();
    work_ = work;
    record_ = cut_stock(work_, finds_air, progress);
    geometry_ = std::move(geometry);
    ++cuts_;
  }
  if (!still_holds(yielding_, yielding_fingerprint(work))) reuse_.yielding.reset();
  if (!still_holds(groundwork_, groundwork_fingerprint(work)) || !reuse_.groundwork)
    reuse_.groundwork = std::make_shared<workpiece::Groundwork>();
  if (!still_holds(finishing_, finishing_fingerprint(work))) reuse_.finishing.reset();
  keep_loads(work);
  return *record_;
}

void KeptRecord::keep_loads(const Work& work) {
  if (!still_holds(oversizes_, oversize_fingerprint(work)) || !reuse_.stations)
    reuse_.stations = std::make_shared<StationMemo>(record_->stations().size());
  for (const auto& [number, tool] : work.tools) {
    std::shared_ptr<LoadMemo>& memo = reuse_.loads[number];
    if (!still_holds(tools_[number], loads_fingerprint(tool, work.workpiece_modes)) || !memo) {
      memo = std::make_shared<LoadMemo>();
      reuse_.stations->forget(number);
    }
    memo->make_room(kMemoBytes / work.tools.size());
  }
}

}  // namespace fw
