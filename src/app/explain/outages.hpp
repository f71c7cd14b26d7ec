#pragma once

#include <string>
#include <vector>

#include "app/explain/question.hpp"

namespace echelon {

/// What it costs if an open site sends nothing in a period, while no site opens or closes. The least load goes
/// unserved, and then the cost is least.
class Outages {
 public:
  /// The plan must be feasible. Both must outlive this object.
  Outages(const Verifier& verifier, const Plan& plan);

  /// One for each open site in each period, the busiest first.
  std::vector<Question> questions();

  [[nodiscard]] Json rows() const;
  [[nodiscard]] std::vector<std::string> warnings() const;

 private:
  struct Outage {
    int period;
    int site;
    double load;
    Json answer = Json::object();
    std::vector<std::string> warnings{};
  };

  void answer(Outage& outage, Options options) const;

  const Verifier& verifier_;
  const Plan& plan_;
  std::vector<double> running_costs_;  ///< By period.
  std::vector<Outage> outages_;
};

}  // namespace echelon
