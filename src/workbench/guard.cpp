#include "workbench/guard.hpp"

#include <fmt/format.h>
#include <httplib.h>

#include <random>

#include "files/table/number.hpp"
#include "files/table/text.hpp"
#include "model/words.hpp"

namespace echelon::workbench {
namespace {

/// Its time tells nothing of where they differ.
bool begins_with_secret(std::string_view text, std::string_view secret) {
  if (text.size() < secret.size()) return false;
  int differences = 0;
  for (std::size_t at = 0; at < secret.size(); ++at) differences |= text[at] ^ secret[at];
  return differences == 0;
}

/// With any port, since a tunnel may have another.
bool is_loopback(std::string_view host) {
  const std::size_t colon = host.find_last_not_of("0123456789");
  if (colon != std::string_view::npos && host[colon] == ':') host = host.substr(0, colon);
  return host == "127.0.0.1" || host == "localhost" || host == "[::1]";
}

}  // namespace

Guard::Guard() {
  std::random_device random("/dev/urandom");
  prefix_ = fmt::format("/{:08x}{:08x}{:08x}{:08x}/", random(), random(), random(), random());
}

std::optional<Refusal> Guard::refusal_of(const httplib::Request& request) const {
  const std::string host = request.get_header_value("Host");
  if (!is_loopback(host)) return Refusal{403, "the workbench answers only as 127.0.0.1 or localhost"};
  if (request.has_header("Origin") && request.get_header_value("Origin") != "http://" + host)
    return Refusal{403, "the workbench answers only its own page"};
  if (!begins_with_secret(request.path, prefix_))
    return Refusal{403, "use the whole address that echelon open has printed"};
  if (request.method == "GET") return std::nullopt;
  if (request.method != "POST") return Refusal{405, "only GET and POST are answered"};
  const std::optional<double> bytes = read_plain_number(request.get_header_value("Content-Length"));
  if (!bytes || *bytes < 0 || request.has_header("Transfer-Encoding") || request.has_header("Content-Encoding") ||
      request.is_multipart_form_data())
    return Refusal{411, "a request must be plain, and state its length"};
  const auto most = static_cast<double>(request.path == prefix_ + "file" ? kMostBytesInFile : kMostBytesInAction);
  if (*bytes > most) return Refusal{413, fmt::format("that is above the limit of {} MB", readable(most / 1e6))};
  return std::nullopt;
}

}  // namespace echelon::workbench
