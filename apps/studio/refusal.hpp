#pragma once

#include "core/base/error.hpp"

namespace terpsi::studio {

enum Status {
  kCreated = 201,
  kNoContent = 204,
  kBadRequest = 400,
  kForbidden = 403,
  kNotFound = 404,
  kGone = 410,
  kLengthRequired = 411,
  kTooLarge = 413,
  kWrongType = 415,
  kTooMany = 429,
};

/// An Error that is answered with another status than kBadRequest.
class Refusal : public Error {
 public:
  Refusal(Status code, std::string_view cause) : Error("{}", cause), status(code) {}

  Status status;
};

}  // namespace terpsi::studio
