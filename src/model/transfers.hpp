#pragma once

#include <optional>
#include <string>
#include <vector>

#include "echelon/network.hpp"

namespace echelon {

/// Why a minimum is refused there.
inline constexpr const char* kCouldCircle =
    "lies on a circle of transfer lanes, so goods could meet it by going round; remove the minimum, or a lane of the "
    "circle";

/// Which DCs may send to which, and in what order goods can pass them.
class Transfers {
 public:
  /// The network must be valid, but for the minimums on circles, and must outlive this object.
  explicit Transfers(const Network& network);

  /// The DCs that may send to this one, rising.
  [[nodiscard]] const std::vector<int>& senders(int dc) const { return senders_[dc]; }
  /// Whether it may send to another DC.
  [[nodiscard]] bool is_hub(int dc) const { return !receivers_[dc].empty(); }
  /// Whether it may send to a customer. Only a hub without lanes to any is known not to.
  [[nodiscard]] bool delivers(int dc) const {
    return network_.dcs[dc].serves_customers && (has_customer_lanes_[dc] || !is_hub(dc));
  }
  /// All DCs, in groups that receive only from themselves and earlier ones. A group of several is a circle: goods can
  /// get from each of its DCs to each other.
  [[nodiscard]] const std::vector<std::vector<int>>& stages() const { return stages_; }
  [[nodiscard]] bool is_on_circle(int dc) const { return stages_[stage_of_[dc]].size() > 1; }
  /// The most DCs that goods could pass in a row, counting all of each circle on the way.
  [[nodiscard]] int longest_chain() const;
  /// Two DCs of a circle whose lane the limit's minimum could be met on, in words.
  [[nodiscard]] std::optional<std::string> circling_lane(const FlowLimit& limit) const;

  struct ListedLane {
    int position;  ///< Among the listed lanes, or kNone if it comes from a rate.
    std::string words;
  };
  /// The first lane of a circle that has a `min_flow`.
  [[nodiscard]] std::optional<ListedLane> circling_min_flow() const;

 private:
  void find_stages();

  const Network& network_;
  std::vector<std::vector<int>> senders_;
  std::vector<std::vector<int>> receivers_;
  std::vector<std::vector<int>> stages_;
  std::vector<int> stage_of_;
  std::vector<bool> has_customer_lanes_;
};

}  // namespace echelon
