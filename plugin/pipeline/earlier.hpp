// What earlier runs have left where this one writes, which must not be taken for its results.
#pragma once

#include <string>
#include <vector>

#include "plugin/pipeline/run.hpp"

namespace fw {

/// The folder for a program of this name, where the user names none.
std::string usual_folder(const std::string& name);

/// For the error of a run that has failed. Where earlier results still stand in the run's place, throws it
/// with a further line that says so.
void throw_if_stale(const InputError& error, const RunRequest& request);

/// The new and annotated programs in `folder` that are none of `current`, by name.
std::vector<std::string> earlier_programs(const std::string& folder, const std::vector<std::string>& current);

}  // namespace fw
