#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace httplib {
struct Request;
}

namespace echelon::workbench {

inline constexpr std::int64_t kMostBytesInFile = 1'000'000'000;
inline constexpr std::int64_t kMostBytesInAction = 4'000'000;

struct Refusal {
  int status;
  std::string cause;
};

/// Decides by a request's head, before its body is read. Other users of the machine lack the token, and other pages in
/// the user's browser have another Host or Origin.
class Guard {
 public:
  Guard();

  /// Every path begins with it.
  [[nodiscard]] const std::string& prefix() const { return prefix_; }
  [[nodiscard]] std::optional<Refusal> refusal_of(const httplib::Request& request) const;

 private:
  std::string prefix_;
};

}  // namespace echelon::workbench
