// All that a costly step reads of a job, as bytes that are equal only where its result must be.
#pragma once

#include <optional>
#include <string>

#include "adapters/job/work.hpp"

namespace fw {

/// Of the engagement record, and of the finished stock beside the part.
std::string record_fingerprint(const Work& work, bool finds_air);

/// Of one tool's loads in any cut. None where the material's law is a function, which cannot be compared.
std::optional<std::string> loads_fingerprint(const WorkTool& tool, const Modes& workpiece);

/// Of which moves of one record finish.
std::string finishing_fingerprint(const Work& work);

/// Of what a wall's error owes to the tools that come by later, short of a spring pass.
std::string oversize_fingerprint(const Work& work);

/// Of the groundwork for how the work yields along one record.
std::string groundwork_fingerprint(const Work& work);

/// Of how the work yields along one record. None as for the loads.
std::optional<std::string> yielding_fingerprint(const Work& work);

}  // namespace fw
