#pragma once

#include <string>
#include <vector>

#include "app/explain/outage.hpp"
#include "app/report/json.hpp"
#include "app/study/runner.hpp"
#include "model/verify.hpp"

namespace echelon {

/// The outage of each open site in each period: it sends nothing, while no site opens or closes.
class Outages {
 public:
  /// The plan must be feasible. Both must outlive this object.
  Outages(const Verifier& verifier, const Plan& plan);

  /// Gives as many as time allows a first answer, the busiest first.
  void probe(const Options& options, const Deadline& deadline);
  /// In the same order.
  std::vector<Question> questions();

  [[nodiscard]] Json rows() const;
  [[nodiscard]] std::vector<std::string> warnings() const;

 private:
  struct Row {
    int period;
    int site;
    double load;
    double running_cost;  ///< Of the plan, in the periods that the outage plans anew.
    Outage outage;
  };

  const Verifier& verifier_;

  std::vector<Row> rows_;
  std::vector<int> busiest_first_;
};

}  // namespace echelon
