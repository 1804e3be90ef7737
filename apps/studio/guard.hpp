#pragma once

#include <httplib.h>
#undef _res  // from <resolv.h>; Eigen has parameters of that name

namespace terpsi::studio {

inline constexpr std::size_t kMostUploadBytes = std::size_t{512} << 20;

/// Throws a Refusal unless the request comes from the studio's own page, or from a program on this machine,
/// and its body is plain and within the limits. It looks only at the head, so no body need be read.
void admit(const httplib::Request& request);

/// What every answer carries, so that a browser loads nothing from elsewhere and shows ours nowhere else.
httplib::Headers protective_headers();

}  // namespace terpsi::studio
