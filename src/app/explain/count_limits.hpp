#pragma once

#include <functional>
#include <string>
#include <vector>

#include "app/report/json.hpp"
#include "app/study/runner.hpp"
#include "model/verify.hpp"

namespace echelon {

/// What one site more, or one fewer, saves at each limit on their number that the plan has reached in some period.
/// And what the budget costs. All is decided anew.
class CountLimits {
 public:
  /// Both must outlive this object.
  CountLimits(const Verifier& verifier, const Plan& plan);

  std::vector<Question> questions();

  /// Like those of `limit_value_rows`. The savings are on this cost.
  [[nodiscard]] Json rows(double cost) const;
  [[nodiscard]] std::vector<std::string> warnings() const;

 private:
  struct Reached {
    std::string limit;
    std::string group;
    double at;
    std::function<void(Network&)> ease;
    const char* unit = "sites";
    Result result{};
  };

  void add_reached(int period);
  void add(Reached reached);

  const Network& network_;
  const Plan& plan_;
  std::vector<Reached> reached_;
};

}  // namespace echelon
