#include "apps/studio/guard.hpp"

#include <charconv>

#include "apps/studio/refusal.hpp"
#include "core/base/text.hpp"

namespace terpsi::studio {
namespace {

/// A site whose name is made to point at this machine still sends its own name. Any port will do, since the
/// studio may be reached through a tunnel.
bool names_this_machine(std::string_view host) {
  const auto colon = host.find(':');
  if (colon != std::string_view::npos &&
      host.find_first_not_of("0123456789", colon + 1) != std::string_view::npos)
    return false;
  const std::string name = lower_case(host.substr(0, colon));
  return name == "127.0.0.1" || name == "localhost";
}

void require_own_page(const httplib::Request& request) {
  const std::string host = request.get_header_value("Host");
  if (request.get_header_value_count("Host") != 1 || !names_this_machine(host))
    throw Refusal(kForbidden, "the studio answers only as 127.0.0.1 or localhost");
  const bool is_foreign_origin =
      request.has_header("Origin") && request.get_header_value("Origin") != "http://" + host;
  // A link from elsewhere may open the page, and no more.
  const bool is_foreign_site =
      request.path != "/" && request.get_header_value("Sec-Fetch-Site").ends_with("-site");
  if (is_foreign_origin || is_foreign_site) throw Refusal(kForbidden, "the studio answers only its own page");
}

void require_plain_body(const httplib::Request& request) {
  constexpr std::size_t kMostJobBytes = std::size_t{1} << 20;
  const std::string stated = request.has_header("Content-Length") ? request.get_header_value("Content-Length")
                             : request.method == "POST"           ? ""
                                                                  : "0";
  std::size_t bytes = 0;
  const auto [end, failure] = std::from_chars(stated.data(), stated.data() + stated.size(), bytes);
  if (failure != std::errc() || end != stated.data() + stated.size() ||
      request.has_header("Transfer-Encoding"))
    throw Refusal(kLengthRequired, "a request must state its length");
  if (request.has_header("Content-Encoding") || request.is_multipart_form_data())
    throw Refusal(kWrongType, "send the bytes as they are, not packed and not as a form");
  const std::size_t most = request.method != "POST"       ? 0
                           : request.path == "/api/files" ? kMostUploadBytes
                                                          : kMostJobBytes;
  if (bytes > most)
    throw Refusal(kTooLarge, fmt::format("it is larger than the limit of {} MiB", most >> 20));
}

}  // namespace

void admit(const httplib::Request& request) {
  require_own_page(request);
  require_plain_body(request);
}

httplib::Headers protective_headers() {
  return {{"Content-Security-Policy",
           "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob: data:; "
           "connect-src 'self' blob: data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
          {"Cross-Origin-Resource-Policy", "same-origin"},
          {"X-Content-Type-Options", "nosniff"},
          {"Cache-Control", "no-store"}};
}

}  // namespace terpsi::studio
