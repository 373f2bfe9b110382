// The error of a job that is not wrong but only unfinished, as every new one is. A host with forms can ask
// for what is missing, and need not read the message.
#pragma once

#include <string>

#include "adapters/text/input_error.hpp"

namespace fw {

class UnfinishedJob : public InputError {
 public:
  enum class Lack { kMaterial, kStock, kToolSize };

  UnfinishedJob(Lack lack, const InputError& error, std::string stated = {})
      : InputError(error), lack(lack), stated(std::move(stated)) {}

  Lack lack;
  std::string stated;  ///< What the program says of it, where that is not enough.
};

}  // namespace fw
