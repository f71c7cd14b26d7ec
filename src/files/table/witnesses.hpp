#pragma once

#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "files/table/layout.hpp"

namespace echelon {

class Binding;
class TableSet;

/// What the other tables of a set know of a name. A table is read only as far as a question needs, and its own faults
/// are left to its own reader.
class Witnesses {
 public:
  explicit Witnesses(const TableSet& set);
  Witnesses(const Witnesses&) = delete;
  Witnesses& operator=(const Witnesses&) = delete;
  ~Witnesses();

  /// Whether another table should hold all names of the kind, so that one which none holds is a stranger.
  bool list_all(const Schema& asker, const std::string& kind);
  /// With `is_sure`, a matrix whose corner does not say which way round it is does not count.
  bool mention(const Schema& asker, const std::string& kind, std::string_view name, bool is_sure = false);
  /// In a row that would not be there if the name were not meant: a lane, a place, a product's cost.
  bool prove(const Schema& asker, const std::string& kind, std::string_view name);
  /// For a name that could be a total: it is mentioned where it does not add up as well. A site that sounds like a
  /// total needs a place or figures of its own there.
  bool vouch(const Schema& asker, const std::string& kind, std::string_view name);

  /// Whether any question is answered in a moment.
  bool are_short();

  /// Of the rows of a matrix that have figures. They are read once, whoever asks. Throws InputError.
  const std::vector<std::string>& side_names(const Naming& naming, const Layout& layout);

  /// A table as its shape alone shows it. Null if it cannot be opened.
  const Binding* glance(const Schema& schema);

 private:
  class Witness;
  template <class Question>
  bool any_other(const Schema& asker, const std::string& kind, const Question& question);
  Witness& witness(const Schema& schema);

  const TableSet& set_;
  std::map<std::string, std::unique_ptr<Witness>> witnesses_;
  std::map<std::pair<const Sheet*, std::int64_t>, std::vector<std::string>> side_names_;  ///< By the header's row.
};

}  // namespace echelon
