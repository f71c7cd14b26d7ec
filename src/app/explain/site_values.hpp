#pragma once

#include <string>
#include <vector>

#include "app/explain/load_shift.hpp"
#include "app/report/json.hpp"
#include "app/study/runner.hpp"
#include "model/deadline.hpp"
#include "model/verify.hpp"

namespace echelon {

/// What it costs to have each site the other way, with all else decided anew. A site that the plan opens in any period
/// is closed in all, and any other is opened in all.
class SiteValues {
 public:
  /// The plan must be feasible. Both must outlive this object.
  SiteValues(const Verifier& verifier, const CostedPlan& plan);

  /// Gives as many DCs as time allows a first answer. Returns about how many seconds one of them took.
  double probe(const Options& options, const Deadline& deadline);
  /// For the open sites, for those that a probe cannot answer, and for the network as it is, whose bound holds for all.
  std::vector<Question> main_questions();
  /// For the other closed DCs, of which the likeliest to be worth opening come first.
  std::vector<Question> further_questions();
  /// Once the questions are answered: a plan that was found for one site may be the best for another too.
  void share_answers();

  /// Of any plan that is known for the network as it is.
  [[nodiscard]] double least_cost() const;
  [[nodiscard]] Json rows() const;
  [[nodiscard]] std::vector<std::string> warnings() const;

 private:
  struct Answer {
    Result result{};  ///< Its one plan has only the sites.
    LoadShift shift{};
  };

  [[nodiscard]] bool can_probe(int site) const;
  [[nodiscard]] double cost_of(int site) const;
  [[nodiscard]] bool is_other_way(int site, const std::vector<int>& periods_open) const;
  void take_plan(int site, const CostedPlan& plan);
  void share_plan(const Answer& found);
  void take_bound(int site, double bound);
  void solve_unedited(Options options);
  void solve_flipped(int site, Options options);
  Question question_on(int site, double weight);

  const Verifier& verifier_;
  const Network& network_;
  const CostedPlan& plan_;
  std::vector<double> loads_;  ///< By site, as are the next two.
  std::vector<int> periods_open_;
  std::vector<Answer> answers_;
  Answer unedited_;
};

}  // namespace echelon
