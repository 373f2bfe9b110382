// The last engagement record of a host that runs one job again and again with small changes, and what else
// such a change leaves as it was. The results are those of a fresh run, byte for byte.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "plugin/pipeline/simulate.hpp"

namespace fw {

class KeptRecord {
 public:
  /// As cut_stock, but the stock is cut again only where the record could differ. A material, a limit, a feed
  /// or a speed changes none of it, nor does a stickout while the holder stays above the stock.
  const EngagementRecord& of(const Work& work, bool finds_air, const Progress& progress = {});

  /// For a simulation of the job that `of` was last given.
  Reuse& reuse() { return reuse_; }

  /// How often the stock has been cut.
  int cuts() const { return cuts_; }

 private:
  void keep_loads(const Work& work);

  std::string geometry_;
  Work work_;  ///< Which the record points into.
  std::unique_ptr<EngagementRecord> record_;
  Reuse reuse_;
  std::optional<std::string> yielding_;              ///< The fingerprint of Reuse::yielding.
  std::optional<std::string> groundwork_;            ///< That of Reuse::groundwork.
  std::optional<std::string> finishing_;             ///< That of Reuse::finishing.
  std::optional<std::string> oversizes_;             ///< With `tools_`, that of Reuse::stations.
  std::map<int, std::optional<std::string>> tools_;  ///< Those of Reuse::loads.
  int cuts_ = 0;
};

}  // namespace fw
